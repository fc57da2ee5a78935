import fc from 'fast-check'
import { expect, test } from 'vitest'
import { pointOnRay, rayThrough, resolveCamera } from '@core/camera/camera'
import { fitViewToAspect, frustumEdgesOf, withEdges } from '@core/camera/off-axis'
import { DEFAULT_VIEW } from '@core/camera/view'
import { IDENTITY, invertAffine, scaling, transformPoint } from '@core/math/mat4'
import { OPENGL_CONVENTIONS } from '@core/pipeline/conventions'
import { formulaOf } from '@core/pipeline/formulas'
import { inverseOf, MATRICES, matrixOf, pipelineOf } from '@core/pipeline/pipeline'
import { trace, traceNormal, unprojectTrace } from '@core/pipeline/trace'
import { expectNear, identity, product } from '../../support/numbers'
import { between, pipeline, point, view } from '../arbitraries'

const IDS = Object.keys(MATRICES)
const HEAD_ON = { ...DEFAULT_VIEW, pose: { eye: [0, 0, 0], target: [0, 0, -1], up: [0, 1, 0] } }

/** Builds a pipeline with a 90° lens at the origin, planes at 1 and 9, and a picture of 100×100. */
function simplePipeline(parentFromObject = IDENTITY, depth = {}, conventions = {}) {
  const baseView = {
    ...HEAD_ON,
    lens: { ...HEAD_ON.lens, fovYDegrees: 90, near: 1, far: 9 },
    depth: { ...HEAD_ON.depth, ...depth },
  }
  const camera = resolveCamera(baseView, null, { width: 100, height: 100 })
  return pipelineOf(camera, { parentFromObject, worldFromParent: IDENTITY }, { ...OPENGL_CONVENTIONS, ...conventions })
}

test.each(IDS)('the %s matrix times its inverse is the identity', (id) => {
  fc.assert(
    fc.property(pipeline, (anyPipeline) => {
      const rows = matrixOf(anyPipeline, id)
      expectNear(product(inverseOf(anyPipeline, id), rows), identity(rows.length), 1e-5)
    }),
  )
})

test('a flattened node is singular wherever its matrix takes part', () => {
  const flat = simplePipeline(scaling([1, 0, 1]))
  expect(IDS.filter((id) => !inverseOf(flat, id))).toEqual(['local', 'world', 'modelView', 'mvp', 'normal'])
})

/** Works a filled-in formula out as JavaScript. */
function evaluate({ rule, filled }) {
  const code = (filled ?? rule.replace('Always ', ''))
    .replaceAll('−', '-')
    .replaceAll('·', '*')
    .replaceAll('°', ' * Math.PI / 180')
  return Function(`return ${code.replace('tan', 'Math.tan')}`)()
}

test.each(IDS)("each cell's formula in the %s matrix, and in its inverse, comes to the cell's value", (id) => {
  const property = fc.property(pipeline, fc.boolean(), (anyPipeline, isInverse) => {
    const rows = (isInverse ? inverseOf : matrixOf)(anyPipeline, id)
    const evaluated = rows.map((row, r) => row.map((_, c) => evaluate(formulaOf(anyPipeline, id, isInverse, r, c))))
    // The figures in a formula have six digits.
    const largest = Math.max(1, ...rows.flat().map(Math.abs))
    expect(Math.max(...evaluated.flat().map((value, i) => Math.abs(value - rows.flat()[i])))).toBeLessThan(
      1e-4 * largest,
    )
  })
  fc.assert(property, { numRuns: 120 })
})

test('under any conventions, a point lands on the same place of the viewport', () => {
  fc.assert(
    fc.property(
      pipeline,
      between(0.01, 0.99),
      between(0.01, 0.99),
      between(3, 19),
      (anyPipeline, across, down, distance) => {
        const world = pointOnRay(rayThrough(anyPipeline.camera, [800 * across, 500 * down]), distance)
        const result = trace(anyPipeline, [...transformPoint(invertAffine(anyPipeline.worldFromObject), world), 1])
        const { x, y, width, height } = anyPipeline.viewport
        expectNear(result.window.slice(0, 2), [x + across * width, y + down * height], 1e-5)
        expectNear(result.view[2], anyPipeline.conventions.hand === 'right' ? -distance : distance, 1e-7)
        expectNear(result.ndc[1], (anyPipeline.conventions.clipY === 'up' ? 1 : -1) * (1 - 2 * down), 1e-6)
        expect(result.clippedBy).toEqual([])
      },
    ),
  )
})

