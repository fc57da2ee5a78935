export type CameraMove = 'orbit' | 'pan' | 'zoom'

interface Scheme {
  name: string
  /** The first drag of each is the one that the status bar names. */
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

export function cameraMoveFor(
  scheme: NavigationScheme,
  press: { button: number; ctrlKey: boolean; metaKey: boolean; altKey: boolean; shiftKey: boolean },
): CameraMove | undefined {
  const held = [
    (press.ctrlKey || press.metaKey) && 'Ctrl',
    press.altKey && 'Alt',
    press.shiftKey && 'Shift',
    ['Left', 'Middle', 'Right'][press.button],
  ]
  const { drags }: Scheme = NAVIGATION_SCHEMES[scheme]
  return (['orbit', 'pan', 'zoom'] as const).find((move) => drags[move].includes(held.filter(Boolean).join('+')))
}
