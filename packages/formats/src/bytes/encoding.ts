import { isAscii } from 'node:buffer'
import { KeyfoldError } from '@keyfold/core'
import { option, words, type Warn } from '@keyfold/core/internal'
import { createBuiltInDecoder } from './create-decoder.js'
import { UTF_8_OR_1252 } from './encoding-names.js'
import { guessLegacyEncoding } from './legacy-encoding.js'
import { isMostlyUtf8, wholeCharacters } from './utf8.js'

export interface Encoding {
  readonly encoding: string
  /** The length of the byte-order mark. */
  readonly skip: number
}

/** In hexadecimal. The mark of UTF-32 starts with that of UTF-16. */
const BYTE_ORDER_MARKS = [
  ['efbbbf', 'utf-8'],
  ['fffe0000', 'utf-32le'],
  ['0000feff', 'utf-32be'],
  ['fffe', 'utf-16le'],
  ['feff', 'utf-16be'],
] as const

const NOT_TEXT = [
  [/^(504b0304|d0cf11e0)/, 'it is a zip archive or a workbook; unpack it, or save it as CSV'],
  [/^(50415231|28b52ffd|fd377a58)/, 'it is Parquet, or compressed with something other than gzip'],
] as const

/** The encoding of an input, from its sample. A byte-order mark counts for more than the option. */
export async function settleEncoding(
  sample: Buffer,
  isWhole: boolean,
  asked: string | undefined,
  warn: Warn,
): Promise<Encoding> {
  const marked = readMark(sample)
  if (marked !== undefined) return marked
  const known =
    asked ?? detectUtf16(sample) ?? detectUtf8(isWhole ? sample : wholeCharacters(sample))
  if (known !== undefined) return { encoding: known, skip: 0 }
  const encoding = await guessLegacyEncoding(sample)
  const text = words`it is not UTF-8, and was read as ${encoding}; confirm that with ${option('encoding', encoding)}, or name another encoding`
  warn({ code: 'encoding', text })
  return { encoding, skip: 0 }
}

/** The text of a small file, such as a pipeline, in UTF-8, UTF-16 or Windows-1252. */
export function decodeFile(bytes: Buffer, warn: Warn): string {
  const { encoding = detectUtf16(bytes) ?? UTF_8_OR_1252, skip = 0 } = readMark(bytes) ?? {}
  if (encoding.startsWith('utf-32'))
    throw new KeyfoldError('bad-file', 'it is UTF-32; save it as UTF-8')
  return createBuiltInDecoder(encoding, warn)(bytes.subarray(skip), true)
}

/** The encoding that the first bytes declare. Those of a file that is no text are refused. */
function readMark(bytes: Buffer): Encoding | undefined {
  const signature = bytes.toString('hex', 0, 4)
  for (const [pattern, reason] of NOT_TEXT)
    if (pattern.test(signature)) throw new KeyfoldError('bad-file', reason)
  for (const [mark, encoding] of BYTE_ORDER_MARKS)
    if (signature.startsWith(mark)) return { encoding, skip: mark.length / 2 }
  return undefined
}

/** In any script, UTF-16 gives delimiters and line ends a zero byte, always on the same side. */
function detectUtf16(bytes: Buffer): string | undefined {
  const zeros = [0, 0]
  const length = Math.min(bytes.length, 1000)
  for (let index = 0; index < length; index++) if (bytes[index] === 0) zeros[index % 2]!++
  const [even = 0, odd = 0] = zeros
  if (Math.max(even, odd) < Math.max(2, length / 25, 4 * Math.min(even, odd))) return undefined
  return odd > even ? 'utf-16le' : 'utf-16be'
}

function detectUtf8(bytes: Buffer): string | undefined {
  if (isAscii(bytes)) return UTF_8_OR_1252
  return isMostlyUtf8(bytes) ? 'utf-8' : undefined
}
