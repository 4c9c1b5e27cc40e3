import { KeyfoldError, type Step } from '@keyfold/core'
import {
  batchShare,
  checkRun,
  describeValue,
  NOTHING,
  type Nothing,
  type Runner,
} from '@keyfold/core/adapter'
import { Feed, type IterateOptions } from './feed.js'
import { checkSource, type AnyIterable } from './source.js'

export type { IterateOptions }

/** The most rows in one array from `iterateBatches`, so that a huge flush is still resumable. */
const LARGEST_BATCH = 4096

/** Turns the runner's rows into what the generator yields. */
interface Pump<Item, Yielded> {
  /** Gives the runner an item, and returns the first thing to yield. */
  push(item: Item): Yielded | Nothing
  /** What to yield next, given the runner's next row. */
  next(row: unknown): Yielded | Nothing
}

/**
 * Runs a step over a sync or async iterable, and awaits promises in it as `for await` does. `break`,
 * a throw, an abort or a `limit` closes the source, once.
 *
 * @example
 * for await (const row of iterate(fetchOrders(), group({ by: 'shop' }))) console.log(row)
 */
export function iterate<In, Out>(
  source: AnyIterable<In>,
  step: Step<In, Out>,
  options: IterateOptions = {},
): AsyncGenerator<Out, void, undefined> {
  checkRun('iterate', step, options, ['signal', 'clock'])
  checkSource(source)
  return drive(source, step, options, (runner) => ({
    push: (record) => runner.push(record),
    next: (row) => row as Out | Nothing,
  }))
}

/**
 * Like {@link iterate}, with arrays in and out, for one `await` a batch instead of one a record.
 * Output arrays are never empty, and hold at most 4,096 rows, or fewer large ones.
 *
 * @example
 * for await (const rows of iterateBatches(fetchPages(), where({ paid: true }))) await insert(rows)
 */
export function iterateBatches<In, Out>(
  source: AnyIterable<readonly In[]>,
  step: Step<In, Out>,
  options: IterateOptions = {},
): AsyncGenerator<Out[], void, undefined> {
  checkRun('iterateBatches', step, options, ['signal', 'clock'])
  checkSource(source)
  return drive(source, step, options, inBatches)
}

async function* drive<Item, In, Out, Yielded>(
  source: AnyIterable<Item>,
  step: Step<In, Out>,
  options: IterateOptions,
  openPump: (runner: Runner<In, Out>, undelivered: Out[]) => Pump<Item, Yielded>,
): AsyncGenerator<Yielded, void, undefined> {
  const undelivered: Out[] = []
  const feed = new Feed(source, step, options, undelivered)
  const { runner } = feed
  const pump = openPump(runner, undelivered)
  let isReading = false
  let hasFailed = false
  try {
    feed.checkSignal()
    for (let output = pump.next(runner.pull()); ;) {
      if (runner.isEnding) await feed.closeSource()
      feed.checkSignal()
      if (output !== NOTHING) {
        if (runner.isTimed) runner.pauses.start()
        yield output
        runner.pauses.stop()
        feed.checkSignal()
        output = pump.next(runner.pull())
        continue
      }
      if (runner.isEnding) return
      isReading = true
      const next = feed.next()
      const arrival = feed.isSync && !(next instanceof Promise) ? next : await next
      isReading = false
      if (arrival?.done === true) feed.release()
      feed.checkSignal()
      if (arrival === undefined) output = pump.next(runner.tick())
      else output = arrival.done === true ? pump.next(runner.end()) : pump.push(arrival.value)
    }
  } catch (error) {
    hasFailed = true
    if (isReading && !options.signal?.aborted) feed.release()
    throw error
  } finally {
    await feed.close(hasFailed)
  }
}

/** Of the rows that come one for one, only one in so many is weighed. */
const ROWS_PER_SAMPLE = 16

/** Steps of the golden ratio fall in step with no pattern in the rows. */
function isSample(count: number): boolean {
  return Math.imul(count, 0x9e3779b1) >>> 0 < 2 ** 32 / ROWS_PER_SAMPLE
}

/** Gathers each batch in `rows`, where a snapshot can find it. */
function inBatches<In, Out>(runner: Runner<In, Out>, rows: Out[]): Pump<readonly In[], Out[]> {
  let records: readonly In[] = []
  let position = 0
  let failure: { error: unknown } | undefined
  let oneForOne = 0

  /** A record was in memory already, as part of the input. Only what its row adds is new, such as a running list. */
  function growthOf(row: unknown): number {
    const record = records[position - 1]
    return row === record ? 0 : Math.max(0, batchShare(row) - batchShare(record))
  }

  function next(first: unknown): Out[] | Nothing {
    if (failure !== undefined) throw failure.error
    let filled = 0
    try {
      for (let row = first; ;) {
        if (row !== NOTHING) {
          if (runner.hasMore) filled += batchShare(row)
          else if (isSample(++oneForOne)) filled += ROWS_PER_SAMPLE * growthOf(row)
          if (rows.push(row as Out) === LARGEST_BATCH || filled > 1) break
          row = runner.pull()
        } else if (position < records.length && !runner.isEnding)
          row = runner.push(records[position++]!)
        else break
      }
    } catch (error) {
      // The rows before a bad record are delivered first, as `iterate` would have done.
      if (rows.length === 0) throw error
      failure = { error }
    }
    return rows.length === 0 ? NOTHING : rows.splice(0)
  }

  return {
    push(batch) {
      if (!Array.isArray(batch)) {
        const got = describeValue(batch) + (batch instanceof Promise ? '; steps never await' : '')
        throw new KeyfoldError(
          'wrong-type',
          `expected an array of records for each batch, got ${got}`,
        )
      }
      records = batch
      position = 0
      return next(NOTHING)
    },
    next,
  }
}
