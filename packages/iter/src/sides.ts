import { KeyfoldError } from '@keyfold/core'
import { checkSource, openSource, type AnyIterable, type Source } from './source.js'

type Sided<Left, Right> = { left: Left } | { right: Right }
type Tagged = Sided<unknown, unknown>

/**
 * Two sources as one, for `join`: each record as `{ left }` or `{ right }`. Synchronous sources take
 * turns, and make a synchronous iterable, which `run` accepts too. Otherwise records come in the
 * order in which they arrive, and each source is read one record ahead at most. Stopping early, or
 * an error in either source, closes both.
 *
 * @example
 * iterate(sides(fetchOrders(), fetchPayments()), join({ on: { left: 'id', right: 'orderId' } }))
 */
export function sides<Left, Right>(
  left: Iterable<Left>,
  right: Iterable<Right>,
): Iterable<Sided<Left, Right>>
export function sides<Left, Right>(
  left: AnyIterable<Left>,
  right: AnyIterable<Right>,
): AsyncIterable<Sided<Left, Right>>
export function sides(
  left: AnyIterable<unknown>,
  right: AnyIterable<unknown>,
): AnyIterable<Tagged> {
  for (const source of [left, right]) checkSource(source, 'sides')
  if (isSync(left) && isSync(right)) return { [Symbol.iterator]: () => new InTurns(left, right) }
  return { [Symbol.asyncIterator]: () => new AsTheyArrive(left, right) }
}

function isSync(source: AnyIterable<unknown>): source is Iterable<unknown> {
  const iterable = Object(source) as object
  return Symbol.iterator in iterable && !(Symbol.asyncIterator in iterable)
}

// Not a generator: resuming one for each record would cost about as much as the join's lookup.
class InTurns implements Iterator<Tagged, undefined> {
  /** Each is dropped when it has ended. */
  private left: Iterator<unknown> | undefined
  private right: Iterator<unknown> | undefined
  private isLeftNext = true

  constructor(left: Iterable<unknown>, right: Iterable<unknown>) {
    this.left = left[Symbol.iterator]()
    this.right = right[Symbol.iterator]()
  }

  next(): IteratorResult<Tagged, undefined> {
    try {
      while (this.left !== undefined || this.right !== undefined) {
        const isLeft = this.right === undefined || (this.isLeftNext && this.left !== undefined)
        this.isLeftNext = !isLeft
        const next = isLeft ? this.left!.next() : this.right!.next()
        if (next.done !== true) {
          const record = settled(next.value)
          return { done: false, value: isLeft ? { left: record } : { right: record } }
        }
        if (isLeft) this.left = undefined
        else this.right = undefined
      }
    } catch (error) {
      this.return()
      throw error
    }
    return { done: true, value: undefined }
  }

  return(): IteratorResult<Tagged, undefined> {
    const { left, right } = this
    this.left = this.right = undefined
    try {
      left?.return?.()
    } finally {
      right?.return?.()
    }
    return { done: true, value: undefined }
  }
}

/** Inside `{ left }`, nothing would await a promise, and its key would be missing. */
function settled(record: unknown): unknown {
  if (!(record instanceof Promise)) return record
  const wanted = 'sides to be given records; await a list of promises first'
  throw new KeyfoldError('wrong-type', `expected ${wanted}, got a promise; steps never await`)
}

/** A source that has not ended. */
interface Feeder {
  readonly source: Source<unknown>
  readonly tag: (record: unknown) => Tagged
  /** `asked`: it has yet to answer. `answered`: its record waits in line. */
  status: 'ready' | 'asked' | 'answered'
}

type Answer = { readonly feeder: Feeder; readonly record: unknown } | { readonly error: unknown }

// Not a generator: one that awaits a silent source cannot be closed.
class AsTheyArrive implements AsyncIterator<Tagged, undefined> {
  private readonly feeders: Set<Feeder>
  private readonly answers: Answer[] = []
  private readonly sleepers: (() => void)[] = []

  constructor(left: AnyIterable<unknown>, right: AnyIterable<unknown>) {
    this.feeders = new Set<Feeder>([
      { source: openSource(left), tag: (record) => ({ left: record }), status: 'ready' },
      { source: openSource(right), tag: (record) => ({ right: record }), status: 'ready' },
    ])
  }

  async next(): Promise<IteratorResult<Tagged, undefined>> {
    for (;;) {
      for (const feeder of this.feeders) if (feeder.status === 'ready') void this.ask(feeder)
      const answer = this.answers.shift()
      if (answer !== undefined && 'error' in answer) {
        // An error in closing the other source must not hide this one.
        await this.return().catch(() => {})
        throw answer.error
      }
      if (answer !== undefined) {
        answer.feeder.status = 'ready'
        return { done: false, value: answer.feeder.tag(answer.record) }
      }
      if (this.feeders.size === 0) return { done: true, value: undefined }
      await new Promise<void>((resolve) => this.sleepers.push(resolve))
    }
  }

  async return(): Promise<IteratorResult<Tagged, undefined>> {
    const feeders = [...this.feeders]
    this.feeders.clear()
    this.answers.length = 0
    this.wake()
    await Promise.all(feeders.map(close))
    return { done: true, value: undefined }
  }

  private async ask(feeder: Feeder): Promise<void> {
    feeder.status = 'asked'
    try {
      const next = await feeder.source.next()
      if (!this.feeders.has(feeder)) return
      feeder.status = 'answered'
      if (next.done === true) this.release(feeder)
      else this.answers.push({ feeder, record: next.value })
    } catch (error) {
      if (!this.feeders.has(feeder)) return
      this.release(feeder)
      this.answers.push({ error })
    }
    this.wake()
  }

  /** The source has ended or failed by itself, and needs no closing. */
  private release(feeder: Feeder): void {
    this.feeders.delete(feeder)
    feeder.source.release?.()
  }

  private wake(): void {
    for (const resolve of this.sleepers.splice(0)) resolve()
  }
}

/** A source that has yet to answer may never do so. It is told, but not waited for. */
async function close({ source, status }: Feeder): Promise<void> {
  const closed = Promise.resolve(source.close(status === 'asked'))
  if (status === 'asked') closed.catch(() => {})
  else await closed
}
