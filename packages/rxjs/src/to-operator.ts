import type { RunOptions, Step } from '@keyfold/core'
import { Alarm, checkRun, NOTHING, Runner, type Nothing } from '@keyfold/core/internal'
import { Observable, Subject, takeUntil, type OperatorFunction, type SchedulerLike } from 'rxjs'
import { clockOf } from './scheduler-clock.js'

export interface OperatorOptions extends RunOptions {
  /** The clock for windows and `expireAfter`. Default `asyncScheduler`. */
  readonly scheduler?: SchedulerLike
}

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
      const alarm = new Alarm(clock, () => handle(tick, undefined))
      // `subscribe` returns too late to stop a synchronous source. `takeUntil` can.
      const closed = new Subject<void>()
      subscriber.add(() => {
        alarm.cancel()
        runner.close()
        closed.next()
      })

      const push = (record: In): Out | Nothing => runner.push(record)
      const tick = (): Out | Nothing => runner.tick()
      /** Events that a subscriber caused while it was being given a row. They wait their turn. */
      let waiting: (() => void)[] = []
      let isBusy = false

      function handle<Event>(act: (event: Event) => Out | Nothing, event: Event): void {
        if (isBusy) return void waiting.push(() => emit(act, event))
        isBusy = true
        emit(act, event)
        while (waiting.length > 0) {
          const turn = waiting
          waiting = []
          for (const next of turn) next()
        }
        isBusy = false
      }

      function emit<Event>(act: (event: Event) => Out | Nothing, event: Event): void {
        if (subscriber.closed) return
        try {
          for (let row = act(event); row !== NOTHING; row = runner.pull()) subscriber.next(row)
        } catch (error) {
          return subscriber.error(error)
        }
        if (runner.isEnding) subscriber.complete()
        else if (runner.isTimed && !subscriber.closed) alarm.set(runner.deadline)
      }

      handle(() => runner.pull(), undefined)
      if (subscriber.closed) return
      source.pipe(takeUntil(closed)).subscribe({
        next: (record) => handle(push, record),
        error: (error: unknown) => handle(rethrow, error),
        complete: () => handle(() => runner.end(), undefined),
      })
    })
}

function rethrow(error: unknown): never {
  throw error
}
