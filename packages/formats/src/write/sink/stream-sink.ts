import { fstatSync } from 'node:fs'
import type { Writable } from 'node:stream'
import { finished } from 'node:stream/promises'
import { borrowedSink } from './descriptor-sink.js'
import type { Sink } from './sink.js'
import { EXACT } from './target.js'

/**
 * Writes to a stream, and ends it, unless it is the process's own output. `onFailure` hears at once
 * if the stream fails or closes early, as a response does when its client leaves.
 */
export function streamSink(stream: Writable, onFailure?: (error: Error) => void): Sink {
  const isStandard = stream === process.stdout || stream === process.stderr
  const { fd } = stream as { fd?: number }
  // Node's own stream for a redirected output does not notice when a write is cut short.
  if (isStandard && fd !== undefined && fstatSync(fd, EXACT).isFile()) return borrowedSink(fd)

  let failWrite: ((error: Error) => void) | undefined
  let failure: Error | undefined
  const done = finished(stream, { readable: false })
  // A stream that has closed may never call back.
  done.catch((error: Error) => {
    failure = error
    failWrite?.(error)
    onFailure?.(error)
  })
  return {
    write: (chunk) =>
      new Promise((resolve, reject) => {
        if (failure !== undefined) throw failure
        failWrite = reject
        stream.write(chunk, (error) => (error ? reject(stream.errored ?? error) : resolve()))
      }),
    async end() {
      if (isStandard) return
      stream.end()
      await done
    },
    abort() {
      if (!isStandard) stream.destroy()
    },
  }
}
