import { describe } from '../error/describe.js'
import { KeyfoldError } from '../error/keyfold-error.js'
import type { CheckSelector, Selector } from '../path/check-types.js'
import type { Selection } from '../path/selector.js'
import {
  createAggregator,
  overValues,
  readOptionalSelector,
  type Aggregator,
  type Reducer,
  type Reduction,
} from './aggregator.js'
import type { Present } from './types.js'

/** The state is the chosen value, or `null` while there is none. */
function picking(choose: (earlier: unknown, later: unknown) => unknown): Reducer {
  return { create: () => null, add: choose, merge: choose, result: (value) => value }
}

function earliest(earlier: unknown, later: unknown): unknown {
  return earlier ?? later
}

function latest(earlier: unknown, later: unknown): unknown {
  return later ?? earlier
}

/** The first value, or the first record; `null` for none. */
export function first<T, const S extends Selector<T> = Selector<T>>(
  of?: S & CheckSelector<T, S>,
): Aggregator<T, Present<T, S> | null> {
  return createAggregator('first', of, () =>
    overValues(readOptionalSelector(of), {
      ...picking(earliest),
      removal: { keeps: 'end', sign: -1 },
    }),
  )
}

/** The last value, or the last record; `null` for none. */
export function last<T, const S extends Selector<T> = Selector<T>>(
  of?: S & CheckSelector<T, S>,
): Aggregator<T, Present<T, S> | null> {
  return createAggregator('last', of, () =>
    overValues(readOptionalSelector(of), {
      ...picking(latest),
      removal: { keeps: 'end', sign: 1 },
    }),
  )
}

/** The one value, or the one record; `null` for none. A second is rejected, even an equal one. */
export function only<T, const S extends Selector<T> = Selector<T>>(
  of?: S & CheckSelector<T, S>,
): Aggregator<T, Present<T, S> | null> {
  return createAggregator('only', of, () => onlyValue(readOptionalSelector(of)))
}

/** The reduction behind {@link only}. `advice` ends its message. */
export function onlyValue(selection: Selection, advice = ''): Reduction {
  return overValues(selection, {
    ...picking(earliest),
    clash(earlier, later) {
      if (earlier === null || later === null) return undefined
      const reason = `a second value (${describe(later)}) where there is one already (${describe(earlier)})`
      return new KeyfoldError('conflict', reason + advice, { path: selection.path })
    },
  })
}
