import { join } from 'node:path'
import { app, clipboard, Menu, nativeTheme } from 'electron'
import { UserError } from '@core/basics/errors'
import type { ViewOptions } from '@core/camera/view-options'
import { isEnvironmentFile } from '@core/light/lighting'
import { formatOfName } from '@core/scene/formats'
import { resolveViewFlags } from '../cli/view-flags'
import type { WindowFlags } from '../cli/window-command'
import { HistoryStore } from '../storage/history-store'
import { PresetStore } from '../storage/preset-store'
import { recoverFromCrashes } from './crash-recovery'
import { createWindow } from './create-window'
import { Environments } from './environments'
import { FileDialogs } from './file-dialogs'
import { menuTemplate, type MenuState } from './menu-template'
import { ModelList } from './model-list'
import { describeModelFile } from './model-loader'
import { OpenModel } from './open-model'
import { presetHandlers } from './preset-handlers'
import { resourcePath } from './resources'
import { Reviewer } from './reviewer'
import { shareHandlers } from './share-handlers'
import { runWorkerTask, warmImporter } from './worker-process'

const WARM_AFTER_MS = 600
const SAMPLE_PATH = resourcePath('samples', 'kiosk.glb')

const identify = (path: string): Promise<string> => runWorkerTask('identify', path)

const showMenu = (state: MenuState): void =>
  Menu.setApplicationMenu(Menu.buildFromTemplate(menuTemplate(state, process.platform)))

export interface LaunchOptions {
  files: readonly string[]
  flags: WindowFlags
  dataFolder: string
  onDesktopOpen(open: (paths: string[]) => void): void
}

/** Opens the window and wires it to the importer, the stores and the menu. */
export async function openMainWindow({ files, flags, dataFolder, onDesktopOpen }: LaunchOptions): Promise<void> {
  const { page, settings, warn } = await createWindow(dataFolder, flags.size)
  const presets = new PresetStore(dataFolder, warn)
  const history = new HistoryStore(dataFolder, warn)
  const model = new OpenModel(page, history)

  settings.areShadowsSuppressed = flags.shadows === false
  model.setLiveReload(settings.values.liveReload ?? true)
  const dialogs = new FileDialogs(page, () => model.key ?? menu.recentFiles[0]?.path ?? null)
  const reviewer = new Reviewer(page, history)
  const list = new ModelList(page, model, dialogs, reviewer)
  const environments = new Environments(page, join(dataFolder, 'environment.gz'))

  /** Among a model's textures, an EXR file is one of them. Otherwise it is the light. */
  async function openPaths(paths: readonly string[], options?: ViewOptions): Promise<void> {
    const hasModel = paths.some(formatOfName)
    const light = paths.find(
      (path) => isEnvironmentFile(path) && (!hasModel || paths.length === 2 || /hdr$/i.test(path)),
    )
    const others = paths.filter((path) => path !== light && (hasModel || !isEnvironmentFile(path)))
    await Promise.all([others.length > 0 && list.open(others, options), light && environments.open(light)])
  }

  const menu: MenuState = {
    ticks: [],
    recentFiles: [],
    run: (command) => page.emit('command', command),
    openRecent: (path) => void page.runAndReportErrors(() => list.open([path])),
  }
  showMenu(menu)

  /** A process that starts takes a core from whatever the window has yet to paint. */
  const warmSoon = (): void => void setTimeout(() => model.isLoading || warmImporter(), WARM_AFTER_MS).unref()

  const sendPresets = async (): Promise<void> => page.emit('presets', await presets.list(model.key))
  async function sendState(): Promise<void> {
    menu.recentFiles = (await model.recentPaths()).map(describeModelFile)
    showMenu(menu)
    page.emit('recentFiles', [...menu.recentFiles])
    await sendPresets()
  }

  // Another running copy may have changed the presets meanwhile. Any trouble with them has been reported already.
  page.window.on('focus', () => void sendPresets().catch(() => {}))
  app.once('will-quit', (event) => {
    event.preventDefault()
    model.saveView()
    void Promise.all([presets.file.settled(), history.file.settled(), settings.save()]).then(() => app.exit())
  })

  recoverFromCrashes(page, model)

  let isFirstStart = true
  await page.start('index.html', {
    ...presetHandlers(page, presets, model, dialogs, sendPresets),
    ...shareHandlers(page, model, list, dialogs),
    async ready() {
      page.emit('settings', settings.forPage())
      const paths = !isFirstStart ? [] : files.length === 0 && flags.sample ? [SAMPLE_PATH] : files
      isFirstStart = false
      // After a reload of the page, the model that was open comes back.
      if (model.key) list.restore()
      else if (paths.length > 0)
        await page.runAndReportErrors(async () => openPaths(paths, await resolveViewFlags(flags, paths[0], identify)))
      onDesktopOpen((opened) => {
        if (page.window.isMinimized()) page.window.restore()
        page.window.focus()
        void page.runAndReportErrors(() => openPaths(opened))
      })
      warmSoon()
      await sendState()
    },
    openDialog: (what) => list.choose(what),
    openListed: ({ index, view }) => list.openAt(index, { base: view ?? undefined }),
    review: (asked) => list.review(asked),
    endReviews: () => reviewer.stop(),
    locateFiles: () => list.askForFolder(),
    locateBlender: () => list.askForBlender(),
    showScene: (scene) => model.reopen({ scene }, 'opened'),
    chooseVariant: ({ set, choice }) => model.chooseVariant(set, choice),
    reload: () => model.reopen(),
    validate: (loadId) => model.validate(loadId),
    keepSetting(setting) {
      settings.set(setting)
      if (setting.name === 'liveReload') model.setLiveReload(setting.value === true)
      if (setting.name === 'theme') nativeTheme.themeSource = settings.values.theme ?? 'dark'
    },
    useEnvironment: (id) => environments.send(id),
    chooseEnvironment: () => environments.choose(dialogs),
    openSample: () => list.open([SAMPLE_PATH]),
    async openPaths(paths) {
      if (paths.length === 0)
        throw new UserError('That is not a file on this computer. Save it first, then drop it here.')
      await openPaths(paths)
    },
    async openRecent(path) {
      if (!menu.recentFiles.some((file) => file.path === path))
        throw new UserError('That is not one of the recent files.')
      await list.open([path])
    },
    cancelLoad(loadId) {
      model.cancel(loadId)
      warmSoon()
    },
    modelShown: (loadId) => model.markShown(loadId).then(sendState),
    modelDrawn(loadId) {
      model.markDrawn(loadId)
      warmSoon()
    },
    rememberView: ({ loadId, view }) => model.rememberView(loadId, view),
    rememberScale: (scale) => model.rememberScale(scale),
    copyText: (text) => clipboard.writeText(text),
    setTicks(ticks) {
      menu.ticks = ticks
      showMenu(menu)
    },
  })
}
