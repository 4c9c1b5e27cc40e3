import { dataFile } from './process.js'

const COLUMNS = ['id1', 'id2', 'id3', 'id4', 'id5', 'id6', 'v1', 'v2', 'v3']

/**
 * A file in the shape of db-benchmark's group-by table: id1, id2, id4 and id5 have 100 values, and
 * id3 and id6 one for every 100 rows. A row is about 50 bytes as CSV, and 115 as JSON.
 */
export function tableFile(rows: number, format: 'csv' | 'tsv' | 'ndjson' | 'json'): string {
  const delimiter = format === 'tsv' ? '\t' : ','
  const isJson = format.endsWith('json')
  const line = (random: (bound: number) => number, index: number): string => {
    const id = (bound: number, width: number): string =>
      `id${String(random(bound) + 1).padStart(width, '0')}`
    const values = [
      id(100, 3),
      id(100, 3),
      id(rows / 100, 10),
      random(100) + 1,
      random(100) + 1,
      random(rows / 100) + 1,
      random(5) + 1,
      random(15) + 1,
      random(1e8) / 1e6,
    ]
    if (!isJson) return values.join(delimiter)
    const members = values.map(
      (value, column) => `"${COLUMNS[column]}":${column < 3 ? `"${value}"` : value}`,
    )
    return `${format === 'json' && index > 0 ? ',' : ''}{${members.join()}}`
  }
  const ends =
    format === 'json'
      ? { head: '[', tail: ']' }
      : { head: isJson ? '' : `${COLUMNS.join(delimiter)}\n` }
  return dataFile(`table-${rows}.${format}`, rows, line, ends)
}
