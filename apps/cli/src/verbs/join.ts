import { wrongCall } from '../command/exit.js'
import { flatJoin, joinedColumns, type SideKey } from '../pipeline/flat-join.js'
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
  const makesKey = (flag: string): boolean =>
    [...on, ...rightOn].includes(readAssignment(flag).name)
  const computed: SideKey['computed'] = new Map(
    await Promise.all(assign.filter(makesKey).map(compileAssignment)),
  )
  const keys = [
    { paths: on, computed },
    { paths: rightOn, computed },
  ] as const
  const items = [
    ...flatJoin(...keys, flags.kind!),
    ...stepsBefore({ assign: assign.filter((flag) => !makesKey(flag)), where }),
  ]
  return {
    pipeline: { items },
    joinedColumns: joinedColumns(...keys),
    // Pairs then come in nearly the order in which they are wanted.
    inputs: [
      { file: right, side: 'right' },
      { file: left, side: 'left' },
    ],
    flags: { ...flags, assign: [], where: [] },
  }
}

async function compileAssignment(flag: string): Promise<[string, (record: unknown) => unknown]> {
  const { name, text } = readAssignment(flag)
  return [name, (await import('@keyfold/expr')).expr(text)]
}
