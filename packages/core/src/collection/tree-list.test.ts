import fc from 'fast-check'
import { expect, test } from 'vitest'
import { seededRandom } from '../../../../test/support.js'
import { TreeList } from './tree-list.js'

test('a tree list equals a sorted array, while it grows several levels deep and empties again', () => {
  const orders = fc.constantFrom('random', 'rising', 'falling', 'few')
  fc.assert(
    fc.property(fc.nat(), orders, fc.nat(12_000), fc.boolean(), (seed, order, size, isQueue) => {
      const random = seededRandom(seed)
      const list = new TreeList<number>()
      const plain: number[] = []
      const check = () => {
        const [start, end] = [random(plain.length + 1), random(plain.length + 1)]
        expect([list.length, list.at(start), list.slice(start, end).join()]).toEqual([
          plain.length,
          plain[start],
          plain.slice(start, end).join(),
        ])
        const bound = plain[start] ?? 0
        const below = plain.filter((item) => item < bound).length
        expect(list.countWhile((item) => item < bound)).toBe(below)
      }
      const removeOne = () => {
        const position = isQueue ? 0 : random(plain.length)
        list.removeAt(position)
        plain.splice(position, 1)
      }
      for (let n = 0; n < size; n++) {
        const item = { random: random(1e6), rising: n, falling: -n, few: random(3) }[order]
        const position = list.countWhile((other) => other <= item)
        list.insertAt(position, item)
        plain.splice(position, 0, item)
        if (random(4) === 0) removeOne()
        if (n % 251 === 0) check()
      }
      expect(list.slice().join()).toBe(plain.toSorted((a, b) => a - b).join())
      while (plain.length > 0) {
        removeOne()
        if (plain.length % 251 === 0) check()
      }
    }),
    { numRuns: 25 },
  )
})
