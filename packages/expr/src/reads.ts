import { kindOf, toTime } from '@keyfold/core/internal'
import { isEquality } from './operators/comparison.js'
import type { Tree } from './tree.js'

/** The paths that an expression reads, each once. */
export function pathsOf(root: Tree): string[] {
  const paths = partsOf(root).flatMap((part) => (part.kind === 'field' ? part.query.text : []))
  return [...new Set(paths)]
}

/**
 * For each path that is only ever tested for equality with a literal, the kinds of value that can be equal.
 * With these, a run can warn that `zip == 10001` never holds because every `zip` is text.
 */
export function comparisonsOf(root: Tree): Map<string, string[]> {
  const parts = partsOf(root)
  const kindsByField = new Map<Tree, string[]>()
  for (const part of parts) {
    if (part.kind !== 'call' || !isEquality(part)) continue
    const literal = part.operands.find((operand) => operand.kind === 'constant')
    for (const operand of part.operands) kindsByField.set(operand, kindsEqualTo(literal?.value))
  }
  const comparisons = new Map<string, string[]>()
  for (const part of parts) {
    if (part.kind !== 'field') continue
    const [earlier, kinds = []] = [comparisons.get(part.query.text), kindsByField.get(part)]
    const takesAny = kinds.length === 0 || earlier?.length === 0
    comparisons.set(part.query.text, takesAny ? [] : [...(earlier ?? []), ...kinds])
  }
  return comparisons
}

function kindsEqualTo(value: unknown): string[] {
  const kind = kindOf(value)
  if (kind === undefined) return []
  const isTime = kind !== 'numbers' && toTime(value) !== undefined
  return isTime ? ['text', 'dates'] : [kind]
}

function partsOf(tree: Tree): Tree[] {
  return [tree, ...operandsOf(tree).flatMap(partsOf)]
}

function operandsOf(tree: Tree): readonly Tree[] {
  if (tree.kind === 'constant' || tree.kind === 'field') return []
  if (tree.kind === 'call') return tree.operands
  return tree.kind === 'choice' ? [tree.test, tree.ifTrue, tree.ifFalse] : [tree.left, tree.right]
}
