import { sampleOf } from '../engine/held.js'
import type { Part } from '../engine/divisible.js'
import { NOTHING, type Stage } from '../engine/stage.js'
import { KeyIndex, type Key } from '../key/key-index.js'
import type { Group, Grouping } from '../table/grouping.js'
import type { Timeline } from './timeline.js'

interface Filling {
  readonly key: Key
  readonly group: Group
  size: number
}

/** A row for every `count` records of a key. Remainders come at the end, or after a silence. */
export function openCountWindows(
  grouping: Grouping,
  count: number,
  timeline: Timeline,
  build: (values: readonly unknown[]) => unknown,
): Stage {
  const index = new KeyIndex<Filling>()
  const inOrder = new Set<Filling>()

  function open(group: Group, size: number): Filling {
    const filling = { key: group.key, group, size }
    index.add(filling)
    inOrder.add(filling)
    return filling
  }

  function close(filling: Filling): unknown {
    index.delete(filling.key)
    inOrder.delete(filling)
    return build(grouping.valuesOf(filling.group))
  }

  function* closeAll(): Generator<unknown> {
    for (const filling of inOrder) yield close(filling)
  }

  return {
    push(record) {
      const reading = grouping.read(record)
      const filling = index.get(reading.key) ?? open(grouping.create(reading.key, 0), 0)
      grouping.checkAdd(filling.group, reading)
      grouping.add(filling.group, reading)
      timeline.advance(0)
      return ++filling.size === count ? close(filling) : NOTHING
    },
    flush: closeAll,
    deadline:
      timeline.idleAt === Infinity
        ? undefined
        : () => (inOrder.size > 0 ? timeline.idleAt : undefined),
    tick: (now) => (now >= timeline.idleAt ? closeAll() : []),
    save: () => Array.from(inOrder, ({ group, size }) => ({ group: grouping.save(group), size })),
    load(saved) {
      for (const { group, size } of saved as { group: Part; size: number }[]) {
        open(grouping.load(group), size)
      }
    },
    held: () => [sampleOf(inOrder, inOrder.size)],
  }
}
