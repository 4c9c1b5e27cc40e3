import type { KeyfoldError } from '@keyfold/core'
import { createEncoder, formatOfName, Writer } from '@keyfold/formats/internal'
import { say } from './messages.js'
import { outputFile } from './output-file.js'

/** Collects bad lines and rejected records in a file or, without one, fails at the first. */
export class Rejects {
  private readonly writer: Writer | undefined
  private readonly waiting: unknown[] = []
  private count = 0
  private readonly file: string | undefined

  constructor(file: string | undefined) {
    this.file = file
    if (file !== undefined)
      this.writer = new Writer(createEncoder({ format: formatOfName(file) }), outputFile(file))
  }

  get isCollecting(): boolean {
    return this.writer !== undefined
  }

  readonly add = (error: KeyfoldError): void => {
    if (!this.isCollecting) throw error
    const { file, line, recordNumber, step, path, code, reason, record } = error
    const content = step === undefined ? { text: record } : { record }
    this.waiting.push({ file, line, recordNumber, step, path, code, reason, ...content })
    this.count++
  }

  /** Steps reject synchronously, so what they add is written between batches. */
  async flush(): Promise<void> {
    if (this.waiting.length > 0) await this.writer?.write(this.waiting.splice(0))
  }

  async end(): Promise<void> {
    await this.flush()
    await this.writer?.end()
    if (this.isCollecting)
      say(this.count === 0 ? 'note' : 'warning', `${this.count} rejected, written to ${this.file}`)
  }

  abort(): void {
    this.writer?.abort()
  }
}
