import { KeyfoldError } from '@keyfold/core'
import { isMissing, isReject, isTrue, messageOf } from '@keyfold/core/internal'
import type { Call, Evaluate, Field, Tree } from './tree.js'

/** The tree as closures. This is the definition of what an expression gives; `generate` follows it. */
export function interpret(tree: Tree): Evaluate {
  switch (tree.kind) {
    case 'constant':
      return () => tree.value
    case 'field':
      return interpretField(tree)
    case 'choice': {
      const test = interpret(tree.test)
      const [ifTrue, ifFalse] = [interpret(tree.ifTrue), interpret(tree.ifFalse)]
      return (record) => (isTrue(test(record)) ? ifTrue(record) : ifFalse(record))
    }
    case 'call':
      return interpretCall(tree)
  }
  const [left, right] = [interpret(tree.left), interpret(tree.right)]
  if (tree.kind === '??') return (record) => left(record) ?? right(record)
  const settledBy = tree.kind === '||'
  return (record) => {
    const value = left(record)
    return isTrue(value) === settledBy ? value : right(record)
  }
}

function interpretField({ query, ifMissing }: Field): Evaluate {
  const otherwise = ifMissing && interpret(ifMissing)
  return (record) => {
    const value = query.read(record)
    return value === undefined ? otherwise?.(record) : value
  }
}

function interpretCall(call: Call): Evaluate {
  const operands = call.operands.map(interpret)
  return (record) => {
    const values = operands.map((operand) => operand(record))
    try {
      return apply(call, values)
    } catch (thrown) {
      throw rejectIn(call, thrown)
    }
  }
}

/** What a call gives for these values of its operands. */
export function apply({ run, takesNull }: Call, values: readonly unknown[]): unknown {
  return !takesNull && values.some(isMissing) ? null : run(...(values as never[]))
}

/** A time zone or format that came from a record is that record's fault, and no wrong option. */
function rejectIn({ text, advice }: Call, thrown: unknown): KeyfoldError {
  if (!(thrown instanceof KeyfoldError))
    return new KeyfoldError('thrown', `in ${text}: ${messageOf(thrown)}`, { cause: thrown })
  const ending = advice !== undefined && thrown.code === 'wrong-type' ? `; ${advice}` : ''
  return new KeyfoldError(
    isReject(thrown) ? thrown.code : 'invalid',
    `in ${text}: ${thrown.reason}${ending}`,
  )
}
