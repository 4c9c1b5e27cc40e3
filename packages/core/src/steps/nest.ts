import { readAggregator, type Aggregator } from '../aggregators/aggregator.js'
import { list } from '../aggregators/list.js'
import type { Open } from '../engine/carrier.js'
import { createStep, type Step } from '../engine/step.js'
import type { By, CheckBy, KeyPart } from '../key/by-types.js'
import { readBy } from '../key/by.js'
import type { LiveForm } from '../live/forms.js'
import { badOption, readChoice, readOptions } from '../option/check.js'
import { Grouping } from '../table/grouping.js'
import { openTree } from '../table/tree-stage.js'
import { MAX_DEPTH } from '../record/depth.js'

type Level<Key, Inner, Into> = Into extends 'map' ? Map<Key, Inner> : Record<string, Inner>

type Levels<T, Keys, Leaf, Into> = Keys extends readonly [infer First, ...infer Rest]
  ? Level<KeyPart<T, First>, Levels<T, Rest, Leaf, Into>, Into>
  : Keys extends readonly []
    ? Leaf
    : Level<unknown, unknown, Into>

/** The depth of `{ name: selector }` cannot be counted, so only its first level is typed. */
type Tree<T, B, Leaf, Into> = Levels<
  T,
  B extends string | ((record: never) => unknown) ? [B] : B,
  Leaf,
  Into
>

/**
 * One tree, with a level for each key and an aggregator's result (default `list`) at each leaf. In
 * objects, keys that would share a name (`3` and `'3'`) reject the later record; `into: 'map'` keeps
 * key types and order. Emits at the end of input, and keeps the whole tree.
 *
 * @example
 * nest({ by: ['region', 'product'], leaf: agg.sum('sold') })
 */
export function nest<
  T,
  const B extends By<T>,
  Leaf = T[],
  const Into extends 'object' | 'map' = 'object',
>(options: {
  readonly by: B & CheckBy<T, B>
  readonly leaf?: Aggregator<T, Leaf>
  readonly into?: Into
}): Step<T, Tree<T, B, Leaf, Into>> {
  return createStep('nest', options, () => {
    const { by, leaf = list(), into = 'object' } = readOptions(options, ['by', 'leaf', 'into'])
    const keys = readBy(by)
    if (keys.names.length === 0 || keys.names.length > MAX_DEPTH) {
      throw badOption('by', 'needs from 1 to 1,000 selectors')
    }
    const grouping = new Grouping(keys, [readAggregator('leaf', leaf)])
    const isMap = readChoice('into', into, ['object', 'map']) === 'map'
    const openFor =
      (leaves: Grouping): Open =>
      ({ warn }) =>
        openTree(leaves, isMap, warn)
    return {
      reads: grouping.reads,
      emits: 'at the end',
      live: { does: 'tree', grouping, openFor } satisfies LiveForm,
      open: openFor(grouping),
    }
  })
}
