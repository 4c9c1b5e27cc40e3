import { KeyfoldError } from '@keyfold/core'
import { option, words, type Warn } from '@keyfold/core/internal'
import { UNDECODABLE } from '../parser.js'
import { ICONV_ENCODINGS, UTF_8_OR_1252 } from './encoding-names.js'
import { decodeUtf8, wholeCharacters } from './utf8.js'

/** Turns bytes into text. A character may be split between two calls. */
export type Decoder = (bytes: Buffer, isLast: boolean) => string

/** What Windows-1252 has at 0x80 to 0x9F. Node 20's TextDecoder takes it for Latin-1 there. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ'

/** What a character means never depends on the text before it, so any line can be the first. */
export async function createDecoder(encoding: string, warn: Warn): Promise<Decoder> {
  if (!ICONV_ENCODINGS.includes(encoding)) return createBuiltInDecoder(encoding, warn)
  const { default: iconv } = await import('iconv-lite')
  const decoder = iconv.getDecoder(encoding)
  return (bytes, isLast) => {
    const text = decoder.write(bytes) + (isLast ? (decoder.end() ?? '') : '')
    return text.replaceAll('\ufffd', UNDECODABLE)
  }
}

export function createBuiltInDecoder(encoding: string, warn: Warn): Decoder {
  if (encoding === 'windows-1252') return (bytes) => fromLatin1(bytes.toString('latin1'))
  if (encoding === 'utf-8') return createUtf8Decoder(() => UNDECODABLE)
  if (encoding.startsWith('utf-16')) return createStrictDecoder(encoding)
  if (encoding === UTF_8_OR_1252) {
    let hasWarned = false
    return createUtf8Decoder((byte) => {
      const text = words`it has bytes that are not UTF-8, which were read as windows-1252; confirm that with ${option('encoding', 'windows-1252')}, or name another encoding`
      if (!hasWarned) warn({ code: 'encoding', text })
      hasWarned = true
      return fromLatin1(byte)
    })
  }
  const decoder = new TextDecoder(encoding)
  return (bytes, isLast) =>
    decoder.decode(bytes, { stream: !isLast }).replaceAll('\ufffd', UNDECODABLE)
}

function createUtf8Decoder(readStray: (byte: string) => string): Decoder {
  let unfinished = Buffer.alloc(0)
  return (chunk, isLast) => {
    const all = unfinished.length === 0 ? chunk : Buffer.concat([unfinished, chunk])
    const bytes = isLast ? all : wholeCharacters(all)
    unfinished = Buffer.from(all.subarray(bytes.length))
    return decodeUtf8(bytes, readStray)
  }
}

function fromLatin1(text: string): string {
  return text.replace(/[\x80-\x9f]/g, (byte) => WINDOWS_1252[byte.charCodeAt(0) - 0x80]!)
}

/** In UTF-16, nobody can tell where the next line starts after a lost byte. */
function createStrictDecoder(encoding: string): Decoder {
  const decoder = new TextDecoder(encoding, { fatal: true })
  return (bytes, isLast) => {
    try {
      return decoder.decode(bytes, { stream: !isLast })
    } catch {
      const reason = words`it is not valid ${encoding}; give ${option('encoding')} if it is something else`
      throw new KeyfoldError('bad-file', reason)
    }
  }
}
