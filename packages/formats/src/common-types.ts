import { CsvParser } from './csv/csv-parser.js'
import { asFileError } from './file-error.js'
import type { ReadSettings } from './read-options.js'
import { parserOf } from './reader.js'

/**
 * Settings under which a CSV column that is text in any of the files is text in all. Otherwise the
 * zip code 10001 would be one key in a file that also has 00501, and another in a file that does
 * not. Each file is opened once more for this, so none may be a pipe.
 */
export async function withCommonTypes(
  files: readonly string[],
  settings: ReadSettings,
): Promise<ReadSettings> {
  if (files.length < 2 || !settings.infer) return settings
  const textColumns = new Set<string>()
  for (const file of files) {
    const parser = await parserOf(file, settings, () => {}).catch((error: unknown) => {
      throw asFileError(error, 'read', file)
    })
    const dialect = parser instanceof CsvParser ? parser.dialect : undefined
    dialect?.names.forEach(
      (name, index) => dialect.types?.[index] === 'text' && textColumns.add(name),
    )
  }
  return { ...settings, textColumns: [...textColumns] }
}
