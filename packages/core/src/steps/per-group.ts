import { holding, type Carrier, type Open } from '../engine/carrier.js'
import {
  columnsThrough,
  keptThrough,
  linksSeeingInput,
  pathsUsed,
  type FieldFacts,
} from '../engine/field-facts.js'
import {
  canCarry,
  createStep,
  isStep,
  linksOf,
  withCarrier,
  type Behavior,
  type Link,
  type Step,
} from '../engine/step.js'
import { readBy, type KeyReader } from '../key/by.js'
import type { By, CheckBy, KeyFields } from '../key/by-types.js'
import { openPerGroup } from '../nested/per-group-stage.js'
import { checkDistinct, expected, readOptions } from '../option/check.js'
import { Query } from '../path/query.js'
import type { IsLoose, KnownNames, Leaf, Simplify } from '../path/types.js'
import { adjustableIn, readWindow, type Windowing } from '../window/read-window.js'
import type { CheckWindow, Window, WindowFields } from '../window/types.js'

/** A row with the fields that it lacks. One that is no object with fields stays as it is. */
type Gaining<Row, Gained> =
  IsLoose<Row> extends true
    ? unknown
    : Row extends Leaf | readonly unknown[] | ReadonlyMap<unknown, unknown> | ReadonlySet<unknown>
      ? Row
      : Simplify<Omit<Gained, KnownNames<Row>> & Row>

type PerGroupRow<T, Row, B, W> = Gaining<
  Row,
  (By<T> extends B ? unknown : KeyFields<T, B>) & WindowFields<W>
>

/**
 * Runs a step afresh for each key and window, and ends that run when the window closes. Rows gain
 * the key's fields and the window's bounds, unless they have those names. Emits when the inner step
 * does, and keeps what that keeps. A session keeps its records, and runs when it closes.
 *
 * @example
 * perGroup({ by: 'game', window: { time: 'at', size: '1m' }, step: top({ n: 3, order: { desc: 'score' } }) })
 */
export function perGroup<
  T,
  Row,
  const B extends By<T> = By<T>,
  const W extends Window<T> = Window<T>,
>(options: {
  readonly by?: B & CheckBy<T, B>
  readonly window?: W & CheckWindow<T, W>
  readonly step: Step<T, Row>
}): Step<T, PerGroupRow<T, Row, B, W>> {
  return createStep('perGroup', options, () => {
    const { by = [], window, step } = readOptions(options, ['by', 'window', 'step'])
    if (!isStep(step)) throw expected('step', 'a step; chain(...) makes one of several', step)
    const keys = readBy(by)
    const windowing = window === undefined ? undefined : readWindow(window)
    const names = [...keys.names, ...(windowing?.names ?? [])]
    checkDistinct(names)
    const links = linksOf(step)
    const openWith = (carrier: Carrier): Open => {
      const carrying = links.map((link) => withCarrier(link, carrier))
      return (context) => openPerGroup({ keys, windowing, links: carrying, carrier }, context)
    }
    // Early rows come from a saved copy of a run, which knows nothing of a carrier.
    const canCarryAll = links.every(canCarry) && windowing?.rules.early === undefined
    return {
      ...fieldFactsOf(links, keys, windowing),
      emits: emitsOf(links, windowing),
      time: timeOfAll([windowing?.time, ...links.map(({ time }) => time)]),
      state: { reordersKeys: true, adjustable: adjustableIn(window) },
      watchers: windowing?.watchers,
      inner: links,
      givesPromises: links.at(-1)?.givesPromises,
      givesUpdates: links.findLast((link) => !link.isStateless)?.givesUpdates,
      summarizes: links.find((link) => !link.isStateless)?.summarizes,
      seesIdentity: links.some((link) => link.seesIdentity),
      ...holding(openWith),
      ...(canCarryAll ? {} : { openWith: undefined }),
    }
  })
}

function fieldFactsOf(links: readonly Link[], keys: KeyReader, windowing?: Windowing): FieldFacts {
  const windowNames = windowing?.names ?? []
  const labels = [...keys.names, ...windowNames]
  return {
    reads: [...keys.queries, ...(windowing?.reads ?? []), ...(links[0]?.reads ?? [])],
    compares: links[0]?.compares,
    writes: labels.map((name) => new Query([name])),
    // A later link may read what an earlier one made, so its paths need not be in the input.
    mayRead: linksSeeingInput(links).flatMap(pathsUsed),
    passesRecord: links.every(({ passesRecord }) => passesRecord),
    keptAs: (field) => keptThrough(links, field),
    addsColumns: links.some(({ addsColumns }) => addsColumns),
    dropsFields: links.some(({ dropsFields }) => dropsFields),
    columns(input) {
      const own = columnsThrough(links, input)
      const lacking = (names: readonly string[]): string[] =>
        names.filter((name) => !own!.includes(name))
      return own && [...lacking(keys.names), ...own, ...lacking(windowNames)]
    },
  }
}

/** Without a window, it emits when the slowest inner link does. */
function emitsOf(links: readonly Link[], windowing?: Windowing): Behavior['emits'] {
  if (windowing !== undefined) return 'as groups close'
  const slowestFirst = ['at the end', undefined, 'partly at the end', 'as groups close'] as const
  const slowest = slowestFirst.findIndex((when) => links.some(({ emits }) => emits === when))
  return slowest < 0 ? 'at once' : slowestFirst[slowest]
}

function timeOfAll(times: readonly Behavior['time'][]): Behavior['time'] {
  const [first, second] = new Set(times.filter((time) => time !== undefined))
  return second === undefined ? first : 'both'
}
