import { Transform, type Readable, type TransformCallback } from 'node:stream'
import type { Clock, RunOptions, Step } from '@keyfold/core'
import { Alarm, checkRun, NOTHING, Runner, systemClock, type Nothing } from '@keyfold/core/adapter'
import { endSource } from './end-source.js'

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
 * A `limit` ends the `Readable` that is piped into it. Where more stages come before it, it can only
 * discard the rest of the input; `pipeline(iterate(source, step), sink)` stops any source.
 *
 * @example
 * await pipeline(source, toTransform(group({ by: 'shop' })), sink)
 */
export function toTransform<In, Out>(
  step: Step<In, Out>,
  options: TransformOptions = {},
): Transform {
  checkRun('toTransform', step, options, ['clock', 'highWaterMark', 'signal'])
  return new StepTransform(step, options)
}

/** After a `limit`, this many records are discarded between two turns of the event loop. */
const DISCARDS_PER_TURN = 1024

class StepTransform<In, Out> extends Transform {
  readonly #runner: Runner<In, Out>
  readonly #alarm: Alarm
  /** The rows pushed lately, of which the last `readableLength` are unread. Kept for snapshots. */
  readonly #pushed: Out[] | undefined
  /** A write that came while rows were still waiting for the reader. */
  #waiting: (() => void) | undefined
  /** The callback of the write or flush whose rows are going out. */
  #callback: TransformCallback | undefined
  readonly #sources = new Set<Readable>()
  #isPumping = false
  #isDone = false
  #discards = 0

  constructor(step: Step<In, Out>, options: TransformOptions) {
    const { clock = systemClock, highWaterMark, signal } = options
    super({ objectMode: true, highWaterMark, signal })
    this.on('pipe', (source) => this.#sources.add(source))
    this.on('unpipe', (source) => this.#sources.delete(source))
    this.#pushed = options.onStart && []
    this.#alarm = new Alarm(clock, () => this.#onAlarm())
    this.#runner = new Runner(step, options, {
      now: () => clock.now(),
      undelivered: () => this.#pushed!.slice(this.#pushed!.length - this.readableLength),
    })
  }

  // `_write`, not `_transform`: Transform's own backpressure would stall the input after a `limit`.
  override _write(record: In, encoding: BufferEncoding, callback: TransformCallback): void {
    const runner = this.#runner
    if (runner.hasMore || this.#isPumping) {
      return this.#defer(this._write.bind(this, record, encoding, callback))
    }
    if (runner.isEnding) return this.#discard(callback)
    let row
    try {
      row = runner.push(record)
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

  override _flush(callback: TransformCallback): void {
    if (this.#runner.hasMore || this.#isPumping) {
      return this.#defer(() => this._flush(callback))
    }
    this.#callback = callback
    this.#pump(() => this.#runner.end())
  }

  override _read(): void {
    this.#pump(() => this.#runner.pull())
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
    if (this.#isPumping || this.destroyed) return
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
    if (runner.hasMore || this.destroyed) return
    this.#alarm.set(runner.deadline)
    if (runner.isEnding) this.#endOutput()
    else if (row !== NOTHING) return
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

  #endOutput(): void {
    if (this.#isDone) return
    this.#isDone = true
    this.#runner.close()
    const [source, ...others] = this.#sources
    const canStopInput = !this.writableEnded && source !== undefined && others.length === 0
    // Once the input has ended, `_flush` ends the output, in the order that `pipeline` expects.
    if (canStopInput && endSource(source, this)) this.end()
    else this.push(null)
  }

  /** A synchronous endless source would otherwise starve timers, and the sink's last writes. */
  #discard(callback: TransformCallback): void {
    this.#endOutput()
    if (++this.#discards % DISCARDS_PER_TURN === 0) setImmediate(callback)
    else callback()
  }

  #fail(error: unknown): void {
    this.destroy(error as Error)
  }
}
