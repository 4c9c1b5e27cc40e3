import { KeyfoldError } from '@keyfold/core'
import { optionText } from '@keyfold/formats/internal'
import { expect, onTestFinished, test } from 'vitest'
import { reasonWithFlags, withFlags } from './spell-flags.js'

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
])('%s: %j is %s', (option, value, flags) => {
  expect(withFlags(`give ${optionText(option, value)}.`)).toBe(`give ${flags}.`)
})

test("users' text is never rewritten", () => {
  const name = '12" `infer`.csv'
  process.argv.push(name)
  onTestFinished(() => void process.argv.pop())
  expect(withFlags(`${name}: the cell "\`sheet\`" needs \`null\``)).toBe(
    `${name}: the cell "\`sheet\`" needs --null`,
  )
  for (const error of [
    new KeyfoldError('thrown', '`sheet: 1`'),
    new KeyfoldError('wrong-type', 'in `names` * 2', { step: 'assign' }),
    new KeyfoldError('bad-option', '"columns" must be a list', { step: 'pivot' }),
  ])
    expect(reasonWithFlags(error)).toBe(error.reason)
})
