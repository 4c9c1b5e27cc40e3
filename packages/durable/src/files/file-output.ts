import { mkdir } from 'node:fs/promises'
import { dirname, resolve } from 'node:path'
import { badOption, inStep, readOptions, readText } from '@keyfold/core/internal'
import { encodeNdjson } from '@keyfold/formats/internal'
import type { Output, OutputWriter } from '../protocol.js'
import { asDiskError, syncFolder } from './disk.js'
import { lockFolder, type Lock } from './lock.js'
import { checkNdjsonName } from './ndjson-name.js'
import { appendRows, leaveOutput, recoverOutput } from './output-file.js'
import { readState, writeState } from './state-file.js'

interface FileOutputOptions {
  /** Rows are added to this file, as NDJSON. */
  readonly file: string
  /** The folder for the job's state. It is made if need be. */
  readonly state: string
  /** Bad lines and records are added to this file, and the run goes on. */
  readonly rejects?: string
}

/**
 * An output to a file. Rows reach the disk before the state that counts them, and a restart cuts
 * off any that the state does not count.
 *
 * @example
 * fileOutput({ file: 'hits.ndjson', rejects: 'bad.ndjson', state: 'hits.state' })
 */
export function fileOutput(options: FileOutputOptions): Output {
  inStep('fileOutput', () => {
    const given = readOptions(options, ['file', 'state', 'rejects'])
    const file = readText('file', given.file)
    checkNdjsonName(file, 'write')
    readText('state', given.state)
    if (given.rejects === undefined) return
    const rejects = readText('rejects', given.rejects)
    checkNdjsonName(rejects, 'write')
    if (resolve(rejects) === resolve(file)) throw badOption('rejects', 'needs a file of its own')
  })
  return {
    keepsRejects: options.rejects !== undefined,
    async open() {
      const lock = await takeFolder(options.state)
      try {
        return await openFiles(options, lock)
      } catch (error) {
        await lock.release()
        throw error
      }
    },
  }
}

async function takeFolder(state: string): Promise<Lock> {
  try {
    await mkdir(state, { recursive: true })
    await syncFolder(dirname(resolve(state)))
    return await lockFolder(state)
  } catch (error) {
    throw asDiskError(error, state)
  }
}

async function openFiles(options: FileOutputOptions, lock: Lock): Promise<OutputWriter<unknown>> {
  const { file, state, rejects: rejectsFile } = options
  const stored = await readState(state)
  let rows = await recoverOutput(file, state, stored.rows)
  let { rejects } = stored
  if (rejectsFile === undefined) await leaveOutput(state, rejects)
  else rejects = await recoverOutput(rejectsFile, state, rejects)
  // The state learns of a new file before any row goes there, or a restart would not cut it back.
  if (rows.path !== stored.rows?.path || rejects?.path !== stored.rejects?.path) {
    await writeState(state, lock, { rows, rejects, checkpoint: stored.checkpoint })
  }
  const encoder = encodeNdjson()
  const encode = (list: readonly unknown[]): Uint8Array[] =>
    list.length === 0 ? [] : [Buffer.from(encoder.encode(list))]
  const prepared: Uint8Array[] = []
  return {
    checkpoint: stored.checkpoint,
    prepare: (list) => void prepared.push(...encode(list)),
    async commit(commit) {
      const chunks = [...prepared.splice(0), ...encode(commit.rows)]
      rows = await appendRows(file, rows, chunks, lock.check)
      if (rejectsFile !== undefined) {
        rejects = await appendRows(rejectsFile, rejects!, encode(commit.rejects), lock.check)
      }
      await writeState(state, lock, { rows, rejects, checkpoint: commit.checkpoint })
    },
    close: lock.release,
  }
}
