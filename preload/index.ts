// The preload script. It gives the sandboxed page `window.clipspace`, which is the page's only way to the main process.
import { contextBridge, ipcRenderer, webUtils } from 'electron'
import { CHANNELS, type Bridge } from '@core/ipc/contract'

const listeners: ((name: string, payload: unknown) => void)[] = []

const bridge: Bridge<File> = {
  request(name, argument) {
    // A page must not name paths of its own, so only `openDropped` may send `openPaths`.
    if (typeof name !== 'string' || (name as string) === 'openPaths') {
      return Promise.reject(new Error('Refused: unknown request'))
    }
    return ipcRenderer.invoke(CHANNELS.request, name, argument)
  },
  openDropped(files) {
    // A File that the page made itself has no path.
    const paths = files.map((file) => webUtils.getPathForFile(file)).filter(Boolean)
    return ipcRenderer.invoke(CHANNELS.request, 'openPaths', paths)
  },
  on(name, listener) {
    listeners.push((eventName, payload) => {
      if (eventName === name) listener(payload as never)
    })
  },
}
ipcRenderer.on(CHANNELS.event, (_, eventName, payload) => {
  listeners.forEach((listener) => listener(eventName, payload))
})
contextBridge.exposeInMainWorld('clipspace', bridge)

// A port cannot cross the context bridge, and relaying its messages would copy the geometry again. So the port is
// posted to the page itself.
ipcRenderer.on(CHANNELS.load, ({ ports }, start) => window.postMessage({ channel: CHANNELS.load, start }, '/', ports))
