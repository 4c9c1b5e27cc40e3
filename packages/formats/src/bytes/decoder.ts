import { isAscii, isUtf8 } from 'node:buffer'
import { KeyfoldError } from '@keyfold/core'
import { expected } from '@keyfold/core/internal'
import { UNDECODABLE, type Warn } from '../parser.js'

/** Turns bytes into text. A character may be split between two calls. */
export type Decoder = (bytes: Buffer, isLast: boolean) => string

/** How many bytes {@link detectEncoding} wants to see. */
export const SIGNATURE_LENGTH = 4

/** What Windows-1252 has at 0x80 to 0x9F. Node 20's TextDecoder takes it for Latin-1 there. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ'

/** The standard name for an encoding's label. */
export function readEncoding(label: unknown): string {
  try {
    return new TextDecoder(label as string).encoding
  } catch {
    throw expected('encoding', 'an encoding such as utf-8, utf-16le or windows-1252', label)
  }
}

/** The encoding that a file's first bytes declare or betray, and the length of its byte-order mark. */
export function detectEncoding(head: Buffer): { encoding?: string; skip: number } {
  const signature = head.toString('hex', 0, SIGNATURE_LENGTH)
  if (/^(fffe0000|0000feff)/.test(signature)) throw unreadable('it is UTF-32; save it as UTF-8')
  if (/^(504b0304|d0cf11e0)/.test(signature)) {
    throw unreadable('it is a zip archive or a workbook; unpack it, or save it as CSV')
  }
  if (/^(50415231|28b52ffd|fd377a58)/.test(signature)) {
    throw unreadable('it is Parquet, or compressed with something other than gzip')
  }
  if (signature.startsWith('efbbbf')) return { encoding: 'utf-8', skip: 3 }
  if (signature.startsWith('fffe')) return { encoding: 'utf-16le', skip: 2 }
  if (signature.startsWith('feff')) return { encoding: 'utf-16be', skip: 2 }
  if (/^(?!00)..00(?!00)..00/.test(signature)) return { encoding: 'utf-16le', skip: 0 }
  if (/^00(?!00)..00(?!00)/.test(signature)) return { encoding: 'utf-16be', skip: 0 }
  return { skip: 0 }
}

/** The encoding of an input, from its sample, and the length of its byte-order mark. */
export function settleEncoding(
  sample: Buffer,
  _isWhole: boolean,
  asked: string | undefined,
  warn: Warn,
): Promise<{ encoding: string; skip: number }> {
  const { encoding, skip } = detectEncoding(sample)
  const known = skip > 0 ? encoding : (asked ?? encoding)
  if (known !== undefined) return Promise.resolve({ encoding: known, skip })
  const first = sample.findIndex((byte) => byte >= 0x80)
  if (first < 0 || isUtf8(sample.subarray(first, first + sequenceLength(sample[first]!)))) {
    return Promise.resolve({ encoding: 'utf-8', skip })
  }
  const text =
    'it is not UTF-8, and was read as Windows-1252; give --encoding if it is something else'
  warn({ topic: 'encoding', text })
  return Promise.resolve({ encoding: 'windows-1252', skip })
}

/** Whether a line feed's byte always ends a line, so that decoding can start after any. */
export function canEnterAtLines(encoding: string): boolean {
  return encoding === 'utf-8' || encoding === 'windows-1252'
}

/** Without an encoding, the first character outside ASCII decides between UTF-8 and Windows-1252. */
export function createDecoder(encoding: string | undefined, warn: Warn): Decoder {
  if (encoding === 'windows-1252') return decodeWindows1252
  if (encoding !== undefined && encoding !== 'utf-8') return createStrictDecoder(encoding)
  let decided: ((bytes: Buffer) => string) | undefined =
    encoding === undefined ? undefined : decodeUtf8
  let unfinished = Buffer.alloc(0)
  return (chunk, isLast) => {
    const all = unfinished.length === 0 ? chunk : Buffer.concat([unfinished, chunk])
    const bytes = all.subarray(0, isLast ? all.length : wholeCharacters(all))
    unfinished = Buffer.from(all.subarray(bytes.length))
    if (isAscii(bytes)) return bytes.toString('latin1')
    if (decided === undefined) {
      const first = bytes.findIndex((byte) => byte >= 0x80)
      const isValid = isUtf8(bytes.subarray(first, first + sequenceLength(bytes[first]!)))
      decided = isValid ? decodeUtf8 : decodeWindows1252
      if (!isValid) {
        warn({
          topic: 'encoding',
          text: 'it is not UTF-8, and was read as Windows-1252; give --encoding if it is something else',
        })
      }
    }
    return decided(bytes)
  }
}

/** The text of a small file, in whatever encoding it was saved. */
export function decodeFile(bytes: Buffer, warn: Warn): string {
  const { encoding, skip } = detectEncoding(bytes)
  return createDecoder(encoding, warn)(bytes.subarray(skip), true)
}

function sequenceLength(lead: number): number {
  return lead >= 0xf0 ? 4 : lead >= 0xe0 ? 3 : lead >= 0xc0 ? 2 : 1
}

/** The length without a UTF-8 sequence that is cut off at the end. */
function wholeCharacters(bytes: Buffer): number {
  for (let back = 1; back <= Math.min(3, bytes.length); back++) {
    const byte = bytes[bytes.length - back]!
    if (byte < 0x80) break
    if (byte >= 0xc0) return sequenceLength(byte) > back ? bytes.length - back : bytes.length
  }
  return bytes.length
}

function decodeUtf8(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString()
  // A replacement character that the file really holds is not damage.
  const pieces = bytes.toString('latin1').split('\xef\xbf\xbd')
  return pieces
    .map((piece) => Buffer.from(piece, 'latin1').toString().replaceAll('\ufffd', UNDECODABLE))
    .join('\ufffd')
}

function decodeWindows1252(bytes: Buffer): string {
  return bytes
    .toString('latin1')
    .replace(/[\x80-\x9f]/g, (byte) => WINDOWS_1252[byte.charCodeAt(0) - 0x80]!)
}

function createStrictDecoder(encoding: string): Decoder {
  const decoder = new TextDecoder(encoding, { fatal: true })
  return (bytes, isLast) => {
    try {
      return decoder.decode(bytes, { stream: !isLast })
    } catch {
      throw unreadable(`it is not valid ${encoding}; give --encoding if it is something else`)
    }
  }
}

function unreadable(reason: string): KeyfoldError {
  return new KeyfoldError('bad-file', reason)
}
