import type { AnyNode } from 'acorn'
import type { Tree } from '../tree.js'

/** A piece of an expression as it was written, with what the checker made of it. */
export interface Part {
  readonly start: number
  readonly text: string
  /** Its operator, or its function's name. `===` and `!==` count as `==` and `!=`. */
  readonly operator: string | undefined
  /** The parts directly inside it, but for regular expressions. */
  readonly operands: readonly Part[]
  readonly tree: Tree
}

export function partOf(node: AnyNode, text: string, tree: Tree, operands: readonly Part[]): Part {
  const { start } = node
  const isWrapper = node.type === 'ParenthesizedExpression' || node.type === 'ChainExpression'
  if (isWrapper) return { ...operands[0]!, start, text }
  return { start, text, operator: operatorOf(node), operands, tree }
}

function operatorOf(node: AnyNode): string | undefined {
  if ('operator' in node) return node.operator.replace(/^([=!]=)=$/, '$1')
  if (node.type === 'ConditionalExpression') return '?'
  const isCall = node.type === 'CallExpression' && node.callee.type === 'Identifier'
  return isCall ? (node.callee as { name: string }).name : undefined
}

/** The part and all those inside it, outer ones first. */
export function partsIn(part: Part): Part[] {
  return [part, ...part.operands.flatMap(partsIn)]
}

/** Its value, if that is the same for every record. */
export function constantOf({ tree }: Part): unknown {
  return tree.kind === 'constant' ? tree.value : undefined
}

export function isConstant({ tree }: Part): boolean {
  return tree.kind === 'constant'
}

/** The path that it reads, if it is just a field. */
export function pathOf({ tree }: Part): string | undefined {
  return tree.kind === 'field' ? tree.query.text : undefined
}

/** Whether the two give the same value, as far as their spelling shows. */
export function isSamePart(a: Part, b: Part): boolean {
  return (pathOf(a) ?? a.text) === (pathOf(b) ?? b.text)
}
