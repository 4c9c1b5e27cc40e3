import { defineStep, formatPath, type Segment, type Step } from '@keyfold/core'
import { isList, isObject, kindOf, toText, linksOf, stepOf, walk } from '@keyfold/core/internal'

interface Seen {
  readonly types: Set<string>
  /** How many records have a value there, and the last that had. */
  filled: number
  lastRecord: number
  example: unknown
}

/** A row for each path: its types, the share of records that have a value there, and an example. */
export function surveyPaths(): Step<unknown> {
  return withColumns(surveying(), ['path', 'types', 'fill', 'example'])
}

/** A row for each place whose name or value holds the text, in any letter case. */
export function findText(text: string): Step<unknown> {
  return withColumns(finding(text), ['record', 'path', 'value'])
}

function withColumns(step: Step<unknown>, names: string[]): Step<unknown> {
  return stepOf(linksOf(step).map((link) => ({ ...link, columns: () => names })))
}

const surveying: () => Step<unknown> = defineStep('paths', () => ({
  create: () => ({ records: 0, paths: new Map<string, Seen>() }),

  push(record: unknown, state) {
    const number = ++state.records
    const location: unknown[] = []
    walk(record, location, (value) => {
      if (location.length === 0 && isObject(value) && !isSingle(value)) return true
      const path = formatPath(
        location.map((key): Segment => (typeof key === 'string' ? key : { kind: 'wildcard' })),
      )
      const seen = state.paths.get(path) ?? {
        types: new Set(),
        filled: 0,
        lastRecord: 0,
        example: null,
      }
      state.paths.set(path, seen)
      seen.types.add(typeOf(value))
      if (value !== null && seen.lastRecord !== number) {
        seen.filled++
        seen.lastRecord = number
      }
      if (isSingle(value) && (seen.example === null || seen.example === ''))
        seen.example = shown(value)
      return true
    })
    return undefined
  },

  *flush({ records, paths }) {
    for (const [path, { types, filled, example }] of paths) {
      // Three digits, so that a rare path is not 0; and 1 only if every record has it.
      const share = filled / records
      const fill = share < 1 ? Math.min(0.999, Number(share.toPrecision(3))) : 1
      yield { path, types: [...types].join(' | '), fill, example }
    }
  },
}))

const finding: (text: string) => Step<unknown> = defineStep('paths', (text: string) => ({
  create: () => ({ records: 0 }),

  push(record: unknown, state) {
    const number = ++state.records
    const holdsText = (value: unknown): boolean =>
      isSingle(value) && toText(value).toLowerCase().includes(text.toLowerCase())
    const rows: unknown[] = []
    const location: (string | number)[] = []
    walk(record, location, (value) => {
      const name = location.at(-1)
      if (holdsText(value) || (typeof name === 'string' && holdsText(name))) {
        rows.push({
          record: number,
          path: formatPath(location),
          value: isObject(value) && !isSingle(value) ? `(${typeOf(value)})` : shown(value),
        })
      }
      return true
    })
    return rows
  },
}))

function isSingle(value: unknown): boolean {
  return kindOf(value) !== undefined
}

/** Values of all paths share one column, and Parquet cannot mix dates with other kinds. */
function shown(value: unknown): unknown {
  return value instanceof Date ? toText(value) : value
}

function typeOf(value: unknown): string {
  if (value === null) return 'null'
  if (kindOf(value) === 'numbers') return 'number'
  if (value instanceof Date) return 'date'
  return isList(value) ? 'array' : typeof value
}
