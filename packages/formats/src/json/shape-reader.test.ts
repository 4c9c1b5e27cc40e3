import { run, select } from '@keyfold/core'
import { neededPaths, toJsonText } from '@keyfold/core/internal'
import fc from 'fast-check'
import { expect, test, vi } from 'vitest'
import { createBuiltInDecoder } from '../bytes/create-decoder.js'
import { UTF_8_OR_1252 } from '../bytes/encoding-names.js'
import { LineFeeder } from '../bytes/whole-lines.js'
import type { Parser, ParserSettings } from '../parser.js'
import { JsonParser } from './json-parser.js'
import { NdjsonParser } from './ndjson-parser.js'
import { parseJson } from './parse-json.js'
import { ShapeReader } from './shape-reader.js'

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

/** Everything that a parser gives for some bytes, which come in chunks of these sizes by turns. */
function outcomeOf(
  format: 'ndjson' | 'json',
  bytes: Buffer,
  sizes: number[],
  encoding: string,
  given: Partial<ParserSettings>,
) {
  const events: unknown[] = []
  const warn: ParserSettings['warn'] = ({ code }) => events.push(code)
  const all = { ...settings, ...given, warn }
  const parser = format === 'json' ? new JsonParser([], all) : new NdjsonParser(all)
  const decode = createBuiltInDecoder(encoding, warn)
  const feeder = new LineFeeder(parser)
  function* batches() {
    for (let start = 0, turn = 0; start < bytes.length; turn++) {
      const chunk = bytes.subarray(start, start + sizes[turn % sizes.length]!)
      yield* feeder.bytes(chunk, encoding, decode)
      start += chunk.length
    }
    yield* parser.parse(decode(Buffer.alloc(0), true), true)
  }
  for (const { records, lines, whole, bad } of batches()) {
    records.forEach((record, index) => {
      const needed = [pick(record, 'a'), pick(record, 'ü')]
      const full = whole?.(index) ?? record
      events.push([lines[index], needed, full, toJsonText(full)])
    })
    if (bad) events.push([bad.code, bad.line, bad.reason, bad.record])
  }
  return [...events, parser.line]
}

const pick = (record: unknown, name: string) => (record as Record<string, unknown> | null)?.[name]

/** Tokens have a character for each byte, so that they can hold invalid UTF-8. */
const utf8 = (text: string) => Buffer.from(text).toString('latin1')

const NAMES = ['a', 'ü', '__proto__', '7', '', 'a long name, "quoted"', '😀'].map((name) =>
  utf8(JSON.stringify(name)),
)
const TEXTS = String.raw`"" "x" "\\n" "\n" "Köln" "K\u00f6ln" "😀é" "\ud800" "\ud83d\ude00" "a\"b\\" "${'long'.repeat(9)}é"`
const NUMBERS = `0 -0 7 -12 0.5 -0.25 1.10 999999999999999 0.30000000000000004 1e3 -2.5E-3 9007199254740993 12345678901234567.89`
const OTHERS = 'null true false [] [1,"é",{"a":2}] {} {"a":{"b":[{}]},"7":1}'
const KINDS = [TEXTS, NUMBERS, OTHERS].map((tokens) => utf8(tokens).split(' '))
const BAD_WORDS =
  String.raw`01 -01 1. .5 - -.5 1e 1e+ 1e999 1e-999 +1 1.2.3 tru "\x" "\u12g4"`.split(' ')
const BAD_BYTES = ['"\xff"', '"\xc3"', '"\xed\xa0\x80"', '"\t"', '"\0"']
const BROKEN = ['"', '{', '[1', '1}', '1{"a":2', '\r1', '\n1', '']
const LINE_ENDS = ['\r\n', '\r', '\r\r\n', '\n\n', ' \n', `\n${utf8('\ufeff')}`, '\n7\n']

