import { compile } from '../codegen/compile.js'
import { badOption } from '../option/check.js'

type Read = (record: unknown) => unknown

const ADVICE = 'and steps never await; await it before or after the pipeline'

/**
 * The user's function, guarded against giving a promise. Left alone, a promise would pass for true,
 * be a key of its own, and be written as `{}`.
 */
export function refusingPromises(option: string, read: Read): Read {
  if (isAsync(read)) throw badOption(option, `is an async function, ${ADVICE}`)

  function refuse(promise: Promise<unknown>): never {
    silence(promise)
    throw badOption(option, `gave a promise, ${ADVICE}`)
  }

  const plain: Read = (record) => {
    const value = read(record)
    return value instanceof Promise ? refuse(value) : value
  }
  // One closure for all functions would be a call site that V8 cannot inline them into.
  const source = `(record) => {
    const value = read(record)
    return typeof value === 'object' && value instanceof Promise ? refuse(value) : value
  }`
  return compile<Read>(source, { read, refuse }) ?? plain
}

export function isAsync(given: unknown): boolean {
  return Object.prototype.toString.call(given) === '[object AsyncFunction]'
}

/** Nobody will await this promise. If it failed unhandled, that would hide the error that says why. */
export function silence(promise: Promise<unknown>): void {
  promise.catch(() => {})
}
