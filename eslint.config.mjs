// Holds the layers of docs/architecture.md and the rules of style. Import cycles are left to a unit test.
import js from '@eslint/js'
import prettier from 'eslint-config-prettier'
import vue from 'eslint-plugin-vue'
import globals from 'globals'
import { builtinModules } from 'node:module'
import ts from 'typescript-eslint'

/** A pattern for imports from the project's top folders, by alias or by a relative path. */
const layer = (...names) => ({
  regex: `^(@|(\\.\\./)+)(${names.join('|')})(/|$)`,
  message: 'See docs/architecture.md.',
})
/** A pattern for imports from packages. */
const packages = (...names) => ({ regex: `^(${names.join('|')})(/|$)`, message: 'This layer may not use it.' })
const node = packages('node:.*', ...builtinModules)
const forbid = (files, ...patterns) => ({ files, rules: { 'no-restricted-imports': ['error', { patterns }] } })
const rendererRules = [layer('main', 'preload', 'scripts'), node, packages('electron')]
const mainRules = [layer('renderer', 'preload', 'scripts'), packages('vue', 'pinia', 'twgl.js')]

/** An assignment must be a statement of its own, or the first or last clause of a `for`. */
const ASSIGNMENT_IN_EXPRESSION = {
  selector: 'AssignmentExpression:not(ExpressionStatement > *, ForStatement > .init, ForStatement > .update)',
  message: 'Give this assignment a statement of its own.',
}
const NESTED_TERNARY = {
  selector: 'ConditionalExpression > ConditionalExpression',
  message: 'Do not nest ternary expressions.',
}
const SEVERAL_DECLARATIONS = [
  ':not(ForStatement) > VariableDeclaration[declarations.length>1]',
  'VariableDeclarator[id.type=ArrayPattern] > ArrayExpression.init:not(:has(> SpreadElement))',
].map((selector) => ({ selector, message: 'One declaration to a line.' }))

export default ts.config(
  { ignores: ['out/', 'dist/', 'test-results/'] },
  js.configs.recommended,
  ts.configs.strict,
  vue.configs['flat/recommended'],
  prettier,
  {
    rules: {
      eqeqeq: 'error',
      curly: ['error', 'multi-line'],
      'no-sequences': ['error', { allowInParentheses: false }],
      'no-restricted-syntax': ['error', ASSIGNMENT_IN_EXPRESSION, NESTED_TERNARY, ...SEVERAL_DECLARATIONS],
    },
  },
  {
    files: ['**/*.vue'],
    languageOptions: { parserOptions: { parser: ts.parser }, globals: globals.browser },
    rules: {
      // Names from a model are shown as text, always.
      'vue/no-v-html': 'error',
      'vue/require-default-prop': 'off',
      'vue/no-restricted-syntax': ['error', ASSIGNMENT_IN_EXPRESSION, NESTED_TERNARY],
    },
  },
  { files: ['**/*.{mjs,cjs}'], languageOptions: { globals: globals.node } },
  // These scripts hand functions to the page, which run there.
  {
    files: ['scripts/drive.mjs', 'tests/bench/**'],
    languageOptions: { globals: { ...globals.browser, ...globals.node } },
  },
  { files: ['**/*.cjs'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
  {
    files: ['{core,main,preload,renderer}/**/*.{ts,vue}'],
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  forbid(
    ['core/**'],
    layer('main', 'preload', 'renderer', 'scripts'),
    node,
    packages('electron', 'vue', 'pinia', 'twgl.js'),
  ),
  forbid(['main/**'], ...mainRules),
  // A user's path may be on a share that has gone, so the main process leaves it to a worker task.
  forbid(['main/app/**'], ...mainRules, {
    regex: '^\\.\\./(worker-tasks|import/|review/|storage/(model-key|preset-exchange|write-atomically))',
    allowTypeImports: true,
    message: 'Use runWorkerTask.',
  }),
  // These also run under plain Node, for the command line.
  forbid(['main/{cli,import,review,storage}/**', 'main/worker-tasks.ts'], ...mainRules, packages('electron')),
  forbid(['preload/**'], layer('main', 'renderer', 'scripts'), node),
  forbid(['renderer/**'], ...rendererRules),
  forbid(
    ['renderer/{gl,analysis}/**'],
    ...rendererRules,
    packages('vue', '@vueuse', 'pinia'),
    layer('document', 'stores', 'components', 'renderer'),
  ),
  // A document knows the window only through its context, so that several can be open at once.
  forbid(
    ['renderer/document/**'],
    ...rendererRules,
    packages('pinia'),
    layer('bridge', 'stores', 'components', 'renderer'),
  ),
  forbid(['renderer/stores/**'], ...rendererRules, layer('components')),
)