test.each([
  [[0, 0, -0.5], {}, {}, ['near: z < −w']],
  [[0, 0, -0.5], { range: 'd3d' }, {}, ['near: z < 0']],
  [[0, 0, -0.5], { range: 'd3d', reversed: true }, {}, ['near: z > w']],
  [[0, 0, -10], { range: 'd3d', reversed: true }, {}, ['far: z < 0']],
  [[-3, 3, -2], {}, {}, ['left: x < −w', 'top: y > w']],
  [[0, 3, -2], {}, { clipY: 'down' }, ['top: y < −w']],
])('%j under %j %j is clipped by %j', (position, depth, conventions, planes) => {
  const { clippedBy } = trace(simplePipeline(IDENTITY, depth, conventions), [...position, 1])
  expect(clippedBy.map(({ plane, test }) => `${plane}: ${test}`)).toEqual(planes)
})

test('a direction ignores translation, and lands where far points along it do', () => {
  fc.assert(
    fc.property(pipeline, point(), (anyPipeline, along) => {
      const direction = trace(anyPipeline, [...along, 0])
      expect(direction.world[3]).toBe(0)
      if (anyPipeline.camera.mapping.projection === 'ortho') return void expect(direction.ndc).toBeNull()
      fc.pre(Math.abs(direction.clip[3]) > 0.1)
      expectNear(trace(anyPipeline, [...along.map((value) => value * 1e12), 1]).ndc, direction.ndc, 1e-5)
    }),
  )
})

test('a 45° normal on a node stretched three times is 53° off through the model matrix', () => {
  const { correct, wrong, degreesApart } = traceNormal(simplePipeline(scaling([3, 1, 1])), [1, 1, 0])
  const unit = 1 / Math.sqrt(10)
  expectNear([correct, wrong, degreesApart], [unit, 3 * unit, 0, 3 * unit, unit, 0, (Math.acos(0.6) * 180) / Math.PI])
})

test('unprojecting a point ends at the distance of the stored code', () => {
  const anyPipeline = simplePipeline(IDENTITY, { format: 'd16' })
  const { pixel, stored, world, depthError } = unprojectTrace(anyPipeline, trace(anyPipeline, [0, 0, -7, 1]))
  const code = Math.round((9 / 8) * (1 - 1 / 7) * 65535)
  const distance = 1 / (1 - (code / 65535) * (8 / 9))
  expectNear([pixel, stored, depthError], [50, 50, code, Math.abs(distance - 7)])
  expectNear(world, [0.01 * distance, -0.01 * distance, -distance])
  expect(unprojectTrace(anyPipeline, trace(anyPipeline, [0, 0, -70, 1]))).toBeNull()
})

test('typed edges come back exactly, in a picture of any shape', () => {
  fc.assert(
    fc.property(
      view,
      between(-3, 3),
      between(0.1, 4),
      between(-3, 3),
      between(0.1, 4),
      (baseView, left, width, bottom, height) => {
        const edges = { left, right: left + width, bottom, top: bottom + height }
        const lens = withEdges(baseView.lens, edges, 0.5)
        const { frustum } = resolveCamera({ ...baseView, lens }, null, { width: 123, height: 456 })
        expectNear(
          Object.keys(edges).map((edge) => frustum[edge]),
          Object.values(edges),
        )
        const wide = frustumEdgesOf(fitViewToAspect({ ...baseView, lens }, 5).lens, 0.5, 5)
        expectNear(
          [(wide.left + wide.right) / 2, wide.right - wide.left, wide.top],
          [left + width / 2, 5 * height, edges.top],
        )
      },
    ),
  )
})
