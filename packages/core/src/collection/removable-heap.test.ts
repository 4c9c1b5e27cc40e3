import { expect, test } from 'vitest'
import { seededRandom } from '../../../../test/support.js'
import { RemovableHeap } from './removable-heap.js'

test('the least item is on top, whichever are taken out, and also after a sort', () => {
  const random = seededRandom(3)
  const heap = new RemovableHeap<{ value: number; at: number }>((a, b) => a.value - b.value)
  const items: { value: number; at: number }[] = []
  for (let turn = 0; turn < 3000; turn++) {
    if (items.length > 0 && random(5) < 2) {
      const position = random(2) === 0 ? items.indexOf(heap.top!) : random(items.length)
      heap.remove(items.splice(position, 1)[0]!)
    } else {
      items.push({ value: random(1000), at: 0 })
      heap.add(items.at(-1)!)
    }
    const values = items.map(({ value }) => value)
    expect(heap.top?.value ?? Infinity).toBe(Math.min(...values))
    if (turn % 500 === 0)
      expect(heap.sorted().map(({ value }) => value)).toEqual(values.sort((a, b) => a - b))
  }
})
