import { open } from 'node:fs/promises'
import type { FormatFile, FormatSurvey } from '@keyfold/formats/plugin'
import type { SchemaElement } from 'hyparquet'
import { recordReader } from './assemble.js'
import { typeOfColumn } from './column-types.js'
import { Column } from './column.js'
import { asDamage, check } from './damage.js'
import { encrypted, readBytes, readFooter, type Group } from './footer.js'
import { loadLibrary } from './library.js'
import { readPages } from './pages.js'
import { leavesOf, nameOf, readSchema, selectFields, type Field } from './schema.js'
import { decoderOf } from './values.js'

/** A row group, with all that is needed to read it without the footer. */
export interface Place extends Group {
  readonly schema: readonly SchemaElement[]
  /** From 1. */
  readonly number: number
}

/** A batch has about this many values, so that its records die young, however wide they are. */
const BATCH_VALUES = 4096

export async function survey({ path, options }: FormatFile): Promise<FormatSurvey<Place>> {
  await loadLibrary()
  const handle = await open(path)
  const { schema, groups } = await readFooter(handle).finally(() => handle.close())
  const fields = readSchema(schema)
  return {
    columns: fields.map(({ element }) => element.name),
    types: fields.map((field) => typeOfColumn(field, options)),
    sections: groups.map((group, index) => ({
      place: { ...group, schema, number: index + 1 },
      bytes: group.chunks.reduce((sum, { length }) => sum + length, 0),
    })),
  }
}

/** Holds the packed bytes of the needed columns of one row group, and one unpacked page of each. */
export async function* readGroup(
  file: FormatFile,
  place: Place,
  paths: readonly (readonly string[])[] | undefined,
): AsyncGenerator<unknown[]> {
  await loadLibrary()
  const all = readSchema(place.schema)
  const fields = paths === undefined ? all : selectFields(all, paths)
  const columns = await openColumns(file, place, fields.flatMap(leavesOf))
  const readRecord = recordReader(fields, columns)
  let values = place.rows
  for (const leaf of columns.keys()) values += place.chunks[leaf.column]!.count
  const batchSize = Math.ceil((BATCH_VALUES * place.rows) / values)

  for (let left = place.rows; left > 0; left -= batchSize) {
    const records: unknown[] = []
    try {
      for (let count = Math.min(left, batchSize); count > 0; count--) records.push(readRecord())
      for (const column of columns.values()) {
        const isAligned = left > batchSize ? column.repetition() === 0 : !column.hasMore()
        check(isAligned, 'its columns do not line up')
      }
    } catch (error) {
      throw asDamage(error, `row group ${place.number}`)
    }
    yield records
  }
}

async function openColumns(
  file: FormatFile,
  place: Place,
  leaves: readonly Field[],
): Promise<Map<Field, Column>> {
  const columns = new Map<Field, Column>()
  const handle = await open(file.path)
  try {
    for (const leaf of leaves) {
      const chunk = place.chunks[leaf.column]!
      const name = `the column ${nameOf(leaf)}`
      if (chunk.isEncrypted) throw encrypted(name)
      const bytes = await readBytes(handle, chunk.start, chunk.length)
      const pages = readPages(bytes, chunk, leaf, decoderOf(leaf, file))
      columns.set(leaf, new Column(pages, leaf.definition, `${name} of row group ${place.number}`))
    }
  } finally {
    await handle.close()
  }
  return columns
}
