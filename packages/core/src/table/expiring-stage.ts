import { sampleOf } from '../engine/held.js'
import type { Part } from '../engine/divisible.js'
import type { Context, Stage } from '../engine/stage.js'
import { ExpiringIndex } from '../key/expiring-index.js'
import type { Group, Grouping } from './grouping.js'

/**
 * Keeps groups for steps that answer each record at once, and forgets a group when its key has not
 * been seen for `expireAfter` milliseconds. Stale groups go as records come, so it needs no timer.
 */
export function openExpiring(
  grouping: Grouping,
  expireAfter: number,
  context: Context,
  answer: (group: Group, isNew: boolean, record: unknown) => unknown,
): Stage {
  const groups = new ExpiringIndex<Group>()
  return {
    push(record) {
      const keyed = grouping.read(record)
      const now = expireAfter === Infinity ? 0 : context.now()
      groups.dropSeenBy(now - expireAfter)
      const known = groups.get(keyed.key)
      grouping.checkAdd(known, keyed)
      const group = grouping.add(known ?? grouping.create(keyed.key, 0), keyed)
      groups.touch(group, now)
      return answer(group, known === undefined, record)
    },
    save: () => Array.from(groups, ([group, seenAt]) => ({ group: grouping.save(group), seenAt })),
    load(saved, migration) {
      for (const { group, seenAt } of saved as { group: Part; seenAt: number }[]) {
        groups.touch(grouping.load(migration.group(group)), seenAt)
      }
    },
    held: () => [sampleOf(groups, groups.size)],
  }
}
