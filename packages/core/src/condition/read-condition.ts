import { compileAll, type Clause } from './compile-all.js'
import { readFields, readList } from '../option/check.js'
import type { Query } from '../path/query.js'
import { readSelector } from '../path/selector.js'
import { checkDepth } from '../value/depth.js'
import { readDemands, type Test } from './operators.js'

/** A condition, ready to run. */
export interface Predicate {
  readonly holds: Test
  readonly reads: readonly Query[]
  readonly compares?: ReadonlyMap<Query, readonly string[]>
}

/** Each path of a condition, with the kinds of value that it is compared with. */
type Reads = Map<Query, readonly string[]>

/** Reads a condition or a function, from the option of this name. */
export function readCondition(option: string, condition: unknown): Predicate {
  if (typeof condition === 'function')
    return { holds: condition as Test, reads: readSelector(option, condition).reads }
  const compares: Reads = new Map()
  const holds = readAll(option, condition, compares, 0)
  return { holds, reads: [...compares.keys()], compares }
}

function readAll(option: string, condition: unknown, reads: Reads, depth: number): Test {
  checkDepth(depth)
  const entries = Object.entries(readFields(option, condition, 'a condition or a function'))
  return compileAll(
    entries.map(([path, given]) => {
      if (path === 'not') {
        const holds = readAll(path, given, reads, depth + 1)
        return ofRecord((record) => !holds(record))
      }
      if (path === 'anyOf') {
        const choices = readList(path, given).map((each) => readAll(path, each, reads, depth + 1))
        return ofRecord((record) => choices.some((holds) => holds(record)))
      }
      return readClause(option, path, given, reads)
    }),
  )
}

function readClause(option: string, path: string, given: unknown, reads: Reads): Clause {
  const { query, read } = readSelector(option, path)
  const { tests, kinds, exists, acceptsNoMatch } = readDemands(path, given)
  reads.set(query, kinds)
  if (query.isDefinite && exists === undefined) return { read, tests }
  const passes: Test = (value) => tests.every((test) => test(value))
  return ofRecord((record) => {
    const matches = query.values(record)
    if (matches.length > 0) return exists !== false && matches.some(passes)
    return query.isDefinite ? exists === false && passes(undefined) : acceptsNoMatch
  })
}

function ofRecord(test: Test): Clause {
  return { read: (record) => record, tests: [test] }
}
