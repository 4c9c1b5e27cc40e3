import type { Chunk } from '../encoder.js'

/** Where output goes. Each call must settle before the next. */
export interface Sink {
  /** Settles when the chunk has been taken. The chunk must not be changed afterwards. */
  write(chunk: Chunk): Promise<void>
  end(): Promise<void>
  /** Gives up, and takes back what can be. It is synchronous, so a signal handler can call it. */
  abort(): void
}
