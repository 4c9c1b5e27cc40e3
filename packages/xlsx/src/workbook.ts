import type { FileHandle } from 'node:fs/promises'
import { posix } from 'node:path'
import { KeyfoldError } from '@keyfold/core'
import type { FormatFile } from '@keyfold/formats/plugin'
import { readDirectory, unpack, type Entry } from './archive.js'
import { notAWorkbook, otherArchive } from './refusals.js'
import { isZip } from './signatures.js'
import { attributesOf, xmlText } from './xml.js'

/** The XML of one sheet, and of the parts of the workbook that its cells refer to. */
export interface Sheet {
  readonly name: string
  readonly cells: string
  readonly strings: string | undefined
  readonly styles: string | undefined
  /** Whether days count from 1904, as in workbooks from old Macs, and not from 1900. */
  readonly isFrom1904: boolean
}

interface Listed {
  readonly name: string
  readonly entry: Entry | undefined
  readonly isHidden: boolean
}

/** The most that a sheet with its text and styles may unpack to, since all of it is held in memory. */
const LARGEST = 200e6

/** Finds the sheet that the options ask for, and unpacks it once its size is known to fit. */
export async function openSheet(handle: FileHandle, file: FormatFile): Promise<Sheet> {
  const { buffer: head } = await handle.read(Buffer.alloc(8), 0, 8, 0)
  if (!isZip(head)) throw await notAWorkbook(handle, head)
  const entries = await readDirectory(handle)
  const main = entries.get('xl/workbook.xml')
  const links = entries.get('xl/_rels/workbook.xml.rels')
  if (main === undefined || links === undefined || main.isEncrypted) throw otherArchive(entries)
  checkSize([main, links], 'its list of sheets')

  const read = async (entry: Entry): Promise<string> => xmlText(await unpack(handle, entry))
  const workbook = await read(main)
  const relations = attributesOf(await read(links), 'Relationship')
  const ofType = (type: string): Map<string, string>[] =>
    relations.filter((relation) => relation.get('Type')?.endsWith(`/${type}`))
  const entryOf = (relation: Map<string, string> | undefined): Entry | undefined =>
    entries.get(
      posix
        .resolve('/xl', relation?.get('Target') ?? '')
        .slice(1)
        .toLowerCase(),
    )

  const listed: Listed[] = []
  for (const sheet of attributesOf(workbook, 'sheet')) {
    // A sheet that is only a chart has no relation of this type.
    const relation = ofType('worksheet').find((each) => each.get('Id') === sheet.get('id'))
    const isHidden = (sheet.get('state') ?? 'visible') !== 'visible'
    if (relation) listed.push({ name: sheet.get('name') ?? '', entry: entryOf(relation), isHidden })
  }
  const { name, entry } = chooseSheet(listed, file)
  if (entry === undefined) throw new Error(`the sheet ${JSON.stringify(name)} is missing`)
  const strings = entryOf(ofType('sharedStrings')[0]) ?? entries.get('xl/sharedstrings.xml')
  const styles = entryOf(ofType('styles')[0]) ?? entries.get('xl/styles.xml')
  checkSize([entry, strings, styles], `the sheet ${JSON.stringify(name)}`)

  const epoch = attributesOf(workbook, 'workbookPr')[0]?.get('date1904')
  return {
    name,
    cells: await read(entry),
    strings: strings && (await read(strings)),
    styles: styles && (await read(styles)),
    isFrom1904: epoch === '1' || epoch === 'true',
  }
}

/** By default, the first sheet that Excel shows. */
function chooseSheet(sheets: readonly Listed[], { options, warn }: FormatFile): Listed {
  const names = sheets.map(({ name }) => JSON.stringify(name))
  if (sheets.length === 0) throw new KeyfoldError('bad-file', 'it has no sheet with cells')
  if (options.sheet !== undefined) {
    // Excel allows no two names that differ only in case.
    const asked = sheets.find(({ name }) => name.toLowerCase() === options.sheet!.toLowerCase())
    if (asked !== undefined) return asked
    const reason = `it has no sheet ${JSON.stringify(options.sheet)}, only ${names.join(', ')}`
    throw new KeyfoldError('bad-file', reason)
  }
  const first = sheets.find(({ isHidden }) => !isHidden) ?? sheets[0]!
  const chosen = JSON.stringify(first.name)
  const others = names.filter((name) => name !== chosen).join(', ')
  if (others !== '')
    warn(`the sheet ${chosen} is read, and not ${others}; choose one, as with`, {
      sheet: first.name,
    })
  return first
}

function checkSize(entries: readonly (Entry | undefined)[], what: string): void {
  const size = entries.reduce((sum, entry) => sum + (entry?.size ?? 0), 0)
  if (size <= LARGEST) return
  throw new KeyfoldError(
    'bad-file',
    `${what} unpacks to ${Math.ceil(size / 1e6)} MB, and the limit is ${LARGEST / 1e6} MB; save it as CSV, which has no limit`,
  )
}
