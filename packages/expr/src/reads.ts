import type { Tree } from './tree.js'

/** The paths that an expression reads, each once. */
export function pathsOf(root: Tree): string[] {
  const paths = partsOf(root).flatMap((part) => (part.kind === 'field' ? part.query.text : []))
  return [...new Set(paths)]
}

function partsOf(tree: Tree): Tree[] {
  return [tree, ...operandsOf(tree).flatMap(partsOf)]
}

function operandsOf(tree: Tree): readonly Tree[] {
  if (tree.kind === 'constant' || tree.kind === 'field') return []
  if (tree.kind === 'call') return tree.operands
  return tree.kind === 'choice' ? [tree.test, tree.ifTrue, tree.ifFalse] : [tree.left, tree.right]
}
