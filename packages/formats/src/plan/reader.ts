import { KeyfoldError } from '@keyfold/core'
import type { Warn } from '@keyfold/core/internal'
import { readFileChunks, unzipped } from '../bytes/chunks.js'
import { createDecoder } from '../bytes/decoder.js'
import { checkVersionAt, type FileVersion } from '../bytes/file-version.js'
import { LineFeeder } from '../bytes/whole-lines.js'
import { createTableParser } from '../csv/table.js'
import { applyingTypes } from '../declared-types.js'
import { asFileError } from '../file-error.js'
import type { FormatPlugin } from '../format-plugin.js'
import { createJsonParser } from '../json/create-parser.js'
import type { Batch, Parser } from '../parser.js'
import { rowNumbersOf } from '../row-numbers.js'
import type { ReadSettings } from '../read-options.js'
import { forPlugin } from '../warnings.js'
import type { PluginPlan, Split, TextPlan } from './file-plan.js'
import { isTable } from './sample.js'
import type { Source } from './source.js'

/** What reading needs beside the plan. */
export interface ReadContext {
  readonly settings: ReadSettings
  readonly plugins: readonly FormatPlugin[]
  readonly warn: Warn
  /** Whether a record may be asked for whole afterwards, as a reject is. Plugins then skip no field. */
  readonly needsWhole?: boolean
  /** Where the bytes of a stream come from. */
  readonly source?: Source
  /** Told how many bytes of the input have been read since it was last told. */
  readonly onBytes?: (count: number) => void
}

/**
 * Reads a split as its plan says, and guesses nothing. Lines count from the split's first. Errors
 * know their line, but not their file.
 */
export class Reader implements AsyncIterable<Batch> {
  private parser: Parser | undefined
  private readonly split: Split
  private readonly reading: ReadContext
  private readonly version: FileVersion | undefined

  constructor(split: Split, reading: ReadContext) {
    this.split = split
    this.reading = reading
    // The source may have been copied to a plain file since it was planned.
    this.version = reading.source?.file?.version ?? split.version
  }

  /** How many lines it has read to their end. */
  get lineCount(): number {
    return (this.parser?.line ?? 1) - 1
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<Batch> {
    const { plan } = this.split
    try {
      yield* plan.kind === 'text' ? this.readText(plan) : this.readSections(plan)
    } catch (error) {
      throw asFileError(error, 'read', this.split.name)
    }
  }

  private async *readText(plan: TextPlan): AsyncGenerator<Batch> {
    const parser = (this.parser = this.createParser(plan))
    if (parser === undefined) return
    const decode = await createDecoder(plan.encoding, this.reading.warn)
    const feeder = new LineFeeder(parser)
    let toSkip = this.split.isFirst ? plan.skip : 0
    for await (const bytes of this.chunks(plan)) {
      for (const batch of feeder.bytes(bytes.subarray(toSkip), plan.encoding, decode)) {
        if (hasContent(batch)) yield batch
      }
      toSkip = Math.max(0, toSkip - bytes.length)
    }
    for (const batch of parser.parse(decode(Buffer.alloc(0), true), true)) {
      if (hasContent(batch)) yield batch
    }
  }

  private async *readSections({ format, size, sections }: PluginPlan): AsyncGenerator<Batch> {
    const { settings, plugins, warn, needsWhole, onBytes } = this.reading
    const plugin = plugins.find(({ name }) => name === format)
    if (plugin === undefined) throw new KeyfoldError('bad-file', `no plugin reads ${format} here`)
    const file = {
      path: this.split.path!,
      size,
      options: settings.options,
      warn: forPlugin(warn),
      isWrittenBack: settings.writtenBackAs === format,
    }
    const paths = needsWhole ? undefined : settings.needed
    const applyTypes = applyingTypes(settings.types, settings.decimal ?? '.', warn)
    await checkVersionAt(file.path, this.version)
    for (const { place, bytes } of sections) {
      try {
        for await (const batch of plugin.read(file, place, paths)) {
          const rows = rowNumbersOf(batch)
          // The records of a sheet have been given their types cell by cell.
          const records =
            rows === undefined && settings.types.length > 0 ? batch.map(applyTypes) : batch
          if (records.length > 0) yield { records, lines: rows ?? [], isSheet: rows !== undefined }
        }
      } finally {
        // If the plugin failed because the file changed, this error replaces its own.
        await checkVersionAt(file.path, this.version)
      }
      onBytes?.(bytes)
    }
  }

  private createParser({ format, dialect }: TextPlan): Parser | undefined {
    const settings = { ...this.reading.settings, warn: this.reading.warn }
    if (isTable(format)) return dialect && createTableParser(dialect, settings, this.split)
    return createJsonParser(format, settings)
  }

  private chunks({ isGzip }: TextPlan): AsyncIterable<Buffer> {
    const { path, range } = this.split
    if (path === undefined) return this.counted(this.reading.source!.chunks())
    const raw = this.counted(readFileChunks(path, this.version, range))
    return isGzip ? unzipped(raw) : raw
  }

  private async *counted(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
    for await (const chunk of chunks) {
      this.reading.onBytes?.(chunk.length)
      yield chunk
    }
  }
}

function hasContent({ records, bad }: Batch): boolean {
  return records.length > 0 || bad !== undefined
}
