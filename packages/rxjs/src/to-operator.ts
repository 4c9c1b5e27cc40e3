import type { RunOptions, Step } from '@keyfold/core'
import { Alarm, checkRun, NOTHING, Runner, type Nothing } from '@keyfold/core/adapter'
import { Observable, type OperatorFunction, type SchedulerLike } from 'rxjs'
import { listen } from './listen.js'
import { clockOf } from './scheduler-clock.js'

export interface OperatorOptions extends RunOptions {
  /** The clock for windows and `expireAfter`. Default `asyncScheduler`. */
  readonly scheduler?: SchedulerLike
}

/** Something to give the runner. It returns the first row that this causes. */
type Work<Out> = () => Out | Nothing

/**
 * A step as an RxJS operator. Each subscription has its own state. Unsubscribing, or a `limit`,
 * stops the source, a synchronous one too.
 *
 * @example
 * hits$.pipe(toOperator(aggregate({ by: 'url', window: { size: '1m' }, fields: { n: agg.count() } })))
 */
export function toOperator<In, Out>(
  step: Step<In, Out>,
  options: OperatorOptions = {},
): OperatorFunction<In, Out> {
  checkRun('toOperator', step, options, ['scheduler'])
  const clock = clockOf(options.scheduler)

  return (source) =>
    new Observable<Out>((subscriber) => {
      const runner = new Runner(step, options, { now: () => clock.now() })
      const alarm = new Alarm(clock, () => handle(() => runner.tick()))
      subscriber.add(() => {
        alarm.cancel()
        runner.close()
      })

      /** Work that a subscriber caused while it was being given a row. It waits its turn. */
      const waiting: Work<Out>[] = []
      let isBusy = false

      function handle(work: Work<Out>): void {
        if (isBusy) return void waiting.push(work)
        isBusy = true
        emit(work)
        while (waiting.length > 0) waiting.splice(0).forEach(emit)
        isBusy = false
      }

      function emit(work: Work<Out>): void {
        if (subscriber.closed) return
        try {
          for (let row = work(); row !== NOTHING; row = runner.pull()) subscriber.next(row)
        } catch (error) {
          return subscriber.error(error)
        }
        if (runner.isEnding) subscriber.complete()
        else if (runner.isTimed && !subscriber.closed) alarm.set(runner.deadline)
      }

      /** Most records give no row, and are done with here, without a closure or a queue. */
      function next(record: In): void {
        if (isBusy) return pushLater(record)
        isBusy = true
        let row: Out | Nothing
        try {
          row = runner.push(record)
        } catch (error) {
          return subscriber.error(error)
        }
        isBusy = false
        if (row !== NOTHING || runner.isEnding || runner.isTimed || waiting.length > 0)
          emitFrom(row)
      }

      const pushLater = (record: In): void => handle(() => runner.push(record))
      const emitFrom = (row: Out | Nothing): void => handle(() => row)

      handle(() => runner.pull())
      listen(source, subscriber, {
        next,
        error: (error: unknown) => handle(() => rethrow(error)),
        complete: () => handle(() => runner.end()),
      })
    })
}

function rethrow(error: unknown): never {
  throw error
}
