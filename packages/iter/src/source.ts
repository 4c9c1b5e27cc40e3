import { expected } from '@keyfold/core/internal'

export type AnyIterable<T> = Iterable<T> | AsyncIterable<T>

/** A source being read. A synchronous one answers without a promise. */
export interface Source<T> {
  readonly isSync: boolean
  next(): IteratorResult<T> | Promise<IteratorResult<T>>
  /** `isStalled` says that a `next` is still unanswered. */
  close(isStalled: boolean): unknown
  /** Lets go of one that has ended by itself. */
  release?(): void
}

export function checkSource(source: unknown): void {
  const iterable = Object(source) as object
  if (!(Symbol.asyncIterator in iterable || Symbol.iterator in iterable || isWebStream(iterable))) {
    throw expected('source', 'an iterable or an async iterable', source)
  }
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
  const isSync = !(Symbol.asyncIterator in iterable)
  const iterator = isSync ? iterable[Symbol.iterator]() : iterable[Symbol.asyncIterator]()
  let isStarted = false
  return {
    isSync,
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

function isWebStream(source: object): source is ReadableStream<unknown> {
  return typeof (source as Partial<ReadableStream>).getReader === 'function'
}

function isNodeStream(source: object): source is { destroy(): void } {
  return 'pipe' in source && 'destroy' in source
}
