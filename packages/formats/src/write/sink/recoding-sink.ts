import { KeyfoldError } from '@keyfold/core'
import { describe } from '@keyfold/core/internal'
import { UTF_8_OR_1252 } from '../../bytes/encoding-names.js'
import type { Sink } from './sink.js'

/** How a file's text was stored. */
export interface TextStorage {
  readonly encoding: string
  readonly hasByteOrderMark: boolean
}

/**
 * Stores UTF-8 output as a file had its text, or gives `undefined` if that encoding cannot be written.
 * Chunks must hold whole characters. One that the encoding lacks is an error, and never a `?`.
 */
export async function recodingSink(
  sink: Sink,
  { encoding, hasByteOrderMark }: TextStorage,
): Promise<Sink | undefined> {
  if (encoding === UTF_8_OR_1252 || (encoding === 'utf-8' && !hasByteOrderMark)) return sink
  const { default: iconv } = await import('iconv-lite')
  if (!iconv.encodingExists(encoding)) return undefined
  const roundTrip = (bytes: Buffer): string => iconv.decode(bytes, encoding, { stripBOM: false })

  function recode(text: string): Buffer {
    const bytes = iconv.encode(text, encoding)
    if (roundTrip(bytes) === text) return bytes
    const lost = [...new Set(text)].find((each) => roundTrip(iconv.encode(each, encoding)) !== each)
    const reason = `its encoding, ${encoding}, has no ${describe(lost)}; write to another file, which gets UTF-8`
    throw new KeyfoldError('bad-file', reason)
  }

  let start = hasByteOrderMark ? '\ufeff' : ''
  return {
    ...sink,
    async write(chunk) {
      const bytes = recode(start + Buffer.from(chunk).toString())
      start = ''
      await sink.write(bytes)
    },
  }
}
