import { defineStep, getter, type Step } from '@keyfold/core'
import {
  describe,
  fieldEntries,
  fieldNames,
  isMissing,
  isScalar,
  linksOf,
  readPath,
  recordOf,
  stepOf,
  suggest,
  type Fields,
} from '@keyfold/core/internal'
import { recordFor } from '@keyfold/formats/internal'
import { SPELLINGS } from '@keyfold/jobs/internal'
import { warn } from '../command/messages.js'

export interface SideKey {
  readonly paths: readonly string[]
  /** Fields to compute, by name. Those that are among the paths become fields of the record. */
  readonly computed: ReadonlyMap<string, (record: unknown) => unknown>
}

/** The columns of a join's rows, from those of its two tables. */
export type JoinedColumns = (left: readonly string[], right: readonly string[]) => string[]

/** A record on its way through the join. */
interface Keyed {
  readonly number: number
  readonly key: readonly unknown[]
  readonly record: Fields
}

interface Pair<Part> {
  readonly left?: Part | null
  readonly right?: Part | null
}

/** One file of a join, and the names of its fields so far. */
class Side {
  readonly names = new Set<string>()
  /** For each part of the key, the field that it is, unless it is nested. */
  readonly keyNames: readonly (string | undefined)[]
  private readonly key: SideKey
  private readonly readers: readonly ((record: unknown) => unknown)[]
  private readonly unseen: Set<string>
  private count = 0

  constructor(key: SideKey) {
    this.key = key
    this.keyNames = key.paths.map((path) => readPath('on', path).name)
    this.readers = key.paths.map((path) => key.computed.get(path) ?? getter(path))
    this.unseen = new Set(key.paths)
  }

  add(row: unknown): Keyed {
    let record = recordFor(row)
    const key = this.key.paths.map((path, index) => {
      const value = this.readers[index]!(record)
      if (this.key.computed.has(path)) record = recordOf([...fieldEntries(record), [path, value]])
      if (value !== undefined) this.unseen.delete(path)
      return byItsText(value)
    })
    for (const name of fieldNames(record)) if (name !== SPELLINGS) this.names.add(name)
    return { number: ++this.count, key, record }
  }

  warnOfUnseen(side: string): void {
    for (const path of this.count === 0 ? [] : this.unseen) {
      const hint = suggest(path, [...this.names])
      warn(`join: the path ${describe(path)} matched nothing in the ${side} file${hint}`)
    }
  }
}

/**
 * The steps that join records tagged `{ left }` or `{ right }` into flat rows, in the left file's
 * order. Rows are flattened only once both files are known, so a name means one thing in every row.
 */
export function flatJoin(leftKey: SideKey, rightKey: SideKey, kind: string): unknown[] {
  const left = new Side(leftKey)
  const right = new Side(rightKey)
  const on = leftKey.paths.map((_, index) => `key[${index}]`)
  return [
    readKeys(left, right),
    { join: { on, kind } },
    { orderBy: 'left.number' },
    flattenPairs(left, right),
  ]
}

/** Names the columns as `flatJoin` does, for the header of an output that has no rows. */
export function joinedColumns(leftKey: SideKey, rightKey: SideKey): JoinedColumns {
  const withKey = (names: readonly string[], { paths, computed }: SideKey): string[] => [
    ...new Set([...names, ...paths.filter((path) => computed.has(path))]),
  ]
  return (leftNames, rightNames) => {
    const [left, right] = [new Side(leftKey), new Side(rightKey)]
    for (const name of withKey(leftNames, leftKey)) left.names.add(name)
    for (const name of withKey(rightNames, rightKey)) right.names.add(name)
    const others = [...right.names].filter((name) => !right.keyNames.includes(name))
    return [...left.names, ...others.map(freeNamer(left, right))]
  }
}

function readKeys(left: Side, right: Side): Step<Pair<unknown>> {
  const step = defineStep('read keys', () => ({
    push: (tagged: Pair<unknown>) => [
      'left' in tagged ? { left: left.add(tagged.left) } : { right: right.add(tagged.right) },
    ],
    flush() {
      left.warnOfUnseen('left')
      right.warnOfUnseen('right')
      return []
    },
  }))()
  // A reject shows the record as its file has it.
  const onReject = (tagged: unknown): unknown => {
    const [record] = Object.values(tagged as Fields)
    return recordOf(ownFields(recordFor(record)))
  }
  return stepOf(linksOf(step).map((link) => ({ ...link, onReject })))
}

function ownFields(record: Fields | undefined): [string, unknown][] {
  return record === undefined ? [] : fieldEntries(record).filter(([name]) => name !== SPELLINGS)
}

/** A right field keeps its name, unless the left file has it. */
function freeNamer(left: Side, right: Side): (name: string) => string {
  const freeNames = new Map<string, string>()
  return (name) => {
    if (!left.names.has(name) && !left.keyNames.includes(name)) return name
    let free = freeNames.get(name)
    if (free === undefined) {
      free = `${name}_right`
      while (left.names.has(free) || right.names.has(free)) free += '_right'
      right.names.add(free)
      freeNames.set(name, free)
    }
    return free
  }
}

function flattenPairs(left: Side, right: Side): Step<Pair<Keyed>> {
  const freeName = freeNamer(left, right)

  /** Both sides' fields, under their names in the flat row. */
  function merged(
    ofLeft: Fields | undefined,
    ofRight: Fields | undefined,
    hasLeft: boolean,
  ): [string, unknown][] {
    const fields = ownFields(ofLeft)
    for (const [name, value] of ownFields(ofRight)) {
      const part = right.keyNames.indexOf(name)
      if (part < 0) fields.push([freeName(name), value])
      // Without a left record, the right one supplies the key.
      else if (!hasLeft) fields.push([left.keyNames[part] ?? freeName(name), value])
    }
    return fields
  }

  function flatten(pair: Pair<Keyed>): Fields {
    const [ofLeft, ofRight] = [pair.left?.record, pair.right?.record]
    const hasLeft = ofLeft !== undefined
    const fields = merged(ofLeft, ofRight, hasLeft)
    // The spellings of a table's numbers follow their columns, for CSV output.
    const spellings = merged(
      ofLeft?.[SPELLINGS] as Fields | undefined,
      ofRight?.[SPELLINGS] as Fields | undefined,
      hasLeft,
    )
    if (spellings.length > 0) fields.push([SPELLINGS, recordOf(spellings)])
    return recordOf(fields)
  }

  return defineStep('flatten', () => ({
    push: (pair: Pair<Keyed>) => [flatten(pair)],
    flush: () => [],
  }))()
}

/** A CSV column is numbers in one file and text in another by chance, so keys match by their text. */
function byItsText(value: unknown): unknown {
  if (isMissing(value)) return null
  if (value instanceof Date) return value.toJSON()
  return isScalar(value) ? String(value) : value
}
