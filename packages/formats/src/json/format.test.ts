import { expect, test } from 'vitest'
import { sniffFormat, type TextFormat } from '../format.js'

// `…` stands for more items, which make the line longer.
const TEXTS: [string, TextFormat | undefined, TextFormat][] = [
  ['{"a":[…1]}\n{"a":2}\n', undefined, 'ndjson'],
  ['{"a":[…1]}\r\n{"a":2}', 'json', 'ndjson'],
  ['{"a":[…1],\n"b":2}\n', undefined, 'json'],
  ['{"a":[…1\n{"a":2}\n{"a":3}\n', undefined, 'ndjson'],
  ['{\n"a":[…1]}\n', 'ndjson', 'json'],
  ['[…1]\n', undefined, 'json'],
  ['[…1]\n[2]\n', undefined, 'ndjson'],
  ['[…1]\n[2]\n', 'json', 'json'],
  ['[{"a":[…1]}]\n[{"a":2}]\n', undefined, 'json'],
  ['[{"a":[…1]}]\n[{"a":2}]\n', 'ndjson', 'ndjson'],
  [' [\n{"a":[…1]}\n]', 'ndjson', 'json'],
  ['[id],[name]\n…1\n', undefined, 'csv'],
  ['…a\n', undefined, 'csv'],
]

test.each(TEXTS)('%j named %s is %s, however long or far read', (template, named, format) => {
  const text = template.replace('…', '1,')
  const answers = Array.from(text, (_, length) => sniffFormat(text.slice(0, length), false, named))
  expect(answers.filter((answer) => answer !== undefined && answer !== format)).toEqual([])
  expect(sniffFormat(text, true, named)).toBe(format)
  expect(sniffFormat(template.replace('…', '1,'.repeat(600_000)), true, named)).toBe(format)
})

test.each([
  ['"x"\n"y"\n', undefined, 1],
  ['"x"\n"y"\n', 'csv', 0],
  ['"x"\ny\n', undefined, 0],
  ['"a","b"\n1,2\n', undefined, 0],
] as const)('%j named %s is CSV, with %d warnings of lines of JSON', (text, named, count) => {
  const warnings: unknown[] = []
  expect(sniffFormat(text, true, named, (warning) => warnings.push(warning))).toBe('csv')
  expect(warnings).toHaveLength(count)
})
