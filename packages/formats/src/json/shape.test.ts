import { run, select } from '@keyfold/core'
import { neededPaths, toJsonText } from '@keyfold/core/internal'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { WHOLE_RECORDS, type Parser, type ParserSettings } from '../parser.js'
import { JsonParser } from './json-parser.js'
import { NdjsonParser } from './ndjson-parser.js'
import { parseJson } from './parse-json.js'
import { learnShape } from './shape.js'

const settings: ParserSettings = { maxRecordSize: 1e6, maxDepth: 1000, warn() {} }

const LINE =
  '{"a":"x\\n","skip":{"s":"é\\"","n":-1.5e3,"l":[{"z":true},{"z":null}],"e":[]},"7":"plain","b":{"c":12.5,"d":[1,2]},"__proto__":false}'

const INSERTS = [...'",:{}[]\\ \t01-.eu', '', '99999999999999999', 'null', 'e999', '0'.repeat(400)]

/** Texts that differ from `line` in one place. */
const nearMisses = (line: string, count: number) =>
  fc.array(
    fc
      .tuple(fc.nat(line.length), fc.nat(2), fc.constantFrom(...INSERTS))
      .map(([at, drop, insert]) => line.slice(0, at) + insert + line.slice(at + drop)),
    { minLength: count, maxLength: count },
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
  const [records, wholes] = [[] as unknown[], [] as unknown[]]
  for (const batch of parser.parse(text, true)) {
    records.push(...batch.records)
    wholes.push(...batch.records.map((record, index) => batch.whole?.(index) ?? record))
  }
  return { records, wholes }
}

describe.each([
  [
    'NDJSON',
    (given: ParserSettings, lines: string[]) => readAll(new NdjsonParser(given), lines.join('\n')),
  ],
  [
    'a list',
    // A fault in its structure ends a document, so it gets the valid lines only.
    (given: ParserSettings, lines: string[]) =>
      readAll(new JsonParser([], given), `[${lines.filter(parsedInFull).join(',\n')}]`),
  ],
])('%s', (_, read) => {
  test('reading by shape changes no record, and lets no malformed line through', () => {
    const step = select(['a', 'b.c', 'b.d[0]'])
    const warmUp = Array<string>(WHOLE_RECORDS + 1).fill(LINE)
    fc.assert(
      fc.property(nearMisses(LINE, 500), (changed) => {
        const lines = [...warmUp, ...changed]
        const expected = lines.map(parsedInFull).filter((record) => record !== undefined)
        expect(toJsonText(read(settings, lines).records)).toBe(toJsonText(expected))
        const { records, wholes } = read({ ...settings, needed: neededPaths(step) }, lines)
        expect(records[WHOLE_RECORDS]).toEqual({ a: 'x\n', b: { c: 12.5, d: [1, 2] } })
        expect(toJsonText(run(records, step))).toBe(toJsonText(run(expected, step)))
        expect(toJsonText(wholes)).toBe(toJsonText(expected))
      }),
      { numRuns: 10 },
    )
  })
})

// If a value could match in two ways, a miss after n of them would take 2^n steps, and never end.
test('a near miss of a wide record ends, and is never read wrongly', () => {
  const value = fc.constantFrom('v', '', 'a\nb', 0, 10.5, null, [], ['x', 'y'], [[1], []], {
    k: 'v',
  })
  const wide = fc
    .tuple(fc.array(value, { minLength: 1, maxLength: 2 }), fc.boolean())
    .map(([values, isSpaced]) => {
      const fields = Array.from(
        { length: 60 },
        (_, n) => `"f${n}":${JSON.stringify(values[n % values.length])}`,
      )
      return `{${fields.join(isSpaced ? ', ' : ',')}}`
    })
  fc.assert(
    fc.property(
      wide.chain((line) => fc.tuple(fc.constant(line), nearMisses(line, 50))),
      fc.constantFrom([[]], [['f3']]),
      ([line, misses], needed) => {
        const { pattern, extract } = learnShape(line, JSON.parse(line), needed)!
        for (const text of [line.replace(/\}$/, ',"extra":1}'), line.slice(0, -1), ...misses]) {
          pattern.lastIndex = 0
          const match = pattern.exec(text)
          if (match !== null) expect(parsedInFull(match[0])).toMatchObject(extract(match) as object)
        }
      },
    ),
    { numRuns: 30 },
  )
})
