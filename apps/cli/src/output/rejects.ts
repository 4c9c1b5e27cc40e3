import type { KeyfoldError } from '@keyfold/core'
import {
  BlockSpool,
  createEncoder,
  formatToWrite,
  Writer,
  type Spooled,
  type TextEncoder,
} from '@keyfold/formats/internal'
import { reasonWithFlags } from '../command/spell-flags.js'
import { say, warn } from '../command/messages.js'
import { outputFile } from './output-file.js'

/** Rejects that wait go to the spool in blocks of about this many bytes. */
const BLOCK_SIZE = 256 * 1024

/** Collects bad lines and rejected records in a file or, without one, fails at the first. */
export class Rejects {
  private readonly file: { name: string; encoder: TextEncoder; writer: Writer } | undefined
  private readonly spool = new BlockSpool()
  private readonly spooled: Spooled[] = []
  private readonly waiting: Buffer[] = []
  private waitingBytes = 0
  private count = 0

  constructor(name: string | undefined) {
    if (name === undefined) return
    const onWarning = (message: string): void => warn(`${name}: ${message}`)
    // Without plugins, each format is text.
    const encoder = createEncoder({ format: formatToWrite(name), onWarning }) as TextEncoder
    this.file = { name, encoder, writer: new Writer(encoder, outputFile(name)) }
  }

  get isCollecting(): boolean {
    return this.file !== undefined
  }

  /** A step may reject any number of records without a pause, so those that wait can go to disk. */
  readonly add = (error: KeyfoldError): void => {
    if (this.file === undefined) throw error
    const { file, line, recordNumber, step, path, code, record } = error
    const content = step === undefined ? { text: record } : { record }
    const reason = reasonWithFlags(error)
    const row = { file, line, recordNumber, step, path, code, reason, ...content }
    const bytes = Buffer.from(this.file.encoder.encode([row]))
    this.count++
    if (bytes.length > 0) this.waiting.push(bytes)
    this.waitingBytes += bytes.length
    if (this.waitingBytes >= BLOCK_SIZE) this.spooled.push(this.spool.add(this.takeWaiting()))
  }

  /** Steps reject synchronously, so what they add is written between batches. */
  async flush(): Promise<void> {
    if (this.file === undefined) return
    // More may come during a write, and this loop meets them too.
    for (const read of this.spooled) await this.file.writer.writeEncoded(read())
    this.spooled.length = 0
    this.spool.clear()
    if (this.waitingBytes > 0) await this.file.writer.writeEncoded(this.takeWaiting())
  }

  async end(): Promise<void> {
    if (this.file === undefined) return
    await this.flush()
    await this.file.writer.end()
    say(
      this.count === 0 ? 'note' : 'warning',
      `${this.count} rejected, written to ${this.file.name}`,
    )
  }

  abort(): void {
    this.spool.clear()
    this.file?.writer.abort()
  }

  private takeWaiting(): Buffer {
    this.waitingBytes = 0
    return Buffer.concat(this.waiting.splice(0))
  }
}
