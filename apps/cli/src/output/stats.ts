import { showStatus, styled } from '../command/messages.js'
import { toCell } from './table/cell.js'
import { Column, layOut } from './table/layout.js'

interface Counts {
  readonly read: number
  readonly rejected: number
  readonly written: number
}

/** Tells on stderr what the whole run and each of its steps did, and how long the command took. */
export function printStats(
  stats: Counts & { readonly steps: readonly (Counts & { readonly name: string })[] },
): void {
  const rows = [...stats.steps, { ...stats, name: 'in all' }].map(
    ({ name, read, rejected, written }) => [name, read, rejected, written].map(toCell),
  )
  const columns = ['step', 'read', 'rejected', 'written'].map((name, number) => {
    const column = new Column(number, name)
    for (const row of rows) column.measure(row[number]!)
    return column
  })
  const layout = layOut(columns, {
    width: undefined,
    emphasize: (text) => styled(process.stderr, 1, text),
  })
  const lines = rows.map((row, index) => layout.show(row, index + 1))
  showStatus()
  process.stderr.write(`${layout.header}${lines.join('')}time: ${process.uptime().toFixed(2)} s\n`)
}
