import { weighing, type Held } from '../engine/held.js'
import { NOTHING, type Context, type Stage } from '../engine/stage.js'
import { isReject, KeyfoldError, locate, reword } from '../error/keyfold-error.js'
import { SIDE_NAMES } from '../join/sides.js'
import { isList, isPlainObject } from '../kind/kinds.js'
import { FIRST_RECORDS } from '../watch/path-watcher.js'
import { copyRow, withUnread } from './copy.js'
import type { Edit, Input } from './input.js'
import { Network } from './network.js'
import type { Output } from './output.js'
import type { Plan } from './plan.js'
import { Rows, type SavedRow } from './rows.js'

interface Saved {
  readonly rows: readonly SavedRow[]
  readonly hasResult: boolean
}

/** About how much an error takes, with its stack and its cause. */
const REJECT_BYTES = 2000

/** The stage of `live`. */
export class View implements Stage {
  checkMemory: Stage['checkMemory']
  private readonly network: Network
  private readonly rows: Rows
  /** The rejects of the current transaction, by the positions of their records. */
  private readonly rejects = new Map<number, KeyfoldError>()
  /** Set from the first transaction on. Until then, not even the one row of a total has come out. */
  private hasResult = false
  /** The first rows reach the step with all their fields, so that a misspelt path gets a suggestion. */
  private wholeRowsLeft = FIRST_RECORDS

  constructor(
    private readonly plan: Plan,
    private readonly input: Input,
    private readonly output: Output,
    private readonly context: Context,
  ) {
    this.network = new Network(plan, output, context, () => this.checkMemory?.())
    this.rows = new Rows(this.network)
  }

  push(record: unknown): unknown {
    if (isList(record)) return this.pushAll(record)
    const reject = this.edit(record) ?? this.settle()
    const emitted = this.commit()
    if (reject !== undefined) throw reject
    if (emitted.length > 1) return this.context.emitAll(emitted)
    return emitted.length === 1 ? emitted[0] : NOTHING
  }

  save(): Saved {
    return { rows: this.rows.save(), hasResult: this.hasResult }
  }

  /** Works the result out again from the rows, and does not emit it, since the earlier run did. */
  load(saved: unknown): void {
    const { rows, hasResult } = saved as Saved
    if (!hasResult) return
    try {
      for (const [side, key, kept] of rows) this.rows.set(side ?? undefined, key, kept)
      this.network.settle()
    } catch (cause) {
      const reason = `cannot resume: the step of a live view now rejects rows that it took before (${asReject(cause).message})`
      throw new KeyfoldError('bad-snapshot', reason, { cause })
    }
    this.rows.keepEdits()
    this.output.commit()
    this.hasResult = true
  }

  held(): Held[] {
    return [this.rows.held(), ...this.network.held(), weighing(this.rejects.size, REJECT_BYTES)]
  }

  private commit(): unknown[] {
    return this.hasResult ? this.output.commit() : []
  }

  private pushAll(records: readonly unknown[]): unknown {
    const { context } = this
    this.applyAll(records, [...records.keys()])
    const rejects = [...this.rejects].sort(([a], [b]) => a - b)
    this.rejects.clear()
    context.emitAll(this.commit())
    for (const [position, error] of rejects) {
      context.reject(error, { record: records[position], recordNumber: context.recordNumber() })
    }
    return NOTHING
  }

  /**
   * Applies the records at these positions together, so that no state between them can be rejected. If
   * their result is rejected, it tries each half in turn, to find the records that cause that.
   */
  private applyAll(records: readonly unknown[], positions: number[]): void {
    const { rejects } = this
    const taken = positions.filter((position) => {
      this.checkMemory?.()
      const reject = this.edit(records[position])
      if (reject !== undefined) rejects.set(position, reject)
      return reject === undefined
    })
    const reject = this.settle()
    if (reject === undefined || taken.length === 0) return
    if (taken.length === 1) rejects.set(taken[0]!, reject)
    else {
      const half = taken.length >> 1
      this.applyAll(records, taken.slice(0, half))
      this.applyAll(records, taken.slice(half))
    }
  }

  /** Changes the record's row, or gives the reject and changes nothing. */
  private edit(record: unknown): KeyfoldError | undefined {
    try {
      const edit = this.input.read(record)
      if (edit.content === undefined) this.rows.delete(edit.side, edit.key)
      else this.setRow(edit, record)
      return undefined
    } catch (thrown) {
      return asReject(thrown)
    }
  }

  private setRow({ side, key, content }: Edit, record: unknown): void {
    const { copyNeeded } = this.plan
    const rowOf = (own: unknown): unknown =>
      side === undefined ? own : { ...(isPlainObject(record) && record), [SIDE_NAMES[side]]: own }
    if (copyNeeded === undefined) return this.rows.set(side, key, rowOf(copyRow(content)))
    const kept = copyNeeded(rowOf(content))
    if (this.wholeRowsLeft === 0) return this.rows.set(side, key, kept)
    this.wholeRowsLeft--
    this.rows.set(side, key, kept, withUnread(kept, rowOf(content)))
  }

  /** Carries the edits through all steps. If one rejects a row, it undoes them, and gives the reject. */
  private settle(): KeyfoldError | undefined {
    try {
      this.network.settle()
    } catch (thrown) {
      const reject = asReject(thrown)
      this.rows.undoEdits()
      this.restoreResult()
      return reject
    }
    this.rows.keepEdits()
    this.hasResult = true
    return undefined
  }

  private restoreResult(): void {
    try {
      this.network.settle()
    } catch (cause) {
      const { message } = asReject(cause)
      // A step may reject its result for no rows at all, as a `validate` of a total does.
      if (!this.hasResult) return
      const reason = `its step now rejects rows that it took before (${message}); a function in it must always give the same result for the same record`
      throw new KeyfoldError('bad-state', reason, { cause })
    }
  }
}

/** The run will put `live` in the place of the inner step's name. Any other error fails the run. */
function asReject(thrown: unknown): KeyfoldError {
  const located = locate(thrown, {})
  const { step } = located
  const error = step === undefined ? located : reword(located, [`in ${step}, `, located.wording])
  if (isReject(error)) return error
  throw error
}
