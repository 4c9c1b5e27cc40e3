import type { Part } from '../engine/divisible.js'
import type { Stage } from '../engine/stage.js'
import type { Warn } from '../error/warning.js'
import type { Key } from '../key/key-index.js'
import { KeyMap } from '../key/key-map.js'
import { checkSameName, keyName } from '../key/key-name.js'
import { recordOf } from '../record/fields.js'
import { foldOf } from './fold.js'
import { GroupTable } from './group-table.js'
import type { Grouping } from './grouping.js'

interface Node {
  /** The key part that made it. */
  readonly part: unknown
  readonly children?: KeyMap<unknown, Node>
  readonly row?: number
}

/** Gathers groups, and emits them as one tree of objects or of `Map`s. */
export function openTree(grouping: Grouping, isMap: boolean, warn: Warn): Stage {
  const root: Node = { part: null, children: new KeyMap() }
  // Only a new key can clash with a name, so the tree is touched once a group, not once a record.
  const table = new GroupTable(grouping, 0, graft)

  function graft(key: Key, row: number): void {
    const labels = labelsOf(key)
    let node = root
    labels.forEach((label, depth) => {
      const part = key[depth]
      let inner = node.children!.get(label)
      if (inner !== undefined) {
        const { path } = grouping.keys.selections[depth]!
        checkSameName(inner.part, part, path, '; use into: "map" to keep them apart')
      } else {
        inner = depth === labels.length - 1 ? { part, row } : { part, children: new KeyMap() }
        node.children!.set(label, inner)
      }
      node = inner
    })
  }

  function labelsOf(key: Key): Key {
    return isMap
      ? key
      : key.map((part, depth) => keyName(part, grouping.keys.selections[depth]!.path))
  }

  function build({ children, row }: Node): unknown {
    if (row !== undefined) return grouping.valuesOf(table.groupOf(row), warn).at(-1)
    const entries = Array.from(
      children!,
      ([label, node]) => [label as string, build(node)] as const,
    )
    return isMap ? new Map(entries) : recordOf(entries)
  }

  return {
    push: foldOf(grouping).bind({ table }),
    flush: () => [build(root)],
    afterFlush: 'restates',
    save: () => table.save(),
    load: (saved) => (saved as Part[]).forEach((part) => table.merge(part)),
    held: () => table.held(),
  }
}
