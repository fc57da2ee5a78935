import { defineStore } from 'pinia'
import { computed, watch } from 'vue'
import { acceleratorOf, COMMAND_IDS, commandForKeys, type CommandId } from '@core/commands/table'
import { bridge } from '../../bridge'
import { isKeyHandledByControl, keepAltFromMenuBar } from '../../keyboard'
import { usePresets } from '../panel/presets'
import { useModelList } from '../sheet/model-list'
import { useNavigation } from '../viewport/navigation'
import { useActions } from './actions'
import { useLayout } from './layout'

/** These step through the models only while there are several. */
const LIST_KEYS: Record<string, CommandId> = { ArrowLeft: 'previousModel', ArrowRight: 'nextModel' }

/** Any other command is about the open model, so the contact sheet makes way for it. */
const ON_THE_SHEET: readonly CommandId[] = [
  'open',
  'openFolder',
  'toggleSheet',
  'cancel',
  'reload',
  'exportReport',
  'locateBlender',
  'toggleLightTheme',
  'showPalette',
  'showShortcuts',
  'undo',
]

/** Runs commands, whether they come from the menu, the toolbar or a key. */
export const useCommands = defineStore('commands', () => {
  const { actions } = useActions()
  const layout = useLayout()
  const list = useModelList()
  const navigation = useNavigation()
  const presets = usePresets()

  function run(id: CommandId): void {
    if (!ON_THE_SHEET.includes(id)) layout.showsSheet = false
    actions[id].run()
  }

  const isOn = (id: CommandId): boolean => actions[id].isOn?.() ?? false

  function handleKey(event: KeyboardEvent): void {
    const keys = acceleratorOf(event)
    const isPlain = !keys.startsWith('CmdOrCtrl')
    if (event.defaultPrevented || (isPlain && isKeyHandledByControl(keys, event.target))) return
    if (isPlain && navigation.handleKey(event)) return event.preventDefault()
    const preset = /^[1-9]$/.test(keys) && !layout.showsSheet ? presets.list[Number(keys) - 1] : undefined
    const command = commandForKeys(keys) ?? (list.files.length > 1 ? LIST_KEYS[keys] : undefined)
    if (preset || command) event.preventDefault()
    if (event.repeat && command !== 'previousFrame' && command !== 'nextFrame') return
    if (preset) presets.apply(preset)
    else if (command) run(command)
  }

  const ticks = computed(() => COMMAND_IDS.filter(isOn))
  watch(
    () => ticks.value.join(),
    () => bridge.request('setTicks', ticks.value),
    { immediate: true },
  )
  bridge.on('command', run)
  window.addEventListener('keydown', handleKey)
  keepAltFromMenuBar()

  return { run, isOn }
})
