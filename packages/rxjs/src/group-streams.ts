import type { KeyfoldError } from '@keyfold/core'
import { Alarm } from '@keyfold/core/adapter'
import {
  byRank,
  ExpiringIndex,
  inStep,
  readDuration,
  readOptions,
  readRoute,
  type By,
  type CheckBy,
  type Duration,
  type Key,
  type KeyOf,
} from '@keyfold/core/internal'
import { Observable, Subscription, type OperatorFunction, type SchedulerLike } from 'rxjs'
import { Backlog } from './backlog.js'
import { listen } from './listen.js'
import { clockOf } from './scheduler-clock.js'

/** The live records of one key. */
export interface GroupStream<K, T> extends Observable<T> {
  readonly key: K
}

interface Group<T> {
  readonly key: Key
  /** Its place in first-seen order, which is the order in which groups end with the source. */
  readonly rank: number
  readonly records: Backlog<T>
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
  const { openRoute, life } = inStep('groupStreams', () => {
    const { expireAfter, ...rest } = readOptions(options, [
      'by',
      'expireAfter',
      'scheduler',
      'onReject',
    ])
    const life = expireAfter === undefined ? Infinity : readDuration('expireAfter', expireAfter)
    return { openRoute: readRoute('groupStreams', rest), life }
  })
  const clock = clockOf(options.scheduler)

  return (source) =>
    new Observable((subscriber) => {
      const route = openRoute()
      const groups = new ExpiringIndex<Group<T>>()
      const alarm = new Alarm(clock, expire)
      const reading = new Subscription()
      // As with `groupBy`, the source lives as long as anyone listens: to the groups, or to one.
      let listeners = 0
      let opened = 0
      const waiting: (() => void)[] = []

      function addListener(): () => void {
        listeners++
        return () => {
          if (--listeners === 0) finish((records) => records.complete())
        }
      }

      function finish(end: (records: Backlog<T>) => void): void {
        if (reading.closed) return
        alarm.cancel()
        reading.unsubscribe()
        for (const { records } of Array.from(groups, ([group]) => group).sort(byRank)) end(records)
      }

      function expire(): void {
        for (let group; (group = groups.takeSeenBy(clock.now() - life));) group.records.complete()
        const { oldestSeenAt } = groups
        alarm.set(oldestSeenAt === undefined ? undefined : oldestSeenAt + life)
      }

      function next(record: T): void {
        const routed = route(record)
        if (routed === undefined) return
        if (life !== Infinity) expire()
        const known = groups.get(routed.key)
        if (known === undefined && subscriber.closed) return
        const group = known ?? {
          key: routed.key,
          rank: opened++,
          records: new Backlog<T>(addListener),
        }
        groups.touch(group, clock.now())
        if (known === undefined) {
          if (life !== Infinity) alarm.set(groups.oldestSeenAt! + life)
          subscriber.next(
            Object.assign(group.records.observable, { key: routed.value as KeyOf<T, B> }),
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
