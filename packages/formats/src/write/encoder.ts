import { toJsonText } from './json-text.js'

/** Turns rows into the text of one format. */
export interface Encoder {
  /** The text that can be written for these rows now. */
  encode(rows: readonly unknown[]): string | Promise<string>
  /** The rest of the text. */
  finish(): Iterable<string> | AsyncIterable<string>
  /** Frees whatever it has on disk. */
  close?(): void
}

export function encodeNdjson(): Encoder {
  return { encode: (rows) => rows.map((row) => `${toJsonText(row)}\n`).join(''), finish: () => [] }
}

/** One list, with a row on each line. */
export function encodeJson(): Encoder {
  let count = 0
  return {
    encode: (rows) =>
      rows.map((row) => `${count++ === 0 ? '[' : ','}\n${toJsonText(row)}`).join(''),
    finish: () => [count === 0 ? '[]\n' : '\n]\n'],
  }
}
