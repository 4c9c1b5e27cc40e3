import { expect, test } from 'vitest'
import { thrownBy } from '../../../../test/support.js'
import { agg, aggregate, chain, defineStep } from '../index.js'
import { keyFields, neededPaths } from './needed-paths.js'

const own = defineStep('own', (reads?: string[]) => ({ reads, push: (record) => [record] }))
const count = aggregate({ by: 'k', fields: { n: agg.sum('n') } })

test('can declare the paths that it reads', () => {
  expect(neededPaths(chain(own(), count))).toBeUndefined()
  expect(neededPaths(chain(own(['a']), count))).toEqual([['a'], ['k'], ['n']])
  expect(keyFields(chain(own(['a']), count))).toEqual(['k'])
})

test('has them checked', () => {
  expect(thrownBy(() => own(['a['])).code).toBe('bad-path')
})
