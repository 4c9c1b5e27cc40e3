import { KeyfoldError } from '@keyfold/core'

/** Fails unless something that holds in every sound file holds in this one. */
export function check(isSound: unknown, fault: string): asserts isSound {
  if (!isSound) throw new Error(fault)
}

/** Whether a number from the file is a whole one from 0 to `most`. */
export function isCount(value: unknown, most: number): value is number {
  return Number.isInteger(value) && (value as number) >= 0 && (value as number) <= most
}

/** Whatever a decoder throws on bad bytes, as an error that says in which part they are. */
export function asDamage(error: unknown, part: string): KeyfoldError {
  if (error instanceof KeyfoldError) return error
  const isPlain = error instanceof Error && error.constructor === Error
  const fault = isPlain ? error.message : 'its bytes do not add up'
  return new KeyfoldError('bad-file', `it is damaged in ${part} (${fault})`, { cause: error })
}
