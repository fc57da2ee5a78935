import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { withEdges } from '@core/camera/off-axis'
import { toRows } from '@core/math/mat4'
import { REFERENCE } from '../../support/files'
import { expectNear } from '../../support/numbers'
import { openWindow } from '../../support/window/open-window'
import { FROM_FRONT, writeCube } from './models'

const VECTORS = join(REFERENCE, 'depth', 'vectors.json')

test.skipIf(!existsSync(VECTORS))("every reference projection is reached through the window's controls", async () => {
  const win = await openWindow()
  const { pipeline, toolOptions, view } = win
  await win.open(writeCube(), { ...FROM_FRONT, fov: 90, near: 1, far: 9 })
  const { projections } = JSON.parse(readFileSync(VECTORS, 'utf8'))
  expect(projections.length).toBeGreaterThan(0)

  for (const { projection, range, reversed, hand, near, far, rows, ...edges } of projections) {
    view.setProjection(projection === 'ortho' ? 'ortho' : 'perspective')
    expect(view.setLens({ far: far === 'inf' ? Infinity : far })).toBeNull()
    expect(view.setLens({ near })).toBeNull()
    expect(view.setLens(withEdges(view.goal.lens, edges, near))).toBeNull()
    view.setDepth({ range, reversed })
    toolOptions.conventions = { ...toolOptions.conventions, hand }
    expectNear(toRows(pipeline.ofPart.clipFromView), rows, 1e-12)
  }
})
