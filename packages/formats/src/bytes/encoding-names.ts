import { expected } from '@keyfold/core/internal'

/**
 * The encoding of an input whose sample is all ASCII, and so says nothing: UTF-8, with any byte
 * that is no UTF-8 read as Windows-1252.
 */
export const UTF_8_OR_1252 = 'utf-8, or else windows-1252'

/** Those that Node's TextDecoder lacks. It has `euc-kr`, but garbles the syllables that CP949 adds. */
export const ICONV_ENCODINGS: readonly string[] = [
  'euc-kr',
  'cp437',
  'cp850',
  'cp852',
  'iso-8859-16',
  'utf-32le',
  'utf-32be',
]

/** What Python, Java, Windows and people call encodings, without punctuation, and the standard label. */
const ALIASES: readonly (readonly [RegExp, string])[] = [
  [/^(?:utf8(?:sig|bom|mb4)?|cp65001)$/, 'utf-8'],
  [/^(?:utf16(?:le)?(?:bom)?|ucs2(?:le)?)$/, 'utf-16le'],
  [/^utf32(?:le)?$/, 'utf-32le'],
  [/^utf(16|32)be$/, 'utf-$1be'],
  [/^(?:ansi|usascii)$/, 'windows-1252'],
  [/^latin9$/, 'iso-8859-15'],
  [/^iso8859(\d+)$/, 'iso-8859-$1'],
  [/^(?:cp|win|windows|ms)?(125\d|874)$/, 'windows-$1'],
  [/^(?:(?:cp|windows|ms)?932|shiftjis)$/, 'shift_jis'],
  [/^(?:(?:cp|windows|ms)?949|uhc|euckr)$/, 'euc-kr'],
  [/^(?:cp|windows|ms)?936$/, 'gbk'],
  [/^(?:cp|windows|ms)?950$/, 'big5'],
  [/^(?:cp|ibm)?(437|850|852|866)$/, 'cp$1'],
  [/^eucjp$/, 'euc-jp'],
  [/^koi8([ru])$/, 'koi8-$1'],
  [/^macroman$/, 'macintosh'],
  [/^maccyrillic$/, 'x-mac-cyrillic'],
]

/** The standard name for what a user calls an encoding. */
export function readEncoding(label: unknown): string {
  const name = typeof label === 'string' ? standardName(label) : undefined
  if (name !== undefined) return name
  throw expected('encoding', 'an encoding such as utf-8, utf-16le or windows-1252', label)
}

export function standardName(label: string): string | undefined {
  const bare = label.toLowerCase().replace(/[\s_-]/g, '')
  const alias = ALIASES.find(([pattern]) => pattern.test(bare))
  for (const name of alias ? [bare.replace(...alias)] : [label, bare]) {
    if (ICONV_ENCODINGS.includes(name)) return name
    try {
      return new TextDecoder(name).encoding
    } catch {
      // It is no label that Node knows, though the next may be.
    }
  }
  return undefined
}

/** Whether every byte below 128 is that ASCII character, so that rows can be found without decoding. */
export function canEnterAtLines(encoding: string): boolean {
  return !/^(?:utf-(?:16|32)|shift_jis|gb|big5|euc-kr|iso-2022)/.test(encoding)
}
