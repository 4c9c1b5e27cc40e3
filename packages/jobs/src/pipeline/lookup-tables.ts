import { isAbsolute, join } from 'node:path'
import { KeyfoldError } from '@keyfold/core'
import {
  isPlainObject,
  mentionsIn,
  speltTable,
  type Warn,
  type Wording,
} from '@keyfold/core/internal'
import type { ReadOptions } from '@keyfold/formats'
import {
  asFileError,
  inFile,
  planInputs,
  Reader,
  readSettings,
  type PlannedInput,
  type ReadSettings,
} from '@keyfold/formats/internal'
import { BUILT_IN_PLUGINS } from './plugins.js'

/** The options of a job that hold for its tables too. The others describe the layout of its inputs. */
const SHARED_OPTIONS = ['infer', 'null']

/** Reads the files that `lookup` steps name as their `from`. */
export class LookupTables {
  /** Those read so far. */
  readonly files: string[] = []
  private readonly folder: string
  private readonly options: ReadOptions
  private readonly warn: Warn

  constructor(
    folder: string,
    { infer, null: nulls, plugins = BUILT_IN_PLUGINS }: ReadOptions,
    warn: Warn,
  ) {
    this.folder = folder
    this.options = { infer, null: nulls, plugins }
    this.warn = (warning) => warn({ ...warning, text: withAdvice(warning.text) })
  }

  /** A step of a spec, with a table in place of a file's name. */
  async fillIn(item: unknown): Promise<unknown> {
    if (!isPlainObject(item)) return item
    if (!isPlainObject(item.lookup)) return this.fillInside(item)
    const { from, key } = item.lookup
    if (typeof from !== 'string') return item
    const file = isAbsolute(from) ? from : join(this.folder, from)
    this.files.push(file)
    try {
      return { ...item, lookup: { ...item.lookup, from: await this.readTable(file, key) } }
    } catch (error) {
      throw asFileError(error, 'read', file)
    }
  }

  /** The same for the steps that a step runs inside itself. */
  private async fillInside(item: Record<string, unknown>): Promise<unknown> {
    const [name, argument] = Object.entries(item)[0] ?? []
    if (name === undefined || !isPlainObject(argument)) return item
    const given: unknown[] = [argument.step].flat()
    const filled: unknown[] = []
    for (const inner of given) filled.push(await this.fillIn(inner))
    const isSame = filled.every((inner, index) => inner === given[index])
    return isSame ? item : { ...item, [name]: { ...argument, step: filled } }
  }

  private async readTable(file: string, key: unknown): Promise<unknown> {
    const settings = readSettings(this.options)
    const input = await this.plan(file, file, settings, this.warn)
    try {
      const { plan } = input.split
      const isSpelt = plan.kind === 'text' && plan.dialect !== undefined && isPaths(key)
      // It is read a second time for its keys' spellings, which a pipe would not allow.
      const path = isSpelt ? (await input.source.toPlainFile()).path : undefined
      const split =
        path === undefined
          ? input.split
          : { ...input.split, path, plan: { ...plan, isGzip: false } }
      const records = await this.readAll({ ...input, split }, settings, this.warn)
      if (path !== undefined)
        return speltTable(records, await this.readSpellings(path, file, plan.format))
      // Without `key`, one JSON object is a keyed table.
      return key === undefined && records.length === 1 && /\.json(\.gz)?$/i.test(file)
        ? records[0]
        : records
    } finally {
      input.source.close()
    }
  }

  private async readSpellings(path: string, file: string, format: string): Promise<unknown[]> {
    const settings = readSettings({ ...this.options, format, infer: false })
    const silent = (): void => {}
    return this.readAll(await this.plan(path, file, settings, silent), settings, silent)
  }

  private async plan(
    input: string,
    name: string,
    settings: ReadSettings,
    warn: Warn,
  ): Promise<PlannedInput> {
    const planning = { settings, plugins: this.options.plugins!, warn, isLive: false }
    return (await planInputs([{ input, name }], planning))[0]!
  }

  private async readAll(
    { split, source }: PlannedInput,
    settings: ReadSettings,
    warn: Warn,
  ): Promise<unknown[]> {
    const plugins = this.options.plugins!
    const reader = new Reader(split, {
      settings,
      plugins,
      source,
      warn: inFile(split.name, warn),
    })
    const all: unknown[] = []
    for await (const { records, bad } of reader) {
      for (const record of records) all.push(record)
      if (bad !== undefined)
        throw new KeyfoldError('bad-file', withAdvice(bad.wording), { line: bad.line })
    }
    return all
  }
}

/** An expression computes with a row's values, and has no spelling. */
function isPaths(key: unknown): boolean {
  return key !== undefined && [key].flat().every((part) => typeof part === 'string')
}

/** Adds to a message that recommends an option which a table does not take. */
function withAdvice(message: Wording): Wording {
  const fits = mentionsIn(message).every(
    (each) => !('option' in each) || SHARED_OPTIONS.includes(each.option),
  )
  return fits
    ? message
    : [message, ' (a lookup table takes no such option, so convert it to NDJSON with it first)']
}
