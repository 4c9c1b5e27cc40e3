import type { Part } from '../engine/divisible.js'
import { sampleOf } from '../engine/held.js'
import { NOTHING, type Stage } from '../engine/stage.js'
import { KeyIndex, type Key } from '../key/key-index.js'
import type { Group, Grouping } from '../table/grouping.js'
import type { Timeline } from './timeline.js'

interface OpenWindow {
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
  const index = new KeyIndex<OpenWindow>()
  const inOrder = new Set<OpenWindow>()

  function open(group: Group, size: number, isChanged: boolean): OpenWindow {
    const window = { key: group.key, group, size, isChanged }
    index.add(window)
    inOrder.add(window)
    return window
  }

  function close(window: OpenWindow): unknown {
    index.delete(window.key)
    inOrder.delete(window)
    return toRow(window.group, true)
  }

  function* closeAll(): Generator<unknown> {
    for (const window of inOrder) yield close(window)
  }

  function* changes(): Generator<unknown> {
    for (const window of inOrder) {
      if (window.isChanged) yield toRow(window.group, false)
      window.isChanged = false
    }
  }

  return {
    push(record) {
      const keyed = grouping.read(record)
      const window = index.get(keyed.key) ?? open(grouping.create(keyed.key, 0), 0, true)
      grouping.checkAdd(window.group, keyed)
      grouping.add(window.group, keyed)
      window.isChanged = true
      timeline.advance(0)
      return ++window.size === count ? close(window) : NOTHING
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
