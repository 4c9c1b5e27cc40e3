import type { DataReader } from 'hyparquet/src/types.js'
import { check, isCount } from './damage.js'
import { library } from './library.js'

/** The types of Thrift's compact protocol, in which the footer and the page headers are written. */
const TYPE = { stop: 0, false: 2, byte: 3, i64: 6, double: 7, binary: 8, list: 9, struct: 12 }

const DEEPEST = 20

/**
 * Walks the structure at the reader's offset, without moving the reader. The library makes each list
 * at the length that it claims, so the claims are tried first.
 */
export function checkThrift({ view, offset }: DataReader): void {
  skip({ view, offset }, TYPE.struct, 0)
}

function skip(reader: DataReader, type: number, depth: number): void {
  check(type !== TYPE.stop && depth < DEEPEST, 'a header is garbled')
  // A field's boolean is in its type.
  if (type <= TYPE.false) return
  if (type === TYPE.byte) skipBytes(reader, 1)
  else if (type <= TYPE.i64) skipInteger(reader)
  else if (type === TYPE.double) skipBytes(reader, 8)
  else if (type === TYPE.binary) skipBytes(reader, library.readVarInt(reader))
  else if (type === TYPE.list) skipList(reader, depth)
  else {
    check(type === TYPE.struct, 'a header is garbled')
    for (let head = takeByte(reader); (head & 15) !== TYPE.stop; head = takeByte(reader)) {
      // The field's number follows, unless the upper half gives it as a step from the last.
      if (head >> 4 === 0) skipInteger(reader)
      skip(reader, head & 15, depth + 1)
    }
  }
}

function skipList(reader: DataReader, depth: number): void {
  const head = takeByte(reader)
  const length = head >> 4 === 15 ? library.readVarInt(reader) : head >> 4
  check(isCount(length, reader.view.byteLength - reader.offset), 'a list is longer than its header')
  const type = Math.max(head & 15, TYPE.byte)
  for (let index = 0; index < length; index++) skip(reader, type, depth + 1)
}

function skipInteger(reader: DataReader): void {
  for (let length = 1; takeByte(reader) >= 128; length++) check(length < 10, 'a header is garbled')
}

function skipBytes(reader: DataReader, length: number): void {
  check(isCount(length, reader.view.byteLength - reader.offset), 'a header ends early')
  reader.offset += length
}

function takeByte(reader: DataReader): number {
  skipBytes(reader, 1)
  return reader.view.getUint8(reader.offset - 1)
}
