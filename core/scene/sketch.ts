// A rough copy of a whole model in flat colours. It is small enough to be shown and orbited while the model is on its way.
import { Growable } from '../basics/growable'
import { groupBy, sumOf } from '../basics/lists'
import { centre, corners, diagonal, EMPTY_BOX, type Box } from '../math/box'
import { transformPoint, translation } from '../math/mat4'
import { tripleAt, type Vec3 } from '../math/vec3'
import { undrawnAsSaved } from './levels'
import { createMaterial, type Material } from './material'
import { merge, runsOf } from './merge'
import { looseBounds, shownAsSaved, summarise, type Part } from './parts'
import {
  barePrimitive,
  cornerOf,
  elementCount,
  type Primitive,
  type Scene,
  type SceneContent,
  type SceneSummary,
} from './scene'
import { noExtras } from './scene-of'
import { samplePoints, standInFor } from './stand-in'

const ELEMENTS = 30_000
/** A part whose share is fewer triangles than this becomes a few points. */
const LEAST_TRIANGLES = 12
const MOST_PARTS = 30_000
const MOST_OUTLINED = 5000
/** For a colour that a texture will bring. */
const UNKNOWN_COLOR = 0.5

export interface Sketch {
  scene: Scene
  /** The corners of the real parts' boxes, in the world, by which it is framed as the model will be. */
  outline: Float64Array
}

/** A material as it can be drawn without its maps, by the plainest shader. */
export function plainMaterial({ baseColor, textures, metallic, roughness, sides }: Material): Material {
  const shade = textures.baseColor ? UNKNOWN_COLOR : 1
  const isMapped = Boolean(textures.metallicRoughness ?? textures.metallic ?? textures.roughness)
  return createMaterial({
    baseColor: [shade * baseColor[0], shade * baseColor[1], shade * baseColor[2], 1],
    ...(!isMapped && { metallic, roughness }),
    sides,
  })
}

function roughCopy(primitive: Primitive, wanted: number): Primitive {
  const { mode, origin, positions, bounds, indices, colors, material } = primitive
  const bare = { mode, origin, positions, bounds, indices, colors, material, normals: null, tangents: null, uvs: [] }
  const count = elementCount(bare)
  if (count <= wanted) return bare
  const copy = mode === 'triangles' ? standInFor(bare, wanted / count) : null
  return copy && elementCount(copy) > 0 ? copy : samplePoints(bare, Math.ceil(wanted))
}

/** Parts of one material that are too small for triangles, as one point or a few each. */
function specks(small: readonly { part: Part; wanted: number }[], middle: Vec3): Part {
  const places = new Growable(Float32Array)
  for (const { part, wanted } of small) {
    const { primitive, worldFromPositions } = part
    for (let i = 0.5; i < wanted; i++) {
      const vertex = cornerOf(
        primitive,
        Math.floor((i / wanted) * (primitive.indices?.length ?? primitive.positions.length / 3)),
      )
      const place = transformPoint(worldFromPositions, tripleAt(primitive.positions, vertex))
      for (let k = 0; k < 3; k++) places.push(place[k] - middle[k])
    }
  }
  const [{ part }] = small
  const primitive = { ...barePrimitive('points', places.view().slice()), material: part.primitive.material }
  return {
    ...part,
    primitive,
    source: primitive,
    worldFromObject: translation(middle),
    worldFromPositions: translation(middle),
  }
}

/** Each part has a share by its size on the screen. What a large, plain one such as a floor leaves goes to the rest. */
function shareOut(parts: readonly Part[]): { part: Part; wanted: number }[] {
  const claims = parts
    .map((part) => ({ part, wanted: 0, count: elementCount(part.primitive), area: diagonal(looseBounds(part)) ** 2 }))
    .filter(({ area }) => area > 0 && area < Infinity)
  let room = ELEMENTS
  let area = sumOf(claims, (claim) => claim.area)
  for (const claim of claims.toSorted((a, b) => a.count / a.area - b.count / b.area)) {
    claim.wanted = Math.min(claim.count, Math.max(1, room * Math.min(1, claim.area / area)))
    room -= claim.wanted
    area -= claim.area
  }
  return claims
}

function outlineOf(parts: readonly Part[], bounds: Box): Float64Array {
  const own = ({ primitive, worldFromPositions }: Part): Vec3[] =>
    corners(primitive.bounds).map((corner) => transformPoint(worldFromPositions, corner))
  return new Float64Array((parts.length > MOST_OUTLINED ? corners(bounds) : parts.flatMap(own)).flat())
}

export function sketchOf(content: SceneContent & SceneSummary, parts: readonly Part[]): Sketch {
  const hidden = undrawnAsSaved(content.nodes)
  const bounds = content.bounds ?? EMPTY_BOX
  const drawn = parts.filter(({ node }) => !hidden[node])
  const shares = shareOut(drawn.filter((_, i) => i % Math.ceil(drawn.length / MOST_PARTS) === 0))
  const isSmall = ({ part, wanted }: (typeof shares)[number]): boolean =>
    wanted < Math.min(LEAST_TRIANGLES, elementCount(part.primitive))
  const copies = new Map<Primitive, Primitive>()
  const rough = shares
    .filter((share) => !isSmall(share))
    .map(({ part, wanted }) => {
      const known = copies.get(part.primitive)
      const primitive = known && elementCount(known) <= 2 * wanted ? known : roughCopy(part.primitive, wanted)
      copies.set(part.primitive, primitive)
      return { part: { ...part, primitive, source: primitive } }
    })
  const merged = [
    ...groupBy(
      rough,
      ({ part: { primitive } }) => `${primitive.material} ${primitive.mode} ${primitive.colors?.BYTES_PER_ELEMENT}`,
    )
      .flatMap((alike) => runsOf(alike, Infinity))
      .map((run) => merge(run.map(({ part }) => part))),
    ...groupBy(shares.filter(isSmall), ({ part }) => part.primitive.material).map((small) =>
      specks(small, centre(bounds)),
    ),
  ]
  const scene: Scene = {
    ...noExtras(),
    ...summarise(merged),
    bounds: content.bounds,
    nodes: merged.map(({ worldFromObject }, mesh) => ({
      name: '',
      parent: null,
      parentFromNode: worldFromObject,
      mesh,
    })),
    meshes: merged.map(({ primitive }) => ({ name: '', primitives: [primitive] })),
    materials: content.materials.map(plainMaterial),
    images: [],
    upAxis: content.upAxis,
    metresPerUnit: content.metresPerUnit,
    format: '',
    warnings: [],
    missingFiles: [],
    outsideFiles: [],
  }
  return { scene, outline: outlineOf(shownAsSaved(parts, content.nodes), bounds) }
}
