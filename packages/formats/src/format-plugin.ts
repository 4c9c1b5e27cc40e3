import type { FileOptions } from './file-options.js'

/** A regular file on disk. A pipe, or a gzipped file, has been copied to one. */
export interface FormatFile {
  readonly path: string
  readonly size: number
  readonly options: FileOptions
  /**
   * Tells the user of a guess or a loss. Each text is shown once for each file. `advice` has options
   * that settle it: they are put after the text, and the command shows them as its flags.
   */
  readonly warn: (text: string, advice?: FileOptions) => void
  /**
   * For `read`: set if the job writes this same format, and only columns that no step wrote. The values
   * then reach no program, and may be given in whichever form keeps the most of them.
   */
  readonly isWrittenBack?: boolean
}

/** A part of a file that can be read by itself, such as a row group. */
export interface FormatSection<Place> {
  /** Plain data that tells `read` which part is meant, and all else that it needs to know. */
  readonly place: Place
  readonly bytes: number
}

/** What one look at a file shows. */
export interface FormatSurvey<Place> {
  /** The names of its top-level fields, in order, if all records have the same. */
  readonly columns?: readonly string[]
  /**
   * For each of those columns, its type, as plain data that only this plugin needs to understand, or
   * `undefined`. Where a job writes the same format, the types come back in `FormatWriting.types`.
   */
  readonly types?: readonly unknown[]
  /** In the order of their records. Threads and clusters share them out. */
  readonly sections: readonly FormatSection<Place>[]
}

/** What a writer is given. */
export interface FormatWriting {
  /** Tells the user of a guess or a loss. Each text is shown once. */
  readonly warn: (text: string) => void
  /** The names of the columns, for a file that gets no rows, where they are known. */
  readonly columns?: readonly string[]
  /**
   * For each column that no step wrote: the types that this plugin's surveys gave it in the inputs.
   * Inputs of other formats may still bring values that none of them holds.
   */
  readonly types?: ReadonlyMap<string, readonly unknown[]>
}

/** Turns rows into the bytes of one file. Each call settles before the next is made. */
export interface FormatEncoder {
  /** What can be written for these rows now. */
  encode(rows: readonly unknown[]): Uint8Array | string | Promise<Uint8Array | string>
  /** The rest of the file. */
  finish(): Iterable<Uint8Array | string> | AsyncIterable<Uint8Array | string>
  /** Frees whatever it holds. Called however the writing ends. */
  close?(): void
}

/** The encoders of several files that belong together, such as those of one `partition` run. */
export interface FormatEncoders {
  /** Is shown every row, before the encoder of its file is, and before any encoder is finished. */
  expect(rows: readonly unknown[]): void | Promise<void>
  /** The encoder of one more file. */
  open(): FormatEncoder
}

/** A file format. Pass it in the `plugins` option. */
export interface FormatPlugin<Place = unknown> {
  /** What the `format` option calls it. */
  readonly name: string
  /** In lower case, without the dot. */
  readonly extensions: readonly string[]
  /** Whether a file that starts with these bytes, at least 8 if it has them, is of this format. */
  matches(head: Uint8Array): boolean
  survey(file: FormatFile): Promise<FormatSurvey<Place>>
  /**
   * The records of a section, in batches. If `paths` is given, the job reads only those fields, each
   * as the names that lead to it, and all others may be left out.
   */
  read(
    file: FormatFile,
    place: Place,
    paths: readonly (readonly string[])[] | undefined,
  ): AsyncIterable<unknown[]>
  /** Absent if the format can only be read. */
  write?(writing: FormatWriting): FormatEncoder
  /** For a format whose files should agree, as on a schema. Without it, `write` is called for each file. */
  writeMany?(writing: FormatWriting): FormatEncoders
}
