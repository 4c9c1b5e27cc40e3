import type { KeyfoldError } from '../error/keyfold-error.js'
import { expected, inStep, readFunction, readOptions } from '../option/check.js'
import { isObject } from '../kind/kinds.js'
import type { Snapshot } from '../snapshot/snapshot.js'
import type { Stage } from '../engine/stage.js'
import { linksOf } from '../engine/step.js'

/** What `run` and every adapter take as their last argument. */
export interface RunOptions {
  /** Receives each bad record, and the run goes on. Without it, the first one fails the run. */
  readonly onReject?: (error: KeyfoldError, record: unknown) => void
  /** Told, once each, of things that make a result doubtful. Default: `console.warn`. */
  readonly onWarning?: (message: string) => void
  /** Called as each run starts, with the means to take snapshots of it. */
  readonly onStart?: (run: RunHandle) => void
  /** A snapshot to go on from. The source must start after its `consumed` records. */
  readonly resume?: Snapshot
  /** Where state goes when it outgrows memory: see `spillToDisk` in the Node adapter. */
  readonly spill?: Spill
}

/** A run in progress. */
export interface RunHandle {
  /** How many records it has taken from the source, those before a resume included. */
  readonly consumed: number
  /** Its state, with every row that the consumer has not yet been given. */
  snapshot(): Snapshot
}

/** A place for state that does not fit in memory. */
export interface Spill {
  /** Not for use outside Keyfold. */
  readonly '~spill': unknown
}

// Every JavaScript host has this, though the language's own library does not list it.
declare const console: { warn(message: string): void }

/** The default of `onWarning`. */
export function warnOnConsole(message: string): void {
  console.warn(`Keyfold: ${message}`)
}

/** Puts something around a stage; this is what a {@link Spill} holds. */
export type Wrap = (stage: Stage) => Stage

/** Refuses a wrong step or option in a call of `adapter`. `extra` names its own options. */
export function checkRun(
  adapter: string,
  step: unknown,
  options: unknown,
  extra: readonly string[],
): void {
  inStep(adapter, () => {
    linksOf(step)
    const known = ['onReject', 'onWarning', 'onStart', 'resume', 'spill', ...extra]
    const { onReject, onWarning, onStart, spill } = readOptions(options, known)
    if (onReject !== undefined) readFunction('onReject', onReject)
    if (onWarning !== undefined) readFunction('onWarning', onWarning)
    if (onStart !== undefined) readFunction('onStart', onStart)
    if (spill !== undefined && !(isObject(spill) && '~spill' in spill)) {
      throw expected('spill', 'the result of spillToDisk()', spill)
    }
  })
}
