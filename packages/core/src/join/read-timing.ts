import { badOption, readCount, readOptions } from '../option/check.js'
import { readDuration } from '../option/duration.js'
import { readSelector, type Selection } from '../path/selector.js'
import { isPlainObject } from '../kind/kinds.js'
import { TimeUnitWatcher } from '../watch/time-unit.js'
import type { PartitionRules } from '../window/partitions.js'
import { readWaits } from '../window/timeline.js'
import {
  contentOf,
  LEFT,
  readBoth,
  readKeys,
  RIGHT,
  SIDE_NAMES,
  sideOf,
  type Both,
  type Side,
} from './sides.js'
import type { Timing } from './timed-join.js'

export const TIME_OPTIONS = ['within', 'time', 'lateness', 'idle', 'partitions'] as const

type Options = Partial<Record<(typeof TIME_OPTIONS)[number], unknown>>

/** The options of a join that concern time, if it has `within`. */
export function readTiming(options: Options): Timing | undefined {
  checkNeeds(options, 'within', ['time', 'lateness', 'idle', 'partitions'])
  if (options.within === undefined) return undefined
  checkNeeds(options, 'time', ['lateness', 'idle', 'partitions'])
  const times = options.time === undefined ? undefined : readTimes(options.time)
  return {
    reach: readReach(options.within),
    times,
    rules: {
      ...readWaits(options, ''),
      time: times?.[LEFT],
      partitions: times && readPartitions(options.partitions),
    },
  }
}

/** One for each side, if records bring their time. */
export function timeWatchersOf({ times }: Timing): TimeUnitWatcher[] {
  return times?.map((time, side) => new TimeUnitWatcher(time, { side: SIDE_NAMES[side] })) ?? []
}

function checkNeeds(options: Options, needed: keyof Options, names: (keyof Options)[]): void {
  const name = names.find((each) => options[each] !== undefined)
  if (name !== undefined && options[needed] === undefined)
    throw badOption(name, `needs "${needed}"`)
}

function readReach(within: unknown): Both<number> {
  if (!isPlainObject(within)) {
    const reach = readDuration('within', within, 0)
    return [reach, reach]
  }
  const { before = 0, after = 0 } = readOptions(within, ['before', 'after'], 'within')
  return [readDuration('within.after', after, 0), readDuration('within.before', before, 0)]
}

function readTimes(time: unknown): Both<Selection> {
  const selections = readBoth('time', time, readSelector)
  const inside = (side: Side): Selection => {
    const { read } = selections[side]
    return { ...selections[side], read: (record) => read(contentOf(record, side)) }
  }
  return [inside(LEFT), inside(RIGHT)]
}

/** Each side has partitions of its own, and is a single partition if the option is absent. */
function readPartitions(partitions: unknown): PartitionRules {
  const { by, count = 1 } = readOptions(partitions ?? {}, ['by', 'count'], 'partitions')
  const keys = partitions === undefined ? undefined : readKeys('partitions.by', by)
  const counts = readBoth('partitions.count', count, (option, value) => readCount(option, value, 1))
  return {
    read(record) {
      const side = sideOf(record)
      return keys === undefined ? [side] : [side, ...keys[side].read(contentOf(record, side))]
    },
    areAllSeen: (seen) =>
      counts.every((wanted, side) => seen.filter((key) => key[0] === side).length >= wanted),
    advice: keys ? undefined : 'its side was not waited for, which a longer "idle" changes',
  }
}