/** Records that are mostly alike, so that they are learnt, with every kind of exception among them. */
function awkwardFile(format: 'ndjson' | 'json', seed: number): Buffer {
  let state = seed
  const random = (bound: number) => (state = (state * 48271) % 2147483647) % bound
  const oneOf = <T>(choices: T[]) => choices[random(choices.length)]!
  const styles = [
    ['{', ':', ',', '}'],
    ['{', ': ', ', ', '}'],
    ['{ ', ' :\t', ' , ', ' }'],
    ...(format === 'json'
      ? ['\n', '\r\n', '\r'].map((end) => [`{${end} `, ': ', `,${end} `, `${end}}`])
      : []),
  ]
  const usualStyle = oneOf(styles)
  const columns = NAMES.filter((name) => name === '"a"' || random(3) > 0).map((name) => ({
    name,
    kind: oneOf(KINDS),
    absence: oneOf([3, 50]),
  }))
  // A fault in its structure ends a document.
  const faults = format === 'json' ? BAD_WORDS : [...BAD_WORDS, ...BROKEN]
  const value = (kind: string[]) => {
    if (random(3000) === 0) return oneOf(BAD_BYTES)
    return oneOf(random(40) === 0 ? faults : random(20) === 0 ? oneOf(KINDS) : kind)
  }
  const records = Array.from({ length: 1200 }, () => {
    const [open, colon, comma, close] = random(30) === 0 ? oneOf(styles) : usualStyle
    const fields = columns.filter(({ absence }) => random(absence) > 0)
    if (random(20) === 0) fields.splice(random(fields.length + 1), 0, oneOf(columns))
    if (random(30) === 0) fields.reverse()
    return open + fields.map(({ name, kind }) => name + colon + value(kind)).join(comma) + close
  })
  const ends = format === 'json' ? ['\r\n', '\r', ' ', ''] : LINE_ENDS
  const gap = () =>
    (format === 'json' ? oneOf([',', ',', '\n,', ' \r,']) : '') +
    (random(15) === 0 ? oneOf(ends) : '\n')
  const text = records.reduce((before, record) => before + gap() + record)
  return Buffer.from(format === 'json' ? `[${text}]` : text, 'latin1')
}

test.each(['ndjson', 'json'] as const)(
  '%s gives the same records, lines, rejects and warnings as with the full parser alone',
  (format) => {
    const choices = fc.record({
      seed: fc.noBias(fc.integer({ min: 1, max: 2 ** 31 - 2 })),
      sizes: fc.array(fc.constantFrom(1, 13, 700, 5000), { minLength: 2, maxLength: 4 }),
      encoding: fc.constantFrom('utf-8', UTF_8_OR_1252, 'windows-1252'),
      needed: fc.constantFrom(undefined, [['a'], ['ü']]),
      maxRecordSize: format === 'json' ? fc.constant(1e6) : fc.constantFrom(1e6, 70),
      maxDepth: fc.constantFrom(1000, 3),
    })
    fc.assert(
      fc.property(choices, ({ seed, sizes, encoding, ...given }) => {
        const bytes = awkwardFile(format, seed)
        const outcome = () => outcomeOf(format, bytes, [...sizes, 2000], encoding, given)
        const accepts = vi.spyOn(ShapeReader.prototype, 'accepts').mockReturnValue(false)
        const plain = outcome()
        accepts.mockRestore()
        expect(outcome()).toEqual(plain)
      }),
      { numRuns: Number(process.env.FUZZ_RUNS ?? 12), endOnFailure: true },
    )
  },
)

test('records are still read rightly after their usual shape has changed', () => {
  const lines = Array.from({ length: 4000 }, (_, n) =>
    n < 500 ? `{"n":${n},"old":"x"}` : `{"new": [${n}], "n": "${n}"}`,
  )
  expectFullParsersResults(lines, ['n'])
})

test('`maxRecordSize` counts characters, and not bytes', () => {
  const text = `${'{"n":"éé"}\n'.repeat(WARM_UP)}{"n":"eee"}\n`
  const parser = new NdjsonParser({ ...settings, maxRecordSize: 10 })
  expect(readAll(parser, text).records).toHaveLength(WARM_UP)
})
