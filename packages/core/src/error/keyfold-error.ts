import { inWords, type Wording } from './wording.js'

/** The kind of a {@link KeyfoldError}. Later releases may add kinds. */
export type ErrorCode =
  | 'wrong-type'
  | 'conflict'
  | 'missing'
  | 'invalid'
  | 'late'
  | 'too-large'
  | 'malformed'
  | 'thrown'
  | 'bad-option'
  | 'bad-path'
  | 'bad-snapshot'
  | 'bad-file'
  | 'bad-state'
  | 'out-of-memory'
  | 'storage'
  | 'cluster'

/** These concern one record. With `onReject`, the run goes on after them. */
const REJECT_CODES: readonly ErrorCode[] = [
  'wrong-type',
  'conflict',
  'missing',
  'invalid',
  'late',
  'too-large',
  'malformed',
  'thrown',
]

/** Where an error arose, as far as that is known. */
export interface ErrorDetails {
  readonly step?: string
  /** The record as the step received it. */
  readonly record?: unknown
  /** Counts the source's records from 1. Absent for rows that a step emitted after the last one. */
  readonly recordNumber?: number
  readonly path?: string
  readonly file?: string
  readonly line?: number
  /** The row of a sheet, which has no lines. */
  readonly row?: number
  readonly cause?: unknown
}

const BRAND = 'keyfold.error'

/** The error for a wrong option, a bad record or a run that cannot go on. */
export class KeyfoldError extends Error {
  override readonly name = 'KeyfoldError'
  readonly code: ErrorCode
  /** The message without the place. */
  readonly reason: string
  declare readonly step?: string
  declare readonly record?: unknown
  declare readonly recordNumber?: number
  declare readonly path?: string
  declare readonly file?: string
  declare readonly line?: number
  declare readonly row?: number
  /** The reason as data. An error from an earlier release's copy of this class lacks it. @internal */
  declare readonly wording: Wording

  constructor(code: ErrorCode, reason: string, details?: ErrorDetails)
  /** @internal */
  constructor(code: ErrorCode, wording: Wording, details?: ErrorDetails)
  constructor(code: ErrorCode, wording: Wording, details: ErrorDetails = {}) {
    const reason = Array.isArray(wording) ? inWords(wording) : (wording as string)
    const { cause, ...place } = details
    super(describePlace(place) + reason, cause === undefined ? undefined : { cause })
    this.code = code
    this.reason = reason
    Object.assign(this, Object.fromEntries(Object.entries(place).filter(isKnown)))
    Object.defineProperties(this, {
      wording: { value: wording },
      [Symbol.for(BRAND)]: { value: true },
    })
  }

  /** A program that mixes `import` and `require` loads this class twice; either knows both. */
  static override [Symbol.hasInstance](value: unknown): boolean {
    if (this !== KeyfoldError) return Function.prototype[Symbol.hasInstance].call(this, value)
    return typeof value === 'object' && value !== null && Symbol.for(BRAND) in value
  }
}

function isKnown([, value]: [string, unknown]): boolean {
  return value !== undefined
}

export function describePlace({ file, line, row, step, recordNumber, path }: ErrorDetails): string {
  const parts = [
    file,
    line === undefined ? undefined : `line ${line}`,
    row === undefined ? undefined : `row ${row}`,
    step,
    recordNumber === undefined ? undefined : `record ${recordNumber}`,
    path === undefined ? undefined : `at ${path}`,
  ].filter((part) => part !== undefined)
  return parts.length === 0 ? '' : `${parts.join(', ')}: `
}

/** Whether the error concerns one record only. */
export function isReject(error: KeyfoldError): boolean {
  return REJECT_CODES.includes(error.code)
}

/** What is known of the error's place and cause. */
export function detailsOf(error: KeyfoldError): ErrorDetails {
  const { step, record, recordNumber, path, file, line, row, cause } = error
  return { step, record, recordNumber, path, file, line, row, cause }
}

/** The same error with more known about its place. Anything else thrown becomes its `cause`. */
export function locate(thrown: unknown, details: ErrorDetails): KeyfoldError {
  return thrown instanceof KeyfoldError
    ? new KeyfoldError(thrown.code, thrown.wording ?? thrown.reason, {
        ...detailsOf(thrown),
        ...details,
      })
    : new KeyfoldError('thrown', messageOf(thrown), { cause: thrown, ...details })
}

/** The same error with other words. */
export function reword(error: KeyfoldError, wording: Wording): KeyfoldError {
  return new KeyfoldError(error.code, wording, detailsOf(error))
}

/** The message of whatever was thrown. */
export function messageOf(thrown: unknown): string {
  if (thrown instanceof Error) return thrown.message
  return typeof thrown === 'string' ? thrown : 'a value that is not an Error was thrown'
}
