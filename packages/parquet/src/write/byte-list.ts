/** Bytes that grow at their end. */
export class ByteList {
  bytes: Buffer
  view: DataView
  length = 0

  constructor(capacity = 256) {
    this.bytes = Buffer.allocUnsafe(capacity)
    this.view = viewOf(this.bytes)
  }

  /** Makes room for so many more bytes, which may replace `bytes` and `view`. */
  reserve(count: number): void {
    if (this.length + count <= this.bytes.length) return
    const larger = Buffer.allocUnsafe(Math.max(this.length + count, 2 * this.bytes.length))
    larger.set(this.filled())
    this.bytes = larger
    this.view = viewOf(larger)
  }

  /** Adds so many bytes, which the caller has to fill, and says where they start. */
  extend(count: number): number {
    this.reserve(count)
    this.length += count
    return this.length - count
  }

  add(bytes: Uint8Array): void {
    const start = this.extend(bytes.length)
    this.bytes.set(bytes, start)
  }

  addByte(byte: number): void {
    const start = this.extend(1)
    this.bytes[start] = byte
  }

  addRepeated(byte: number, count: number): void {
    const start = this.extend(count)
    this.bytes.fill(byte, start, this.length)
  }

  addInt32(value: number): void {
    const start = this.extend(4)
    this.view.setInt32(start, value, true)
  }

  /** Seven bits to a byte, the lowest first. */
  addVarint(value: number): void {
    for (; value > 127; value >>>= 7) this.addByte(value | 128)
    this.addByte(value)
  }

  /** Adds text as Parquet stores it: the length of its UTF-8 in four bytes, and then that. */
  addText(text: string): void {
    this.reserve(4 + 3 * text.length)
    const size = this.bytes.write(text, this.length + 4)
    this.view.setInt32(this.length, size, true)
    this.length += 4 + size
  }

  /** A view, which later additions may change. */
  filled(): Buffer {
    return this.bytes.subarray(0, this.length)
  }
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length)
}
