import { Alarm, systemClock, type Clock } from '../engine/clock.js'
import { byRank } from '../engine/divisible.js'
import { ExpiringIndex } from '../key/expiring-index.js'
import type { Key } from '../key/key-index.js'
import { readRoute } from '../key/route.js'
import { inStep, readOptions } from '../option/check.js'
import { readDuration } from '../option/duration.js'

/** The live groups of one run of a keyed operator. A group is whatever the adapter makes it. */
export interface Router<Group> {
  /** The group of the record's key, or `undefined` if the record is rejected or `open` declines. */
  groupOf(record: unknown): Group | undefined
  /** Stops the timer, and hands over the groups that are left, in the order they were opened. */
  close(): Group[]
}

/**
 * Checks the options `by`, `expireAfter` and `onReject` of an operator that sends each record to the
 * group of its key. `own` names its own options. The result opens a router for one run.
 *
 * @example
 * const router = routeByKey('toLists', { by: 'user' }, [])({ open: () => [], expire: save })
 */
export function routeByKey(
  operator: string,
  options: unknown,
  own: readonly string[],
): <Group>(host: {
  /** Makes the group of a new key, which has the form of its `by`. */
  readonly open: (key: unknown) => Group | undefined
  /** Ends a group that has had no record for `expireAfter`. */
  readonly expire: (group: Group) => void
  readonly clock?: Clock
}) => Router<Group> {
  const { openRoute, life } = inStep(operator, () => {
    const given = readOptions(options, ['by', 'expireAfter', ...own, 'onReject'])
    const { expireAfter } = given
    const life = expireAfter === undefined ? Infinity : readDuration('expireAfter', expireAfter)
    return { openRoute: readRoute(operator, given), life }
  })

  return ({ open, expire, clock = systemClock }) => {
    const route = openRoute()
    const entries = new ExpiringIndex<{
      key: Key
      rank: number
      group: Parameters<typeof expire>[0]
    }>()
    const alarm = new Alarm(clock, expireSilent)
    let opened = 0

    function expireSilent(): void {
      for (let entry; (entry = entries.takeSeenBy(clock.now() - life));) expire(entry.group)
      const { oldestSeenAt } = entries
      alarm.set(oldestSeenAt === undefined ? undefined : oldestSeenAt + life)
    }

    return {
      groupOf(record) {
        const routed = route(record)
        if (routed === undefined) return undefined
        if (life !== Infinity) expireSilent()
        let entry = entries.get(routed.key)
        if (entry === undefined) {
          const group = open(routed.value)
          if (group === undefined) return undefined
          entry = { key: routed.key, rank: opened++, group }
        }
        entries.touch(entry, clock.now())
        if (life !== Infinity) alarm.set(entries.oldestSeenAt! + life)
        return entry.group
      },
      close() {
        alarm.cancel()
        const left = Array.from(entries, ([entry]) => entry).sort(byRank)
        entries.dropSeenBy(Infinity)
        return left.map(({ group }) => group)
      },
    }
  }
}
