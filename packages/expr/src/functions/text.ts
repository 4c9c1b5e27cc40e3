import { isExactDecimal, wrongType } from '@keyfold/core/internal'
import { equals } from '../operators/comparison.js'
import { checkLength, checkRoom } from '../room.js'
import { BOOLEAN, ITEMS, TEXT } from '../tree.js'
import { countCharacters, sliceCharacters } from './characters.js'
import {
  anything,
  pattern,
  takes,
  text,
  textOrList,
  textOrPattern,
  wholeNumber,
  type Parameter,
  type Signature,
  type Signatures,
} from './signature.js'
import { extract, replace, split } from './searching.js'

function lengthOf(value: string | readonly unknown[]): number {
  return typeof value === 'string' ? countCharacters(value) : value.length
}

function slice(value: string | readonly unknown[], from: number, to?: number): unknown {
  return typeof value === 'string' ? sliceCharacters(value, from, to) : value.slice(from, to)
}

function contains(whole: string | readonly unknown[], part: unknown): boolean {
  if (typeof whole === 'string') return whole.includes(text(part))
  return whole.some((item) => equals(item, part))
}

/** Padding is mostly for codes, such as 501 for "00501", which files give as numbers. */
const textOrDigits: Parameter<string> = (argument) => {
  const isWhole = isExactDecimal(argument)
    ? argument.scale === 0
    : typeof argument === 'bigint' || Number.isSafeInteger(argument)
  return isWhole ? String(argument) : text(argument)
}

function padStart(value: string, length: number, filler = ' '): string {
  const lacking = length - countCharacters(value)
  if (lacking <= 0) return value
  if (filler === '') throw wrongType('text to pad with', filler)
  const size = countCharacters(filler)
  const [repeats, rest] = [Math.floor(lacking / size), sliceCharacters(filler, 0, lacking % size)]
  checkLength(length)
  // An emoji takes the memory of two characters.
  checkRoom(repeats * filler.length + rest.length + value.length)
  return filler.repeat(repeats) + rest + value
}

function normalizing(normalize: (value: string) => string): Signature {
  const run = (value: string): string => {
    const result = normalize(value)
    // The capital of one letter can be three.
    if (result.length > value.length) checkRoom(result.length)
    return result
  }
  return takes('text', [text], run, { kind: 'text', normalize })
}

export const TEXTS: Signatures = {
  lower: normalizing((value) => value.toLowerCase()),
  upper: normalizing((value) => value.toUpperCase()),
  trim: normalizing((value) => value.trim()),
  length: takes('x', [textOrList], lengthOf, { kind: 'numbers', range: [0, Infinity] }),
  slice: takes('x, from, to?', [textOrList, wholeNumber, wholeNumber], slice),
  split: takes('text, on', [text, textOrPattern], split, ITEMS),
  replace: takes('text, what, with', [text, textOrPattern, text], replace, TEXT),
  extract: takes('text, /re/, group?', [text, pattern, anything], extract, TEXT),
  matches: takes('text, /re/', [text, pattern], (value, wanted) => wanted.test(value), BOOLEAN),
  startsWith: takes(
    'text, start',
    [text, text],
    (value, start) => value.startsWith(start),
    BOOLEAN,
  ),
  endsWith: takes('text, end', [text, text], (value, end) => value.endsWith(end), BOOLEAN),
  contains: takes('x, part', [textOrList, anything], contains, BOOLEAN),
  padStart: takes('text, length, with?', [textOrDigits, wholeNumber, textOrDigits], padStart, TEXT),
}
