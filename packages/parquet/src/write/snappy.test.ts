import { snappyUncompress } from 'hyparquet/src/snappy.js'
import { expect, test } from 'vitest'
import { seededRandom } from '../../../../test/support.js'
import { ByteList } from './byte-list.js'
import { addSnappy } from './snappy.js'

function compress(input: Uint8Array): Uint8Array {
  const output = new ByteList()
  addSnappy(output, input)
  return output.filled()
}

test('noise and repeats of any length and distance unpack to the same bytes', () => {
  const random = seededRandom(1)
  for (const length of [1, 7, 8, 9, 13, 60, 61, 256, 257, 5000, 70_000, 300_000]) {
    for (const longest of [5, 70, 3000, 100_000]) {
      const input = new Uint8Array(length)
      for (let at = 0; at < length;) {
        const distance = random(2) * random(at + 1)
        for (const end = at + 1 + random(longest); at < end; at++)
          input[at] = distance > 0 ? input[at - distance]! : random(256)
      }
      const unpacked = new Uint8Array(length)
      snappyUncompress(compress(input), unpacked)
      expect(Buffer.compare(unpacked, input)).toBe(0)
    }
  }
})

test('repeats take little room', () => {
  expect(compress(Buffer.from('the same words '.repeat(1000))).length).toBeLessThan(800)
})
