import { expected } from '../option/check.js'
import { checkRun, type RunOptions } from './run-options.js'
import { Runner } from './runner.js'
import { NOTHING, type Nothing } from '../engine/stage.js'
import type { Step } from '../engine/step.js'

/** A step that has given a row for each of this many records is expected to go on so. */
const LONG = 4096

/** The most rows to make room for at once, since the run may end early. */
const MOST_ROOM = 1e6

/**
 * Runs a step over any synchronous iterable, and returns its rows.
 *
 * @example
 * run(orders, aggregate({ by: 'shop', fields: { total: agg.sum('price') } }))
 */
export function run<In, Out>(
  source: Iterable<In>,
  step: Step<In, Out>,
  options: RunOptions = {},
): Out[] {
  checkRun('run', step, options, [])
  if (typeof source?.[Symbol.iterator] !== 'function') {
    throw expected('source', 'a synchronous iterable, such as an array', source)
  }
  const runner = new Runner(step, options, { isBounded: true })
  const rows: Out[] = []
  try {
    collect(runner, runner.pull(), rows)
    if (runner.isEnding) return rows
    if (isPlainArray(source)) pushArray(runner, source, rows)
    else pushEach(runner, source, rows)
    if (!runner.isEnding) collect(runner, runner.end(), rows)
    return rows
  } finally {
    runner.close()
  }
}

function pushEach<In, Out>(runner: Runner<In, Out>, source: Iterable<In>, rows: Out[]): void {
  for (const record of source) {
    collect(runner, runner.push(record), rows)
    if (runner.isEnding) return
  }
}

/** Once a loop has met several kinds of iterable, it makes an object for each step of any. This does not. */
function pushArray<In, Out>(runner: Runner<In, Out>, source: readonly In[], rows: Out[]): void {
  let count = rows.length
  for (let index = 0; index < source.length && !runner.isEnding; index++) {
    // Growing a long list by steps costs more than a simple step does, so room is made at once.
    if (index === LONG && count >= LONG) rows.length += Math.min(source.length, MOST_ROOM)
    for (let row = runner.push(source[index]!); row !== NOTHING; row = runner.pull())
      rows[count++] = row
  }
  rows.length = count
}

function isPlainArray<In>(source: Iterable<In>): source is readonly In[] {
  return Array.isArray(source) && source[Symbol.iterator] === Array.prototype.values
}

function collect<Out>(runner: Runner<never, Out>, first: Out | Nothing, rows: Out[]): void {
  for (let row = first; row !== NOTHING; row = runner.pull()) rows.push(row)
}
