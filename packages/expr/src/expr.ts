import {
  expected,
  type BringsWatchers,
  type DeclaresReads,
  type HasSpecForm,
} from '@keyfold/core/internal'
import { watchersFor } from './doubts/watchers.js'
import { generate } from './generate.js'
import { interpret } from './interpret.js'
import { check } from './syntax/check.js'
import { pathsOf } from './reads.js'

/**
 * A function of the record, from text in a subset of JavaScript's expressions. It fits wherever a
 * step takes a function. Unlike a function, it knows which fields it reads, and can stand in a spec.
 * The text is checked at once, and is never run as code.
 *
 * The result's type is `unknown` unless you state it, as in `expr<number | null>('qty * price')`.
 *
 * @example
 * chain(where(expr('qty > 0')), assign({ total: expr('round(qty * price, 2)') }))
 */
export function expr<Result = unknown>(text: string): (record: unknown) => Result {
  if (typeof text !== 'string') throw expected('expr', 'the text of an expression', text)
  const whole = check(text)
  const { tree } = whole
  const plain = interpret(tree)
  const watchers = watchersFor(text, whole)
  const paths = pathsOf(tree)
  const declared: DeclaresReads & BringsWatchers & HasSpecForm = {
    // A step finds an expression's watchers through the paths that it reads.
    '~reads': paths.length === 0 && watchers !== undefined ? ['$'] : paths,
    '~watchers': watchers,
    '~spec': { name: 'expr', argument: text },
  }
  return Object.assign((generate(tree, plain) ?? plain) as (record: unknown) => Result, declared)
}
