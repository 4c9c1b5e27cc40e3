/** `email == ""` where the gaps are `null`, as the empty cells of CSV are. */
import { isMissing } from '@keyfold/core/internal'
import { equals } from '../operators/comparison.js'
import { shortened } from '../syntax/mistake.js'
import { partsIn, pathOf, type Part } from '../syntax/part.js'
import type { Evaluate, Tree } from '../tree.js'
import { equalitiesBySubject, rewritten, type Comparison } from './comparisons.js'
import { compiled, doubtAbout, type Probe } from './probe.js'

export function emptyTextProbes(whole: Part, comparisons: readonly Comparison[]): Probe[] {
  const groups = equalitiesBySubject(comparisons)
    .filter((group) => !group.some(({ literals }) => literals.some(isMissing)))
    .map((group) => group.filter(({ subject, literals }) => literals.includes(emptyOf(subject))))
  const confirm = changedByAdvice(whole, groups.flat())
  return groups.flatMap(([first]) => (first === undefined ? [] : probesFor(first, confirm)))
}

function emptyOf(subject: Part): '' | 0 {
  return subject.operator === 'length' ? 0 : ''
}

/**
 * Whether a record would get another result if the tests took `null` for empty. It would not in
 * `a != "" && a > 5`, or in `a == "" ? null : a`, and so those are right as they are.
 */
function changedByAdvice(whole: Part, tests: readonly Comparison[]): (record: unknown) => boolean {
  const empties = new Map(tests.map(({ subject }) => [subject.tree, emptyOf(subject)]))
  let written: Evaluate | undefined
  let advised: Evaluate | undefined
  return (record) => {
    written ??= compiled(whole.tree)
    advised ??= compiled(withDefaults(whole.tree, empties))
    // As a test, `null` is as good as `false`.
    const before = written(record) ?? false
    const after = advised(record) ?? false
    return before !== after && !equals(before, after)
  }
}

/** The tree with `?? value` after some of its branches. */
function withDefaults(tree: Tree, defaults: ReadonlyMap<Tree, unknown>): Tree {
  if (defaults.has(tree))
    return { kind: '??', left: tree, right: { kind: 'constant', value: defaults.get(tree) } }
  const inner = (branch: Tree): Tree => withDefaults(branch, defaults)
  switch (tree.kind) {
    case 'constant':
    case 'field':
      return tree
    case 'call':
      return { ...tree, operands: tree.operands.map(inner) }
    case 'choice':
      return {
        ...tree,
        test: inner(tree.test),
        ifTrue: inner(tree.ifTrue),
        ifFalse: inner(tree.ifFalse),
      }
  }
  return { ...tree, left: inner(tree.left), right: inner(tree.right) }
}

function probesFor(comparison: Comparison, confirm: Probe['confirm']): Probe[] {
  const { part, operator, subject, other } = comparison
  const field = partsIn(subject).find((inner) => pathOf(inner) !== undefined)
  if (field === undefined) return []
  const [name, empty] = [shortened(field.text), emptyOf(subject)]
  const filled = `(${shortened(subject.text)} ?? ${JSON.stringify(empty)})`
  const both = rewritten(comparison, filled, shortened(other.text))
  const advice = operator === 'in' ? both : `${name} ${operator} null, or for both ${both}`
  const problem = `${name} is never empty, but it is null in some records, as an empty cell of CSV is; write ${advice}`
  return [
    {
      parts: subject === field ? [subject] : [subject, field],
      needs: 'all',
      judge(value, inner) {
        if (value === empty) return 'fine'
        return value === null && (subject === field || inner === null) ? 'suspect' : undefined
      },
      confirm,
      // Empty text may only be rare, so a stream gets more time to send some.
      explain: () => ({ ...doubtAbout(part, 'comparison', problem), isLikely: false }),
    },
  ]
}
