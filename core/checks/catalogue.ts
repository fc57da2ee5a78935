// The catalogue of checks: what each looks for, why it matters and how to fix it, in an artist's words.
import { countOf } from '../text/numbers'

/** The severities, worst first. */
export const SEVERITIES = ['error', 'warning', 'info'] as const
export type Severity = (typeof SEVERITIES)[number]
export const SEVERITY_NAMES: Record<Severity, string> = { error: 'Error', warning: 'Warning', info: 'Note' }

interface Check {
  /** The severity of the check's fault at its worst. Some faults are milder in some models. */
  severity: Severity
  title: string
  /** The noun for what is counted, and its plural unless that just adds an s. */
  unit: readonly [string, string?]
  /** These are sentences for the user: what was found, why it matters, and how to fix it. */
  what: string
  why: string
  fix: string
}

/** The checks, in the order in which faults of one severity are listed. Their ids appear in the command line's JSON. */
export const CHECKS = {
  'non-finite': {
    severity: 'error',
    title: 'Broken numbers',
    unit: ['vertex or transform', 'vertices or transforms'],
    what: 'A position, a UV or a transform is not a finite number.',
    why: 'Those faces vanish, and many importers refuse the whole file.',
    fix: 'Delete the broken vertices, or find the modifier or constraint that makes them, and export again.',
  },
  'missing-files': {
    severity: 'error',
    title: 'Missing files',
    unit: ['file'],
    what: 'The model names textures or materials that were not found.',
    why: 'It will look bare or pink to whoever gets it.',
    fix: 'Put them beside the model, or export with the textures embedded.',
  },
  'gltf-validator': {
    severity: 'error',
    title: 'Invalid glTF',
    unit: ['error'],
    what: "Khronos's validator finds that the file breaks the glTF specification.",
    why: 'Strict importers refuse it, and the others each guess in their own way.',
    fix: 'Export it again with a current exporter.',
  },
  'inside-out': {
    severity: 'error',
    title: 'Inside-out solids',
    unit: ['solid'],
    what: 'All the faces of a closed shape point inward.',
    why: 'An engine draws only the fronts of faces, so you see its far walls from within.',
    fix: 'Flip its faces. In Blender: Mesh > Normals > Recalculate Outside.',
  },
  'inconsistent-winding': {
    severity: 'error',
    title: 'Flipped faces',
    unit: ['edge'],
    what: 'The two faces at an edge point opposite ways.',
    why: 'An engine draws only the fronts of faces, so the flipped ones become holes.',
    fix: 'Flip the marked faces. In Blender: Recalculate Outside. In Maya: Mesh Display > Conform.',
  },
  'missing-uvs': {
    severity: 'error',
    title: 'Missing UVs',
    unit: ['mesh', 'meshes'],
    what: 'A material has a texture, but its mesh lacks the UV set that the texture uses.',
    why: 'The texture cannot show.',
    fix: 'Unwrap the mesh, and export it with its UVs.',
  },
  'z-fighting': {
    severity: 'error',
    title: 'Z-fighting',
    unit: ['place'],
    what: 'A player would see the wrong surface, where two lie on each other or too close.',
    why: 'They flicker as the camera moves.',
    fix: 'Remove the hidden faces or move them apart. The Flicker tab has a cure for each place.',
  },
  'non-manifold-edges': {
    severity: 'warning',
    title: 'Non-manifold edges',
    unit: ['edge'],
    what: 'Three or more faces meet at one edge.',
    why: 'Booleans, subdivision, collision and 3D printing need a clear inside and outside.',
    fix: 'Delete the inner faces, or split the pieces apart.',
  },
  'duplicate-triangles': {
    severity: 'warning',
    title: 'Duplicate triangles',
    unit: ['triangle'],
    what: 'A triangle is there more than once, facing the same way.',
    why: 'Each copy costs time, and spoils baking and transparency.',
    fix: 'Merge vertices by distance, and delete the doubled faces.',
  },
  'degenerate-triangles': {
    severity: 'warning',
    title: 'Triangles without area',
    unit: ['triangle'],
    what: 'Their corners lie on one point or one line.',
    why: 'They draw nothing, and can spoil normals, tangents and collision.',
    fix: 'In Blender: Mesh > Clean Up > Degenerate Dissolve. In Maya: Mesh > Cleanup.',
  },
  'bad-normals': {
    severity: 'warning',
    title: 'Bad normals',
    unit: ['vertex', 'vertices'],
    what: 'A normal is zero, is not a number, or points behind its faces.',
    why: 'The surface shades black, or seems lit from the wrong side.',
    fix: 'Clear the custom normals and work them out again.',
  },
  'unweighted-vertices': {
    severity: 'warning',
    title: 'Unweighted vertices',
    unit: ['vertex', 'vertices'],
    what: 'In a skinned mesh, no bone moves them.',
    why: 'They stay behind when the rig moves, or an engine pulls them to the origin.',
    fix: 'Give them weights. In Blender: Select > Select All by Trait > Ungrouped Vertices finds them.',
  },
  'unnormalised-weights': {
    severity: 'warning',
    title: 'Weights that do not sum to 1',
    unit: ['vertex', 'vertices'],
    what: "A vertex's weights add up to more or less than 1.",
    why: 'Clipspace scales them to fit. An engine that does not will stretch or shrink the mesh there.',
    fix: 'In Blender: Weights > Normalize All. In Maya: Skin > Normalize Weights.',
  },
  shear: {
    severity: 'warning',
    title: 'Shear',
    unit: ['object'],
    what: "An object's axes are not at right angles, often from a rotation under a stretched parent.",
    why: 'Engines that keep position, rotation and scale cannot hold it, so the shape changes.',
    fix: "Apply or freeze the transforms, the parent's first.",
  },
  'far-from-origin': {
    severity: 'warning',
    title: 'Far from the origin',
    unit: ['object'],
    what: 'It lies over 10 km, or thousands of times its own size, from the origin.',
    why: 'Engines keep positions to seven digits, so it will jitter or crack.',
    fix: 'Move it to the origin before you export.',
  },
  'open-edges': {
    severity: 'info',
    title: 'Open edges',
    unit: ['edge'],
    what: 'An edge has a face on one side only. Seams in UVs or normals do not count.',
    why: 'That is right for a card or a sheet. In a solid it is a hole that leaks light and will not print.',
    fix: 'Fill the hole, or merge vertices that nearly meet.',
  },
  'n-gons': {
    severity: 'info',
    title: 'N-gons',
    unit: ['face'],
    what: 'A face has more than four corners.',
    why: 'Each program splits it into triangles in its own way, so shading and baked normals may differ.',
    fix: 'Cut it into quads, or triangulate before you bake and export.',
  },
  mirrored: {
    severity: 'info',
    title: 'Mirrored',
    unit: ['object'],
    what: 'An object has a negative scale.',
    why: 'Most engines cope, but batching, colliders and baked light may turn it inside out.',
    fix: 'Apply the scale, and then check which way its faces point.',
  },
  'non-uniform-scale': {
    severity: 'info',
    title: 'Uneven scale',
    unit: ['object'],
    what: 'An object is scaled more along one axis than another.',
    why: 'Colliders and rotated children get distorted.',
    fix: 'Apply or freeze the scale.',
  },
} satisfies Record<string, Check>

export type CheckId = keyof typeof CHECKS

/** Takes the place of the z-fighting check when all that it found is overlaps that no player sees. */
const UNSEEN_FIGHTING: Check = {
  severity: 'info',
  title: 'Overlaps that no player sees',
  unit: ['overlap'],
  what: 'Faces lie in one plane, but are hidden, tiny or of one colour.',
  why: 'They cost a little, and may start to flicker if a material changes.',
  fix: 'Nothing is needed. The Flicker tab gives the reason for each.',
}

/** Returns the texts that describe a fault. */
export const checkFor = ({ id, severity }: { id: CheckId; severity: Severity }): Check =>
  id === 'z-fighting' && severity === 'info' ? UNSEEN_FIGHTING : CHECKS[id]

/** Gives a fault's count with its unit, such as "4 edges". */
export const describeFaultCount = (fault: { id: CheckId; severity: Severity; count: number }): string =>
  countOf(fault.count, ...checkFor(fault).unit)
