/**
 * The fast path from CSV to CSV, where steps only choose rows. A row that would be written just as it
 * was read travels as its text, beside the few columns that the steps read, and that text is copied.
 */
import type { Fields } from '@keyfold/core/internal'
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
  return { ...job, orders: { ...orders, settings: { ...orders.settings, copying } } }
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
    const text = (row as Fields)[ROW_TEXT] as string | undefined
    if (text !== undefined) texts.push(text)
    else {
      addTexts()
      lines.add(row)
    }
  }
  addTexts()
}
