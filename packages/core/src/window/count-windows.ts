import type { Part } from '../engine/divisible.js'
import { sampleOf } from '../engine/held.js'
import { NOTHING, type Stage } from '../engine/stage.js'
import { KeyIndex, type Key } from '../key/key-index.js'
import type { Group, Grouping } from '../table/grouping.js'
import type { Timeline } from './timeline.js'

interface Filling {
  readonly key: Key
  readonly group: Group
  size: number
  /** Whether it has changed since it was last emitted early. */
  isChanged: boolean
}

interface Saved {
  readonly group: Part
  readonly size: number
  readonly isChanged?: boolean
}

/** A row for every `count` records of a key. Remainders come at the end, or after a silence. */
export function openCountWindows(
  grouping: Grouping,
  count: number,
  timeline: Timeline,
  toRow: (group: Group, isFinal: boolean) => unknown,
): Stage {
  const index = new KeyIndex<Filling>()
  const inOrder = new Set<Filling>()

  function open(group: Group, size: number, isChanged: boolean): Filling {
    const filling = { key: group.key, group, size, isChanged }
    index.add(filling)
    inOrder.add(filling)
    return filling
  }

  function close(filling: Filling): unknown {
    index.delete(filling.key)
    inOrder.delete(filling)
    return toRow(filling.group, true)
  }

  function* closeAll(): Generator<unknown> {
    for (const filling of inOrder) yield close(filling)
  }

  function* changes(): Generator<unknown> {
    for (const filling of inOrder) {
      if (filling.isChanged) yield toRow(filling.group, false)
      filling.isChanged = false
    }
  }

  return {
    push(record) {
      const keyed = grouping.read(record)
      const filling = index.get(keyed.key) ?? open(grouping.create(keyed.key, 0), 0, true)
      grouping.checkAdd(filling.group, keyed)
      grouping.add(filling.group, keyed)
      filling.isChanged = true
      timeline.advance(0)
      return ++filling.size === count ? close(filling) : NOTHING
    },
    flush: closeAll,
    deadline: timeline.hasTimers
      ? () => timeline.deadline(inOrder.size > 0 ? Infinity : undefined)
      : undefined,
    tick(now) {
      const isEarly = timeline.takeEarly(now)
      return timeline.tick(now) ? closeAll() : isEarly ? changes() : []
    },
    save: () =>
      Array.from(inOrder, ({ group, size, isChanged }): Saved => {
        return { group: grouping.save(group), size, isChanged }
      }),
    load(saved, migration) {
      for (const { group, size, isChanged = true } of saved as Saved[]) {
        open(grouping.load(migration.group(group)), size, isChanged)
      }
      timeline.planEarly()
    },
    held: () => [sampleOf(inOrder, inOrder.size)],
  }
}
