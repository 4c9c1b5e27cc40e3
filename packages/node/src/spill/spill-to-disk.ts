import type { Spill } from '@keyfold/core'
import {
  inStep,
  readOptions,
  readSize,
  readText,
  type Size,
  type Stage,
  type Wrap,
} from '@keyfold/core/internal'
import { heapGuard } from './gauge.js'
import { heapAllowance } from './heap.js'
import type { Spilling } from './overflow.js'
import { SpillingStage } from './spilling-stage.js'

export interface SpillOptions {
  /** About how much memory steps may use, such as `'256mb'`. Default: what the heap limit allows. */
  readonly memory?: Size
  /** Where the temporary files go. Default: the system's folder for them (`TMPDIR`). */
  readonly directory?: string
}

/**
 * The `spill` option of a run. Past the budget, `group`, `regroup`, `aggregate`, `pivot`, `top`,
 * `unique`, `orderBy`, `join` and `annotate` move their state to temporary files, and give the same rows in the same
 * order. State that cannot spill fails the run before the heap would.
 *
 * @example
 * iterate(records, orderBy('time'), { spill: spillToDisk({ memory: '256mb' }) })
 */
export function spillToDisk(options: SpillOptions = {}): Spill {
  const spilling = inStep('spillToDisk', () => readSpilling(options))
  const wrap: Wrap = (stage) => {
    if (stage.divisible !== undefined) return new SpillingStage(stage, stage.divisible, spilling)
    return stage.held === undefined ? stage : watched(stage)
  }
  return Object.freeze({ '~spill': wrap })
}

export function readSpilling(options: SpillOptions): Spilling {
  const { memory, directory } = readOptions(options, ['memory', 'directory'])
  // Half is left for a second step, which fills while the first empties, and for the collector.
  const budget = memory === undefined ? Infinity : readSize('memory', memory) / 2
  return {
    budget: Math.min(budget, heapAllowance()),
    directory: directory === undefined ? undefined : readText('directory', directory),
  }
}

function watched(stage: Stage): Stage {
  const checkMemory = heapGuard(() => stage.held!(), 'the state of this step')
  stage.checkMemory = checkMemory
  const push = stage.push.bind(stage)
  stage.push = (record) => {
    checkMemory()
    return push(record)
  }
  return stage
}
