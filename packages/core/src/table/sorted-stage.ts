import { allOf } from '../engine/held.js'
import type { Part } from '../engine/divisible.js'
import { NOTHING, type Stage } from '../engine/stage.js'
import { isSameKey, keyText } from '../key/key-text.js'
import { isObject } from '../kind/kinds.js'
import type { Group, Grouping } from './grouping.js'

/** Groups input whose equal keys are adjacent. It holds one group, and emits it when the key changes. */
export function openSorted(grouping: Grouping, toRow: (group: Group) => unknown): Stage {
  let current: Group | undefined
  return {
    push(record) {
      const keyed = grouping.read(record)
      const { key } = keyed
      if (current?.key.every((part, index) => isSameKey(part, key[index]))) {
        grouping.checkAdd(current, keyed)
        grouping.add(current, keyed)
        return NOTHING
      }
      // A cyclic key is refused now. Later, it would get the records compared with it rejected.
      if (key.some(isObject)) keyText(key, -1)
      const finished = current
      current = grouping.add(grouping.create(key, 0), keyed)
      return finished === undefined ? NOTHING : toRow(finished)
    },
    flush: () => (current === undefined ? [] : [toRow(current)]),
    save: () => (current === undefined ? null : grouping.save(current)),
    load(saved, migration) {
      current = grouping.load(migration.group(saved as Part))
    },
    held: () => [allOf([current])],
  }
}
