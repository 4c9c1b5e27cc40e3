import type { CsvBlock } from './csv/blocks.js'
import type { Chunk, Encoder } from './encoder.js'
import type { Sink } from './sink/sink.js'

/** Rows in batches, through an encoder, to a sink. Each call must settle before the next. */
export class Writer {
  private readonly encoder: Encoder
  private readonly sink: Sink
  private isStarted = false
  private isClosed = false

  constructor(encoder: Encoder, sink: Sink) {
    this.encoder = encoder
    this.sink = sink
  }

  async write(rows: readonly unknown[]): Promise<void> {
    if (rows.length > 0 && !this.isClosed) await this.writeEncoded(await this.encoder.encode(rows))
  }

  /** Writes what has been encoded elsewhere, such as on a thread. */
  async writeEncoded(piece: Chunk | CsvBlock): Promise<void> {
    await this.start()
    if (typeof piece !== 'string' && 'columns' in piece) this.encoder.addBlock!(piece)
    else if (piece.length > 0) await this.sink.write(piece)
  }

  async end(): Promise<void> {
    await this.start()
    for await (const chunk of this.encoder.finish()) await this.writeEncoded(chunk)
    this.closeEncoder()
    await this.sink.end()
  }

  abort(): void {
    this.closeEncoder()
    this.sink.abort()
  }

  private async start(): Promise<void> {
    if (this.isStarted) return
    this.isStarted = true
    await this.writeEncoded(this.encoder.start?.() ?? '')
  }

  private closeEncoder(): void {
    if (!this.isClosed) this.encoder.close?.()
    this.isClosed = true
  }
}
