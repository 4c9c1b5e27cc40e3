import { run, type Step } from '@keyfold/core'
import fc from 'fast-check'
import { expect } from 'vitest'
import { deepFreeze, outcome } from './support.js'

/** The rows of one record. It is frozen, so a step that changes its input fails. */
export function rowsOf(record: unknown, step: Step<any>) {
  return run([deepFreeze(record)], step)
}

/** The error for a record that must give no rows. */
export function rejectOf(record: unknown, step: Step<any>) {
  const { rows, rejects } = outcome([record], step)
  expect(rows).toEqual([])
  return rejects[0]!
}

/** The error for a record, if there is one, whatever rows the run gives. */
export function firstRejectOf(record: unknown, step: Step<any>) {
  return outcome([record], step).rejects[0]
}

/** Field names that look like paths, or like members of every object. */
export const awkwardName = fc.oneof(
  fc.string({ unit: fc.constantFrom(...'a0.[]"*$_/ ') }),
  fc.constantFrom('__proto__', 'constructor'),
)

// The rest is for tests of types, which are compiled but never run.

export interface Hit {
  status: number
  request: { url: string; method: 'GET' | 'POST' }
  timing?: { ms: number }
  tags: string[]
  at: Date
}
export declare const hits: Hit[]
export declare const sales: { shop: string; month: string; sold: number; note?: string }[]
export declare const users: { id: number; email?: string | null; home?: { city: string | null } }[]

export type Click = { kind: 'click'; x: number; meta: { v: 1 } }
export type Key = { kind: 'key'; code: string; meta: { v: 2 } }
export type Idle = { kind: 'idle'; meta: { v: 2 } }
export type Event = Click | Key | Idle
export declare const events: Event[]
