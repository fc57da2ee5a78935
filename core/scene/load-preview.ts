// Builds the load preview, a rough copy of a whole model in flat colours. It is small enough to be shown and orbited
// while the model itself is on its way.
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

/** Roughly how many triangles, lines and points a preview has. */
const ELEMENT_BUDGET = 30_000
/** A part whose budget is fewer triangles than this becomes a few points. */
const MIN_TRIANGLES = 12
/** If a model has more parts than this, only every nth is in the preview. */
const MAX_PARTS = 30_000
/** If a model has more parts than this, it is framed by its own box instead of by theirs. */
const MAX_FRAMED_PARTS = 5000
/** The grey that takes the place of a base colour texture. */
const TEXTURE_PLACEHOLDER_GREY = 0.5

export interface LoadPreview {
  scene: Scene
  /**
   * The world-space corners of the real parts' boxes, as x, y, z, so that the preview is framed as the model will be.
   */
  outline: Float64Array
}

/** A part, and the number of elements that it may have in the preview. The number need not be whole. */
interface BudgetedPart {
  part: Part
  budget: number
}

/** Reduces a material to what the simplest shader can draw, without any textures. */
export function plainMaterial({ baseColor, textures, metallic, roughness, sides }: Material): Material {
  const grey = textures.baseColor ? TEXTURE_PLACEHOLDER_GREY : 1
  const hasMetallicRoughnessMap = Boolean(textures.metallicRoughness ?? textures.metallic ?? textures.roughness)
  return createMaterial({
    baseColor: [grey * baseColor[0], grey * baseColor[1], grey * baseColor[2], 1],
    ...(!hasMetallicRoughnessMap && { metallic, roughness }),
    sides,
  })
}

/**
 * Reduces a primitive to its positions and colours, and to about `budget` elements. Where no triangle survives, the
 * result is points.
 */
function simplifyPrimitive(primitive: Primitive, budget: number): Primitive {
  const { mode, origin, positions, bounds, indices, colors, material } = primitive
  const bare = { mode, origin, positions, bounds, indices, colors, material, normals: null, tangents: null, uvs: [] }
  const count = elementCount(bare)
  if (count <= budget) return bare
  const proxy = mode === 'triangles' ? createProxyMesh(bare, budget / count) : null
  return proxy && elementCount(proxy) > 0 ? proxy : samplePoints(bare, Math.ceil(budget))
}

/** Merges tiny parts of one material into a single part with one or a few points for each, relative to `origin`. */
function mergeAsPoints(tinyParts: readonly BudgetedPart[], origin: Vec3): Part {
  const positions = new Growable(Float32Array)
  for (const { part, budget } of tinyParts) {
    const { primitive, worldFromPositions } = part
    const cornerCount = primitive.indices?.length ?? primitive.positions.length / 3
    for (let sample = 0.5; sample < budget; sample++) {
      const vertex = vertexAtCorner(primitive, Math.floor((sample / budget) * cornerCount))
      const point = transformPoint(worldFromPositions, tripleAt(primitive.positions, vertex))
      for (let k = 0; k < 3; k++) positions.push(point[k] - origin[k])
    }
  }
  const [{ part }] = tinyParts
  const primitive = { ...barePrimitive('points', positions.view().slice()), material: part.primitive.material }
  return {
    ...part,
    primitive,
    source: primitive,
    worldFromObject: translation(origin),
    worldFromPositions: translation(origin),
  }
}

/** Simplifies each part to its budget, and merges those that can be drawn together. */
function simplifyAndMerge(budgetedParts: readonly BudgetedPart[]): Part[] {
  // Instances of one primitive share its simplified copy, unless that is far over their budget.
  const copies = new Map<Primitive, Primitive>()
  const simplified = budgetedParts.map(({ part, budget }) => {
    const copy = copies.get(part.primitive)
    const primitive = copy && elementCount(copy) <= 2 * budget ? copy : simplifyPrimitive(part.primitive, budget)
    copies.set(part.primitive, primitive)
    return { part: { ...part, primitive, source: primitive } }
  })
  const mergeKey = ({ material, mode, colors }: Primitive): string => `${material} ${mode} ${colors?.BYTES_PER_ELEMENT}`
  return groupBy(simplified, ({ part }) => mergeKey(part.primitive))
    .flatMap((group) => splitIntoMergeRuns(group, Infinity))
    .map((run) => mergeParts(run.map(({ part }) => part)))
}

/**
 * Shares out the elements in proportion to each part's area on the screen, taken as its diagonal squared. The sparsest
 * parts go first, so that what a large, plain one such as a floor does not need is left for the rest.
 */
function allocateBudget(parts: readonly Part[]): BudgetedPart[] {
  const claims = parts
    .map((part) => ({ part, budget: 0, count: elementCount(part.primitive), area: diagonal(looseBounds(part)) ** 2 }))
    .filter(({ area }) => area > 0 && area < Infinity)
  let remainingBudget = ELEMENT_BUDGET
  let remainingArea = sumOf(claims, (claim) => claim.area)
  for (const claim of claims.toSorted((a, b) => a.count / a.area - b.count / b.area)) {
    const fairShare = remainingBudget * Math.min(1, claim.area / remainingArea)
    claim.budget = Math.min(claim.count, Math.max(1, fairShare))
    remainingBudget -= claim.budget
    remainingArea -= claim.area
  }
  return claims
}

function framingCorners(parts: readonly Part[], bounds: Box): Float64Array {
  const worldCorners = ({ primitive, worldFromPositions }: Part): Vec3[] =>
    corners(primitive.bounds).map((corner) => transformPoint(worldFromPositions, corner))
  return new Float64Array((parts.length > MAX_FRAMED_PARTS ? corners(bounds) : parts.flatMap(worldCorners)).flat())
}

/** Builds the preview of a model from its parts, leaving out those that are hidden at the finest level of detail. */
export function createLoadPreview(content: SceneContent & SceneSummary, parts: readonly Part[]): LoadPreview {
  const hidden = hiddenByLevelOrFile(content.nodes)
  const bounds = content.bounds ?? EMPTY_BOX
  const visibleParts = parts.filter(({ node }) => !hidden[node])
  const stride = Math.ceil(visibleParts.length / MAX_PARTS)
  const budgetedParts = allocateBudget(visibleParts.filter((_, i) => i % stride === 0))
  const isTiny = ({ part, budget }: BudgetedPart): boolean =>
    budget < Math.min(MIN_TRIANGLES, elementCount(part.primitive))
  const tinyGroups = groupBy(budgetedParts.filter(isTiny), ({ part }) => part.primitive.material)
  const merged = [
    ...simplifyAndMerge(budgetedParts.filter((budgeted) => !isTiny(budgeted))),
    ...tinyGroups.map((group) => mergeAsPoints(group, centre(bounds))),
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
