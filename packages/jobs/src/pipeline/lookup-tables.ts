import { isAbsolute, join } from 'node:path'
import { KeyfoldError } from '@keyfold/core'
import { isPlainObject, speltTable } from '@keyfold/core/internal'
import type { ReadOptions } from '@keyfold/formats'
import {
  asFileError,
  planInputs,
  Reader,
  readSettings,
  respellOptions,
  type PlannedInput,
  type ReadSettings,
  type ShowWarning,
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
  private readonly show: ShowWarning

  constructor(
    folder: string,
    { infer, null: nulls, plugins = BUILT_IN_PLUGINS }: ReadOptions,
    show: ShowWarning,
  ) {
    this.folder = folder
    this.options = { infer, null: nulls, plugins }
    this.show = (warning, file) =>
      show({ ...warning, text: warning.text + adviceFor(warning.text) }, file)
  }

  /** A step of a spec, with a table in place of a file's name. */
  async fillIn(item: unknown): Promise<unknown> {
    if (!isPlainObject(item) || !isPlainObject(item.lookup)) return item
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

  private async readTable(file: string, key: unknown): Promise<unknown> {
    const settings = readSettings(this.options)
    const input = await this.plan(file, file, settings, this.show)
    try {
      const { plan } = input.split
      const isSpelt = plan.kind === 'text' && plan.dialect !== undefined && isPaths(key)
      // It is read a second time for its keys' spellings, which a pipe would not allow.
      const path = isSpelt ? (await input.source.toPlainFile()).path : undefined
      const split =
        path === undefined
          ? input.split
          : { ...input.split, path, plan: { ...plan, isGzip: false } }
      const records = await this.readAll({ ...input, split }, settings, this.show)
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
    show: ShowWarning,
  ): Promise<PlannedInput> {
    const planning = { plugins: this.options.plugins!, show, isLive: false }
    return (await planInputs([{ input, name, settings }], planning))[0]!
  }

  private async readAll(
    { split, source }: PlannedInput,
    settings: ReadSettings,
    show: ShowWarning,
  ): Promise<unknown[]> {
    const plugins = this.options.plugins!
    const reader = new Reader(split, {
      settings,
      plugins,
      source,
      warn: (warning) => show(warning, split.name),
    })
    const all: unknown[] = []
    for await (const { records, bad } of reader) {
      for (const record of records) all.push(record)
      if (bad !== undefined)
        throw new KeyfoldError('bad-file', bad.reason + adviceFor(bad.reason), { line: bad.line })
    }
    return all
  }
}

/** An expression computes with a row's values, and has no spelling. */
function isPaths(key: unknown): boolean {
  return key !== undefined && [key].flat().every((part) => typeof part === 'string')
}

/** What to add to a message that recommends an option which a table does not take. */
function adviceFor(message: string): string {
  let isBesideThePoint = false
  respellOptions(message, (name) => {
    isBesideThePoint ||= !SHARED_OPTIONS.includes(name)
    return undefined
  })
  return isBesideThePoint
    ? ' (a lookup table takes no such option, so convert it to NDJSON with it first)'
    : ''
}
