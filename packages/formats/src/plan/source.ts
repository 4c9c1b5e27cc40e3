import { stat } from 'node:fs/promises'
import { Readable } from 'node:stream'
import { isGzip, readFileChunks, readStreamChunks, unzipped } from '../bytes/chunks.js'
import { versionOf, type FileVersion } from '../bytes/file-version.js'
import { copyToDisk, type DiskCopy } from './disk-copy.js'

/** A file's path, or its bytes or text in chunks. */
export type Input = string | AsyncIterable<Uint8Array | string> | Iterable<Uint8Array | string>

/** The start of an input, unzipped. */
export interface Head {
  readonly bytes: Buffer
  /** Whether that is all of it. */
  readonly isWhole: boolean
  /** Whether no more will come, because that is all or because reading has failed. */
  readonly isLast: boolean
}

/**
 * An input whose start can be looked at before it is read. A file is simply opened again. A pipe
 * cannot be, so the bytes that were looked at are kept, and given out first.
 */
export class Source {
  /** The path of a regular file, and the version of it that is to be read. */
  file: { readonly path: string; readonly version: FileVersion } | undefined
  isGzip = false
  private readonly input: Input
  private readonly signal: AbortSignal | undefined
  private rest: AsyncGenerator<Buffer> | undefined
  private seen: Buffer[] = []
  private seenLength = 0
  private state: 'open' | 'ended' | { readonly error: unknown } = 'open'
  /** The request for the next chunk, while it is unanswered. */
  private asked: Promise<void> | undefined
  private copy: DiskCopy | undefined

  private constructor(input: Input, signal: AbortSignal | undefined) {
    this.input = input
    this.signal = signal
  }

  static async open(input: Input, signal?: AbortSignal): Promise<Source> {
    const source = new Source(input, signal)
    if (typeof input !== 'string') return source
    const stats = await stat(input)
    // Files such as those in /proc say that they are empty, and are not.
    const version = stats.isFile() && stats.size > 0 ? await versionOf(input) : undefined
    if (version !== undefined) source.file = { path: input, version }
    return source
  }

  /**
   * The first `length` bytes, however they arrive. If `patience` milliseconds pass first, it gives
   * those that have come. An error is thrown when reading gets that far, unless no byte came before it.
   */
  async head(length: number, patience = Infinity): Promise<Head> {
    const { signal } = this
    let isLate = false
    let wake = (): void => {}
    const giveUp = (): void => {
      isLate = true
      wake()
    }
    const timer = patience === Infinity ? undefined : setTimeout(giveUp, patience)
    signal?.addEventListener('abort', giveUp)
    while (this.state === 'open' && this.seenLength <= length && !isLate && !signal?.aborted) {
      await new Promise<void>((resolve) => {
        wake = resolve
        void this.askForMore().then(resolve)
      })
    }
    clearTimeout(timer)
    signal?.removeEventListener('abort', giveUp)
    signal?.throwIfAborted()
    if (typeof this.state === 'object' && this.seenLength === 0) throw this.state.error
    return {
      bytes: Buffer.concat(this.seen, Math.min(length, this.seenLength)),
      isWhole: this.state === 'ended' && this.seenLength <= length,
      isLast: this.state !== 'open' && this.seenLength <= length,
    }
  }

  /** Lets go of a file that has been looked at, so that thousands can be planned together. */
  async rewind(): Promise<void> {
    if (this.file === undefined) return
    await this.rest?.return(undefined)
    this.rest = undefined
    this.seen = []
    this.seenLength = 0
    this.state = 'open'
  }

  /** All the bytes, unzipped. Each chunk is valid only until the next is asked for. */
  async *chunks(): AsyncGenerator<Buffer> {
    while (this.seen.length > 0 || this.asked !== undefined) {
      // Each is dropped as it goes, so that the sample does not stay in memory.
      if (this.seen.length > 0) yield this.seen.shift()!
      else await this.asked
    }
    if (typeof this.state === 'object') throw this.state.error
    if (this.state === 'open') yield* (this.rest ??= unzipped(this.raw()))
  }

  /** Makes it a regular file that is not zipped, by a temporary copy if need be. */
  async toPlainFile(): Promise<NonNullable<Source['file']>> {
    if (this.file === undefined || this.isGzip) {
      this.copy = await copyToDisk(this.chunks())
      this.file = { path: this.copy.path, version: (await versionOf(this.copy.path))! }
      this.isGzip = false
    }
    await this.rewind()
    return this.file
  }

  close(): void {
    // A stalled stream would never let its generator return, so that is not waited for.
    if (this.input instanceof Readable && this.rest !== undefined) this.input.destroy()
    this.rest?.return(undefined).catch(() => {})
    this.copy?.remove()
  }

  private askForMore(): Promise<void> {
    this.rest ??= unzipped(this.raw())
    return (this.asked ??= this.rest.next().then(
      (next) => {
        this.asked = undefined
        if (next.done === true) this.state = 'ended'
        else {
          this.seen.push(Buffer.from(next.value))
          this.seenLength += next.value.length
        }
      },
      (error: unknown) => {
        this.asked = undefined
        this.state = { error }
      },
    ))
  }

  private async *raw(): AsyncGenerator<Buffer> {
    const input = this.file?.path ?? this.input
    let isFirst = true
    for await (const chunk of typeof input === 'string'
      ? readFileChunks(input, this.file?.version)
      : readStreamChunks(input)) {
      if (isFirst) this.isGzip = isGzip(chunk)
      isFirst = false
      yield chunk
    }
  }
}
