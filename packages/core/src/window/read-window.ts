import { freely, type Adjustable, type OptionChange } from '../engine/saved-state.js'
import type { Behavior } from '../engine/step.js'
import { readBy } from '../key/by.js'
import type { Fields } from '../kind/kinds.js'
import { badOption, readCount, readOptions } from '../option/check.js'
import { readDuration, readSpan } from '../option/duration.js'
import type { Query } from '../path/query.js'
import { readSelector } from '../path/selector.js'
import { TimeUnitWatcher } from '../watch/time-unit.js'
import { readGrid, type Grid } from './grid.js'
import type { PartitionRules } from './partitions.js'
import { readWaits, timeOf, type TimeRules } from './timeline.js'

type Kind =
  | { readonly kind: 'size'; readonly grid: Grid }
  | { readonly kind: 'gap'; readonly gap: number }
  | { readonly kind: 'count'; readonly count: number }

/** A `window` option, ready to run. */
export type Windowing = Kind & {
  readonly rules: TimeRules
  readonly reads: readonly Query[]
  /** The fields that it adds to each row: any bounds, and then `isFinal` if it emits early. */
  readonly names: readonly string[]
  readonly time: Behavior['time']
  readonly watchers: Behavior['watchers']
}

const TIMED = ['time', 'lateness', 'partitions', 'idle', 'early'] as const
const SIZED = ['size', 'every', 'offset', 'timeZone', ...TIMED] as const
const OPTIONS_OF = {
  size: SIZED,
  gap: ['gap', ...TIMED],
  count: ['count', 'idle', 'early'],
} as const

type Options = Partial<Record<(typeof SIZED)[number] | 'gap' | 'count', unknown>>

export function readWindow(window: unknown): Windowing {
  const options = readOptions(window, [...SIZED, 'gap', 'count'], 'window')
  const kind = readKind(options)
  const time = options.time === undefined ? undefined : readSelector('window.time', options.time)
  const localize = kind.kind === 'size' ? kind.grid.localize : undefined
  const timeZone = localize && (options.timeZone as string | undefined)
  const partitions = readPartitions(options)
  const early =
    options.early === undefined ? undefined : readDuration('window.early', options.early)
  const rules = { ...readWaits(options, 'window.'), time, localize, partitions, early }
  const isOnlyCounted = kind.kind === 'count' && rules.idle === Infinity && early === undefined
  return {
    ...kind,
    rules,
    time: isOnlyCounted ? undefined : timeOf(rules),
    watchers: time && (() => [new TimeUnitWatcher(time, { timeZone })]),
    reads: [...(time?.reads ?? []), ...(partitions?.reads ?? [])],
    names: [
      ...(kind.kind === 'count' ? [] : ['windowStart', 'windowEnd']),
      ...(early === undefined ? [] : ['isFinal']),
    ],
  }
}

/** What may change in a `window` option under a saved state. */
export function adjustableIn(window: unknown): Adjustable {
  const { partitions } = (window ?? {}) as Options
  return {
    'window.lateness': freely,
    'window.idle': freely,
    'window.early': freely,
    'window.size': isSameSpan,
    'window.every': isSameSpan,
    'window.gap': isSameSpan,
    'window.partitions': (change) =>
      !change.wasGiven || !change.isGiven || change.hadFirst('by', (partitions as Fields).by),
  }
}

/** `"1m"`, `"60s"` and `60000` are the same. */
function isSameSpan({ was, is }: OptionChange): boolean {
  if (was === undefined || is === undefined) return false
  const [before, after] = [readSpan('window', was), readSpan('window', is)]
  return before.unit === after.unit && before.count === after.count
}

function readKind(options: Options): Kind {
  const kind = (['size', 'gap', 'count'] as const).find((name) => options[name] !== undefined)
  if (kind === undefined) throw badOption('window', 'needs one of "size", "gap" and "count"')
  for (const [name, value] of Object.entries(options)) {
    if (value !== undefined && !(OPTIONS_OF[kind] as readonly string[]).includes(name)) {
      throw badOption(`window.${name}`, `cannot be combined with "${kind}"`)
    }
  }
  if (kind === 'size') return { kind, grid: readGrid(options) }
  if (kind === 'gap') return { kind, gap: readDuration('window.gap', options.gap) }
  return { kind, count: readCount('window.count', options.count, 1) }
}

function readPartitions({
  partitions,
  time,
}: Options): (PartitionRules & { reads: readonly Query[] }) | undefined {
  if (partitions === undefined) return undefined
  if (time === undefined) throw badOption('window.partitions', 'needs "time"')
  const given = readOptions(partitions, ['by', 'count'], 'window.partitions')
  const { read, queries } = readBy(given.by, 'window.partitions.by')
  const count = readCount('window.partitions.count', given.count ?? 1, 1)
  return {
    read,
    reads: queries,
    areAllSeen: (seen) => seen.length >= count,
  }
}
