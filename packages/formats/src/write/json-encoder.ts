import { toJsonText } from '@keyfold/core/internal'
import { ByteWriter, sourceToWrite } from './byte-writer.js'
import { CopiedRow, type CopyPlan } from './copy/copy-plan.js'
import { JsonCopier } from './copy/json-copier.js'
import type { TextEncoder } from './encoder.js'
import { writeJsonValue } from './json-value.js'
import { Shapes, type Part } from './shapes.js'

const COMMA = 0x2c
const LINE_FEED = 0x0a
const OPENING_BRACKET = 0x5b

/** A row on each line. */
export function encodeNdjson(copying?: CopyPlan): TextEncoder {
  const out = new ByteWriter()
  const copier = copying && new JsonCopier(copying)
  const writeRow = rowWriter(out, copier)
  return {
    encode(rows) {
      copier?.load(rows)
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
export function encodeJson(isPretty: boolean, copying?: CopyPlan): TextEncoder {
  const out = new ByteWriter()
  const copier = copying && new JsonCopier(copying)
  const writeRow = isPretty
    ? (row: unknown): void => out.text(`  ${toJsonText(row, '  ').replaceAll('\n', '\n  ')}`)
    : rowWriter(out, copier)
  let count = 0
  return {
    encode(rows) {
      copier?.load(rows)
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
function rowWriter(out: ByteWriter, copier: JsonCopier | undefined): (row: unknown) => void {
  const shapes = shapesFor(out)
  function writeValues(row: unknown): void {
    if (shapes.write(row)) return
    out.text(toJsonText(row))
    shapes.learn(row)
  }
  if (copier === undefined) return writeValues

  const copiedShapes = shapesFor(out, copier)
  return (row) => {
    if (typeof row === 'string') return copier.writeFixed(out)
    if (!(row instanceof CopiedRow)) return writeValues(row)
    const filled = copier.writeOrFill(row, copiedShapes)
    if (filled !== undefined) writeValues(filled)
  }
}

function shapesFor(out: ByteWriter, copier?: JsonCopier): Shapes {
  return new Shapes({
    opensLists: false,
    isSingle: (value) => value !== undefined,
    write: (row) => sourceFor(row, copier),
    scope: { out, writeJsonValue, copier },
  })
}

function sourceFor({ variable, parts }: Part, copier?: JsonCopier): string {
  if (parts === undefined) return `writeJsonValue(out, ${variable});`
  const members = parts.map(
    ([name, part], index) =>
      sourceToWrite(`${index === 0 ? '{' : ','}${JSON.stringify(name)}:`) +
      (copier?.sourceFor(name) ?? sourceFor(part)),
  )
  return members.join('\n') + sourceToWrite('}')
}
