import { describe } from '../error/describe.js'
import { KeyfoldError } from '../error/keyfold-error.js'
import { inStep } from '../option/check.js'
import type { Query } from '../path/query.js'
import { isObject } from '../kind/kinds.js'
import type { Context, Stage } from './stage.js'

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

/** What a step's file supplies, once it has read its options. */
export interface Behavior {
  /** The paths it reads. `$` stands for anything. */
  readonly reads: readonly Query[]
  /** For some of those, the kinds of value that it compares them with. No other kind can match. */
  readonly compares?: ReadonlyMap<Query, readonly string[]>
  /** The paths it writes, where what is already there matters. */
  readonly writes?: readonly Query[]
  /** Whether its output carries fields of the input that it did not read. */
  readonly passesRecord?: boolean
  /** Whether each record's output depends on that record alone. */
  readonly isStateless?: boolean
  /** Whether it tells objects from their copies, and so cannot take records from another process. */
  readonly seesIdentity?: boolean
  /** Whether it comes from `defineStep`. */
  readonly isOwn?: boolean
  /** Whether its rows are promises, in which a later step would find no field. */
  readonly givesPromises?: boolean
  open(context: Context): Stage
}

/** One link of a chain. */
export interface Link extends Behavior {
  readonly name: string
  readonly argument: unknown
  /** Set on the later links of a step that has several, which a spec names only once. */
  readonly isContinuation?: boolean
  /** Told of each record that it rejects. Returns the record to report. */
  readonly onReject?: (record: unknown) => unknown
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

type Paths = Pick<Behavior, 'reads' | 'compares' | 'writes' | 'passesRecord'>

/** The behavior of a step that turns each record into one row, or into `NOTHING`. */
export function eachRecord(paths: Paths, push: (record: unknown) => unknown): Behavior {
  return { ...paths, isStateless: true, open: () => ({ push }) }
}

/**
 * The behavior of a step that turns each record into any number of rows. `expand` must throw its
 * rejects itself: once the rows have begun, it is too late.
 */
export function eachRecordToMany(
  paths: Paths,
  expand: (record: unknown) => Iterable<unknown>,
): Behavior {
  return {
    ...paths,
    isStateless: true,
    open: (context) => ({ push: (record) => context.emitAll(expand(record)) }),
  }
}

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

/** The fields of its input that a step uses as keys, each as the names that lead to it. */
export function keyPaths(step: AnyStep): string[][] {
  const paths: string[][] = []
  for (const link of linksOf(step)) {
    for (const { use, leadingNames, flatName } of link.reads) {
      if (use !== 'key' || leadingNames.length === 0) continue
      paths.push(leadingNames)
      if (flatName !== undefined) paths.push([flatName])
    }
    if (link.passesRecord !== true) break
  }
  return paths
}
