import { contextBridge, ipcRenderer, webUtils } from 'electron'
import { CHANNELS, type Bridge } from '@core/ipc/contract'

const listeners: ((name: string, payload: unknown) => void)[] = []

const bridge: Bridge<File> = {
  request(name, argument) {
    if (typeof name !== 'string' || (name as string) === 'openPaths')
      return Promise.reject(new Error('Refused: unknown request'))
    return ipcRenderer.invoke(CHANNELS.request, name, argument)
  },
  openDropped(files) {
    // A File that the page made itself has no path.
    const paths = files.map((file) => webUtils.getPathForFile(file)).filter(Boolean)
    return ipcRenderer.invoke(CHANNELS.request, 'openPaths', paths)
  },
  on(name, listener) {
    listeners.push((sent, payload) => sent === name && listener(payload as never))
  },
}
ipcRenderer.on(CHANNELS.event, (_, sent, payload) => listeners.forEach((listener) => listener(sent, payload)))
contextBridge.exposeInMainWorld('clipspace', bridge)

// A port cannot cross the bridge, and geometry would be copied again if it did. The page gets the port itself.
ipcRenderer.on(CHANNELS.load, ({ ports }, start) => window.postMessage({ channel: CHANNELS.load, start }, '/', ports))
