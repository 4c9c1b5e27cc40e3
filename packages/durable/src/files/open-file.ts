import { closeSync, fstatSync, openSync, readSync } from 'node:fs'
import { KeyfoldError } from '@keyfold/core'
import { digest, HASHED_LENGTH } from '../digest.js'

/** How far one file has been read, and enough of its content to know it again under any name. */
export interface Mark {
  readonly inode: string
  /** The start of the next line, in bytes, and its number. */
  readonly position: number
  readonly line: number
  /** Hashes of the first line, and of the bytes before `position`. */
  readonly head?: string
  readonly tail?: string
  /** Set in the middle of a line that is too long to keep. */
  readonly isSkipping?: boolean
}

/** Whole lines, or the start of one that is too long. The next read may overwrite the bytes. */
export interface Lines {
  readonly bytes: Buffer
  readonly isTooLong: boolean
}

/** Text of twice this size would get pages of its own from V8, and take much longer to make. */
const CHUNK = 64 * 1024
const NEWLINE = 10

/** How gzip, zip, Parquet and zstd start, and UTF-16 with a byte-order mark or without. */
const NOT_LINES = /^(1f8b|504b0304|50415231|28b52ffd|fffe|feff|(5b|7b)00|00(5b|7b))/

/** An input file that is held open, so that it can be read whatever becomes of its name. */
export class OpenFile {
  mark: Mark
  /** The size at which the last line was found unfinished. It is not read again until that changes. */
  private unfinishedAt = -1
  private readonly descriptor: number
  private chunk: Buffer | undefined

  constructor(path: string) {
    this.descriptor = openSync(path, 'r')
    const { ino } = fstatSync(this.descriptor, { bigint: true })
    this.mark = { inode: String(ino), position: 0, line: 1 }
  }

  get size(): number {
    return fstatSync(this.descriptor).size
  }

  get isDeleted(): boolean {
    return fstatSync(this.descriptor).nlink === 0
  }

  /** A hash of how it starts, by which it is known once it has been read and let go. */
  fingerprint(): string {
    return digest(this.bytesAt(0, HASHED_LENGTH))
  }

  startsAs({ head }: Mark): boolean {
    return head === this.headHash()
  }

  /** Whether it has what was read up to the mark. */
  holds(mark: Mark): boolean {
    return (
      mark.position === 0 || (mark.tail === this.tailHash(mark.position) && this.startsAs(mark))
    )
  }

  goOnFrom(mark: Mark): void {
    this.mark = { ...mark, inode: this.mark.inode }
  }

  /**
   * The next whole lines, if there are any; with `isFinal`, a last one without a line end too. The
   * caller counts them into `mark.line`. Gives `'changed'` if what was read before is there no more.
   */
  read(longest: number, isFinal: boolean): Lines | 'changed' | undefined {
    const { mark, size } = this
    if (mark.position === 0 && NOT_LINES.test(this.bytesAt(0, 4).toString('hex'))) {
      throw new KeyfoldError('bad-file', 'it is compressed, binary or UTF-16, and not NDJSON')
    }
    const lines = size === this.unfinishedAt && !isFinal ? undefined : this.find(longest, isFinal)
    const next = lines && this.markAfter(lines)
    // This comes last, so that it also catches a truncation in the middle of the reads above.
    if (!this.holds(mark)) return 'changed'
    this.unfinishedAt = lines === undefined && size > mark.position + CHUNK ? size : -1
    if (lines === undefined) return undefined
    this.mark = next!
    if (mark.isSkipping !== true) return lines
    // Only the line end is left of a skipped line, and counts as an empty one.
    const rest = lines.isTooLong ? -1 : lines.bytes.indexOf(NEWLINE)
    return { bytes: lines.bytes.subarray(rest < 0 ? Infinity : rest), isTooLong: false }
  }

  close(): void {
    closeSync(this.descriptor)
  }

  private find(longest: number, isFinal: boolean): Lines | undefined {
    for (let length = CHUNK; ; length *= 4) {
      const bytes = this.bytesAt(this.mark.position, length)
      const end = bytes.lastIndexOf(NEWLINE) + 1
      if (end > 0) return { bytes: bytes.subarray(0, end), isTooLong: false }
      if (bytes.length === 0) return undefined
      if (bytes.length > longest || this.mark.isSkipping === true) return { bytes, isTooLong: true }
      if (bytes.length < length) return isFinal ? { bytes, isTooLong: false } : undefined
    }
  }

  private markAfter({ bytes, isTooLong }: Lines): Mark {
    const { head = this.headHash() } = this.mark
    const position = this.mark.position + bytes.length
    const tail = this.tailHash(position)
    return { ...this.mark, position, head, tail, isSkipping: isTooLong || undefined }
  }

  private headHash(): string {
    const bytes = this.bytesAt(0, HASHED_LENGTH)
    const end = bytes.indexOf(NEWLINE)
    return digest(end < 0 ? bytes : bytes.subarray(0, end))
  }

  private tailHash(end: number): string {
    const start = Math.max(0, end - HASHED_LENGTH)
    return digest(this.bytesAt(start, end - start))
  }

  private bytesAt(position: number, most: number): Buffer {
    const bytes = most === CHUNK ? (this.chunk ??= Buffer.alloc(CHUNK)) : Buffer.allocUnsafe(most)
    return bytes.subarray(0, readSync(this.descriptor, bytes, 0, bytes.length, position))
  }
}
