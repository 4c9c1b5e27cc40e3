import { randomUUID } from 'node:crypto'
import {
  closeSync,
  createWriteStream,
  fchmodSync,
  fsyncSync,
  openSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
} from 'node:fs'
import { basename, dirname, join } from 'node:path'
import type { Writable } from 'node:stream'
import { finished, pipeline } from 'node:stream/promises'
import { createGzip } from 'node:zlib'
import { asFileError } from '../file-error.js'

/** Where text goes. */
export interface Sink {
  /** Settles when the text has been taken. */
  write(text: string): Promise<void>
  end(): Promise<void>
  /** Gives up, and takes back what can be. It is synchronous, so a signal handler can call it. */
  abort(): void
}

/** Writes to a stream, and ends it, unless it is the process's own output. */
export function streamSink(stream: Writable, gzip: boolean): Sink {
  const isOwn = stream !== process.stdout && stream !== process.stderr
  const zip = gzip ? createGzip() : undefined
  const head = zip ?? stream
  const done = zip ? pipeline(zip, stream, { end: isOwn }) : finished(stream, { readable: false })
  // Errors are reported by the write or the end that meets them.
  done.catch(() => {})
  return {
    write: (text) =>
      new Promise((resolve, reject) => {
        head.write(text, (error) => (error ? reject(stream.errored ?? error) : resolve()))
      }),
    async end() {
      if (!isOwn && !gzip) return
      head.end()
      await done
    },
    abort() {
      if (isOwn) stream.destroy()
    },
  }
}

/**
 * Writes a temporary file beside the target, and renames it at the end. Until then the old file is
 * whole, so a failure costs nothing, and the output may be the input.
 */
export function fileSink(path: string, gzip: boolean): Sink {
  const fail = (error: unknown): never => {
    throw asFileError(error, 'write', path)
  }
  let sink: Sink
  try {
    sink = openFile(path, gzip)
  } catch (error) {
    return fail(error)
  }
  return {
    write: (text) => sink.write(text).catch(fail),
    end: () => sink.end().catch(fail),
    abort: () => sink.abort(),
  }
}

function openFile(path: string, gzip: boolean): Sink {
  const existing = statSync(path, { throwIfNoEntry: false })
  // A device or a pipe cannot be replaced, and a folder should fail now.
  if (existing?.isFile() === false)
    return streamSink(createWriteStream('', { fd: openSync(path, 'w') }), gzip)

  const target = existing === undefined ? path : realpathSync(path)
  const temporary = join(dirname(target), `.${basename(target).slice(0, 100)}.${randomUUID()}.tmp`)
  const fd = openSync(temporary, 'wx', existing?.mode)
  if (existing !== undefined) fchmodSync(fd, existing.mode)
  const sink = streamSink(createWriteStream('', { fd }), gzip)
  return {
    write: (text) => sink.write(text),
    async end() {
      await sink.end()
      flushToDisk(temporary)
      renameSync(temporary, target)
    },
    abort() {
      sink.abort()
      rmSync(temporary, { force: true })
    },
  }
}

/** Without this, a power cut soon after the rename could leave neither the old content nor the new. */
function flushToDisk(path: string): void {
  const fd = openSync(path, process.platform === 'win32' ? 'r+' : 'r')
  try {
    fsyncSync(fd)
  } finally {
    closeSync(fd)
  }
}
