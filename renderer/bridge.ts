import type { Bridge } from '@core/ipc/contract'

declare global {
  interface Window {
    clipspace: Bridge<File>
  }
}

/** The page's connection to the main process, which the preload script provides. */
export const bridge = window.clipspace
