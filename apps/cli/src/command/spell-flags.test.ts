import { KeyfoldError } from '@keyfold/core'
import { inWords, option, words } from '@keyfold/core/internal'
import { expect, test } from 'vitest'
import { asFlags, spellFor } from './spell-flags.js'

test.each([
  ['skipLines', 0, '--skip-lines 0'],
  ['header', false, '--no-header'],
  ['header', true, '--header'],
  ['infer', undefined, '--no-infer'],
  ['format', 'lines', '--from lines'],
  ['delimiter', '\t', '--delimiter tab'],
  ['quote', "'", String.raw`--quote ''\'''`],
  ['null', ['NA', ''], "--null NA --null ''"],
  ['names', ['a', 'b'], '--names a,b'],
  ['type', { 'Cost $': 'text', n: 'number' }, "--type 'Cost $=text' --type n=number"],
])('%s: %j is %s', (name, value, flags) => {
  expect(inWords(words`give ${option(name, value)}.`, asFlags)).toBe(`give ${flags}.`)
})

test("users' text is never rewritten", () => {
  const name = '12" `infer`.csv'
  expect(inWords([`${name}: the cell \`sheet\` needs `, option('null')], asFlags)).toBe(
    `${name}: the cell \`sheet\` needs --null`,
  )
  for (const error of [
    new KeyfoldError('thrown', '`sheet: 1`'),
    new KeyfoldError('wrong-type', 'in `names` * 2', { step: 'assign' }),
    new KeyfoldError('bad-option', [{ name: 'columns' }, ' must be a list'], { step: 'pivot' }),
  ])
    expect(inWords(error.wording, spellFor(error))).toBe(error.reason)
})
