import { changing } from '../engine/field-facts.js'
import { createStep, eachRecord, type Step } from '../engine/step.js'
import { KeyMap } from '../key/key-map.js'
import { checkSameName, keyName } from '../key/key-name.js'
import { isList, type Fields } from '../kind/kinds.js'
import { readOptions } from '../option/check.js'
import type { CheckPath } from '../path/check-types.js'
import { children } from '../path/child.js'
import { formatLocation } from '../path/format-path.js'
import { readAt, type Branch } from '../path/tree.js'
import type { Get } from '../path/types.js'
import type { SetAt } from '../path/write-types.js'
import { fieldNames, isIntegerLike, noteOrder, putField, recordOf } from '../record/fields.js'
import { treeReplacer } from '../shape/edits.js'

type Inverted<Tree> = Tree extends null | undefined
  ? Tree
  : Tree extends ReadonlyMap<infer Key, infer Value>
    ? Map<Value extends readonly (infer Item)[] ? Item | null : Value, Key[]>
    : Record<string, string[]>

/**
 * Turns `{ key: value or [values] }` into `{ value: [keys] }`. No key is lost: one with an empty
 * list goes under `null`. A `Map` gives a `Map`, and keeps its types. Emits at once, and keeps
 * nothing.
 *
 * @example
 * invert({ at: 'portsByCell' })
 */
export function invert<T, const At extends string = '$'>(options?: {
  readonly at?: At & CheckPath<T, At>
}): Step<T, SetAt<T, At, Inverted<Get<T, At>>>> {
  return createStep('invert', options, () => {
    const at = readAt(readOptions(options ?? {}, ['at']).at)
    return eachRecord(changing([at]), treeReplacer(at, invertTree))
  })
}

function invertTree(tree: Branch): Branch {
  return (tree instanceof Map ? undefined : invertText(tree)) ?? invertAny(tree)
}

/** If every value is text, each is its own name, and no two can clash. */
function invertText(tree: Fields): Fields | undefined {
  const inverted: Fields = {}
  const names: string[] = []
  for (const key of fieldNames(tree)) {
    const value = tree[key]
    if (typeof value !== 'string') return undefined
    if (Object.hasOwn(inverted, value)) (inverted[value] as string[]).push(key)
    else {
      putField(inverted, value, [key])
      names.push(value)
    }
  }
  return names.some(isIntegerLike) ? noteOrder(inverted, names) : inverted
}

function invertAny(tree: Branch): Branch {
  const keysOf = new KeyMap<unknown, unknown[]>()
  for (const [key, held] of children(tree)) {
    for (const value of !isList(held) ? [held] : held.length > 0 ? held : [null]) {
      const keys = keysOf.get(value)
      if (keys === undefined) keysOf.set(value, [key])
      else keys.push(key)
    }
  }
  if (tree instanceof Map) return new Map(keysOf)

  const owners = new Map<string, unknown>()
  return recordOf(
    Array.from(keysOf, ([value, keys]) => {
      const path = formatLocation([keys[0]])
      const name = keyName(value, path)
      if (owners.has(name)) checkSameName(owners.get(name), value, path)
      owners.set(name, value)
      return [name, keys] as const
    }),
  )
}
