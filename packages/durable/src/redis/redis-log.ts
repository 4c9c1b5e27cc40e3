import {
  badOption,
  describe,
  inStep,
  readList,
  readOptions,
  readText,
} from '@keyfold/core/internal'
import type { Log, LogBatch } from '../protocol.js'
import { rankOf, recordOfEntry } from './entries.js'
import { Server } from './server.js'
import { COUNT, READ, Stream, type Entry, type Reply } from './stream.js'

interface RedisLogOptions {
  /** A `redis://` or `rediss://` URL, or ioredis options. */
  readonly redis: string | object
  readonly streams: readonly string[]
}

interface Arrival {
  readonly stream: Stream
  readonly id: string
  readonly rank: bigint
  readonly fields: Entry[1]
}

/**
 * Redis Streams, as a log with a partition for each. An entry whose one field is `data` holds a
 * record as JSON; any other is a record of its fields. It needs the package ioredis.
 *
 * @example
 * redisLog<Order>({ redis: 'redis://localhost:6379', streams: ['orders:eu', 'orders:us'] })
 */
export function redisLog<In = unknown>(options: RedisLogOptions): Log<In> {
  const names = inStep('redisLog', () => readStreams(readOptions(options, ['redis', 'streams'])))
  return {
    async open(offsets, run) {
      const server = await Server.connect(options.redis, run)
      const streams = names.map((name) => {
        const offset = Object.hasOwn(offsets, name) ? offsets[name] : undefined
        return new Stream(name, offset, (message) => run.warn(`stream ${name}: ${message}`))
      })
      return { read: () => readBatch<In>(server, streams), close: () => server.close() }
    },
  }
}

function readStreams({ streams }: { streams?: unknown }): string[] {
  const names = readList('streams', streams).map((name) => readText('streams', name))
  if (names.length === 0) throw badOption('streams', 'needs at least one stream')
  const twice = names.find((name, index) => names.indexOf(name) !== index)
  if (twice !== undefined) throw badOption('streams', `has ${describe(twice)} twice`)
  return names
}

async function readBatch<In>(server: Server, streams: readonly Stream[]): Promise<LogBatch<In>> {
  const replies = (await server.script(
    READ,
    streams.map(({ name }) => name),
    streams.map(({ id }) => id),
  )) as Reply[]
  const arrivals = inOrderOfIds(
    streams.map((stream, index) =>
      stream.survey(replies[index]!).map(([bytes, fields]) => {
        const id = String(bytes)
        return { stream, id, rank: rankOf(id), fields }
      }),
    ),
  )
  for (const { stream, id } of arrivals) stream.take(id)
  return {
    records: arrivals.map(({ fields }) => recordOfEntry(fields) as In),
    offsets: Object.fromEntries(streams.map(({ name, offset }) => [name, offset])),
    lag: streams.reduce((sum, { lag }) => sum + lag, 0),
    placeOf: (index) => ({ stream: arrivals[index]!.stream.name, id: arrivals[index]!.id }),
  }
}

/**
 * Ids are times, so a backlog is taken in the order in which it came. The merge stops where a stream
 * may have more than was fetched; the rest of the others is fetched again.
 */
function inOrderOfIds(lists: readonly Arrival[][]): Arrival[] {
  const merged = lists.flat().sort((a, b) => Number(a.rank - b.rank))
  const cutOff = new Set(lists.map((list) => list[COUNT - 1]))
  const end = merged.findIndex((arrival) => cutOff.has(arrival))
  return end < 0 ? merged : merged.slice(0, end + 1)
}
