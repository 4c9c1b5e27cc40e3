import { NOTHING } from '../engine/stage.js'
import { readOptions } from '../option/check.js'
import type { CheckSelector, Selector } from '../path/check-types.js'
import { readSelector } from '../path/selector.js'
import { toNarrowNumeric } from '../convert/number.js'
import { acceptValues, createAggregator, type Aggregator, type Reducer } from './aggregator.js'
import {
  addLongPair,
  covarianceOf,
  createComoment,
  loadComoment,
  mergeComoments,
  saveComoment,
  type Comoment,
} from './comoment.js'
import type { Numeric } from './types.js'

interface Pair {
  readonly x: number | bigint
  readonly y: number | bigint
}

type State = Record<'xx' | 'yy' | 'xy', Comoment>

function each<Value>(make: (name: keyof State) => Value): Record<keyof State, Value> {
  return { xx: make('xx'), yy: make('yy'), xy: make('xy') }
}

const pearson: Reducer<Pair, State> = {
  create: () => each(createComoment),
  add(state, { x, y }) {
    addLongPair(state.xx, x, x)
    addLongPair(state.yy, y, y)
    addLongPair(state.xy, x, y)
    return state
  },
  merge: (earlier, later) => each((name) => mergeComoments(earlier[name], later[name])),
  result(state) {
    const { xx, yy, xy } = each((name) => covarianceOf(state[name]) ?? 0)
    if (xx <= 0 || yy <= 0) return null
    // One root is the more accurate; two survive a product that overflows or vanishes.
    const scale = Math.sqrt(xx * yy)
    const safeScale = scale > 1e-150 && scale < Infinity ? scale : Math.sqrt(xx) * Math.sqrt(yy)
    return Math.max(-1, Math.min(1, xy / safeScale))
  },
  save: (state) => each((name) => saveComoment(state[name])),
  load: (saved) => each((name) => loadComoment((saved as Record<string, unknown>)[name])),
}

/** Pearson's correlation over the records that have both values; `null` if either is constant. */
export function correlation<T, const X extends Selector<T>, const Y extends Selector<T>>(options: {
  readonly x: X & CheckSelector<T, X, Numeric>
  readonly y: Y & CheckSelector<T, Y, Numeric>
}): Aggregator<T, number | null> {
  return createAggregator('correlation', options, () => {
    const given = readOptions(options, ['x', 'y'])
    const [xs, ys] = [readSelector('x', given.x), readSelector('y', given.y)]
    const [acceptX, acceptY] = [
      acceptValues(xs, toNarrowNumeric),
      acceptValues(ys, toNarrowNumeric),
    ]
    return {
      reads: [...xs.reads, ...ys.reads],
      select(record) {
        const pair = { x: acceptX(xs.read(record)), y: acceptY(ys.read(record)) }
        return pair.x === NOTHING || pair.y === NOTHING ? NOTHING : pair
      },
      accept: (pair) => pair,
      reducer: pearson,
    }
  })
}
