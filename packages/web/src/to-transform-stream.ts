import type { Clock, RunOptions, Step } from '@keyfold/core'
import { Alarm, checkRun, NOTHING, Runner, systemClock, type Nothing } from '@keyfold/core/adapter'

export interface TransformStreamOptions extends RunOptions {
  /** The clock for windows and `expireAfter`. Default: the system's. */
  readonly clock?: Clock
}

/**
 * A step as a pair of web streams, for `pipeThrough`. Rows are made as the reader asks for them.
 * Cancelling the reader, or a `limit`, cancels the source.
 *
 * It is a plain `{ readable, writable }` pair, as `TextDecoderStream` is: the built-in
 * `TransformStream` cannot pause while it flushes.
 *
 * @example
 * records.pipeThrough(toTransformStream(aggregate({ by: 'url', fields: { n: agg.count() } })))
 */
export function toTransformStream<In, Out>(
  step: Step<In, Out>,
  options: TransformStreamOptions = {},
): { readonly readable: ReadableStream<Out>; readonly writable: WritableStream<In> } {
  checkRun('toTransformStream', step, options, ['clock'])
  const { clock = systemClock } = options
  const runner = new Runner(step, options, { now: () => clock.now() })
  const alarm = new Alarm(clock, () => {
    isTickDue = true
    pump()
  })
  let reader: ReadableStreamDefaultController<Out>
  let writer: WritableStreamDefaultController
  /** The write in progress. As in a TransformStream, it settles once its record has been taken. */
  let input: { record: In; resolve(): void; reject(error: unknown): void } | undefined
  let isWanted = false
  let isTickDue = false
  let isPumping = false
  let isOver = false
  let hasClosed = false
  let failure: { error: unknown } | undefined

  function hasWork(): boolean {
    return runner.hasMore || (!runner.isEnding && (input !== undefined || hasClosed || isTickDue))
  }

  /** Does the next piece of work, and returns the row that it gives. */
  function work(): Out | Nothing {
    if (runner.hasMore) return runner.pull()
    isTickDue = false
    if (input === undefined) return hasClosed ? runner.end() : runner.tick()
    const row = runner.push(input.record)
    input.resolve()
    input = undefined
    return row
  }

  function pump(): void {
    if (isPumping || isOver) return
    isPumping = true
    try {
      while (isWanted && hasWork()) {
        const row = work()
        if (row === NOTHING) continue
        isWanted = false
        if (runner.isTimed) runner.pauses.start()
        reader.enqueue(row)
      }
      if (!runner.hasMore) settle()
    } catch (error) {
      fail(error)
    }
    isPumping = false
  }

  function settle(): void {
    if (!runner.isEnding) return alarm.set(isTickDue ? undefined : runner.deadline)
    reader.close()
    // After a `limit`, this is what cancels the source, as `terminate` does in a TransformStream.
    stop(new TypeError('The step wants no more records'))
  }

  function stop(reason: unknown): void {
    isOver = true
    alarm.cancel()
    runner.close()
    if (hasClosed) return
    writer.error(reason)
    input?.reject(reason)
  }

  function fail(error: unknown): void {
    failure = { error }
    reader.error(error)
    stop(error)
  }

  const readable = new ReadableStream<Out>(
    {
      start(controller) {
        reader = controller
      },
      pull() {
        isWanted = true
        runner.pauses.stop()
        pump()
      },
      cancel: stop,
    },
    { highWaterMark: 0 },
  )
  const writable = new WritableStream<In>({
    start(controller) {
      writer = controller
      // `abort` is not called until the write in progress is over. The signal is told at once.
      controller.signal?.addEventListener('abort', () => input?.resolve())
    },
    write: (record) =>
      new Promise((resolve, reject) => {
        input = { record, resolve, reject }
        pump()
      }),
    // It does not wait for the last rows, which a writer may mean to read only afterwards.
    close() {
      hasClosed = true
      pump()
      if (failure !== undefined) throw failure.error
    },
    abort: fail,
  })
  return { readable, writable }
}
