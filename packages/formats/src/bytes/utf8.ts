import { isAscii, isUtf8 } from 'node:buffer'

/** In text that has one character for each byte: a valid sequence, or else any byte above ASCII. */
const SEQUENCE_OR_STRAY =
  /((?:[\xc2-\xdf]|\xe0[\xa0-\xbf]|\xed[\x80-\x9f]|(?:[\xe1-\xec\xee\xef]|\xf0[\x90-\xbf]|[\xf1-\xf3][\x80-\xbf]|\xf4[\x80-\x8f])[\x80-\xbf])[\x80-\xbf])|[\x80-\xff]/g

/** Decodes whole characters. `readStray` says what each byte that is no UTF-8 stands for. */
export function decodeUtf8(bytes: Buffer, readStray: (byte: string) => string): string {
  if (isAscii(bytes)) return bytes.toString('latin1')
  if (isUtf8(bytes)) return bytes.toString()
  return bytes
    .toString('latin1')
    .replace(SEQUENCE_OR_STRAY, (byte, sequence?: string) =>
      sequence === undefined ? readStray(byte) : Buffer.from(sequence, 'latin1').toString(),
    )
}

/** Other encodings give a valid sequence now and then by chance, and damaged UTF-8 mostly does. */
export function isMostlyUtf8(bytes: Buffer): boolean {
  if (isUtf8(bytes)) return true
  let lead = 0
  for (const [, sequence] of bytes.toString('latin1').matchAll(SEQUENCE_OR_STRAY))
    lead += sequence === undefined ? -1 : 1
  return lead >= 0
}

/** The bytes without a sequence that is cut off at the end. */
export function wholeCharacters(bytes: Buffer): Buffer {
  for (let back = 1; back <= Math.min(3, bytes.length); back++) {
    const byte = bytes[bytes.length - back]!
    if (byte < 0x80) break
    if (byte < 0xc0) continue
    const length = byte >= 0xf0 ? 4 : byte >= 0xe0 ? 3 : 2
    return length > back ? bytes.subarray(0, -back) : bytes
  }
  return bytes
}

/** There is no UTF-8 for half of a surrogate pair, which also marks bytes that were not valid. */
export function encodeUtf8(text: string): Buffer | undefined {
  const bytes = Buffer.from(text)
  // Such a half becomes U+FFFD, which is found many times faster.
  return bytes.includes('\ufffd') && /\p{Surrogate}/u.test(text) ? undefined : bytes
}
