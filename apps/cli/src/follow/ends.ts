import { resolve } from 'node:path'
import { KeyfoldError } from '@keyfold/core'
import { locate } from '@keyfold/core/internal'
import { fileLog, fileOutput, redisLog, redisOutput, type Log, type Output } from '@keyfold/durable'
import { identityOfInput } from '@keyfold/jobs/internal'
import { wrongCall } from '../command/exit.js'
import type { FollowFlags } from './flags.js'

/** The log and the output that a call asks for. Files and streams may be mixed. */
export function endsOf(
  files: readonly string[],
  sources: readonly string[],
  flags: FollowFlags,
): { log: Log; output: Output } {
  const { stream = [], toStream, rejectsStream } = flags
  if (flags.redis !== undefined && stream.length === 0 && toStream === undefined) {
    throw wrongCall('--redis needs --stream or --to-stream')
  }
  const ends = asCommand(() => ({ log: logOf(files, flags), output: outputOf(flags) }))
  const identity = (file: string): string => identityOfInput(file) ?? resolve(file)
  const written = [flags.output ?? [], flags.rejects ?? []].flat()
  checkApart([...files, ...sources].map(identity), written.map(identity), '-o and --rejects')
  checkApart(
    stream,
    [toStream ?? [], rejectsStream ?? []].flat(),
    '--to-stream and --rejects-stream',
  )
  return ends
}

/** An error must not name a function of the library, which the user has not called. */
function asCommand<Result>(build: () => Result): Result {
  try {
    return build()
  } catch (error) {
    throw error instanceof KeyfoldError ? locate(error, { step: undefined }) : error
  }
}

function logOf(files: readonly string[], flags: FollowFlags): Log {
  const { stream: streams, encoding, maxRecordSize, maxDepth } = flags
  if (files.length > 0 === (streams !== undefined)) {
    throw wrongCall('follow reads either files, or the streams that --stream names')
  }
  if (files.includes('-')) {
    throw wrongCall('follow needs files: standard input cannot be read again after a crash')
  }
  if (streams === undefined) return fileLog(files, { encoding, maxRecordSize, maxDepth })
  if ((encoding ?? maxRecordSize ?? maxDepth) !== undefined) {
    throw wrongCall('--encoding, --max-record-size and --max-depth are for files')
  }
  return redisLog({ redis: redisOf(flags, '--stream'), streams })
}

function outputOf(flags: FollowFlags): Output {
  const { output: file, state, rejects, toStream: stream, rejectsStream } = flags
  if (stream !== undefined) {
    if ((file ?? state ?? rejects) !== undefined) {
      throw wrongCall(
        '--to-stream commits rows, rejects and state in Redis, so -o, --state and --rejects cannot go with it; use --rejects-stream',
      )
    }
    if (flags.name === undefined) throw wrongCall("--to-stream needs --name, for the job's state")
    return redisOutput({ redis: redisOf(flags, '--to-stream'), stream, rejectsStream })
  }
  if (file === undefined || file === '-' || state === undefined) {
    throw wrongCall('follow needs -o FILE and --state DIR, or else --to-stream and --name')
  }
  if (rejectsStream !== undefined) {
    throw wrongCall('--rejects-stream needs --to-stream; with -o, use --rejects')
  }
  return fileOutput({ file, state, rejects })
}

function redisOf({ redis }: FollowFlags, flag: string): string {
  if (redis === undefined) throw wrongCall(`${flag} needs --redis`)
  return redis
}

function checkApart(read: readonly string[], written: readonly string[], flags: string): void {
  const isShared = (name: string, index: number): boolean =>
    read.includes(name) || written.indexOf(name) !== index
  if (written.some(isShared)) {
    throw wrongCall(`${flags} must differ from each other, and from all that is read`)
  }
}
