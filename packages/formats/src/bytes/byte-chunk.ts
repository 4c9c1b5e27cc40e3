import { detach } from '../slices.js'

/** So many bytes may be read beyond the end, which lets loops take four at a time. */
const PADDING = 64

/** Valid UTF-8 that a parser reads in place, so that only the text that it wants is ever decoded. */
export class ByteChunk {
  bytes = Buffer.alloc(0)
  view = new DataView(this.bytes.buffer)
  length = 0
  private latin1: string | undefined

  /** Takes a copy of some bytes, or of what `raw` gave, and puts zeros after them. */
  load(source: Uint8Array | string): void {
    const { length } = source
    if (this.bytes.length < length + PADDING) {
      this.bytes = Buffer.alloc(2 * length + PADDING)
      this.view = new DataView(this.bytes.buffer, this.bytes.byteOffset)
    }
    if (typeof source === 'string') this.bytes.write(source, 'latin1')
    else this.bytes.set(source)
    this.bytes.fill(0, length, length + PADDING)
    this.length = length
    this.latin1 = undefined
  }

  /** Some of the bytes as a string with one character for each. It keeps the whole chunk in memory. */
  raw(start: number, end: number): string {
    return (this.latin1 ??= this.bytes.toString('latin1', 0, this.length)).slice(start, end)
  }

  /** The text that some of the bytes stand for. It keeps nothing else in memory. */
  text(start: number, end: number): string {
    const { bytes } = this
    let bits = 0
    for (let at = start; at < end; at++) bits |= bytes[at]!
    return bits < 0x80 ? detach(this.raw(start, end)) : bytes.toString('utf8', start, end)
  }
}
