import type { FileHandle } from 'node:fs/promises'
import { posix } from 'node:path'
import { unescape as unescapeUrl } from 'node:querystring'
import { KeyfoldError } from '@keyfold/core'
import { badFile, type FormatFile } from '@keyfold/formats/plugin'
import { readDirectory, unpack, type Entry } from './archive.js'
import { decodePart, type Part } from './part-text.js'
import { notAWorkbook, otherArchive } from './refusals.js'
import { isZip } from './signatures.js'
import { unescapeText } from './strings.js'
import { localName, readXml } from './xml.js'

/** One sheet, and the parts of the workbook that its cells refer to. */
export interface Sheet {
  readonly cells: Part
  readonly strings: Part | undefined
  readonly styles: Part | undefined
  readonly isFrom1904: boolean
}

interface Archive {
  readonly handle: FileHandle
  readonly entries: ReadonlyMap<string, Entry>
}

/** A link from one part to another. Its type is the last word of a URL. */
interface Relation {
  readonly id: string | undefined
  readonly type: string
  readonly entry: Entry | undefined
}

interface Listed {
  readonly name: string
  readonly entry: Entry | undefined
  readonly isHidden: boolean
}

/** The most that the shared text may unpack to, since all of it is held in memory. */
const LARGEST_TEXT = 400e6

/** Finds the sheet that the options ask for. */
export async function openSheet(handle: FileHandle, file: FormatFile): Promise<Sheet> {
  const { buffer: head } = await handle.read(Buffer.alloc(8), 0, 8, 0)
  if (!isZip(head)) throw await notAWorkbook(handle, head)
  const entries = await readDirectory(handle)
  const archive = { handle, entries }
  if (entries.get('_rels/.rels')?.isEncrypted === true) throw otherArchive(entries)
  const main =
    entryOfType(await readRelations(archive, ''), 'officeDocument') ??
    entries.get('xl/workbook.xml')
  if (main === undefined || main.isEncrypted || /\.bin$/i.test(main.name))
    throw otherArchive(entries)
  const relations = await readRelations(archive, main.name)
  const workbook = await readWorkbook(partOf(archive, main), relations)
  // Documents and presentations are packed in the same way.
  if (workbook === undefined) throw otherArchive(entries)

  const { name, entry } = chooseSheet(workbook.sheets, file)
  if (entry === undefined) throw new Error(`the sheet ${JSON.stringify(name)} is missing`)
  const strings = entryOfType(relations, 'sharedStrings') ?? entries.get('xl/sharedstrings.xml')
  const styles = entryOfType(relations, 'styles') ?? entries.get('xl/styles.xml')
  // Without its styles, a workbook's dates would pass for numbers.
  if (styles === undefined && relations.some(({ type }) => type === 'styles'))
    file.warn('its styles are missing, so any dates in it are read as numbers')
  if (strings !== undefined && strings.size > LARGEST_TEXT) {
    throw badFile(
      `its text unpacks to ${Math.ceil(strings.size / 1e6)} MB, and the limit is ${LARGEST_TEXT / 1e6} MB; save it as CSV, which has no limit`,
    )
  }
  return {
    cells: partOf(archive, entry),
    strings: strings && strings.size > 0 ? partOf(archive, strings) : undefined,
    styles: styles && styles.size > 0 ? partOf(archive, styles) : undefined,
    isFrom1904: workbook.isFrom1904,
  }
}

function partOf({ handle }: Archive, entry: Entry): Part {
  return () => decodePart(unpack(handle, entry))
}

/** The links of the part with this name. Those of the archive itself are under the empty name. */
async function readRelations(archive: Archive, name: string): Promise<Relation[]> {
  const folder = posix.join('/', posix.dirname(name))
  const find = (path: string): Entry | undefined =>
    archive.entries.get(posix.resolve(folder, path.replaceAll('\\', '/')).slice(1).toLowerCase())
  const list = find(`_rels/${posix.basename(name)}.rels`)
  const relations: Relation[] = []
  if (list === undefined) return relations
  await readXml(partOf(archive, list), {
    open(element, { Id: id, Type: type = '', Target: target = '' }) {
      if (element !== 'Relationship') return
      const entry = find(target) ?? find(unescapeUrl(target))
      relations.push({ id, type: posix.basename(type), entry })
    },
  })
  return relations
}

function entryOfType(relations: readonly Relation[], wanted: string): Entry | undefined {
  return relations.find(({ type }) => type === wanted)?.entry
}

/** Gives nothing if the part is no workbook. */
async function readWorkbook(
  part: Part,
  relations: readonly Relation[],
): Promise<{ sheets: Listed[]; isFrom1904: boolean } | undefined> {
  const byId = new Map(relations.map((relation) => [relation.id, relation]))
  const sheets: Listed[] = []
  let root: string | undefined
  let isFrom1904 = false
  await readXml(part, {
    open(element, attributes) {
      root ??= element
      const { name = '', state = 'visible', date1904 } = attributes
      if (element === 'workbookPr') isFrom1904 ||= date1904 === '1' || date1904 === 'true'
      if (element !== 'sheet') return
      const id = Object.entries(attributes).find(([key]) => localName(key) === 'id')?.[1]
      const relation = byId.get(id)
      // A sheet that is only a chart has a relation of another type.
      if (relation?.type !== 'worksheet') return
      sheets.push({
        name: unescapeText(name),
        entry: relation.entry,
        isHidden: state !== 'visible',
      })
    },
  })
  return root === 'workbook' ? { sheets, isFrom1904 } : undefined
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
