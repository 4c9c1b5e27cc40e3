/**
 * The fast path from CSV to CSV, where steps only choose rows. A row that would be written just as it
 * was read travels as its text, beside the few columns that the steps read, and that text is copied.
 */
import { KeyfoldError } from '@keyfold/core'
import type { Fields, Link } from '@keyfold/core/internal'
import { mayCopyRows, type CsvLines, type CsvStyle } from '@keyfold/formats/internal'
import type { Job } from '../job/job.js'
import { choosesRows } from './output-columns.js'

/** The field that holds a row's text. No table has a column of this name. */
const ROW_TEXT = '\0row'

/** The job, changed so that its rows are copied, if its inputs and steps allow that. */
export function copyingRows(job: Job, { delimiter, decimal }: CsvStyle): Job {
  const { links, inputs, orders, division } = job
  const reads = links.flatMap((link) => link.reads)
  const canCopy =
    links.every(choosesRows) &&
    reads.every(({ segments }) => typeof segments[0] === 'string') &&
    inputs.every(
      ({ split: { plan } }) =>
        plan.kind === 'text' && plan.dialect !== undefined && mayCopyRows(plan.dialect, delimiter),
    ) &&
    // A reject is reported whole, which the reader can see to only while the row is in its hands.
    (!orders.keepsGoing || division.before.length >= links.length - 1)
  if (!canCopy) return job
  const columns = reads.flatMap(({ segments, flatName }) =>
    [segments[0] as string, flatName ?? []].flat(),
  )
  const keepsAllOrNone =
    division.before.length === links.length || (links.length === 1 && links[0]!.name === 'orderBy')
  const copying = { field: ROW_TEXT, columns, decimal, isDetached: !keepsAllOrNone }
  const slimmed = links.map((link, position) =>
    links.slice(position + 1).every(isBlind) ? keepingText(link) : link,
  )
  return {
    ...job,
    links: slimmed,
    orders: { ...orders, settings: { ...orders.settings, copying } },
  }
}

function isBlind({ reads }: Link): boolean {
  return reads.length === 0
}

/** A sort that keeps only each row's text has half as many objects to hold, and to fetch in their new order. */
function keepingText(link: Link): Link {
  return link.name === 'orderBy'
    ? { ...link, open: (context) => link.open({ ...context, slim: textOrRow }) }
    : link
}

function textOrRow(row: unknown): unknown {
  return typeof row === 'string' ? row : ((row as Fields)[ROW_TEXT] ?? row)
}

/** Writes rows, of which any may be a text to copy. Neighbouring texts are written as one. */
export function addRows(lines: CsvLines, rows: readonly unknown[], lineEnd: string): void {
  let texts: string[] = []
  function addTexts(): void {
    if (texts.length === 0) return
    texts.push('')
    lines.addText(texts.join(lineEnd))
    texts = []
  }
  for (const row of rows) {
    const text = textOrRow(row)
    if (typeof text === 'string') texts.push(text)
    else {
      addTexts()
      if (!lines.add(row))
        throw new KeyfoldError('bad-state', 'a row has a field that is none of its fixed columns')
    }
  }
  addTexts()
}
