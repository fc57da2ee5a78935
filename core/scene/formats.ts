/** The format of each extension that opens, in lower case. A file's content has the last word. */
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

/** These open too, but belong to other programs on the desktop. */
const UNASSOCIATED_FORMATS = { vrm: 'glb', stpz: 'step', blend: 'blend' } as const

export type ModelFormat = (typeof FORMATS)[keyof typeof FORMATS] | 'blend'
export const MODEL_EXTENSIONS = Object.keys(FORMATS)

export const OPENABLE_EXTENSIONS = [...MODEL_EXTENSIONS, ...Object.keys(UNASSOCIATED_FORMATS), 'zip', 'gz']

export const NEEDS_BLENDER =
  'It is a Blender project. Installing Blender is enough for it to open here. Or, in Blender, use File > Export > glTF 2.0.'

export const FORMAT_LIST = 'glTF, GLB, FBX, OBJ, USD, DAE, STL, PLY, 3MF, 3DS, OFF, STEP and Blender projects'

export const extensionOf = (name: string): string => /\.([^./\\]*)$/.exec(name)?.[1].toLowerCase() ?? ''

export const withoutGz = (name: string): string => name.replace(/\.gz$/i, '')

export const formatOfName = (name: string): ModelFormat | undefined =>
  Object.entries({ ...FORMATS, ...UNASSOCIATED_FORMATS }).find(
    ([extension]) => extension === extensionOf(withoutGz(name)),
  )?.[1]

export const formatName = (format: string): string =>
  format === 'gltf' ? 'glTF' : format === 'blend' ? 'Blender' : format.toUpperCase()
