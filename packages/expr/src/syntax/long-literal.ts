/** A literal such as 99999999999999.99 has more digits than a number. Beside a decimal, they count. */
import { ExactDecimal } from '@keyfold/core'
import { isExactDecimal, keepsDigits } from '@keyfold/core/internal'
import type { Operation, Tree } from '../tree.js'

/** Notes all the digits on a constant whose number has lost some. */
export function withDigits(tree: Tree, text: string): Tree {
  if (tree.kind !== 'constant' || typeof tree.value !== 'number') return tree
  const isLong = /^-?\d{0,300}\.\d{1,300}$/.test(text) && !keepsDigits(text, tree.value)
  return isLong ? { ...tree, exact: new ExactDecimal(text) } : tree
}

/** The operation, but given those digits whenever one of its other operands is a decimal. */
export function usingDigits(operation: Operation, operands: readonly Tree[]): Operation {
  const exact = operands.map((operand) => (operand.kind === 'constant' ? operand.exact : undefined))
  if (exact.every((decimal) => decimal === undefined)) return operation
  const run = operation.run as (...values: unknown[]) => unknown
  return {
    ...operation,
    run: (...values: unknown[]) =>
      run(
        ...(values.some(isExactDecimal) ? values.map((value, at) => exact[at] ?? value) : values),
      ),
  }
}
