import { run, select } from '@keyfold/core'
import { neededPaths, toJsonText } from '@keyfold/core/internal'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import type { Parser, ParserSettings } from '../parser.js'
import { JsonParser } from './json-parser.js'
import { NdjsonParser } from './ndjson-parser.js'
import { parseJson } from './parse-json.js'

const settings: ParserSettings = { maxRecordSize: 1e6, maxDepth: 1000, warn() {} }

/** Enough records for their shape to become the usual one. */
const WARM_UP = 320

// The low bytes of Ģ and Ŝ are those of a quote and a backslash.
const INSERTS = [
  ...'",:{}[]\\ \t01-.euĢŜ',
  '',
  '9007199254740993',
  'null',
  'e999',
  'e-999',
  '0'.repeat(400),
  ',"a":1',
]

/** Texts that differ from `line` in one place, with the line itself between them. */
const nearMisses = (line: string, count: number) =>
  fc
    .array(fc.tuple(fc.nat(line.length), fc.nat(2), fc.constantFrom(...INSERTS)), {
      minLength: count,
      maxLength: count,
    })
    .map((changes) =>
      changes.flatMap(([at, drop, insert]) => [
        line.slice(0, at) + insert + line.slice(at + drop),
        line,
      ]),
    )

/** What the full parser makes of a line: a record, or else `undefined`. */
function parsedInFull(line: string) {
  try {
    return parseJson(line.trim(), 1000)
  } catch {
    return undefined
  }
}

function readAll(parser: Parser, text: string) {
  const all = { records: [] as unknown[], wholes: [] as unknown[], lines: [] as number[] }
  for (let start = 0; start < text.length; start += 9999) {
    for (const { records, lines, whole } of parser.parse(
      text.slice(start, start + 9999),
      start + 9999 >= text.length,
    )) {
      all.records.push(...records)
      all.lines.push(...lines)
      all.wholes.push(...records.map((record, index) => whole?.(index) ?? record))
    }
  }
  return all
}

function expectFullParsersResults(lines: string[], paths: string[]) {
  // A fault in its structure ends a document, so that gets the valid lines only.
  const valid = lines.filter(parsedInFull)
  const expected = valid.map(parsedInFull)
  const step = select(paths)
  for (const read of [
    (given: ParserSettings) => readAll(new NdjsonParser(given), lines.join('\n')),
    (given: ParserSettings) => readAll(new JsonParser([], given), `[${valid.join(',\n')}]`),
  ]) {
    expect(toJsonText(read(settings).records)).toBe(toJsonText(expected))
    const { records, wholes } = read({ ...settings, needed: neededPaths(step) })
    expect(toJsonText(records).length).toBeLessThan(toJsonText(expected).length)
    expect(toJsonText(run(records, step))).toBe(toJsonText(run(expected, step)))
    expect(toJsonText(wholes)).toBe(toJsonText(expected))
  }
}

test.each([
  '{"a":"x\\n","skip":{"s":"é\\"","n":-1.5e3,"l":[{"z":true},{"z":null}],"e":[]},"7":"plain","b":{"c":12.5,"d":[1,{}]},"__proto__":false}',
  '{"a": -0.12345678901234567, "s": "\\u00e9 is longer than a short text", "b": {"c": 12345678901234567890, "ü": 1}, "": 0}',
])('reading by shape changes no record, and lets no malformed line through: case %#', (line) => {
  fc.assert(
    fc.property(nearMisses(line, 300), (changed) =>
      expectFullParsersResults(
        [...Array<string>(WARM_UP).fill(line), ...changed],
        ['a', 'b.c', 'b.d[0]'],
      ),
    ),
    { numRuns: 2 },
  )
})

// If a field were ever tried in two ways, a miss after 60 of them would not end.
test('a near miss of a wide or deep record ends, and is read rightly', () => {
  const value = fc.constantFrom('v', '', 'a\nb', 0, 10.5, null, [], ['x', 'y'], { k: 'v' })
  const wide = fc.array(value, { minLength: 1, maxLength: 2 }).map((values) => {
    const fields = Array.from({ length: 60 }, (_, n) => [`f${n}`, values[n % values.length]])
    return JSON.stringify(Object.fromEntries(fields))
  })
  const deep = `${'{"f3":1,"in":'.repeat(30)}0${',"z":1}'.repeat(30)}`
  fc.assert(
    fc.property(
      fc
        .oneof(wide, fc.constant(deep))
        .chain((line) => fc.tuple(fc.constant(line), nearMisses(line, 20))),
      ([line, changed]) => {
        const extended = line.replaceAll('}', ',"extra":1}')
        expectFullParsersResults(
          [...Array<string>(WARM_UP).fill(line), extended, ...changed],
          ['f3'],
        )
      },
    ),
    { numRuns: 4, examples: [[[deep, []]]] },
  )
})

test('objects whose names are ids are all read', () => {
  const lines = Array.from({ length: 1500 }, (_, n) => `{"n":${n},"by":{"id${n}":1}}`)
  expectFullParsersResults(lines, ['n'])
})

test('records of several lines know their first line, and in NDJSON are bad lines', () => {
  const items = Array.from({ length: WARM_UP }, (_, n) => `{\r\n "n": ${n},\n "l": [\n]\n}`)
  const { lines } = readAll(new JsonParser([], settings), `[${items.join(',\n')}]`)
  expect(lines).toEqual(items.map((_, n) => 5 * n + 1))
  const text = `${'{"n":1}\n'.repeat(WARM_UP)}{"n":\n2}\n`
  expect(readAll(new NdjsonParser(settings), text).records).toHaveLength(WARM_UP)
})

test('the limits hold for records of a known shape', () => {
  const text = `${'{"n":[1]}\n'.repeat(WARM_UP)}{"n":[[1]]}\n{"n":[1,2,3,4]}\n`
  const parser = new NdjsonParser({ ...settings, maxDepth: 2, maxRecordSize: 12 })
  expect(readAll(parser, text).records).toHaveLength(WARM_UP)
})
