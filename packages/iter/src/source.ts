import { KeyfoldError } from '@keyfold/core'
import { describeValue } from '@keyfold/core/adapter'

/** As in `for await`, the promises in a list are awaited, each in its turn. */
export type AnyIterable<T> = Iterable<T | PromiseLike<T>> | AsyncIterable<T>

/** A source being read. A synchronous one answers without a promise, unless it holds one. */
export interface Source<T> {
  readonly isSync: boolean
  next(): IteratorResult<T> | Promise<IteratorResult<T>>
  /** `isStalled` says that a `next` is still unanswered. */
  close(isStalled: boolean): unknown
  /** Lets go of one that has ended by itself. */
  release?(): void
}

export function checkSource(source: unknown, step?: string): void {
  const iterable = Object(source) as object
  if (Symbol.asyncIterator in iterable || Symbol.iterator in iterable || isWebStream(iterable))
    return
  const wanted = 'an iterable or an async iterable'
  const problem =
    source === undefined
      ? `is required: ${wanted}`
      : `must be ${wanted}, got ${describeValue(source)}`
  throw new KeyfoldError('bad-option', `"source" ${problem}`, { step })
}

export function openSource<T>(source: AnyIterable<T>): Source<T> {
  const iterable = Object(source) as AnyIterable<T>
  // A stream's own iterator would not close until the stream stirred, so streams are told directly.
  if (isWebStream(iterable)) {
    const reader = iterable.getReader()
    const unlock = (): void => reader.releaseLock()
    return {
      isSync: false,
      next: () => reader.read() as Promise<IteratorResult<T>>,
      close: () => reader.cancel().finally(unlock),
      release: unlock,
    }
  }
  if (!(Symbol.asyncIterator in iterable)) return openSync(iterable[Symbol.iterator]())
  const iterator = iterable[Symbol.asyncIterator]()
  let isStarted = false
  return {
    isSync: false,
    next() {
      isStarted = true
      return iterator.next()
    },
    close(isStalled) {
      if ((isStalled || !isStarted) && isNodeStream(iterable)) iterable.destroy()
      return iterator.return?.()
    },
  }
}

function openSync<T>(iterator: Iterator<T | PromiseLike<T>>): Source<T> {
  let isOpen = true
  const close = (): unknown => {
    if (!isOpen) return undefined
    isOpen = false
    return iterator.return?.()
  }
  async function unwrap(promise: PromiseLike<T>): Promise<IteratorResult<T>> {
    try {
      return { value: await promise }
    } catch (error) {
      // The iterator does not know that its promise has failed, so it has not closed itself.
      close()
      throw error
    }
  }
  return {
    isSync: true,
    next() {
      const result = iterator.next()
      const isPromised = result.done !== true && isThenable(result.value)
      return isPromised ? unwrap(result.value as PromiseLike<T>) : (result as IteratorResult<T>)
    },
    close,
  }
}

function isThenable(value: unknown): boolean {
  return typeof (value as Partial<PromiseLike<unknown>> | null | undefined)?.then === 'function'
}

function isWebStream(source: object): source is ReadableStream<unknown> {
  return typeof (source as Partial<ReadableStream>).getReader === 'function'
}

function isNodeStream(source: object): source is { destroy(): void } {
  return 'pipe' in source && 'destroy' in source
}
