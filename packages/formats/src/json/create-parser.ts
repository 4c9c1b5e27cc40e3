import type { Segment } from '@keyfold/core'
import { fieldNames, hasFields } from '@keyfold/core/internal'
import type { Parser } from '../parser.js'
import { JsonParser } from './json-parser.js'
import { NdjsonParser } from './ndjson-parser.js'

type Settings = ConstructorParameters<typeof JsonParser>[1] & {
  readonly records: readonly Segment[] | undefined
}

export function createJsonParser(format: string, settings: Settings): Parser {
  return format === 'ndjson' && settings.records === undefined
    ? new NdjsonParser(settings)
    : new JsonParser(settings.records ?? [], settings)
}

/** The names of the top-level fields in the start of a file, if it has any. */
export function sampledFields(
  text: string,
  format: string,
  settings: Omit<Settings, 'warn'>,
): string[] | undefined {
  const parser = createJsonParser(format, { ...settings, types: [], needed: undefined, warn() {} })
  const names = new Set<string>()
  try {
    for (const { records } of parser.parse(`${text}\n`, false))
      for (const name of records.filter(hasFields).flatMap(fieldNames)) names.add(name)
  } catch {
    // The reader will report it.
  }
  return names.size === 0 ? undefined : [...names]
}
