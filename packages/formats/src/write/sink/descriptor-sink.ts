import { close, fsync, write } from 'node:fs'
import { setTimeout } from 'node:timers/promises'
import { promisify } from 'node:util'
import type { Chunk } from '../encoder.js'
import type { Sink } from './sink.js'

const writeSome = /* @__PURE__ */ promisify(write)

/** Writes all of a chunk. The system may take only a part, and tells why when it is given the rest. */
async function writeAll(descriptor: number, chunk: Chunk): Promise<void> {
  const bytes = typeof chunk === 'string' ? Buffer.from(chunk) : chunk
  for (let at = 0; at < bytes.length;) {
    try {
      at += (await writeSome(descriptor, bytes, at)).bytesWritten
    } catch (error) {
      // A full pipe that another program has set not to block.
      if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') throw error
      await setTimeout(5)
    }
  }
}

/** Writes to a descriptor that the process was given, at its own position, and leaves it open. */
export function borrowedSink(descriptor: number): Sink {
  return {
    write: (chunk) => writeAll(descriptor, chunk),
    end: () => Promise.resolve(),
    abort() {},
  }
}

/**
 * Writes to a descriptor of our own, and closes it, if asked only once all is on the disk. A write
 * settles when the one before it is done, so that the next rows are made while the system is busy.
 */
export function descriptorSink(descriptor: number, mustReachDisk = false): Sink {
  let writing = Promise.resolve()
  let isAborted = false
  let closing: Promise<void> | undefined
  const closeOnce = (): Promise<void> => (closing ??= promisify(close)(descriptor))
  const checkOpen = (): void => {
    if (isAborted) throw new Error('the output was given up')
  }
  return {
    async write(chunk) {
      await writing
      checkOpen()
      writing = writeAll(descriptor, chunk)
      // The next write, or the end, meets the error.
      writing.catch(() => {})
    },
    async end() {
      await writing
      checkOpen()
      if (mustReachDisk) await (writing = promisify(fsync)(descriptor))
      checkOpen()
      await closeOnce()
    },
    abort() {
      isAborted = true
      writing.finally(closeOnce).catch(() => {})
    },
  }
}
