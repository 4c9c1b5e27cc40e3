import { isUtf8 } from 'node:buffer'

/** The text of one file in the archive, in chunks. Each call reads it anew. */
export type Part = () => AsyncIterable<string>

type Decode = (chunk: Buffer) => string

/** The rows of so little text are gone again before the garbage collector would move them. */
const TEXT_SIZE = 2 ** 15

/** The parts of a workbook are in UTF-8, or in UTF-16 with a byte-order mark. */
export async function* decodePart(chunks: AsyncIterable<Buffer>): AsyncGenerator<string> {
  let decode: Decode | undefined
  for await (const chunk of chunks) {
    decode ??= utf16Decoder(chunk) ?? utf8Decoder()
    for (let start = 0; start < chunk.length; start += TEXT_SIZE)
      yield decode(chunk.subarray(start, start + TEXT_SIZE))
  }
}

function utf16Decoder(head: Buffer): Decode | undefined {
  const mark = head.toString('hex', 0, 2)
  if (mark !== 'fffe' && mark !== 'feff') return undefined
  const decoder = new TextDecoder(mark === 'fffe' ? 'utf-16le' : 'utf-16be', { fatal: true })
  return (chunk) => decoder.decode(chunk, { stream: true })
}

/** Several times as fast as a `TextDecoder` that streams. */
function utf8Decoder(): Decode {
  let rest: Buffer = Buffer.alloc(0)
  return (chunk) => {
    const bytes = rest.length === 0 ? chunk : Buffer.concat([rest, chunk])
    // A last character that is not ASCII may be cut off, so it waits for the next chunk.
    let end = bytes.length
    while (end > 0 && bytes.length - end < 3 && bytes[end - 1]! >> 6 === 0b10) end--
    if (end > 0 && bytes[end - 1]! >> 6 === 0b11) end--
    rest = bytes.subarray(end)
    if (!isUtf8(bytes.subarray(0, end))) throw new Error('a part is not UTF-8')
    return bytes.toString('utf8', 0, end)
  }
}
