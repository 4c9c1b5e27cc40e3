import { readdirSync, readFileSync } from 'node:fs'
import { join, relative } from 'node:path'
import { defineStep, fromSpec, run } from '@keyfold/core'
import { idleContext, linksOf } from '@keyfold/core/internal'
import { expr } from '@keyfold/expr'
import fc from 'fast-check'
import ts from 'typescript'
import { describe, expect, test } from 'vitest'
import { columnsThrough, keptThrough } from '../packages/core/src/engine/field-facts.js'
import { stepTable } from '../packages/core/src/spec/table.js'
import { root, sourcesOf } from './files.js'
import { statefulSpecs } from './stateful.js'
import { TABLE_STEPS } from './table-steps.js'

const STEP_NAMES = Object.keys(stepTable())

/** The places in a source text that compare something with the name of a step. */
function nameComparisons(text: string) {
  const found: string[] = []
  const isName = (node?: ts.Node) =>
    node !== undefined && ts.isStringLiteralLike(node) && STEP_NAMES.includes(node.text)
  function visit(node: ts.Node) {
    const isCompared =
      (ts.isBinaryExpression(node) &&
        /^[!=]==$/.test(node.operatorToken.getText()) &&
        (isName(node.left) || isName(node.right))) ||
      (ts.isCaseClause(node) && isName(node.expression)) ||
      (ts.isArrayLiteralExpression(node) && node.elements.filter(isName).length > 1) ||
      (ts.isRegularExpressionLiteral(node) &&
        STEP_NAMES.some((name) => new RegExp(`[(|^]${name}[)|$]`).test(node.text))) ||
      (ts.isCallExpression(node) &&
        /\.(has|includes|startsWith)$/.test(node.expression.getText()) &&
        isName(node.arguments[0]))
    if (isCompared) found.push(node.getText())
    ts.forEachChild(node, visit)
  }
  visit(ts.createSourceFile('source.ts', text, ts.ScriptTarget.Latest, true))
  return found
}

test.each([
  "link.name === 'orderBy'",
  "'unique' !== name",
  "switch (name) { case 'top': }",
  "['group', 'regroup'].includes(name)",
  '/^(limit|where)$/.test(name)',
  "names.has('tail')",
])('the search for comparisons finds %s', (text) => {
  expect(nameComparisons(text)).toHaveLength(1)
})

test("only the migrations of old snapshots compare a step's name", () => {
  const folders = readdirSync(join(root, 'packages'))
  const files = [...folders.map((name) => `packages/${name}`), 'apps/cli']
    .flatMap(sourcesOf)
    .filter((file) => nameComparisons(readFileSync(file, 'utf8')).length > 0)
  expect(files.map((file) => relative(root, file)).sort()).toEqual([
    // The task that waits for the others of a phase is called `join` too.
    'packages/bullmq/src/start-worker.ts',
    'packages/core/src/snapshot/removed-steps.ts',
    'packages/core/src/snapshot/version-1.ts',
    // And the parts of a regular expression have names such as `group` and `split`.
    'packages/expr/src/pattern/program.ts',
    'packages/expr/src/pattern/worst-case.ts',
  ])
})

describe.each(Object.entries(statefulSpecs))('%s', (_, spec) => {
  test('says what its stage is', () => {
    for (const link of linksOf(fromSpec(spec))) {
      const stage = link.open(idleContext(() => {}))
      expect(link.emits).toBeDefined()
      expect(link.divides?.isKeyed).toBe(stage.divisible?.isKeyed)
      expect(link.time === 'clock' || link.time === 'both').toBe(stage.deadline !== undefined)
    }
  })
})

test('every step says when it emits', () => {
  const tried = [...TABLE_STEPS, ...Object.values(statefulSpecs).flat()] as object[]
  const others = [{ mapEach: { expr: 'a' } }, { invert: null }, { deepGet: 'a' }]
  const specs = [...tried, ...others, { unnest: { levels: ['x'], value: 'y' } }]
  expect([...new Set(specs.flatMap(Object.keys))].sort()).toEqual(STEP_NAMES.toSorted())
  for (const { emits } of linksOf(fromSpec(specs, { expr }))) expect(emits).toBeDefined()
})

test('a field that is said to be kept holds its value, and no column comes unannounced', () => {
  const columns = ['t', 'k', 'a', 'b']
  // No two cells are equal, so a value shows where it came from.
  const records = [0, 1, 2, 3, 4].map((t) => ({ t, k: `k${t % 2}:x`, a: 100 + t, b: 200 + t }))
  const steps = fc.array(fc.constantFrom(...TABLE_STEPS), { minLength: 1, maxLength: 3 })
  fc.assert(
    fc.property(steps, (spec) => {
      const step = fromSpec(spec, { expr })
      const rows: any[] = run(records, step, { onReject() {}, onWarning() {} })
      const links = linksOf(step)
      for (const column of ['a', 'b'] as const) {
        const values = [undefined, null, ...records.map((record) => record[column])]
        for (const name of keptThrough(links, column))
          for (const row of rows) expect(values).toContain(row[name])
      }
      const announced = columnsThrough(links, columns)?.map((name) => name.split('.')[0])
      for (const row of announced ? rows : [])
        expect(announced).toEqual(
          expect.arrayContaining(Object.keys(row).map((name) => name.split('.')[0])),
        )
    }),
    { numRuns: 1000 },
  )
})

test("a step of one's own gets the safe answers, even under a built-in's name", () => {
  const own = defineStep('where', () => ({ reads: ['a'], create: () => 0, push: (each) => [each] }))
  const links = linksOf(own())
  expect(keptThrough(links, 'b')).toEqual([])
  expect(columnsThrough(links, ['a', 'b'])).toBeUndefined()
  expect(links[0]).toMatchObject({ emits: undefined, isStateless: false })
  expect(links[0]!.divides).toBeUndefined()
})
