import { isTrue } from './compare.js'
import { compileAll, type Clause } from './compile-all.js'
import { readFields, readList } from '../option/check.js'
import type { Query } from '../path/query.js'
import { readSelector } from '../path/selector.js'
import { checkDepth } from '../record/depth.js'
import { readDemands, type Test } from './operators.js'

/** A condition, ready to run. */
export interface Predicate {
  readonly holds: Test
  readonly reads: readonly Query[]
  readonly compares?: ReadonlyMap<Query, readonly string[]>
}

/** The paths of a condition, and the kinds of value that each is compared with. */
interface Found {
  readonly reads: Query[]
  readonly compares: Map<Query, readonly string[]>
}

/** Reads a condition or a function, from the option of this name. */
export function readCondition(option: string, condition: unknown): Predicate {
  const found: Found = { reads: [], compares: new Map() }
  const holds = readAll(option, condition, found, 0)
  // A path that is compared with several kinds, as under `anyOf`, may hold any of them.
  const compared = [...found.compares]
  for (const [query, kinds] of compared) {
    const all = compared.flatMap(([{ text }, others]) => (text === query.text ? others : []))
    if (kinds.length > 0) found.compares.set(query, all)
  }
  return { holds, ...found }
}

function readAll(option: string, condition: unknown, found: Found, depth: number): Test {
  checkDepth(depth)
  if (typeof condition === 'function') {
    const { read, reads } = readSelector(option, condition)
    found.reads.push(...reads)
    return '~reads' in condition ? (record) => isTrue(read(record)) : (read as Test)
  }
  const entries = Object.entries(readFields(option, condition, 'a condition or a function'))
  return compileAll(
    entries.map(([path, given]) => {
      if (path === 'not') {
        const holds = readAll(path, given, found, depth + 1)
        return ofRecord((record) => !holds(record))
      }
      if (path === 'anyOf') {
        const choices = readList(path, given).map((each) => readAll(path, each, found, depth + 1))
        return ofRecord((record) => choices.some((holds) => holds(record)))
      }
      return readClause(option, path, given, found)
    }),
  )
}

function readClause(option: string, path: string, given: unknown, found: Found): Clause {
  const { query, read } = readSelector(option, path)
  const { tests, kinds, exists, acceptsNoMatch } = readDemands(path, given)
  query.mayBeAbsent = acceptsNoMatch || given === null
  found.reads.push(query)
  found.compares.set(query, kinds)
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
