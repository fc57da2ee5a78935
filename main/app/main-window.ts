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

/** Starting a process takes a CPU core from painting, so the spare importer waits this long. */
const WARM_AFTER_MS = 600
const SAMPLE_PATH = resourcePath('samples', 'kiosk.glb')

const findModelKey = (path: string): Promise<string> => runWorkerTask('modelKey', path)

const showMenu = (state: MenuState): void =>
  Menu.setApplicationMenu(Menu.buildFromTemplate(menuTemplate(state, process.platform)))

/**
 * Separates the panorama, if there is one, from the other paths of a drop. An EXR file that comes with a model and
 * further files is taken to be one of the model's textures. Any other HDR or EXR file is a panorama.
 */
function separatePanorama(paths: readonly string[]): { panorama: string | undefined; otherPaths: string[] } {
  const hasModel = paths.some(formatOfName)
  const mayHaveTextures = hasModel && paths.length !== 2
  const panorama = paths.find((path) => isEnvironmentFile(path) && (!mayHaveTextures || /hdr$/i.test(path)))
  const otherPaths = paths.filter((path) => path !== panorama && (hasModel || !isEnvironmentFile(path)))
  return { panorama, otherPaths }
}

/** What the app was started with. */
export interface LaunchOptions {
  files: readonly string[]
  flags: WindowFlags
  dataFolder: string
  /** Registers the handler for files that the desktop asks to open. */
  onDesktopOpen(open: (paths: string[]) => void): void
}

/** Opens the main window, and connects its requests to the importer, the stores on disk and the menu. */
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

  async function openPaths(paths: readonly string[], viewOptions?: ViewOptions): Promise<void> {
    const { panorama, otherPaths } = separatePanorama(paths)
    const openingModels = otherPaths.length > 0 ? list.open(otherPaths, viewOptions) : undefined
    const openingPanorama = panorama ? environments.open(panorama) : undefined
    await Promise.all([openingModels, openingPanorama])
  }

  const menu: MenuState = {
    ticks: [],
    recentFiles: [],
    run: (command) => page.emit('command', command),
    openRecent: (path) => void page.runAndReportErrors(() => list.open([path])),
  }
  showMenu(menu)

  function warmImporterSoon(): void {
    setTimeout(() => {
      if (!model.isLoading) warmImporter()
    }, WARM_AFTER_MS).unref()
  }

  const sendPresets = async (): Promise<void> => page.emit('presets', await presets.list(model.key))
  async function sendRecentFilesAndPresets(): Promise<void> {
    menu.recentFiles = (await model.recentPaths()).map(describeModelFile)
    showMenu(menu)
    page.emit('recentFiles', [...menu.recentFiles])
    await sendPresets()
  }

  // Another running copy may have changed the presets meanwhile. An error in reading them has been reported already.
  page.window.on('focus', () => void sendPresets().catch(() => {}))
  // Quitting waits until every change is on disk.
  app.once('will-quit', (event) => {
    event.preventDefault()
    model.saveView()
    void Promise.all([presets.file.settled(), history.file.settled(), settings.save()]).then(() => app.exit())
  })

  recoverFromCrashes(page, model)

  const launchPaths = files.length === 0 && flags.sample ? [SAMPLE_PATH] : files
  let isFirstStart = true
  await page.start('index.html', {
    ...presetHandlers(page, presets, model, dialogs, sendPresets),
    ...shareHandlers(page, model, list, dialogs),
    async ready() {
      page.emit('settings', settings.forPage())
      const paths = isFirstStart ? launchPaths : []
      isFirstStart = false
      // After a reload of the page, the model that was open comes back.
      if (model.key) list.restore()
      else if (paths.length > 0) {
        await page.runAndReportErrors(async () =>
          openPaths(paths, await resolveViewFlags(flags, paths[0], findModelKey)),
        )
      }
      onDesktopOpen((desktopPaths) => {
        if (page.window.isMinimized()) page.window.restore()
        page.window.focus()
        void page.runAndReportErrors(() => openPaths(desktopPaths))
      })
      warmImporterSoon()
      await sendRecentFilesAndPresets()
    },
    openDialog: (kind) => list.choose(kind),
    openListedModel: ({ index, view }) => list.openAt(index, { base: view ?? undefined }),
    review: (request) => list.review(request),
    endReviews: () => reviewer.stop(),
    locateFiles: () => list.askForFolder(),
    locateBlender: () => list.askForBlender(),
    showScene: (scene) => model.reopen({ scene }, 'opened'),
    chooseVariant: ({ set, choice }) => model.chooseVariant(set, choice),
    reload: () => model.reopen(),
    validate: (loadId) => model.validate(loadId),
    saveSetting(setting) {
      settings.set(setting)
      if (setting.name === 'liveReload') model.setLiveReload(setting.value === true)
      if (setting.name === 'theme') nativeTheme.themeSource = settings.values.theme ?? 'dark'
    },
    useEnvironment: (id) => environments.send(id),
    chooseEnvironment: () => environments.choose(dialogs),
    openSample: () => list.open([SAMPLE_PATH]),
    async openPaths(paths) {
      if (paths.length === 0) {
        throw new UserError('That is not a file on this computer. Save it first, then drop it here.')
      }
      await openPaths(paths)
    },
    async openRecent(path) {
      if (!menu.recentFiles.some((file) => file.path === path)) {
        throw new UserError('That is not one of the recent files.')
      }
      await list.open([path])
    },
    cancelLoad(loadId) {
      model.cancel(loadId)
      warmImporterSoon()
    },
    modelShown: (loadId) => model.markShown(loadId).then(sendRecentFilesAndPresets),
    modelDrawn(loadId) {
      model.markDrawn(loadId)
      warmImporterSoon()
    },
    rememberView: ({ loadId, view }) => model.rememberView(loadId, view),
    rememberScale: (scale) => model.rememberScale(scale),
    copyText: (text) => clipboard.writeText(text),
    setCheckedCommands(ticks) {
      menu.ticks = ticks
      showMenu(menu)
    },
  })
}
