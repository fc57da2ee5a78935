import { screen, type BrowserWindow, type Rectangle } from 'electron'
import { messageOf } from '@core/basics/errors'
import { DEFAULT_LIGHTING } from '@core/light/lighting'
import { settingSchemas, type Settings } from '@core/settings/settings'
import { SettingsStore, type Setting } from '../storage/settings-store'

const SAVE_AFTER_MS = 400
const DEFAULT_WINDOW_SIZE = { width: 1440, height: 860 }

/** The settings of this run. Changes are written once they pause, and trouble with the file is reported once. */
export class SessionSettings {
  values: Partial<Settings> = {}
  /** A flag has turned them off for this run, and the user has not turned them on since. That is never stored. */
  areShadowsSuppressed = false
  private readonly store: SettingsStore
  private readonly unsaved = new Map<string, Setting>()
  private timer: NodeJS.Timeout | undefined
  private lastError = ''

  constructor(
    folder: string,
    private readonly warn: (text: string) => void,
  ) {
    this.store = new SettingsStore(folder, warn)
  }

  async load(): Promise<void> {
    await this.store.read().then((values) => (this.values = values), this.reportError)
  }

  forPage(): Partial<Settings> {
    const { values } = this
    if (!this.areShadowsSuppressed) return values
    return { ...values, lighting: { ...DEFAULT_LIGHTING, ...values.lighting, shadows: false } }
  }

  set(given: Setting): void {
    const setting = given.name === 'lighting' ? this.withoutShadowOverride(given) : given
    this.values = { ...this.values, [setting.name]: setting.value }
    this.unsaved.set(setting.name, setting)
    clearTimeout(this.timer)
    this.timer = setTimeout(() => this.save(), SAVE_AFTER_MS)
  }

  /** Resolves when all is on disk. */
  async save(): Promise<void> {
    const changed = [...this.unsaved.values()]
    this.unsaved.clear()
    if (changed.length > 0) await this.store.write(changed).catch(this.reportError)
    await this.store.file.settled()
  }

  /** Where the window was, as far as today's screens allow. */
  windowBounds(): Partial<Rectangle> {
    const kept = this.values.window
    const { workArea } = kept ? screen.getDisplayMatching(kept) : screen.getPrimaryDisplay()
    const { width, height } = kept ?? DEFAULT_WINDOW_SIZE
    const size = { width: Math.min(width, workArea.width), height: Math.min(height, workArea.height) }
    if (!kept) return size
    const within = (value: number, start: number, room: number): number =>
      Math.max(start, Math.min(value, start + room))
    return {
      ...size,
      x: within(kept.x, workArea.x, workArea.width - size.width),
      y: within(kept.y, workArea.y, workArea.height - size.height),
    }
  }

  trackWindowBounds(window: BrowserWindow): void {
    const keep = (): void => {
      const { x, y, width, height } = window.getNormalBounds()
      this.set({ name: 'window', value: { x, y, width, height, isMaximized: window.isMaximized() } })
    }
    window.on('resize', keep).on('move', keep).on('maximize', keep).on('unmaximize', keep)
  }

  private withoutShadowOverride(given: Setting): Setting {
    const lighting = settingSchemas.lighting.parse(given.value)
    this.areShadowsSuppressed &&= !lighting.shadows
    const { shadows } = { ...DEFAULT_LIGHTING, ...this.values.lighting }
    return this.areShadowsSuppressed ? { ...given, value: { ...lighting, shadows } } : given
  }

  private readonly reportError = (error: unknown): void => {
    const text = `Settings are not being kept. ${messageOf(error)}`
    if (text !== this.lastError) this.warn(text)
    this.lastError = text
  }
}
