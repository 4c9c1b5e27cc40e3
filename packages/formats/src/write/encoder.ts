import type { CsvBlock } from './csv/blocks.js'

/** A piece of output. Text is written as UTF-8. */
export type Chunk = string | Uint8Array

/** Turns rows into the bytes of one format. */
export interface Encoder {
  /** What comes before the first row, or is all there is if there are none. */
  start?(): Chunk
  /** What can be written for these rows at once. */
  encode(rows: readonly unknown[]): Chunk | Promise<Chunk>
  /** CSV with all columns: takes lines that were made elsewhere, in their turn among the rows. */
  addBlock?(block: CsvBlock): void
  /** The rest. */
  finish(): Iterable<Chunk> | AsyncIterable<Chunk>
  /** Frees whatever it has on disk. */
  close?(): void
}

/** The encoder of a text format, which never waits. */
export interface TextEncoder extends Encoder {
  encode(rows: readonly unknown[]): Chunk
}
