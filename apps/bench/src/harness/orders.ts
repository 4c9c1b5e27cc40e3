import { dataFile } from './process.js'

const COLUMNS = ['order_id', 'placed', 'customer', 'city', 'qty', 'price', 'note']
const CITIES = ['Oslo', 'Zürich', 'São Paulo', 'New York', 'Köln', 'Lagos', 'Lima', 'Hà Nội']
const NOTES = ['', '', '', 'gift', 'leave at the door, ring twice', 'the "large" one']

/**
 * A file as a shop exports one: a text id for each row, times, letters outside ASCII, empty and
 * quoted cells, and prices with two decimals. A row is about 75 bytes as CSV, and 160 as JSON.
 */
export function ordersFile(rows: number, format: 'csv' | 'ndjson'): string {
  const line = (random: (bound: number) => number, index: number): string => {
    const price = (random(10_000) / 100).toFixed(2)
    const note = NOTES[random(NOTES.length)]!
    const values = [
      `ord-${((index * 7919) % 100_000_007).toString(36)}`,
      new Date(1.7e12 + index * 1000).toISOString().replace('.000', ''),
      `customer ${random(50_000)}`,
      CITIES[random(CITIES.length)]!,
      random(9) + 1,
    ]
    if (format === 'csv')
      return [...values, price, /[",]/.test(note) ? `"${note.replaceAll('"', '""')}"` : note].join()
    const fields = [...values, Number(price), note || null]
    return JSON.stringify(Object.fromEntries(COLUMNS.map((name, column) => [name, fields[column]])))
  }
  return dataFile(`orders-${rows}.${format}`, rows, line, {
    head: format === 'csv' ? `${COLUMNS.join()}\n` : '',
  })
}
