import type { FileHandle } from 'node:fs/promises'
import type { KeyfoldError } from '@keyfold/core'
import { badFile } from '@keyfold/formats/plugin'
import type { Entry } from './archive.js'
import { isCompoundFile } from './signatures.js'

const SAVE_AS = 'open it, and save it as "Excel Workbook (.xlsx)" or as CSV'

const PROTECTED =
  'it is protected by a password; open it in Excel, clear the password under File > Info > Protect Workbook > Encrypt with Password, and save a copy'

/** The name under which a compound file holds a workbook that has a password. */
const ENCRYPTED_PART = Buffer.from('EncryptedPackage', 'utf16le')

/** What to tell the user of a file that is no ZIP archive. `head` is its first bytes. */
export async function notAWorkbook(handle: FileHandle, head: Buffer): Promise<KeyfoldError> {
  if (!isCompoundFile(head))
    return badFile('it is no xlsx workbook; if it is text, give its format, as with', {
      format: 'csv',
    })
  // Names lie inside blocks of 512 bytes or more, so none is cut in two by these chunks.
  for await (const chunk of handle.createReadStream({ start: 0, autoClose: false }))
    if ((chunk as Buffer).includes(ENCRYPTED_PART)) return badFile(PROTECTED)
  return badFile(`it is an old .xls workbook, or another old Office file; ${SAVE_AS}`)
}

/** What to tell the user of a ZIP archive that is no readable workbook. */
export function otherArchive(entries: ReadonlyMap<string, Entry>): KeyfoldError {
  if (entries.get('xl/workbook.xml')?.isEncrypted === true) return badFile(PROTECTED)
  if (entries.has('xl/workbook.bin')) return badFile(`it is a binary .xlsb workbook; ${SAVE_AS}`)
  if (entries.has('content.xml')) return badFile(`it is an OpenDocument file; ${SAVE_AS}`)
  return badFile('it is a ZIP archive, but no xlsx workbook; unzip it, and read the files in it')
}
