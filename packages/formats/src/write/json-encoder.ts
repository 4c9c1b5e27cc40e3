import { toJsonText } from '@keyfold/core/internal'
import { ByteWriter, sourceToWrite, specialCharacters } from './byte-writer.js'
import type { TextEncoder } from './encoder.js'
import { Shapes, type Part } from './shapes.js'

const QUOTE = 0x22
const POINT = 0x2e
const COMMA = 0x2c
const LINE_FEED = 0x0a
const OPENING_BRACKET = 0x5b
const NEEDS_ESCAPE = /* @__PURE__ */ specialCharacters('"\\')

/** A row on each line. */
export function encodeNdjson(): TextEncoder {
  const out = new ByteWriter()
  const writeRow = rowWriter(out)
  return {
    encode(rows) {
      for (const row of rows) {
        writeRow(row)
        out.byte(LINE_FEED)
      }
      return out.take()
    },
    finish: () => [],
  }
}

/** One list, with a row on each line, or if it is pretty, a field on each line. */
export function encodeJson(isPretty: boolean): TextEncoder {
  const out = new ByteWriter()
  const writeRow = isPretty
    ? (row: unknown): void => out.text(`  ${toJsonText(row, '  ').replaceAll('\n', '\n  ')}`)
    : rowWriter(out)
  let count = 0
  return {
    encode(rows) {
      for (const row of rows) {
        out.byte(count++ === 0 ? OPENING_BRACKET : COMMA)
        out.byte(LINE_FEED)
        writeRow(row)
      }
      return out.take()
    },
    finish: () => [count === 0 ? '[]\n' : '\n]\n'],
  }
}

/** Writes what `toJsonText` gives, by compiled code for the shapes that repeat. */
function rowWriter(out: ByteWriter): (row: unknown) => void {
  const shapes = new Shapes({
    opensLists: false,
    isSingle: (value) => value !== undefined,
    write: sourceFor,
    scope: { out, writeValue },
  })
  return (row) => {
    if (shapes.write(row)) return
    out.text(toJsonText(row))
    shapes.learn(row)
  }
}

function sourceFor({ variable, parts }: Part): string {
  if (parts === undefined) return `writeValue(out, ${variable});`
  const members = parts.map(
    ([name, part], index) =>
      sourceToWrite(`${index === 0 ? '{' : ','}${JSON.stringify(name)}:`) + sourceFor(part),
  )
  return members.join('\n') + sourceToWrite('}')
}

function writeValue(out: ByteWriter, value: unknown): void {
  if (typeof value === 'string') {
    out.byte(QUOTE)
    if (out.plainText(value, NEEDS_ESCAPE)) return out.byte(QUOTE)
    // The opening quote is taken back, as the full spelling has its own.
    out.length--
  } else if (typeof value === 'number' && Number.isFinite(value)) {
    return out.number(value, POINT)
  } else if (value === null || typeof value === 'boolean') {
    out.plainText(String(value), NEEDS_ESCAPE)
    return
  }
  out.text(toJsonText(value))
}
