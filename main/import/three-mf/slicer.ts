// Reads the settings that PrusaSlicer, Bambu Studio and OrcaSlicer keep in a 3MF package: the colours of the filaments,
// and what each volume of an object is for.
import { UserError } from '@core/basics/errors'
import { isFound, type ImportContext } from '../context'
import { decodeText } from '../text/encoding'
import { parseXml, type XmlElement } from '../text/xml'
import { parseColor, type SrgbColor } from './property-groups'

/** A slicer's settings for one volume, which is a piece of an object. */
export interface SlicerVolume {
  name?: string
  /** The filament's number, from 1. It is absent if the volume uses its object's filament. */
  filament?: number
  /** What the volume is for, such as "modifier". It is absent for a volume that is printed. */
  role?: string
}

/** A volume that is a range of an object's own triangles, from `first` to `last` inclusive. */
export interface TriangleRange extends SlicerVolume {
  first: number
  last: number
}

export interface SlicerObject extends SlicerVolume {
  /** Bambu's volumes, which are the object's components. The keys are the ids of the components' objects. */
  parts: Map<string, SlicerVolume>
  /** Prusa's volumes, which are ranges of the object's own mesh. */
  ranges: TriangleRange[]
}

export interface SlicerProject {
  filamentColors: SrgbColor[]
  /** The settings for the objects of the root model part, by their ids. */
  objects: Map<string, SlicerObject>
}

export const NEGATIVE_VOLUME = 'negative volume'
/** Patterns for the slicers' names of each type of volume, and the role that is shown for it. */
const ROLES: [RegExp, string][] = [
  [/negative/i, NEGATIVE_VOLUME],
  [/modifier/i, 'modifier'],
  [/enforcer/i, 'support enforcer'],
  [/blocker/i, 'support blocker'],
]

function readVolume(element: XmlElement): SlicerVolume {
  const values = new Map(element.childrenNamed('metadata').map(({ attributes }) => [attributes.key, attributes.value]))
  const kind =
    element.attributes.subtype ?? values.get('volume_type') ?? (values.get('modifier') === '1' ? 'modifier' : '')
  return {
    name: values.get('name'),
    filament: Number(values.get('extruder')) || undefined,
    role: ROLES.find(([pattern]) => pattern.test(kind))?.[1],
  }
}

/** Reads the filaments' colours from Bambu's JSON, or from Prusa's "key = value" lines. */
function parseFilamentColors(settings: string): SrgbColor[] {
  function readHexColors(key: string): string[] {
    const pattern = new RegExp(`"${key}"\\s*:\\s*\\[([^\\]]*)|^;? ?${key} = (.*)`, 'm')
    const [, jsonList, lineList] = pattern.exec(settings) ?? []
    return (jsonList ?? lineList)?.split(/[;,]/).map((entry) => /#[\da-f]{6}/i.exec(entry)?.[0] ?? '') ?? []
  }
  // In Prusa's settings, an extruder's own colour overrides that of its filament.
  const isJson = settings.trimStart().startsWith('{')
  const extruderColors = isJson ? [] : readHexColors('extruder_colour')
  const filamentColors = readHexColors('filament_colour')
  return Array.from({ length: Math.max(extruderColors.length, filamentColors.length) }, (_, i) =>
    parseColor(extruderColors[i] || filamentColors[i] || undefined),
  )
}

function readObject(element: XmlElement): SlicerObject {
  return {
    ...readVolume(element),
    parts: new Map(element.childrenNamed('part').map((part) => [part.attributes.id ?? '', readVolume(part)])),
    ranges: element.childrenNamed('volume').map((volume) => ({
      ...readVolume(volume),
      first: Number(volume.attributes.firstid),
      last: Number(volume.attributes.lastid),
    })),
  }
}

/** Reads a package's slicer settings, and warns of those that cannot be shown. The result is empty if it has none. */
export function readSlicerProject({ find, warn }: ImportContext): SlicerProject {
  /** Reads the first of these files in the package's Metadata folder. Bambu's name is given first, and then Prusa's. */
  function readMetadata(...names: string[]): Uint8Array | undefined {
    const results = names.map((name) => find([`/Metadata/${name}`]))
    return results.find(isFound)?.read()
  }
  const readText = (...names: string[]): string => decodeText(readMetadata(...names) ?? new Uint8Array())

  const filamentColors = parseFilamentColors(readText('project_settings.config', 'Slic3r_PE.config'))
  // Custom G-code of type 0 is a change of colour, and of type 2 a change of tool.
  const customGcode = readText('custom_gcode_per_layer.xml', 'Prusa_Slicer_custom_gcode_per_print_z.xml')
  if (/<(code|layer)\s[^>]*type="[02]"/.test(customGcode)) warn('Changes of filament at a height are not shown.')
  const heightRanges = readText('layer_config_ranges.xml', 'Prusa_Slicer_layer_config_ranges.xml')
  if (/opt_key="extruder">\s*[1-9]/.test(heightRanges)) warn('Filaments for a range of heights are not shown.')

  const objects = new Map<string, SlicerObject>()
  const modelSettings = readMetadata('model_settings.config', 'Slic3r_PE_model.config')
  try {
    const elements = modelSettings ? parseXml(modelSettings).childrenNamed('object') : []
    for (const element of elements) objects.set(element.attributes.id ?? '', readObject(element))
  } catch (error) {
    if (!(error instanceof UserError)) throw error
    warn(`The slicer's settings are not applied. ${error.message}`)
  }
  return { filamentColors, objects }
}
