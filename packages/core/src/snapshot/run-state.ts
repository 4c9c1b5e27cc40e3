import { KeyfoldError } from '../error/keyfold-error.js'
import { serialize } from '../codec/codec.js'
import type { Stage } from '../engine/stage.js'
import type { Link } from '../engine/step.js'

/** What a snapshot holds. */
export interface RunState {
  readonly consumed: number
  /** Absent while input is still wanted; then, how many stages have flushed or been stopped. */
  readonly flushed: number | undefined
  /** Whether the source ran out, so that another may follow. After a `limit`, none is wanted. */
  readonly hasSourceEnded?: boolean
  /** For each stage, its saved form: `null` if it has none left, and `undefined` if it is new. */
  readonly stages: readonly unknown[]
  /** Rows on their way, each list with the stage it goes to. The last list is the next to go. */
  readonly pending: readonly { readonly to: number; readonly rows: readonly unknown[] }[]
}

/**
 * How many stages take their state along when input follows the end of a source. Those behind one
 * that restates its whole result have seen only that result, and start afresh.
 */
export function countCarried(stages: readonly Stage[]): number {
  const position = stages.findIndex((stage) => stage.afterFlush === 'restates')
  return position < 0 ? stages.length : position + 1
}

/** The saved form of a stage that has flushed, if it can take more input. */
export function saveFlushed(stage: Stage): unknown {
  if (!outlivesFlush(stage)) return null
  try {
    const saved = stage.save?.() ?? null
    serialize(saved)
    return saved
  } catch {
    // It has spilled, or holds what cannot be saved. Only more input would need it, and is refused.
    return null
  }
}

/** The first stage that the end of the source leaves without its state, or `Infinity`. */
export function firstSpent(
  links: readonly Link[],
  stages: readonly Stage[],
  { flushed = 0, stages: saved }: RunState,
): number {
  for (let position = 0; position < countCarried(stages); position++) {
    const stage = stages[position]!
    if (links[position]!.isStateless === true || stage.save === undefined) continue
    if (position < flushed ? saved[position] === null : !outlivesFlush(stage)) return position
  }
  return Infinity
}

/** The error for input that follows the end of a source, where a step cannot go on. */
export function spentError(step: string): KeyfoldError {
  return new KeyfoldError(
    'bad-snapshot',
    `cannot resume with more input: the snapshot was taken after its source had ended, when ${step} had given up its state; take the snapshot after the last record, before the source ends, or use runDurably`,
  )
}

function outlivesFlush(stage: Stage): boolean {
  return stage.flush === undefined || stage.afterFlush !== undefined
}
