// Works out a model's format from its first bytes, and from its name where those do not settle it.
import { UserError } from '@core/basics/errors'
import { extensionOf, FORMAT_LIST, formatOfName, withoutGz, type ModelFormat } from '@core/scene/formats'
import { dataViewOf } from './bytes'
import { latin1, toAsciiCompatible } from './text/encoding'

/** Patterns for how each format's files begin, the most certain first. */
const SIGNATURES: [RegExp, ModelFormat][] = [
  [/^glTF/, 'glb'],
  [/^Kaydara FBX Binary|^\s*; FBX|^\s*FBXHeaderExtension:/m, 'fbx'],
  [/^PXR-USDC/, 'usdc'],
  [/^\s*#usda/i, 'usda'],
  [/^\s*ply\s/i, 'ply'],
  [/^\s*ISO-10303-21/i, 'step'],
  [/^\s*<[^]*<COLLADA|^\s*<COLLADA/, 'dae'],
  [/^(\s|#.*[\r\n])*(ST)?C?N?4?OFF[\s\d]/i, 'off'],
  [/^\s*solid[^]*[\r\n]\s*facet\s/i, 'stl'],
  [/^\s*\{[^]*"(asset|accessors|scenes|bufferViews)"/, 'gltf'],
]
/** OBJ has no signature, and such a line could occur in another format, so this is tried only after SIGNATURES. */
const OBJ_LINE = /(^|[\r\n])\s*(v\s+[-+.\d]\S*\s+[-+.\d]|mtllib\s)/i

/** What to tell the user about files that Clipspace cannot read, by their extension. */
const EXPORT_ADVICE: [RegExp, string][] = [
  [/^max$/, 'It is a 3ds Max scene. In 3ds Max, export it as FBX or glTF.'],
  [/^m[ab]$/, 'It is a Maya scene. In Maya, export it as FBX or USD.'],
  [/^c4d$/, 'It is a Cinema 4D project. In Cinema 4D, export it as glTF or FBX.'],
  [/^z(tl|pr)$/, 'It is a ZBrush file. In ZBrush, export it as OBJ or FBX.'],
  [/^hip(lc|nc)?$/, 'It is a Houdini project. In Houdini, export it as glTF, FBX or USD.'],
  [/^skp$/, 'It is a SketchUp model. In SketchUp, export it as GLB or DAE.'],
  [/^(spp|lxo|lw[os]|abc|uasset|unitypackage)$/, 'Export it from its own program as glTF or FBX.'],
  [
    /^(3dm|sld(prt|asm)|f3[dz]|fcstd|ipt|iam|catpart|x_[tb]|ig(e)?s|dwg|dxf)$/,
    'It is a CAD file. Export it as STEP or STL.',
  ],
  [/^(rvt|ifc)$/, 'It is a building model. Export it as FBX or glTF.'],
  [/^(rar|7z|tar|tgz)$/, 'It is an archive of a kind that Clipspace does not open. Unpack it, or use a zip.'],
  [/^mtl$/, "It holds an OBJ model's materials. Open the OBJ file beside it."],
]

/** Returns advice for the user if the file name's extension is that of a known, unsupported format. */
export const exportAdviceFor = (name: string): string | undefined =>
  EXPORT_ADVICE.find(([pattern]) => pattern.test(extensionOf(withoutGz(name))))?.[1]

/** Tells whether the bytes begin with a zip record: "PK" and a record type. */
export const isZip = (bytes: Uint8Array): boolean => bytes[0] === 0x50 && bytes[1] === 0x4b && bytes[2] <= 5

/** A binary STL has 80 bytes of free text and then a count of 50-byte facets, so only its size identifies it. */
function hasBinaryStlSize(bytes: Uint8Array): boolean {
  return bytes.length >= 84 + 50 && bytes.length === 84 + 50 * dataViewOf(bytes).getUint32(80, true)
}

/** Returns the format of a file that is not a zip. Throws a UserError if the format is unknown or unsupported. */
export function detectFormat(name: string, bytes: Uint8Array): ModelFormat {
  if (bytes.length === 0) throw new UserError('The file is empty.')
  if (hasBinaryStlSize(bytes)) return 'stl'
  const start = latin1(toAsciiCompatible(bytes.subarray(0, 4096)))
  if (start.startsWith('BLENDER') || /\.blend\d?$/i.test(name)) return 'blend'
  const advice = exportAdviceFor(name)
  if (advice) throw new UserError(advice)
  // A 3DS file is one chunk, whose id reads "MM" and whose length is that of the file.
  if (start.startsWith('MM') && bytes.length > 6 && dataViewOf(bytes).getUint32(2, true) === bytes.length) return '3ds'

  const formatBySignature = SIGNATURES.find(([signature]) => signature.test(start))?.[1]
  if (formatBySignature) return formatBySignature
  if (OBJ_LINE.test(start)) return 'obj'
  const formatByName = formatOfName(name)
  if (formatByName) return formatByName
  if (extensionOf(name) === 'zip') throw new UserError('It is not a zip archive, or its start is damaged.')
  throw new UserError(`Clipspace does not open this kind of file. It opens ${FORMAT_LIST}.`)
}
