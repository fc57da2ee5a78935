// The model formats that open, and their file extensions.

/** The format of each extension, in lower case. If a file's content shows another format, the content decides. */
const FORMATS = {
  glb: 'glb',
  gltf: 'gltf',
  fbx: 'fbx',
  obj: 'obj',
  usd: 'usda',
  usda: 'usda',
  usdc: 'usdc',
  usdz: 'usdz',
  dae: 'dae',
  stl: 'stl',
  ply: 'ply',
  '3mf': '3mf',
  '3ds': '3ds',
  off: 'off',
  step: 'step',
  stp: 'step',
} as const

/** Extensions that open too, but that the desktop should go on associating with other programs. */
const UNASSOCIATED_FORMATS = { vrm: 'glb', stpz: 'step', blend: 'blend' } as const

export type ModelFormat = (typeof FORMATS)[keyof typeof FORMATS] | 'blend'
/** The extensions that Clipspace is associated with on the desktop. */
export const MODEL_EXTENSIONS = Object.keys(FORMATS)

/** Every extension that opens, archives included. */
export const OPENABLE_EXTENSIONS = [...MODEL_EXTENSIONS, ...Object.keys(UNASSOCIATED_FORMATS), 'zip', 'gz']

export const FORMAT_LIST = 'glTF, GLB, FBX, OBJ, USD, DAE, STL, PLY, 3MF, 3DS, OFF, STEP and Blender projects'

/** Returns a file name's extension in lower case and without the dot, or '' if it has none. */
export const extensionOf = (name: string): string => /\.([^./\\]*)$/.exec(name)?.[1].toLowerCase() ?? ''

export const withoutGz = (name: string): string => name.replace(/\.gz$/i, '')

/** Returns the format that a file name's extension stands for, looking past a final ".gz". */
export const formatOfName = (name: string): ModelFormat | undefined =>
  Object.entries({ ...FORMATS, ...UNASSOCIATED_FORMATS }).find(
    ([extension]) => extension === extensionOf(withoutGz(name)),
  )?.[1]

/** Returns a format's name as users write it. */
export function formatName(format: string): string {
  if (format === 'gltf') return 'glTF'
  return format === 'blend' ? 'Blender' : format.toUpperCase()
}
