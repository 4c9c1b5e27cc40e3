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
  /** The write or close in progress. It settles once it has been taken, and its rows have gone. */
  let input:
    { act?: () => Out | Nothing; resolve(): void; reject(error: unknown): void } | undefined
  let isWanted = false
  let isTickDue = false
  let isPumping = false
  let isOver = false
  let hasClosed = false

  function offer(act: () => Out | Nothing): Promise<void> {
    return new Promise((resolve, reject) => {
      input = { act, resolve, reject }
      pump()
    })
  }

  /** The next piece of work that may give a row. */
  function takeWork(): (() => Out | Nothing) | undefined {
    if (runner.hasMore) return () => runner.pull()
    if (runner.isEnding) return undefined
    const act = input?.act ?? (isTickDue ? () => runner.tick() : undefined)
    if (input !== undefined) input.act = undefined
    isTickDue = false
    return act
  }

  function pump(): void {
    if (isPumping || isOver) return
    isPumping = true
    try {
      for (let work; isWanted && (work = takeWork()) !== undefined;) {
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
    if (input?.act === undefined) {
      input?.resolve()
      input = undefined
    }
    if (!runner.isEnding) return alarm.set(isTickDue ? undefined : runner.deadline)
    reader.close()
    // After a `limit`, this is what cancels the source, as `terminate` does in a TransformStream.
    stop(new TypeError('The step wants no more records'))
  }

  function stop(reason: unknown): void {
    isOver = true
    alarm.cancel()
    runner.close()
    if (hasClosed && input === undefined) return
    writer.error(reason)
    input?.reject(reason)
  }

  function fail(error: unknown): void {
    reader.error(error)
    stop(error)
  }

  const readable = new ReadableStream<Out>(
    {
      start: (controller) => void (reader = controller),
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
    write: (record) => offer(() => runner.push(record)),
    close() {
      hasClosed = true
      return offer(() => runner.end())
    },
    abort: fail,
  })
  return { readable, writable }
}
