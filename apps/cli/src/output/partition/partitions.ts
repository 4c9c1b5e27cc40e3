import { once } from 'node:events'
import { Writable } from 'node:stream'
import { finished } from 'node:stream/promises'
import { getHeapStatistics } from 'node:v8'
import { fromSpec, run } from '@keyfold/core'
import { bulkOf, describe, fieldNames, MOST_BULK, suggest } from '@keyfold/core/internal'
import type { WriteOptions } from '@keyfold/formats'
import { createEncoder, recordFor } from '@keyfold/formats/internal'
import { toPartitions } from '@keyfold/node'
import { wrongCall } from '../../command/exit.js'
import type { PartitionFlags } from '../../command/flags.js'
import { say, warn } from '../../command/messages.js'
import type { RowWriter } from '../row-writer.js'
import { destinationOf, identityOfInput } from '../same-files.js'
import { FileNames } from './file-names.js'
import { KeyFiles, makeFolderFor, type KeyFile } from './key-files.js'

/**
 * Rows gather until there is about this bulk for each key, so that a key's rows are handled together,
 * but never until they fill more than a sixteenth of the heap. A unit of bulk is up to 64 bytes.
 */
const BULK_FOR_A_KEY = 256
const MOST_GATHERED = getHeapStatistics().heap_size_limit / 16 / 64

/** Writes each row to the file of its key. */
export function openPartitions(flags: PartitionFlags, options: WriteOptions): RowWriter {
  if (options.format === 'table') throw wrongCall('partition writes files of records, not tables')
  // A wrong option should fail before any row is read.
  createEncoder(options).close?.()
  const onWarning = warnOfEachKindOnce()
  const files = new KeyFiles(() => createEncoder({ ...options, onWarning }))
  const names = new FileNames(flags.pattern, flags.by)
  const inUse = new Set(flags.inputs.map(identityOfInput))
  if (flags.rejects !== undefined) inUse.add(destinationOf(flags.rejects).identity)
  const selection = flags.select && fromSpec([{ select: flags.select }])
  const alwaysMissing = new Set(flags.by)
  const gathered = new Map<KeyFile, unknown[]>()
  let bulk = 0
  let firstRow: unknown

  function open(key: readonly unknown[]): Writable {
    for (const [index, path] of flags.by.entries())
      if (key[index] !== null) alwaysMissing.delete(path)
    const { name, isNumbered } = names.claim(key)
    if (isNumbered)
      onWarning(`keys that would share a file are kept apart by a number, as in ${describe(name)}`)
    makeFolderFor(name)
    const { identity } = destinationOf(name)
    if (identity !== undefined && inUse.has(identity))
      throw wrongCall(
        `${name}: this run uses that file, so no key may replace it; choose another -o`,
      )
    const file = files.add(name)
    return new Writable({
      objectMode: true,
      write(row, _, done) {
        if (gathered.has(file)) gathered.get(file)!.push(row)
        else gathered.set(file, [row])
        done()
      },
    })
  }

  async function passOn(): Promise<void> {
    const batches = [...gathered]
    gathered.clear()
    bulk = 0
    for (const [file, rows] of batches)
      await files.write(file, selection ? run(rows, selection) : rows)
  }

  // Its writables hold no descriptor, so all can stay open.
  const router = toPartitions({
    by: flags.by,
    open,
    maxOpen: Number.MAX_SAFE_INTEGER,
  })
  const routed = finished(router)
  routed.catch(() => {})

  return {
    async write(rows) {
      firstRow ??= rows[0]
      for (const row of rows) {
        if (router.errored) throw router.errored
        if (!router.write(row)) await once(router, 'drain')
        bulk += bulkOf(row)
        if (bulk >= Math.min(MOST_GATHERED, MOST_BULK + BULK_FOR_A_KEY * files.size)) await passOn()
      }
    },
    async end() {
      router.end()
      await routed
      await passOn()
      await files.end()
      for (const path of files.size === 0 ? [] : alwaysMissing) {
        const hint = suggest(
          path,
          fieldNames(recordFor(firstRow)).filter((name) => name !== path),
        )
        warn(`partition: the path ${describe(path)} has no value in any record${hint}`)
      }
      say('note', `${files.size} ${files.size === 1 ? 'file' : 'files'} written`)
    },
    abort() {
      router.destroy()
      files.abort()
    },
  }
}

/** Ten thousand files should not give ten thousand warnings that differ only in their example. */
function warnOfEachKindOnce(): (message: string) => void {
  const kinds = new Set<string>()
  return (message) => {
    const kind = message.replace(/".*"/s, '')
    if (!kinds.has(kind)) warn(message)
    kinds.add(kind)
  }
}
