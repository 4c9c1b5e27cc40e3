import { createGzip } from 'node:zlib'
import type { Sink } from './sink.js'

/** Compresses all that it is given, on its way to another sink. */
export function gzipSink(sink: Sink): Sink {
  const zip = createGzip()
  const made: Buffer[] = []
  zip.on('data', (bytes: Buffer) => made.push(bytes))

  async function passOn(start: (done: (error?: Error | null) => void) => void): Promise<void> {
    await new Promise<void>((resolve, reject) =>
      start((error) => (error ? reject(error) : resolve())),
    )
    if (made.length > 0) await sink.write(Buffer.concat(made.splice(0)))
  }

  // The write that meets an error reports it.
  zip.on('error', () => {})
  return {
    write: (chunk) => passOn((done) => zip.write(chunk, done)),
    async end() {
      await passOn((done) => zip.once('close', () => done(zip.errored)).end())
      await sink.end()
    },
    abort() {
      zip.destroy()
      sink.abort()
    },
  }
}
