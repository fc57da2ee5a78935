import { screen, type BrowserWindow, type Rectangle } from 'electron'
import { messageOf } from '@core/basics/errors'
import { DEFAULT_LIGHTING } from '@core/light/lighting'
import { settingSchemas, type Settings } from '@core/settings/settings'
import { SettingsStore, type Setting } from '../storage/settings-store'

const SAVE_AFTER_MS = 400
const DEFAULT_WINDOW_SIZE = { width: 1440, height: 860 }

/**
 * The settings while the app runs. Changes are written once they pause, and an error is not reported twice in a row.
 */
export class SessionSettings {
  values: Partial<Settings> = {}
  /** `--no-shadows` was given, and the user has not turned shadows on since. This state is never stored. */
  areShadowsSuppressed = false
  private readonly store: SettingsStore
  private readonly unsavedChanges = new Map<string, Setting>()
  private saveTimer: NodeJS.Timeout | undefined
  private lastError = ''

  constructor(
    folder: string,
    private readonly warn: (text: string) => void,
  ) {
    this.store = new SettingsStore(folder, warn)
  }

  async load(): Promise<void> {
    try {
      this.values = await this.store.read()
    } catch (error) {
      this.reportError(error)
    }
  }

  /** Returns the settings that a page starts with, which have shadows off while they are suppressed. */
  forPage(): Partial<Settings> {
    const { values } = this
    if (!this.areShadowsSuppressed) return values
    return { ...values, lighting: { ...DEFAULT_LIGHTING, ...values.lighting, shadows: false } }
  }

  /** Changes one setting, and schedules its write. */
  set(change: Setting): void {
    const setting = change.name === 'lighting' ? this.withoutShadowOverride(change) : change
    this.values = { ...this.values, [setting.name]: setting.value }
    this.unsavedChanges.set(setting.name, setting)
    clearTimeout(this.saveTimer)
    this.saveTimer = setTimeout(() => this.save(), SAVE_AFTER_MS)
  }

  /** Writes the unsaved changes at once, and resolves when every change is on disk. */
  async save(): Promise<void> {
    const changed = [...this.unsavedChanges.values()]
    this.unsavedChanges.clear()
    if (changed.length > 0) await this.store.write(changed).catch(this.reportError)
    await this.store.file.settled()
  }

  /** Returns the window's stored size and position, moved and shrunk to fit the screens that are connected. */
  windowBounds(): Partial<Rectangle> {
    const stored = this.values.window
    const { workArea } = stored ? screen.getDisplayMatching(stored) : screen.getPrimaryDisplay()
    const { width, height } = stored ?? DEFAULT_WINDOW_SIZE
    const size = { width: Math.min(width, workArea.width), height: Math.min(height, workArea.height) }
    if (!stored) return size
    const keepOnScreen = (position: number, screenStart: number, spareLength: number): number =>
      Math.max(screenStart, Math.min(position, screenStart + spareLength))
    return {
      ...size,
      x: keepOnScreen(stored.x, workArea.x, workArea.width - size.width),
      y: keepOnScreen(stored.y, workArea.y, workArea.height - size.height),
    }
  }

  /** Stores the window's size and position whenever they change. */
  trackWindowBounds(window: BrowserWindow): void {
    const storeBounds = (): void => {
      const { x, y, width, height } = window.getNormalBounds()
      this.set({ name: 'window', value: { x, y, width, height, isMaximized: window.isMaximized() } })
    }
    window.on('resize', storeBounds).on('move', storeBounds).on('maximize', storeBounds).on('unmaximize', storeBounds)
  }

  /**
   * While shadows are suppressed, puts the stored `shadows` back into a change of the lighting, so that the flag does
   * not outlast the run. A change that turns shadows on ends the suppression.
   */
  private withoutShadowOverride(change: Setting): Setting {
    const lighting = settingSchemas.lighting.parse(change.value)
    if (lighting.shadows) this.areShadowsSuppressed = false
    const { shadows } = { ...DEFAULT_LIGHTING, ...this.values.lighting }
    return this.areShadowsSuppressed ? { ...change, value: { ...lighting, shadows } } : change
  }

  private readonly reportError = (error: unknown): void => {
    const text = `Settings are not being kept. ${messageOf(error)}`
    if (text !== this.lastError) this.warn(text)
    this.lastError = text
  }
}
