// Which mouse drag makes which camera move, in Clipspace's own scheme and in those of other programs.

export type CameraMove = 'orbit' | 'pan' | 'zoom'

interface Scheme {
  name: string
  /** The drags that make each move, as modifiers and a button. The status bar names the first. */
  drags: Record<CameraMove, string[]>
}

export const NAVIGATION_SCHEMES = {
  default: {
    name: 'Clipspace',
    drags: {
      orbit: ['Left', 'Alt+Left'],
      pan: ['Right', 'Middle', 'Shift+Left', 'Shift+Right', 'Shift+Middle'],
      zoom: ['Ctrl+Left', 'Ctrl+Middle'],
    },
  },
  blender: {
    name: 'Blender',
    drags: {
      orbit: ['Middle', 'Alt+Left'],
      pan: ['Shift+Middle', 'Alt+Shift+Left'],
      zoom: ['Ctrl+Middle', 'Ctrl+Alt+Left'],
    },
  },
  maya: { name: 'Maya', drags: { orbit: ['Alt+Left'], pan: ['Alt+Middle'], zoom: ['Alt+Right'] } },
} satisfies Record<string, Scheme>

export type NavigationScheme = keyof typeof NAVIGATION_SCHEMES

/** Returns the move that a press of a mouse button starts under a scheme, if any. ⌘ counts as Ctrl. */
export function cameraMoveFor(
  scheme: NavigationScheme,
  press: { button: number; ctrlKey: boolean; metaKey: boolean; altKey: boolean; shiftKey: boolean },
): CameraMove | undefined {
  const modifiers = [(press.ctrlKey || press.metaKey) && 'Ctrl', press.altKey && 'Alt', press.shiftKey && 'Shift']
  const button = ['Left', 'Middle', 'Right'][press.button]
  const drag = [...modifiers, button].filter(Boolean).join('+')
  const { drags }: Scheme = NAVIGATION_SCHEMES[scheme]
  return (['orbit', 'pan', 'zoom'] as const).find((move) => drags[move].includes(drag))
}
