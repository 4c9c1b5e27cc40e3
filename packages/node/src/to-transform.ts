import { addAbortSignal, Transform, type Readable, type TransformCallback } from 'node:stream'
import type { Clock, RunOptions, Step } from '@keyfold/core'
import { Alarm, checkRun, NOTHING, Runner, systemClock, type Nothing } from '@keyfold/core/adapter'
import { acceptNull, recordIn } from './accept-null.js'
import { endSource, isComposing, isShared } from './end-source.js'

export interface TransformOptions extends RunOptions {
  /** The clock for windows and `expireAfter`. Default: the system's. */
  readonly clock?: Clock
  /** How many records each side buffers. Default 16. */
  readonly highWaterMark?: number
  /** Destroys the stream. */
  readonly signal?: AbortSignal
}

/**
 * A step as an object-mode `Transform`. It keeps backpressure while it flushes. A `null` row, which
 * would end a stream, travels as `undefined`.
 *
 * A `limit` ends the `Readable` that is piped into it, directly or through other steps. Behind any
 * other stage it can only discard the rest of the input; `pipeline(iterate(source, step), sink)`
 * stops any source.
 *
 * @example
 * await pipeline(source, toTransform(group({ by: 'shop' })), sink)
 */
export function toTransform<In, Out>(
  step: Step<In, Out>,
  options: TransformOptions = {},
): Transform {
  checkRun('toTransform', step, options, ['clock', 'highWaterMark', 'signal'])
  return acceptNull(new StepTransform(step, options))
}

/** After a `limit`, this many records are discarded between two turns of the event loop. */
const DISCARDS_PER_TURN = 1024

/** After this many, the source may well be endless, and the run would hang without a word. */
const DISCARDS_BEFORE_WARNING = 1_000_000
const DISCARD_WARNING =
  'limit: it cannot stop its source from this place, and is discarding the rest of the input; start the pipeline with iterate(source, step), which stops any source'

class StepTransform<In, Out> extends Transform {
  readonly #runner: Runner<In, Out>
  readonly #alarm: Alarm
  /** The rows pushed lately, of which the last `readableLength` are unread. Kept for snapshots. */
  readonly #pushed: Out[] | undefined
  /** A write that came while rows were still waiting for the reader. */
  #waiting: (() => void) | undefined
  /** The callback of the write or the end whose rows are going out. */
  #callback: TransformCallback | undefined
  readonly #sources = new Set<Readable>()
  #isPumping = false
  /** Whether the last row has gone out. Further input is discarded. */
  #isDone = false
  #isComposed = false
  #discards = 0
  readonly #warn: (message: string) => void

  constructor(step: Step<In, Out>, options: TransformOptions) {
    const { clock = systemClock, highWaterMark, signal } = options
    super({ objectMode: true, highWaterMark, signal })
    this.on('pipe', (source) => this.#sources.add(source))
    this.on('unpipe', (source) => this.#sources.delete(source))
    // `compose` listens for the errors of each stream that it is given.
    this.on('newListener', (event) => {
      if (event === 'error') this.#isComposed ||= isComposing()
    })
    this.#pushed = options.onStart && []
    this.#warn = options.onWarning ?? ((message) => console.warn(`Keyfold: ${message}`))
    this.#alarm = new Alarm(clock, () => this.#onAlarm())
    this.#runner = new Runner(step, options, {
      now: () => clock.now(),
      undelivered: () => this.#pushed!.slice(this.#pushed!.length - this.readableLength),
    })
  }

  // `_write`, not `_transform`: Transform's own backpressure would stall the input after a `limit`.
  override _write(record: In, encoding: BufferEncoding, callback: TransformCallback): void {
    const runner = this.#runner
    if (this.#isDone) return this.#discard(callback)
    if (runner.hasMore || this.#isPumping) {
      return this.#defer(this._write.bind(this, record, encoding, callback))
    }
    if (runner.isEnding) return this.#discard(callback)
    let row
    try {
      row = runner.push(recordIn(record))
    } catch (error) {
      return this.#fail(error)
    }
    if (row === NOTHING && !runner.isEnding && !runner.isTimed) return callback()
    this.#callback = callback
    this.#pumpFrom(row)
  }

  // Apart from `_write`, where a closure would cost an allocation for every record.
  #pumpFrom(row: Out | Nothing): void {
    this.#pump(() => row)
  }

