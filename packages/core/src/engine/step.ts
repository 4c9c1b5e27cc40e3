import { describe } from '../error/describe.js'
import { KeyfoldError } from '../error/keyfold-error.js'
import { isList, isObject } from '../kind/kinds.js'
import { inStep } from '../option/check.js'
import type { Watch } from '../watch/watch.js'
import type { Watcher } from '../watch/watcher.js'
import type { Carrier, Open } from './carrier.js'
import type { DivisionFacts } from './divisible.js'
import type { FieldFacts } from './field-facts.js'
import type { StateFacts } from './saved-state.js'
import { NOTHING, type Context } from './stage.js'

/**
 * An immutable description of work that turns records of type `In` into rows of type `Out`.
 * Every run opens fresh state from it, so one step can serve any number of runs at once.
 */
export interface Step<in In, out Out = unknown> {
  /** Not for use outside Keyfold. */
  readonly '~step': { readonly types?: (record: In) => Out }
}

/** Any step, whatever its types. */
export type AnyStep = Step<never>

/**
 * What a step's file supplies, once it has read its options: the way to open a stage, and all that
 * other code may know of it. Nothing asks for a step's name, or opens a stage to see what it is.
 */
export interface Behavior extends FieldFacts {
  /** When its rows come out. Absent if that is not known. */
  readonly emits?: 'at once' | 'as groups close' | 'partly at the end' | 'at the end'
  /** If that is at the end: what to tell a user whose input has none, in place of the usual advice. */
  readonly withoutEnd?: string
  /** What moves its time on, if it has any: its `records`, the `clock`, or `both`. */
  readonly time?: 'records' | 'clock' | 'both'
  /** Set if its stage is divisible. */
  readonly divides?: DivisionFacts
  readonly state?: StateFacts
  /** The links of a step that it runs inside itself. */
  readonly inner?: readonly Link[]
  /** If it keeps state: the `LiveForm` by which a live view can keep its result right. */
  readonly live?: object
  /** Whether its rows replace earlier ones, as those of a running total do. */
  readonly givesUpdates?: boolean
  /** Whether it sums up all that it is given, and so would count each such update. */
  readonly summarizes?: boolean
  /** Whether each record's output depends on that record alone. */
  readonly isStateless?: boolean
  /** Whether it is a stateless link that may give several rows for one record. */
  readonly multiplies?: boolean
  /** Whether it hands records on at once, and keeps no more of them than their keys. */
  readonly keepsOnlyKeys?: boolean
  /** Watchers for mistakes of its own. The paths in `reads` are watched anyway. */
  readonly watchers?: () => Watcher[]
  /** Whether it tells objects from their copies, and so cannot take records from another process. */
  readonly seesIdentity?: boolean
  /** Whether it comes from `defineStep`. */
  readonly isOwn?: boolean
  /** Whether its rows are promises, in which a later step would find no field. */
  readonly givesPromises?: boolean
  /** Set if the link before it may leave out fields that it does not read. Puts them back. */
  readonly toWhole?: (record: unknown) => unknown
  readonly open: Open
  /** Set if it holds records back, and can keep what travels beside each. */
  readonly openWith?: (carrier: Carrier) => Open
}

/** One link of a chain. */
export interface Link extends Behavior {
  readonly name: string
  readonly argument: unknown
  /** Set on the later links of a step that has several, which a spec names only once. */
  readonly isContinuation?: boolean
  /** Told of each record that it rejects. Returns the record to report. */
  readonly onReject?: (record: unknown) => unknown
  /** Set by whoever runs it several times, and reports for all. Otherwise each run has its own. */
  readonly watch?: Watch
}

/**
 * Builds a step, naming it in any option error. The result fits every `Step<In, Out>`: this is
 * where a typed signature meets the untyped engine.
 */
export function createStep(
  name: string,
  argument: unknown,
  build: () => Behavior | readonly Behavior[],
): Step<unknown, never> {
  return stepOf(label(name, argument, [inStep(name, build)].flat()))
}

/** The behavior of a step that turns each record into one row, or into `NOTHING`. */
export function eachRecord(facts: FieldFacts, push: (record: unknown) => unknown): Behavior {
  return { ...facts, emits: 'at once', isStateless: true, open: () => ({ push }) }
}

/**
 * The behavior of a step that turns each record into any number of rows. `expand` must throw its
 * rejects itself: once the rows have begun, it is too late.
 */
export function eachRecordToMany(
  facts: FieldFacts,
  expand: (record: unknown) => Iterable<unknown>,
): Behavior {
  return {
    ...facts,
    emits: 'at once',
    isStateless: true,
    multiplies: true,
    open: (context) => ({ push: (record) => emit(context, expand(record)) }),
  }
}

/** What a stage's `push` returns for these rows. A list of one or none needs no iterator. */
export function emit(context: Context, rows: Iterable<unknown>): unknown {
  if (!isList(rows) || rows.length > 1) return context.emitAll(rows)
  return rows.length === 0 ? NOTHING : rows[0]
}

/** Up to this many rows of one record are made in one go, which is cheaper than a generator. */
export const FEW_ROWS = 32

/** Makes the behaviors the links of one step. */
export function label(name: string, argument: unknown, behaviors: readonly Behavior[]): Link[] {
  return behaviors.map((behavior, index) => ({
    ...behavior,
    name,
    argument,
    isContinuation: index > 0,
  }))
}

export function stepOf(links: readonly Link[]): Step<unknown, never> {
  checkNoPromiseIsRead(links)
  const content = { types: undefined, links: Object.freeze(links) }
  return Object.freeze({ '~step': Object.freeze(content) })
}

function checkNoPromiseIsRead(links: readonly Link[]): void {
  let source: Link | undefined
  for (const link of links) {
    const path = link.reads.find(({ segments }) => segments.length > 0)
    if (source !== undefined && path !== undefined) {
      const reason = `${link.name} would read ${path.text} in the promises that ${source.name} gives; steps never await, so await them between two pipelines`
      throw new KeyfoldError('bad-option', reason)
    }
    if (link.givesPromises === true) source = link
    else if (link.passesRecord !== true) source = undefined
  }
}

export function isStep(value: unknown): value is AnyStep {
  return isObject(value) && '~step' in value
}

export function linksOf(step: unknown): readonly Link[] {
  if (isStep(step)) return (step['~step'] as { links: readonly Link[] }).links
  const hint = Array.isArray(step) ? '; use chain(...steps), or fromSpec(spec)' : ''
  throw new KeyfoldError('bad-option', `expected a step, got ${describe(step)}${hint}`)
}

/** Whether its stage can have deadlines. */
export function followsClock({ time }: Behavior): boolean {
  return time === 'clock' || time === 'both'
}

/** Whether it can tell which record each of its rows comes from, as a {@link Carrier} needs. */
export function canCarry({ openWith, emits, isStateless, passesRecord }: Behavior): boolean {
  return openWith !== undefined || isStateless === true || (emits === 'at once' && !!passesRecord)
}

export function withCarrier(link: Link, carrier: Carrier): Link {
  return link.openWith === undefined ? link : { ...link, open: link.openWith(carrier) }
}
