import { mkdirSync } from 'node:fs'
import { dirname } from 'node:path'
import { Writable } from 'node:stream'
import { once } from 'node:events'
import { finished } from 'node:stream/promises'
import { fromSpec, run } from '@keyfold/core'
import { bulkOf, describe, deserialize, MOST_BULK, serialize } from '@keyfold/core/internal'
import type { WriteOptions } from '@keyfold/formats'
import {
  asFileError,
  BlockSpool,
  createEncoder,
  Writer,
  type Spooled,
} from '@keyfold/formats/internal'
import { toPartitions } from '@keyfold/node'
import { wrongCall } from '../../command/exit.js'
import type { PartitionFlags } from '../../command/flags.js'
import { say, warn } from '../messages.js'
import { openFile } from '../output-file.js'
import type { RowWriter } from '../row-writer.js'
import { destinationOf, identityOfInput } from '../same-files.js'
import { FileNames } from './file-names.js'

/** So many keys have their files open during the run. Each takes up to two descriptors. */
const MOST_OPEN = 32

/** Rows gather up to this bulk, some tens of megabytes, so that each key's are handled together. */
const MOST_GATHERED = 16 * MOST_BULK

/** The file of one key. Without a writer, its rows wait in the spool until the end. */
interface Part {
  readonly name: string
  readonly rows: unknown[]
  readonly spooled: Spooled[]
  writer: Writer | undefined
}

/**
 * Writes a file for each key. Each file is opened once, so it can have any format, and is replaced
 * only when it is whole. The files of later keys are written one by one at the end.
 */
export function openPartitions(flags: PartitionFlags, options: WriteOptions): RowWriter {
  if (options.format === 'table') throw wrongCall('partition writes files of records, not tables')
  const names = new FileNames(flags.pattern, flags.by)
  const kept = new Set(flags.inputs.map(identityOfInput))
  if (flags.rejects !== undefined) kept.add(destinationOf(flags.rejects).identity)
  const selection = flags.select && fromSpec([{ select: flags.select }])
  const warnings = new Set<string>()
  const spool = new BlockSpool()
  const parts: Part[] = []
  const filled: Part[] = []
  let gathered = 0

  /** Says each kind of thing once, and not for every file. */
  function onWarning(message: string): void {
    const kind = message.replace(/".*"/s, '')
    if (!warnings.has(kind)) warn(message)
    warnings.add(kind)
  }

  function openWriter(name: string): Writer {
    return new Writer(createEncoder({ ...options, onWarning }), openFile(name))
  }

  function addPart(key: readonly unknown[]): Writable {
    const { name, isNumbered } = names.claim(key)
    if (isNumbered)
      onWarning(`keys that would share a file are kept apart by a number, as in ${describe(name)}`)
    makeFolder(dirname(name))
    if (kept.has(destinationOf(name).identity))
      throw wrongCall(
        `${name}: this run uses that file, so no key may replace it; choose another -o`,
      )
    const writer = parts.length < MOST_OPEN ? openWriter(name) : undefined
    const part: Part = { name, rows: [], spooled: [], writer }
    parts.push(part)
    return new Writable({
      objectMode: true,
      write(row, _, done) {
        if (part.rows.push(row) === 1) filled.push(part)
        done()
      },
    })
  }

  async function passOn(): Promise<void> {
    gathered = 0
    for (const part of filled.splice(0)) {
      const whole = part.rows.splice(0)
      const rows = selection ? run(whole, selection) : whole
      if (part.writer !== undefined) await part.writer.write(rows)
      else part.spooled.push(spool.add(Buffer.from(serialize(rows))))
    }
  }

  // A wrong option should fail before any row is read.
  createEncoder(options).close?.()
  // Its writables hold no descriptor, so all can stay open.
  const router = toPartitions({
    by: flags.by,
    open: (key) => addPart(key as unknown[]),
    maxOpen: Number.MAX_SAFE_INTEGER,
  })
  const routed = finished(router)
  routed.catch(() => {})

  return {
    async write(rows) {
      for (const row of rows) {
        gathered += bulkOf(row)
        if (router.errored) throw router.errored
        if (!router.write(row)) await once(router, 'drain')
        if (gathered >= MOST_GATHERED) await passOn()
      }
    },
    async end() {
      router.end()
      await routed
      await passOn()
      for (const part of parts) {
        part.writer ??= openWriter(part.name)
        for (const read of part.spooled)
          await part.writer.write(deserialize(read().toString()) as unknown[])
        await part.writer.end()
        part.writer = undefined
      }
      spool.clear()
      say('note', `${parts.length} ${parts.length === 1 ? 'file' : 'files'} written`)
    },
    abort() {
      router.destroy()
      spool.clear()
      for (const { writer } of parts) writer?.abort()
    },
  }
}

function makeFolder(folder: string): void {
  try {
    mkdirSync(folder, { recursive: true })
  } catch (error) {
    throw asFileError(error, 'write', folder)
  }
}
