import { createStep, isStep, linksOf, type Behavior, type Link, type Step } from '../engine/step.js'
import type { By, CheckBy, KeyFields } from '../key/by-types.js'
import { readBy } from '../key/by.js'
import { openPerGroup } from '../nested/per-group-stage.js'
import { checkDistinct, expected, readOptions } from '../option/check.js'
import { Query } from '../path/query.js'
import type { IsLoose, KnownNames, Leaf, Simplify } from '../path/types.js'
import { readWindow } from '../window/read-window.js'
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
    const inner = pathsOf(linksOf(step))
    const nesting = { keys, windowing, step: step as Step<unknown> }
    return {
      ...inner,
      reads: [...keys.queries, ...(windowing?.reads ?? []), ...inner.reads],
      writes: [...inner.writes!, ...names.map((name) => new Query([name]))],
      open: (context) => openPerGroup(nesting, context),
    }
  })
}

/** What the inner step needs of the input. */
function pathsOf(links: readonly Link[]): Omit<Behavior, 'open'> {
  const last = links.findIndex((link) => link.passesRecord !== true)
  const reached = last < 0 ? links : links.slice(0, last + 1)
  return {
    reads: links[0]?.reads ?? [],
    compares: links[0]?.compares,
    // A later link may read what an earlier one made, so its paths need not be in the input.
    writes: reached.flatMap((link) => [...link.reads, ...(link.writes ?? [])]),
    passesRecord: last < 0,
    givesPromises: links.at(-1)?.givesPromises,
    seesIdentity: links.some((link) => link.seesIdentity),
  }
}
