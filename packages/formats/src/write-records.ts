import { Writable } from 'node:stream'
import { fileURLToPath } from 'node:url'
import { batchShare } from '@keyfold/core/adapter'
import { expected, inStep, readFlag } from '@keyfold/core/internal'
import { isGzipName } from './format.js'
import { createEncoder, formatToWrite, impliedFormat } from './write/create-encoder.js'
import { fileSink } from './write/sink/file-sink.js'
import { gzipSink } from './write/sink/gzip-sink.js'
import { streamSink } from './write/sink/stream-sink.js'
import type { WriteOptions } from './write/write-options.js'
import { Writer } from './write/writer.js'

/**
 * An object-mode `Writable` that writes rows in one of the formats, to a file or a stream. A file
 * is replaced only once all has been written, so a failure leaves the old one whole.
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
    const format = options.format ?? formatToWrite(name, options.plugins) ?? impliedFormat(options)
    return {
      encoder: createEncoder({ ...options, format }),
      gzip: readFlag('gzip', options.gzip ?? isGzipName(name)),
    }
  })
  let writer: Writer | undefined
  let isFinished = false

  // Rows are gathered until there are enough, or until the source pauses, and go out in one write.
  const rows: unknown[] = []
  let filled = 0
  let pause: NodeJS.Immediate | undefined
  let writing = Promise.resolve()

  function flush(): Promise<void> {
    clearImmediate(pause)
    pause = undefined
    return (writing = writing.then(() => {
      filled = 0
      return writer!.write(rows.splice(0))
    }))
  }

  const stream: Writable = new Writable({
    objectMode: true,
    construct(callback) {
      try {
        // A target that goes away ends the pipeline, even while no row is on its way.
        const sink =
          typeof destination === 'string'
            ? fileSink(destination)
            : streamSink(destination, (error) => stream.destroy(error))
        writer = new Writer(encoder, gzip ? gzipSink(sink) : sink)
      } catch (error) {
        return callback(error as Error)
      }
      callback()
    },
    write(row: unknown, _, callback) {
      rows.push(row)
      filled += batchShare(row)
      if (filled > 1) return void flush().then(() => callback(), callback)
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
  // A stream refuses `null`, which is a row like any other. It is written as a missing value is.
  const write = stream.write.bind(stream)
  stream.write = ((row, encoding, done) => write(row ?? undefined, encoding, done)) as typeof write
  return stream
}
