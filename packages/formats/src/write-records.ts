import { Writable } from 'node:stream'
import { fileURLToPath } from 'node:url'
import { bulkOf, expected, inStep, MOST_BULK, readFlag } from '@keyfold/core/internal'
import { formatOfName, isGzipName } from './format.js'
import { fileSink, streamSink } from './write/sink.js'
import { createEncoder, Writer, type WriteOptions } from './write/writer.js'

/**
 * An object-mode `Writable` that writes rows as CSV, TSV, NDJSON or JSON, to a file or a stream. A
 * file is replaced only once all has been written, so a failure leaves the old one whole.
 *
 * @example
 * await pipeline(iterate(orders, step), writeRecords('totals.csv.gz'))
 */
export function writeRecords(
  target: string | URL | Writable,
  options: WriteOptions = {},
): Writable {
  const destination = target instanceof URL ? fileURLToPath(target) : target
  const name = typeof destination === 'string' ? destination : ''
  const { encoder, gzip } = inStep('writeRecords', () => {
    if (typeof destination !== 'string' && typeof destination?.write !== 'function') {
      throw expected('target', 'a path or a Writable', target)
    }
    return {
      encoder: createEncoder({ ...options, format: options.format ?? formatOfName(name) }),
      gzip: readFlag('gzip', options.gzip ?? isGzipName(name)),
    }
  })
  let writer: Writer | undefined
  let isFinished = false

  // Rows are gathered until there are enough, or until the source pauses, and go out in one write.
  const rows: unknown[] = []
  let bulk = 0
  let pause: NodeJS.Immediate | undefined
  let writing = Promise.resolve()

  function flush(): Promise<void> {
    clearImmediate(pause)
    pause = undefined
    return (writing = writing.then(() => {
      bulk = 0
      return writer!.write(rows.splice(0))
    }))
  }

  const stream: Writable = new Writable({
    objectMode: true,
    construct(callback) {
      try {
        writer = new Writer(
          encoder,
          typeof destination === 'string'
            ? fileSink(destination, gzip)
            : streamSink(destination, gzip),
        )
      } catch (error) {
        return callback(error as Error)
      }
      callback()
    },
    write(row: unknown, _, callback) {
      rows.push(row)
      bulk += bulkOf(row)
      if (bulk > MOST_BULK) return void flush().then(() => callback(), callback)
      pause ??= setImmediate(() => void flush().catch((error: Error) => stream.destroy(error)))
      callback()
    },
    final(callback) {
      flush()
        .then(() => writer!.end())
        .then(() => {
          isFinished = true
          callback()
        }, callback)
    },
    destroy(error, callback) {
      clearImmediate(pause)
      if (!isFinished) writer?.abort()
      callback(error)
    },
  })
  return stream
}
