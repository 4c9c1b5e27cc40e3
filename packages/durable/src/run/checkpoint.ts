import { KeyfoldError, type Snapshot } from '@keyfold/core'
import { describe } from '@keyfold/core/internal'
import { digest } from '../digest.js'
import type { Offsets } from '../protocol.js'

/** All that a restart needs. */
export interface Checkpoint {
  readonly name: string
  readonly offsets: Offsets
  readonly counts: Counts
  readonly snapshot: Snapshot
}

export interface Counts {
  read: number
  written: number
  rejected: number
}

const FORMAT = 'keyfold-checkpoint'
const VERSION = 1

/**
 * Three lines: a signature, the rest as JSON, and the snapshot's state. That is JSON already, and
 * may be large, so it is not quoted again. It has the snapshot's own checksum.
 */
export function writeCheckpoint({ snapshot, ...rest }: Checkpoint): string {
  const { state, ...about } = snapshot
  const header = JSON.stringify({ ...rest, snapshot: about })
  return `${signatureOf(header)}\n${header}\n${state}`
}

export function readCheckpoint(text: string, name: string): Checkpoint {
  const [signature = '', header = '', state = ''] = text.split('\n')
  const [format, version] = signature.split(' ')
  if (format === FORMAT && Number(version) > VERSION) {
    throw unusable(name, 'was written by a later release of Keyfold')
  }
  if (signature !== signatureOf(header)) throw unusable(name, 'is damaged')
  const checkpoint = JSON.parse(header) as Checkpoint
  if (checkpoint.name !== name) {
    throw unusable(name, `belongs to the job ${describe(checkpoint.name)}`)
  }
  return { ...checkpoint, snapshot: { ...checkpoint.snapshot, state } }
}

function signatureOf(header: string): string {
  return `${FORMAT} ${VERSION} ${digest(header)}`
}

function unusable(name: string, problem: string): KeyfoldError {
  const reason = `cannot resume ${describe(name)}: the stored state ${problem}, and is left as it is`
  return new KeyfoldError('bad-snapshot', reason)
}
