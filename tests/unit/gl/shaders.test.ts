// No type checker sees across from TypeScript to GLSL, and GL ignores a uniform or a macro that it does not know.
import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { expect, test } from 'vitest'
import { createMaterial } from '@core/scene/material'

const GL_FOLDER = fileURLToPath(new URL('../../../renderer/gl', import.meta.url))

const files = readdirSync(GL_FOLDER, { recursive: true, encoding: 'utf8' })
const readAll = (pattern) =>
  files
    .filter((file) => pattern.test(file))
    .map((file) => readFileSync(join(GL_FOLDER, file), 'utf8').replace(/\/\/.*|\/\*\*[^]*?\*\//g, ''))
    .join('\n')
const findAll = (text, pattern) => [...new Set([...text.matchAll(pattern)].map((match) => match[1]))]

const typeScript = readAll(/\.ts$/)
const glsl = readAll(/\.(glsl|vert|frag)$/)
const declaredUniforms = findAll(glsl, /^uniform .*?(u_\w+)/gm)
const suppliedUniforms = findAll(typeScript, /\b(u_\w+)/g)

test('every uniform that the renderer sets is declared in a shader', () => {
  expect(suppliedUniforms.length).toBeGreaterThan(100)
  expect(suppliedUniforms.filter((name) => !declaredUniforms.includes(name))).toEqual([])
})

test("every uniform that a shader declares is set by the renderer, by name or as a material's field", () => {
  const materialUniforms = Object.keys(createMaterial()).map((field) => `u_${field}`)
  const supplied = [...suppliedUniforms, ...materialUniforms]
  expect(declaredUniforms.filter((name) => !supplied.includes(name))).toEqual([])
})

test('every upper-case macro that a shader tests is defined somewhere', () => {
  const conditions = findAll(glsl, /^#(?:if|ifdef|ifndef|elif) (.*)/gm).join(' ')
  const definedInGlsl = findAll(glsl, /^#define (\w+)/gm)
  const defined = [...definedInGlsl, ...findAll(typeScript, /\b([A-Z_]+)\b/g)]
  expect(findAll(conditions, /\b([A-Z_]+)\b/g).filter((name) => !defined.includes(name))).toEqual([])
})
