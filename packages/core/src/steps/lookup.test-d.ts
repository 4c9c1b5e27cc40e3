import { expectTypeOf, test } from 'vitest'
import { lookup, run } from '../index.js'

test('lookup', () => {
  const codes = [{ c: 'NO' }]
  const countries = [{ code: 'NO', name: 'Norway' }]
  expectTypeOf(run(codes, lookup({ from: { NO: 47 }, on: 'c', as: 'dial' }))).toEqualTypeOf<
    { c: string; dial?: number }[]
  >()
  expectTypeOf(
    run(
      codes,
      lookup({ from: countries, key: 'code', on: 'c', value: 'name', as: 'name', missing: 'drop' }),
    ),
  ).toEqualTypeOf<{ c: string; name: string }[]>()
  // @ts-expect-error misspelt
  run(codes, lookup({ from: countries, key: 'cod', on: 'c', as: 'x' }))
})
