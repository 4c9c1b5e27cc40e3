import type { KeyfoldError } from '@keyfold/core'
import { inWords, toListener, toWarn, type Spell } from '@keyfold/core/internal'
import {
  BlockSpool,
  createEncoder,
  formatToWrite,
  inFile,
  outputSink,
  Writer,
  type SinkHooks,
} from '@keyfold/formats/internal'

/** Rejects that wait go to the spool in blocks of about this many bytes. */
const BLOCK_SIZE = 256 * 1024

/** What the program that runs a job adds to the writing of its rejects. */
export interface RejectHooks extends SinkHooks {
  readonly onWarning: (message: string) => void
  /** How it names the options in an error's reason. */
  readonly spell: (error: KeyfoldError) => Spell
  /** Told how many rejects, or how many files of a partition, were written. */
  readonly onWritten: (what: 'rejects' | 'files', count: number) => void
}

/** Collects bad lines and rejected records in a file. */
export class RejectFile {
  private readonly encoder: ReturnType<typeof createEncoder>
  private readonly writer: Writer
  private readonly spool = new BlockSpool()
  private readonly spooled: (() => Buffer)[] = []
  private readonly waiting: Buffer[] = []
  private waitingBytes = 0
  private count = 0

  constructor(
    file: string,
    private readonly hooks: RejectHooks,
  ) {
    const onWarning = toListener(inFile(file, toWarn(hooks.onWarning)))
    this.encoder = createEncoder({ format: formatToWrite(file), onWarning })
    this.writer = new Writer(this.encoder, outputSink(file, hooks))
  }

  /** A step may reject any number of records without a pause, so those that wait can go to disk. */
  readonly add = (error: KeyfoldError): void => {
    const { file, line, recordNumber, step, path, code, record } = error
    const content = step === undefined ? { text: record } : { record }
    const reason = inWords(error.wording, this.hooks.spell(error))
    const place = error.row === undefined ? { file, line } : { file, row: error.row }
    const row = { ...place, recordNumber, step, path, code, reason, ...content }
    // Without plugins, each format is text, and never waits.
    const bytes = Buffer.from(this.encoder.encode([row]) as Uint8Array)
    this.count++
    if (bytes.length > 0) this.waiting.push(bytes)
    this.waitingBytes += bytes.length
    if (this.waitingBytes >= BLOCK_SIZE) this.spooled.push(this.spool.add(this.takeWaiting()))
  }

  /** Steps reject synchronously, so what they add is written between batches. */
  async flush(): Promise<void> {
    // More may come during a write, and this loop meets them too.
    for (const read of this.spooled) await this.writer.writeEncoded(read())
    this.spooled.length = 0
    this.spool.clear()
    if (this.waitingBytes > 0) await this.writer.writeEncoded(this.takeWaiting())
  }

  async end(): Promise<void> {
    await this.flush()
    await this.writer.end()
    this.hooks.onWritten('rejects', this.count)
  }

  abort(): void {
    this.spool.clear()
    this.writer.abort()
  }

  private takeWaiting(): Buffer {
    this.waitingBytes = 0
    return Buffer.concat(this.waiting.splice(0))
  }
}
