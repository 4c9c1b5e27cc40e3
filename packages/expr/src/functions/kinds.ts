import {
  compileDateFormat,
  toDate,
  toDecimal,
  toExactNumber,
  toText,
  wrongType,
  type Zone,
} from '@keyfold/core/internal'
import { DATE, NUMBER, TEXT } from '../tree.js'
import { zone } from './dates.js'
import { fromJson, toJson } from './json.js'
import { anything, prepared, takes, text, type Parameter, type Signatures } from './signature.js'

/** A reader of dates in the format. Empty text stands for no format. */
function readerFor(spelling: string): (value: unknown, where?: Zone) => Date {
  const format = spelling === '' ? undefined : { spelling, parse: compileDateFormat(spelling) }
  return (value, where) => toDate(value, format, where)
}

const format = Object.assign(prepared(readerFor), { skipped: '' })

/** Trying the common spellings takes many times the memory of the text, and no date is this long. */
const LONGEST_DATE = 10_000

const dateSource: Parameter<unknown> = (argument) => {
  if (typeof argument === 'string' && argument.length > LONGEST_DATE)
    throw wrongType('a date', argument)
  return argument
}

const decimal = Object.assign((argument: unknown) => toDecimal(argument), { takesDigits: true })

export const KINDS: Signatures = {
  number: takes('x', [anything], toExactNumber, NUMBER),
  decimal: takes('x', [decimal], (value) => value, NUMBER),
  text: takes('x', [anything], toText, TEXT),
  date: takes(
    'x, format?, zone?',
    [dateSource, format, zone],
    (value, read, where) => (read === undefined ? toDate(value) : read(value, where)),
    DATE,
  ),
  parseJson: takes('text', [text], fromJson),
  toJson: takes('x', [anything], toJson, TEXT),
}
