import { isEqual, wrongType } from '@keyfold/core/internal'
import {
  anything,
  checkLength,
  pattern,
  takes,
  text,
  textOrList,
  textOrPattern,
  wholeNumber,
  type Parameter,
  type Signatures,
} from './signature.js'
import { extract, replace, split } from './searching.js'

const SURROGATE = /[\ud800-\udfff]/

/** Lengths and places count code points, so that an emoji is one character and is never cut in two. */
function itemsOf<Value extends string | readonly unknown[]>(value: Value): Value | string[] {
  return typeof value === 'string' && SURROGATE.test(value) ? Array.from(value) : value
}

function slice(value: string | readonly unknown[], from: number, to?: number): unknown {
  const part = itemsOf(value).slice(from, to)
  return typeof value === 'string' && typeof part !== 'string' ? part.join('') : part
}

function contains(whole: string | readonly unknown[], part: unknown): boolean {
  if (typeof whole === 'string') return whole.includes(text(part))
  return whole.some((item) => isEqual(item, part))
}

/** Padding is mostly for codes, such as 501 for "00501", which files give as numbers. */
const textOrDigits: Parameter<string> = (argument) =>
  typeof argument === 'bigint' || Number.isSafeInteger(argument) ? String(argument) : text(argument)

function padStart(value: string, length: number, filler = ' '): string {
  checkLength(length)
  const lacking = length - itemsOf(value).length
  if (lacking <= 0) return value
  if (filler === '') throw wrongType('text to pad with', filler)
  const size = itemsOf(filler).length
  const rest = slice(filler, 0, lacking % size) as string
  return filler.repeat(Math.floor(lacking / size)) + rest + value
}

export const TEXT: Signatures = {
  lower: takes('text', [text], (value) => value.toLowerCase()),
  upper: takes('text', [text], (value) => value.toUpperCase()),
  trim: takes('text', [text], (value) => value.trim()),
  length: takes('x', [textOrList], (value) => itemsOf(value).length),
  slice: takes('x, from, to?', [textOrList, wholeNumber, wholeNumber], slice),
  split: takes('text, on', [text, textOrPattern], split),
  replace: takes('text, what, with', [text, textOrPattern, text], replace),
  extract: takes('text, /re/, group?', [text, pattern, anything], extract),
  matches: takes('text, /re/', [text, pattern], (value, wanted) => wanted.test(value)),
  startsWith: takes('text, start', [text, text], (value, start) => value.startsWith(start)),
  endsWith: takes('text, end', [text, text], (value, end) => value.endsWith(end)),
  contains: takes('x, part', [textOrList, anything], contains),
  padStart: takes('text, length, with?', [textOrDigits, wholeNumber, textOrDigits], padStart),
}
