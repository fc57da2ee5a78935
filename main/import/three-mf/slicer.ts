// What PrusaSlicer, Bambu Studio and OrcaSlicer keep beside the model: filaments, and what each volume is for.
import { UserError } from '@core/basics/errors'
import type { ImportContext } from '../context'
import { decodeText } from '../text/encoding'
import { parseXml, type XmlElement } from '../text/xml'
import { parseColor, type SrgbColor } from './property-groups'

export interface SlicerVolume {
  name?: string
  /** From 1. Absent where it takes its object's. */
  filament?: number
  /** What it is, if it is not printed itself. */
  role?: string
}

export interface SlicerObject extends SlicerVolume {
  /** By the id of a component's object. */
  parts: Map<string, SlicerVolume>
  /** Of its own mesh, by its first and last triangle. */
  ranges: (SlicerVolume & { first: number; last: number })[]
}

export interface SlicerProject {
  filaments: SrgbColor[]
  objects: Map<string, SlicerObject>
}

export const NEGATIVE_VOLUME = 'negative volume'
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

/** From Bambu's JSON or Prusa's lines. An extruder's own colour comes before its filament's. */
function parseFilamentColors(settings: string): SrgbColor[] {
  const listOf = (key: string): string[] => {
    const [, inJson, inLine] = new RegExp(`"${key}"\\s*:\\s*\\[([^\\]]*)|^;? ?${key} = (.*)`, 'm').exec(settings) ?? []
    return (inJson ?? inLine)?.split(/[;,]/).map((entry) => /#[\da-f]{6}/i.exec(entry)?.[0] ?? '') ?? []
  }
  const own = settings.trimStart().startsWith('{') ? [] : listOf('extruder_colour')
  const filaments = listOf('filament_colour')
  return Array.from({ length: Math.max(own.length, filaments.length) }, (_, i) =>
    parseColor(own[i] || filaments[i] || undefined),
  )
}

export function readSlicerProject({ find, warn }: ImportContext): SlicerProject {
  function read(...names: string[]): Uint8Array | undefined {
    const file = names.map((name) => find([`/Metadata/${name}`])).find((each) => 'read' in each)
    return file?.read()
  }
  const textOf = (...names: string[]): string => decodeText(read(...names) ?? new Uint8Array())
  const project: SlicerProject = {
    filaments: parseFilamentColors(textOf('project_settings.config', 'Slic3r_PE.config')),
    objects: new Map(),
  }
  if (
    /<(code|layer)\s[^>]*type="[02]"/.test(
      textOf('custom_gcode_per_layer.xml', 'Prusa_Slicer_custom_gcode_per_print_z.xml'),
    )
  )
    warn('Changes of filament at a height are not shown.')
  if (/opt_key="extruder">\s*[1-9]/.test(textOf('layer_config_ranges.xml', 'Prusa_Slicer_layer_config_ranges.xml')))
    warn('Filaments for a range of heights are not shown.')
  const config = read('model_settings.config', 'Slic3r_PE_model.config')
  try {
    for (const object of config ? parseXml(config).childrenNamed('object') : [])
      project.objects.set(object.attributes.id ?? '', {
        ...readVolume(object),
        parts: new Map(object.childrenNamed('part').map((part) => [part.attributes.id ?? '', readVolume(part)])),
        ranges: object.childrenNamed('volume').map((each) => ({
          ...readVolume(each),
          first: Number(each.attributes.firstid),
          last: Number(each.attributes.lastid),
        })),
      })
  } catch (error) {
    if (!(error instanceof UserError)) throw error
    warn(`The slicer's settings are not applied. ${error.message}`)
  }
  return project
}
