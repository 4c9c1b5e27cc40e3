import { toJsonText } from '@keyfold/core/internal'
import { specialCharacters, type ByteWriter } from './byte-writer.js'

const QUOTE = 0x22
const POINT = 0x2e
const NEEDS_ESCAPE = /* @__PURE__ */ specialCharacters('"\\')

/** Writes what `toJsonText` gives. Text and numbers mostly go straight into the bytes. */
export function writeJsonValue(out: ByteWriter, value: unknown): void {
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
