import {
  compileDateFormat,
  MAX_DEPTH,
  parseJson,
  toDate,
  toExactNumber,
  toJsonText,
  toText,
  type Zone,
} from '@keyfold/core/internal'
import { zone } from './dates.js'
import { anything, checkLength, prepared, takes, text, type Signatures } from './signature.js'

/** A reader of dates in the format. Empty text stands for no format. */
function readerFor(spelling: string): (value: unknown, where?: Zone) => Date {
  const format = spelling === '' ? undefined : { spelling, parse: compileDateFormat(spelling) }
  return (value, where) => toDate(value, format, where)
}

const format = Object.assign(prepared(readerFor), { skipped: '' })

function toJson(value: unknown): string {
  const json = toJsonText(value)
  checkLength(json.length)
  return json
}

export const KINDS: Signatures = {
  number: takes('x', [anything], toExactNumber),
  text: takes('x', [anything], toText),
  date: takes('x, format?, zone?', [anything, format, zone], (value, read, where) =>
    read === undefined ? toDate(value) : read(value, where),
  ),
  parseJson: takes('text', [text], (json) => parseJson(json, MAX_DEPTH)),
  toJson: takes('x', [anything], toJson),
}
