import {
  forRunning,
  isAggregator,
  readAggregator,
  type Reducer,
  type Reduction,
} from '../aggregators/aggregator.js'
import { badOption, expected, readCount, readOptions } from '../option/check.js'
import { readSelector } from '../path/selector.js'
import { isPlainObject } from '../kind/kinds.js'
import { rolling } from './rolling.js'
import { counting, lagging, ranking } from './sequential.js'

/** One field of `annotate`, ready to run. */
export interface Field {
  readonly name: string
  /**
   * Which records its reducer has seen when it is asked for a record's value: the `whole` group, or
   * those `so far`. A `rank` is told of ties in place of values. A `lead` keeps no state of its own.
   */
  readonly kind: 'whole' | 'so far' | 'rank' | 'lead'
  readonly reduction: Reduction
  /** For a `lead`: how many records ahead its value lies. */
  readonly ahead?: number
}

/** Reads an aggregator, or what one of `over` returned. */
export function readField(name: string, given: unknown): Field {
  const option = `fields.${name}`
  if (isAggregator(given)) return { name, kind: 'whole', reduction: readAggregator(option, given) }
  const entries = isPlainObject(given) ? Object.entries(given) : []
  const [kind, argument] = entries.length === 1 ? entries[0]! : []
  const inner = `${option}.${kind}`
  switch (kind) {
    case 'index':
      return { name, kind: 'so far', reduction: ofPlace(inner, argument, counting()) }
    case 'rank':
    case 'denseRank':
      return { name, kind: 'rank', reduction: ofPlace(inner, argument, ranking(kind !== 'rank')) }
    case 'lag': {
      const { n, ...reading } = readOffset(inner, argument)
      return { name, kind: 'so far', reduction: { ...reading, reducer: lagging(n) } }
    }
    case 'lead': {
      const { n, ...reading } = readOffset(inner, argument)
      return { name, kind: 'lead', ahead: n, reduction: { ...reading, reducer: lagging(0) } }
    }
    case 'running':
      return { name, kind: 'so far', reduction: forRunning(readMoving(inner, argument)) }
    case 'rolling': {
      const { of, size } = readOptions(argument, ['of', 'size'], inner)
      const reduction = rolling(readMoving(`${inner}.of`, of), readCount(`${inner}.size`, size, 1))
      return { name, kind: 'so far', reduction }
    }
    default:
      throw expected(option, 'an aggregator, or a field such as over.lag("price")', given)
  }
}

/** The reduction of a field that reads nothing from the record. */
function ofPlace(option: string, argument: unknown, reducer: Reducer): Reduction {
  if (argument !== null) throw badOption(option, 'takes no argument; it follows "order"')
  return { reads: [], select: () => null, accept: (nothing) => nothing, reducer }
}

function readOffset(option: string, argument: unknown): Omit<Reduction, 'reducer'> & { n: number } {
  const isLong = isPlainObject(argument)
  const { of, n = 1 } = isLong ? readOptions(argument, ['of', 'n'], option) : { of: argument }
  const { reads, read } = readSelector(isLong ? `${option}.of` : option, of ?? undefined)
  return {
    n: readCount(`${option}.n`, n, 1),
    reads,
    select: read,
    accept: (value) => value ?? null,
  }
}

function readMoving(option: string, aggregator: unknown): Reduction {
  const reduction = readAggregator(option, aggregator)
  if (reduction.reducer.clash === undefined) return reduction
  throw badOption(option, `cannot be ${reduction.name}, which needs the whole group`)
}
