/**
 * From table to table, a number that no step changed keeps its spelling: `1.10` stays `1.10`. The
 * reader gives each record that has such a number one more field, which maps columns to their text.
 * As a plain field it travels wherever the record does, through spills and threads too.
 */
import { unique } from '@keyfold/core'
import { NOTHING } from '@keyfold/core/adapter'
import {
  fieldEntries,
  isList,
  isObject,
  isPlainObject,
  linksOf,
  recordOf,
  type Fields,
  type Link,
} from '@keyfold/core/internal'

/** The field's name. No table has a column of this name, as a header with a NUL is refused. */
export const SPELLINGS = '\0spellings'

type Spellings = Readonly<Record<string, string>>

const PLAIN_NUMBER = /^[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?$/i

/**
 * The links, changed to hand the field on without ever seeing it; or nothing, if one of them makes
 * its rows from several records.
 */
export function carrySpellings(links: readonly Link[]): Link[] | undefined {
  const carriers: Link[] = []
  for (const link of links) {
    const carrier =
      link.isContinuation === true && link.isStateless !== true ? link : carrierOf(link)
    if (carrier === undefined) return undefined
    carriers.push({ ...carrier, onReject: withoutSpellings })
  }
  return carriers
}

/** Puts each unchanged number's spelling in its place, as text with this decimal mark. The rows are changed. */
export function restoreSpellings(rows: readonly unknown[], decimal: string): void {
  for (const row of rows) {
    const spellings = spellingsOf(row)
    if (spellings === undefined) continue
    const fields = row as Fields
    delete fields[SPELLINGS]
    for (const name in spellings) {
      const plain = plainSpelling(spellings[name]!, fields[name])
      if (plain !== undefined) fields[name] = decimal === '.' ? plain : plain.replace('.', decimal)
    }
  }
}

/** The cell with a decimal point and no marks between thousands, if it still spells the value. */
function plainSpelling(cell: string, value: unknown): string | undefined {
  if (PLAIN_NUMBER.test(cell) && Number(cell) === value) return cell
  const readings = [cell.replace(/[.'’\s]/g, '').replace(',', '.'), cell.replace(/[,'’\s]/g, '')]
  return readings.find((text) => PLAIN_NUMBER.test(text) && Number(text) === value)
}

function carrierOf(link: Link): Link | undefined {
  const readsAll = link.reads.some(({ segments }) => typeof segments[0] !== 'string')
  const moves = movesOf(link)
  if (link.passesRecord === true && !readsAll && moves === undefined) return link
  if (link.isStateless === true) return hidingSpellings(link, moves)
  const { name, isOwn, seesIdentity, argument = {} } = link
  if (name !== 'unique' || isOwn === true || seesIdentity === true) return undefined
  const options = argument as { by?: unknown }
  if (options.by !== undefined) return undefined
  const [byContent] = linksOf(unique({ ...options, by: withoutSpellings }))
  return { ...link, open: (context) => byContent!.open(context) }
}

/** For a step that gives fields new names: each new name, with the column that its value comes from. */
function movesOf({ name, argument, isOwn }: Link): [to: string, from: unknown][] | undefined {
  if (isOwn === true || isList(argument) || !isPlainObject(argument)) return undefined
  if (name === 'select') return fieldEntries(argument)
  return name === 'rename'
    ? fieldEntries(argument).map(([from, to]) => [String(to), from])
    : undefined
}

/** Takes the field off each record, and puts it on the rows that the link makes of it. */
function hidingSpellings(link: Link, moves: [string, unknown][] = []): Link {
  function moved(spellings: Spellings): Spellings {
    if (moves.length === 0) return spellings
    const after = new Map(Object.entries(spellings))
    for (const [to, from] of moves) {
      if (typeof from === 'string' && Object.hasOwn(spellings, from))
        after.set(to, spellings[from]!)
      else after.delete(to)
    }
    return Object.fromEntries(after)
  }

  function* eachWith(rows: Iterable<unknown>, spellings: Spellings): Generator<unknown> {
    for (const row of rows) yield withSpellings(row, spellings)
  }

  return {
    ...link,
    open(context) {
      let spellings: Spellings | undefined
      const stage = link.open({
        ...context,
        emitAll: (rows) =>
          context.emitAll(spellings === undefined ? rows : eachWith(rows, spellings)),
      })
      return {
        push(record) {
          spellings = spellingsOf(record)
          if (spellings === undefined) return stage.push(record)
          spellings = moved(spellings)
          const row = stage.push(withoutSpellings(record))
          return row === NOTHING ? row : withSpellings(row, spellings)
        },
      }
    },
  }
}

function spellingsOf(row: unknown): Spellings | undefined {
  return isObject(row) ? ((row as Fields)[SPELLINGS] as Spellings | undefined) : undefined
}

function withSpellings(row: unknown, spellings: Spellings): unknown {
  return isPlainObject(row) ? recordOf([...fieldEntries(row), [SPELLINGS, spellings]]) : row
}

function withoutSpellings(record: unknown): unknown {
  if (spellingsOf(record) === undefined) return record
  return recordOf(fieldEntries(record as Fields).filter(([name]) => name !== SPELLINGS))
}
