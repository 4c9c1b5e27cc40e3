import type { ExactDecimal } from '@keyfold/core'
import type { Query } from '@keyfold/core/internal'

/**
 * A checked expression. It holds values and our own functions, and none of the user's text but for
 * messages, so nothing that is made from it can run that text.
 */
export type Tree = Constant | Field | Call | Logic | Choice

export interface Constant {
  readonly kind: 'constant'
  readonly value: unknown
  /** All the digits of a literal that is too long for a number. */
  readonly exact?: ExactDecimal
}

export interface Field {
  readonly kind: 'field'
  readonly query: Query
  /** Worked out in place of a missing value. What it reads is not counted among the paths. */
  readonly ifMissing?: Tree
}

/** An operator, a function, a list, an object or a template: all its operands are worked out first. */
export interface Call extends Operation {
  readonly kind: 'call'
  readonly operands: readonly Tree[]
  /** The part of the expression that a reject names. */
  readonly text: string
}

export interface Operation {
  /** Throws to reject the record. */
  readonly run: (...operands: never[]) => unknown
  /** Whether `run` is given missing and `null` operands. If not, such an operand gives `null`. */
  readonly takesNull?: boolean
  readonly shortcut?: Shortcut
  readonly gives?: Result
  /** Added to the reason, if it rejects an operand of the wrong type. */
  readonly advice?: string
}

/** The kinds of value, as messages name them. Only text and dates can be equal across kinds. */
export type Kind = 'numbers' | 'text' | 'booleans' | 'dates' | 'lists' | 'objects'

/** What is known of every result that is not `null`, before any record is read. */
export interface Result {
  readonly kind: Kind
  /** The least and the greatest number. */
  readonly range?: readonly [number, number]
  /** What was done to the text. Text that this would change is never a result. */
  readonly normalize?: (text: string) => string
}

export const NUMBER: Result = { kind: 'numbers' }
export const TEXT: Result = { kind: 'text' }
export const BOOLEAN: Result = { kind: 'booleans' }
export const DATE: Result = { kind: 'dates' }
export const ITEMS: Result = { kind: 'lists' }

/**
 * Code that does the common case in place, given the operands' variables and the code for all other
 * cases. It saves a call, and lets V8 keep numbers unboxed.
 */
export type Shortcut = (operands: readonly string[], otherwise: string) => string

export interface Logic {
  readonly kind: '&&' | '||' | '??'
  readonly left: Tree
  readonly right: Tree
}

export interface Choice {
  readonly kind: 'choice'
  readonly test: Tree
  readonly ifTrue: Tree
  readonly ifFalse: Tree
}

export type Evaluate = (record: unknown) => unknown
