import { useEventListener } from '@vueuse/core'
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

/** These keys step through the dropped models, but only while there are several. */
const LIST_KEYS: Record<string, CommandId> = { ArrowLeft: 'previousModel', ArrowRight: 'nextModel' }

/** The commands that leave the contact sheet showing. Any other is about the open model, and closes the sheet. */
const SHEET_COMMANDS: readonly CommandId[] = [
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
  const actions = useActions()
  const layout = useLayout()
  const list = useModelList()
  const navigation = useNavigation()
  const presets = usePresets()

  function run(id: CommandId): void {
    if (!SHEET_COMMANDS.includes(id)) layout.showsSheet = false
    actions[id].run()
  }

  const isOn = (id: CommandId): boolean => actions[id].isOn?.() ?? false

  function handleKey(event: KeyboardEvent): void {
    const keys = acceleratorOf(event)
    // A key without Ctrl or Cmd goes first to the control in focus, and then to flying.
    const isPlainKey = !keys.startsWith('CmdOrCtrl')
    if (event.defaultPrevented || (isPlainKey && isKeyHandledByControl(keys, event.target))) return
    if (isPlainKey && navigation.handleKey(event)) return event.preventDefault()
    const preset = /^[1-9]$/.test(keys) && !layout.showsSheet ? presets.list[Number(keys) - 1] : undefined
    const command = commandForKeys(keys) ?? (list.files.length > 1 ? LIST_KEYS[keys] : undefined)
    if (preset || command) event.preventDefault()
    // Only stepping through a clip repeats while its key is held.
    if (event.repeat && command !== 'previousFrame' && command !== 'nextFrame') return
    if (preset) presets.apply(preset)
    else if (command) run(command)
  }

  // The native menu shows a tick beside each command that is on.
  const ticks = computed(() => COMMAND_IDS.filter(isOn))
  watch(
    () => ticks.value.join(),
    () => bridge.request('setCheckedCommands', ticks.value),
    { immediate: true },
  )
  bridge.on('command', run)
  useEventListener(window, 'keydown', handleKey)
  keepAltFromMenuBar()

  return { run, isOn }
})
