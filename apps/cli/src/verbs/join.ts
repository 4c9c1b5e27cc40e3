import { mapEach } from '@keyfold/core'
import { linksOf } from '@keyfold/core/internal'
import { wrongCall } from '../command/exit.js'
import { readKeys } from './selectors.js'
import { readAssignment, stepsBefore } from './step-flags.js'
import type { Call, Work } from './verb.js'

/**
 * `keyfold join`. A field of one file means nothing in the other, so `--assign` and `--where` see the
 * joined row. Only an `--assign` that makes a key runs before the join.
 */
export async function joinWork({ files, flags }: Call): Promise<Work> {
  const [left, right] = files
  if (left === undefined || right === undefined || files.length > 2)
    throw wrongCall(`join takes two files, LEFT and RIGHT; got ${files.length}`)
  if (left === '-' && right === '-') throw wrongCall('only one of the files can be standard input')
  if (flags.redis !== undefined)
    throw wrongCall(
      'keyfold join runs on one machine; for --redis, use a pipeline with a join step',
    )
  const on = readKeys('--on', flags.on!)
  const rightOn = flags.rightOn === undefined ? on : readKeys('--right-on', flags.rightOn)
  if (rightOn.length !== on.length) throw wrongCall('give as many --right-on as --on')

  const { assign = [], where } = flags
  const [forLeft, forRight] = [await makingKey(assign, on), await makingKey(assign, rightOn)]
  const before = (places: readonly number[]): object[] =>
    stepsBefore({ assign: assign.filter((_, place) => places.includes(place)) })
  const after = assign.filter((_, place) => ![...forLeft, ...forRight].includes(place))
  return {
    join: {
      left: { paths: on, items: before(forLeft) },
      right: { paths: rightOn, items: before(forRight) },
      kind: flags.kind!,
    },
    pipeline: { items: stepsBefore({ assign: after, where }) },
    flags: { ...flags, assign: [], where: [] },
  }
}

/** The places of the `--assign` flags that make a key, or a field from which a later one makes it. */
async function makingKey(flags: readonly string[], paths: readonly string[]): Promise<number[]> {
  const wanted = new Set(paths)
  const places: number[] = []
  for (let place = flags.length - 1; place >= 0; place--) {
    const { name, text } = readAssignment(flags[place]!)
    if (!wanted.has(name)) continue
    places.push(place)
    const { expr } = await import('@keyfold/expr')
    for (const { text: path } of linksOf(mapEach(expr(text)))[0]!.reads) wanted.add(path)
  }
  return places
}
