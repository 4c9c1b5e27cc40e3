import type { KeyfoldError } from '@keyfold/core'
import { routeByKey, type By, type CheckBy, type Duration, type KeyOf } from '@keyfold/core/adapter'
import { Observable, Subscription, type OperatorFunction, type SchedulerLike } from 'rxjs'
import { Backlog } from './backlog.js'
import { listen } from './listen.js'
import { clockOf } from './scheduler-clock.js'

/** The live records of one key. */
export interface GroupStream<K, T> extends Observable<T> {
  readonly key: K
}

interface Group<T> {
  readonly key: unknown
  readonly records: Backlog<T>
  isEmitted: boolean
}

/**
 * A live observable for each key, with Keyfold's key equality. A group holds its records while it
 * has no subscriber, so none is lost under `concatMap`. With `expireAfter`, it completes after that
 * much silence, and the key's next record opens a new one.
 *
 * @example
 * clicks$.pipe(groupStreams({ by: 'user', expireAfter: '30m' }), mergeMap((user$) => user$.pipe(count())))
 */
export function groupStreams<T, const B extends By<T>>(options: {
  readonly by: B & CheckBy<T, B>
  readonly expireAfter?: Duration
  readonly scheduler?: SchedulerLike
  readonly onReject?: (error: KeyfoldError, record: unknown) => void
}): OperatorFunction<T, GroupStream<KeyOf<T, B>, T>> {
  const openRouter = routeByKey('groupStreams', options, ['scheduler'])
  const clock = clockOf(options.scheduler)

  return (source) =>
    new Observable((subscriber) => {
      const router = openRouter<Group<T>>({
        open: (key) =>
          subscriber.closed
            ? undefined
            : { key, records: new Backlog(addListener), isEmitted: false },
        expire: ({ records }) => records.complete(),
        clock,
      })
      const reading = new Subscription()
      // As with `groupBy`, the source lives as long as anyone listens: to the groups, or to one.
      let listeners = 0
      const waiting: (() => void)[] = []

      function addListener(): () => void {
        listeners++
        return () => {
          if (--listeners === 0) finish((records) => records.complete())
        }
      }

      function finish(end: (records: Backlog<T>) => void): void {
        if (reading.closed) return
        reading.unsubscribe()
        for (const { records } of router.close()) end(records)
      }

      function next(record: T): void {
        const group = router.groupOf(record)
        if (group === undefined) return
        // Not in `open`: if the subscriber leaves at once, the router must have this group to end.
        if (!group.isEmitted) {
          group.isEmitted = true
          subscriber.next(
            Object.assign(group.records.observable, { key: group.key as KeyOf<T, B> }),
          )
        }
        group.records.next(record)
      }

      /** What a subscriber feeds back waits its turn, or it would overtake a group's first record. */
      function inTurn(event: () => void): void {
        if (waiting.push(event) > 1) return
        try {
          for (const each of waiting) if (!reading.closed) each()
        } catch (error) {
          fail(error)
        }
        waiting.length = 0
      }

      function complete(): void {
        finish((records) => records.complete())
        subscriber.complete()
      }

      function fail(error: unknown): void {
        finish((records) => records.error(error))
        subscriber.error(error)
      }

      subscriber.add(addListener())
      listen(source, reading, {
        next: (record) => inTurn(() => next(record)),
        error: (error: unknown) => inTurn(() => fail(error)),
        complete: () => inTurn(complete),
      })
    })
}
