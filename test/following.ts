import { existsSync, readFileSync } from 'node:fs'
import { fromSpec, run } from '@keyfold/core'
import type { Log } from '@keyfold/durable'
import { parseLines } from './command.js'
import { asJson, range } from './support.js'

/** Events in about the order of their time, of which some are bad and some late. */
export function events(count: number) {
  return range(count).map((id) => ({
    id,
    k: `k${(id * 7) % 5}`,
    t: id % 23 === 22 ? 0 : id * 3 - (id % 4),
    v: id % 17 === 5 ? 'bad' : id,
  }))
}

export const windowedSpec = [
  {
    aggregate: {
      by: 'k',
      window: { time: 't', size: 20, lateness: 5 },
      fields: { n: 'count', sum: { sum: 'v' } },
    },
  },
]

/** The rows and the ids of the rejects of a run over these events that is never broken, nor ended. */
export function unbroken(records: object[]) {
  const rejected: number[] = []
  const latest = Math.max(...records.map(({ t, v }: any) => (v === 'bad' ? 0 : t)))
  const rows: any[] = run(records, fromSpec(windowedSpec), {
    onReject: (_, record: any) => rejected.push(record.id),
  })
  return { rows: asJson(rows.filter(({ windowEnd }) => windowEnd <= latest - 5)), rejected }
}

/** A log of a list, which gives `size` records at a time. */
export function listLog<T>(records: (T | Error)[], size = Infinity): Log<T> {
  return {
    open(offsets) {
      let position = Number(offsets.list ?? 0)
      return {
        read() {
          const batch = records.slice(position, position + size)
          position += batch.length
          return {
            records: batch,
            offsets: { list: `${position}` },
            lag: records.length - position,
          }
        },
      }
    },
  }
}

export const toLines = (records: unknown[]) =>
  records.map((record) => `${JSON.stringify(record)}\n`).join('')

export const readLines = (file: string) =>
  existsSync(file) ? parseLines(readFileSync(file, 'utf8')) : []
