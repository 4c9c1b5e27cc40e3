/** The arrays of a `ByteScanner`. */
export interface Marking {
  readonly codes: Uint8Array
  /** For each byte: 1 if it is a mark. */
  readonly isMark: Uint8Array
  readonly marks: Int32Array
}

/** Lists the positions of the marks among the first `length` bytes, and returns how many there are. */
export function listMarks({ codes, isMark, marks }: Marking, length: number): number {
  let count = 0
  for (let at = 0; at < length; at++) if (isMark[codes[at]!] === 1) marks[count++] = at
  return count
}

/**
 * Generated code for the same, four bytes at a time and without a branch: every position is written,
 * and stays only if the count moves on. The bytes after the end are zeros.
 */
export const LIST_MARKS_SOURCE = `(length) => {
  let count = 0
  for (let at = 0; at < length; at = (at + 4) | 0) {
    const word = view.getInt32(at, true)
    marks[count] = at
    count = (count + isMark[word & 255]) | 0
    marks[count] = (at + 1) | 0
    count = (count + isMark[(word >> 8) & 255]) | 0
    marks[count] = (at + 2) | 0
    count = (count + isMark[(word >> 16) & 255]) | 0
    marks[count] = (at + 3) | 0
    count = (count + isMark[word >>> 24]) | 0
  }
  return count
}`
