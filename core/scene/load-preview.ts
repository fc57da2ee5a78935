// A rough copy of a whole model in flat colours. It is small enough to be shown and orbited while the model is on its way.
import { groupBy, sumOf } from '../basics/collections'
import { Growable } from '../basics/growable'
import { centre, corners, diagonal, EMPTY_BOX, type Box } from '../math/box'
import { transformPoint, translation } from '../math/mat4'
import { tripleAt, type Vec3 } from '../math/vec3'
import { hiddenByLevelOrFile } from './levels'
import { createMaterial, type Material } from './material'
import { mergeParts, splitIntoMergeRuns } from './merge'
import { looseBounds, summariseParts, withoutHiddenParts, type Part } from './parts'
import { createProxyMesh, samplePoints } from './proxy-mesh'
import {
  barePrimitive,
  elementCount,
  vertexAtCorner,
  type Primitive,
  type Scene,
  type SceneContent,
  type SceneSummary,
} from './scene'
import { emptySceneExtras } from './scene-defaults'

const ELEMENT_BUDGET = 30_000
/** A part whose share is fewer triangles than this becomes a few points. */
const MIN_TRIANGLES = 12
const MAX_PARTS = 30_000
const MAX_FRAMED_PARTS = 5000
/** For a colour that a texture will bring. */
const TEXTURE_PLACEHOLDER_GREY = 0.5

export interface LoadPreview {
  scene: Scene
  /** The corners of the real parts' boxes, in the world, by which it is framed as the model will be. */
  outline: Float64Array
}

/** A material as it can be drawn without its maps, by the plainest shader. */
export function plainMaterial({ baseColor, textures, metallic, roughness, sides }: Material): Material {
  const shade = textures.baseColor ? TEXTURE_PLACEHOLDER_GREY : 1
  const isMapped = Boolean(textures.metallicRoughness ?? textures.metallic ?? textures.roughness)
  return createMaterial({
    baseColor: [shade * baseColor[0], shade * baseColor[1], shade * baseColor[2], 1],
    ...(!isMapped && { metallic, roughness }),
    sides,
  })
}

function simplifyPrimitive(primitive: Primitive, wanted: number): Primitive {
  const { mode, origin, positions, bounds, indices, colors, material } = primitive
  const bare = { mode, origin, positions, bounds, indices, colors, material, normals: null, tangents: null, uvs: [] }
  const count = elementCount(bare)
  if (count <= wanted) return bare
  const copy = mode === 'triangles' ? createProxyMesh(bare, wanted / count) : null
  return copy && elementCount(copy) > 0 ? copy : samplePoints(bare, Math.ceil(wanted))
}

/** Parts of one material that are too small for triangles, as one point or a few each. */
function mergeAsPoints(small: readonly { part: Part; wanted: number }[], middle: Vec3): Part {
  const places = new Growable(Float32Array)
  for (const { part, wanted } of small) {
    const { primitive, worldFromPositions } = part
    for (let i = 0.5; i < wanted; i++) {
      const vertex = vertexAtCorner(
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
function allocateBudget(parts: readonly Part[]): { part: Part; wanted: number }[] {
  const claims = parts
    .map((part) => ({ part, wanted: 0, count: elementCount(part.primitive), area: diagonal(looseBounds(part)) ** 2 }))
    .filter(({ area }) => area > 0 && area < Infinity)
  let room = ELEMENT_BUDGET
  let area = sumOf(claims, (claim) => claim.area)
  for (const claim of claims.toSorted((a, b) => a.count / a.area - b.count / b.area)) {
    claim.wanted = Math.min(claim.count, Math.max(1, room * Math.min(1, claim.area / area)))
    room -= claim.wanted
    area -= claim.area
  }
  return claims
}

function framingCorners(parts: readonly Part[], bounds: Box): Float64Array {
  const own = ({ primitive, worldFromPositions }: Part): Vec3[] =>
    corners(primitive.bounds).map((corner) => transformPoint(worldFromPositions, corner))
  return new Float64Array((parts.length > MAX_FRAMED_PARTS ? corners(bounds) : parts.flatMap(own)).flat())
}

export function createLoadPreview(content: SceneContent & SceneSummary, parts: readonly Part[]): LoadPreview {
  const hidden = hiddenByLevelOrFile(content.nodes)
  const bounds = content.bounds ?? EMPTY_BOX
  const drawn = parts.filter(({ node }) => !hidden[node])
  const shares = allocateBudget(drawn.filter((_, i) => i % Math.ceil(drawn.length / MAX_PARTS) === 0))
  const isSmall = ({ part, wanted }: (typeof shares)[number]): boolean =>
    wanted < Math.min(MIN_TRIANGLES, elementCount(part.primitive))
  const copies = new Map<Primitive, Primitive>()
  const rough = shares
    .filter((share) => !isSmall(share))
    .map(({ part, wanted }) => {
      const known = copies.get(part.primitive)
      const primitive = known && elementCount(known) <= 2 * wanted ? known : simplifyPrimitive(part.primitive, wanted)
      copies.set(part.primitive, primitive)
      return { part: { ...part, primitive, source: primitive } }
    })
  const merged = [
    ...groupBy(
      rough,
      ({ part: { primitive } }) => `${primitive.material} ${primitive.mode} ${primitive.colors?.BYTES_PER_ELEMENT}`,
    )
      .flatMap((alike) => splitIntoMergeRuns(alike, Infinity))
      .map((run) => mergeParts(run.map(({ part }) => part))),
    ...groupBy(shares.filter(isSmall), ({ part }) => part.primitive.material).map((small) =>
      mergeAsPoints(small, centre(bounds)),
    ),
  ]
  const scene: Scene = {
    ...emptySceneExtras(),
    ...summariseParts(merged),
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
  return { scene, outline: framingCorners(withoutHiddenParts(parts, content.nodes), bounds) }
}
