import { Readable } from 'node:stream'
import { fileURLToPath } from 'node:url'
import { expected, inStep, isObject, locate } from '@keyfold/core/internal'
import { asFileError } from './file-error.js'
import type { Batch } from './parser.js'
import { planInputs } from './plan/plan-inputs.js'
import { Reader } from './plan/reader.js'
import type { Input } from './plan/source.js'
import { readSettings, type ReadOptions } from './read-options.js'
import { inFile, warnOfEachOnce } from './warnings.js'

/** A file's path or URL, or its bytes or text in chunks, as any stream gives them. */
export type RecordSource = Input | URL

/** An object-mode `Readable` that knows the type of its records. */
export interface RecordStream<T> extends Readable {
  [Symbol.asyncIterator](): NodeJS.AsyncIterator<T>
}

/**
 * Streams the records of a CSV, TSV, NDJSON or JSON file, gzipped or not. `T` is your word for what
 * the file holds; `validate` is how to check it. A `null` record travels as `undefined`.
 *
 * @example
 * await pipeline(readRecords('orders.csv'), toTransform(step), writeRecords('totals.ndjson'))
 */
export function readRecords<T = unknown>(
  source: RecordSource,
  options: ReadOptions = {},
): RecordStream<T> {
  const batches = openBatches('readRecords', source, options)
  let batch: unknown[] = []
  let position = 0
  // Handing over a whole batch would lose its records if an error came before they were read.
  const stream: Readable = new Readable({
    objectMode: true,
    highWaterMark: 0,
    read() {
      if (position < batch.length) return void stream.push(batch[position++] ?? undefined)
      batches.next().then(
        (next) => {
          if (next.done === true) return void stream.push(null)
          ;[batch, position] = [next.value, 1]
          stream.push(batch[0] ?? undefined)
        },
        (error: Error) => stream.destroy(error),
      )
    },
    destroy(error, callback) {
      // A stalled stream would never let the generator return.
      if (source instanceof Readable) source.destroy()
      batches.return().catch(() => {})
      callback(error)
    },
  })
  return stream
}

/**
 * Like {@link readRecords}, in arrays, which is faster: it pairs with `iterateBatches`.
 *
 * @example
 * iterateBatches(readBatches('orders.csv', { onlyFor: step }), step)
 */
export function readBatches<T = unknown>(
  source: RecordSource,
  options: ReadOptions = {},
): AsyncGenerator<T[], void, undefined> {
  return openBatches('readBatches', source, options) as AsyncGenerator<T[], void, undefined>
}

function openBatches(
  caller: string,
  source: RecordSource,
  options: ReadOptions,
): AsyncGenerator<unknown[], void, undefined> {
  const settings = inStep(caller, () => {
    if (typeof source !== 'string' && !isObject(source))
      throw expected('source', 'a path or a stream', source)
    return readSettings(options)
  })
  const input =
    source instanceof URL ? fileURLToPath(source) : source instanceof Uint8Array ? [source] : source
  const file = typeof input === 'string' ? input : undefined
  const warn = warnOfEachOnce(options.onWarning)

  async function* located(): AsyncGenerator<Batch> {
    const { plugins = [] } = options
    const planned = await planInputs([{ input, name: file }], {
      settings,
      plugins,
      warn,
      isLive: true,
    })
    const { split, source } = planned[0]!
    try {
      yield* new Reader(split, {
        settings,
        plugins,
        source,
        warn: inFile(file, warn),
      })
    } catch (error) {
      throw asFileError(error, 'read', file)
    } finally {
      source.close()
    }
  }

  return (async function* () {
    for await (const { records, bad } of located()) {
      if (records.length > 0) yield records
      if (bad === undefined) continue
      const error = locate(bad, { file })
      if (options.onReject === undefined) throw error
      options.onReject(error, error.record as string)
    }
  })()
}