  override _final(callback: TransformCallback): void {
    // Where nobody reads yet, `finish` must not wait for a reader, as it would not in any Transform.
    const isUnread = this.readableFlowing === null
    this.#end(() => this.#finish(isUnread ? undefined : callback))
    if (isUnread && !this.destroyed) callback()
  }

  // Without this, Transform would end the output as soon as `_final` has called back.
  override _flush(): void {}

  override _read(): void {
    this.#pump(() => this.#runner.pull())
  }

  /**
   * A loop destroys its stream after the last row. If `pipeline` still waits for the input that
   * follows a `limit`, that would fail it, so there only a loop that leaves early does so.
   */
  override [Symbol.asyncIterator](): NodeJS.AsyncIterator<unknown> {
    // Each `pipe` listens for "finish" too, but does not wait for it.
    if (this.listenerCount('finish') <= this.#sources.size) return super[Symbol.asyncIterator]()
    const rows = this.iterator({ destroyOnReturn: false })
    const leave = rows.return!.bind(rows)
    rows.return = (value) => {
      if (!this.readableEnded) addAbortSignal(AbortSignal.abort(), this)
      return leave(value)
    }
    return rows
  }

  override _destroy(error: Error | null, callback: (error: Error | null) => void): void {
    // An aborted signal destroys the stream from inside `super`, before the fields exist.
    if (#runner in this) {
      this.#alarm.cancel()
      this.#runner.close()
    }
    callback(error)
  }

  #onAlarm(): void {
    // With records queued behind a slow reader, the source is not silent. Each will set the alarm.
    if (!this.#runner.hasMore && this.writableLength === 0) this.#pump(() => this.#runner.tick())
  }

  #defer(input: () => void): void {
    this.#waiting = input
    if (this.readableLength < this.readableHighWaterMark) this.#pump(() => this.#runner.pull())
  }

  /** Pushes rows until the reader has had enough. `_read` goes on from there. */
  #pump(first: () => Out | Nothing): void {
    if (this.#isPumping || this.#isDone || this.destroyed) return
    const runner = this.#runner
    let row
    this.#isPumping = true
    try {
      for (row = first(); row !== NOTHING && this.#deliver(row);) row = runner.pull()
    } catch (error) {
      return this.#fail(error)
    } finally {
      this.#isPumping = false
    }
    if (this.#isDone) return this.#takeMoreInput()
    if (runner.hasMore || this.destroyed) return
    this.#alarm.set(runner.deadline)
    if (runner.isEnding) this.#endOutput()
    else if (row !== NOTHING) return
    this.#takeMoreInput()
  }

  #takeMoreInput(): void {
    const next = this.#callback ?? this.#waiting
    this.#callback = this.#waiting = undefined
    next?.()
  }

  #deliver(row: Out): boolean {
    const pushed = this.#pushed
    if (pushed !== undefined && pushed.push(row) > 2 * (this.readableLength + 64)) {
      pushed.splice(0, pushed.length - this.readableLength - 1)
    }
    return this.push(row ?? undefined)
  }

  /** Runs the step to its end, as the reader asks for rows. */
  #end(then: () => void): void {
    if (this.#isDone) return then()
    if (this.#runner.hasMore || this.#isPumping) return this.#defer(() => this.#end(then))
    this.#callback = then
    this.#pump(() => this.#runner.end())
  }

  #finish(callback: TransformCallback | undefined): void {
    this.push(null)
    callback?.()
  }

  #endOutput(): void {
    if (this.#isDone) return
    this.#isDone = true
    this.#alarm.cancel()
    this.#runner.close()
    // Once the input has ended, `_final` ends the output, in the order that `pipeline` expects.
    if (this.writableEnded) return
    const source = this.#sources.size === 1 ? [...this.#sources][0] : undefined
    if (source !== undefined && endSource(source, this)) return void this.end()
    if (!this.#isComposed) this.push(null)
    if (source instanceof StepTransform && !isShared(source)) source.#abandon()
  }

  /** Its only reader has reached a `limit`, so it stops as if it had reached one itself. */
  #abandon(): void {
    this.#endOutput()
    if (!this.#isPumping) this.#takeMoreInput()
  }

  /** A synchronous endless source would otherwise starve timers, and the sink's last writes. */
  #discard(callback: TransformCallback): void {
    this.#endOutput()
    if (++this.#discards === DISCARDS_BEFORE_WARNING) this.#warn(DISCARD_WARNING)
    if (this.#discards % DISCARDS_PER_TURN === 0) setImmediate(callback)
    else callback()
  }

  #fail(error: unknown): void {
    this.destroy(error as Error)
  }
}
