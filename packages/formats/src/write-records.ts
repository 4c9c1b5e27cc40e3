import { Writable } from 'node:stream'
import { fileURLToPath } from 'node:url'
import { expected, inStep, readFlag } from '@keyfold/core/internal'
import { formatOfName, isGzipName } from './format.js'
import { fileSink, streamSink } from './write/sink.js'
import { createEncoder, Writer, type WriteOptions } from './write/writer.js'

/** Rows that arrive while a write is under way go out together, up to this many. */
const HIGH_WATER_MARK = 1024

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

  return new Writable({
    objectMode: true,
    highWaterMark: HIGH_WATER_MARK,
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
    writev(writes, callback) {
      writer!.write(writes.map(({ chunk }): unknown => chunk)).then(() => callback(), callback)
    },
    final(callback) {
      writer!.end().then(() => {
        isFinished = true
        callback()
      }, callback)
    },
    destroy(error, callback) {
      if (!isFinished) writer?.abort()
      callback(error)
    },
  })
}
