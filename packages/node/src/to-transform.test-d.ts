import type { Transform } from 'node:stream'
import { expectTypeOf, test } from 'vitest'
import { chain, deepGet, input, toTransform } from './index.js'

test('Node streams are untyped, so paths are checked against a named input', () => {
  expectTypeOf(toTransform(deepGet('anything'))).toEqualTypeOf<Transform>()
  toTransform(chain(input<{ a: number }>(), deepGet('a')))
  // @ts-expect-error misspelt
  toTransform(chain(input<{ a: number }>(), deepGet('b')))
})
