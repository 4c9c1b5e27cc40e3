import { expect, test } from 'vitest'
import { ByteChunk } from './byte-chunk.js'
import { Interner } from './interner.js'

test.each([
  ['a few', 7],
  ['thousands of', 20_000],
  ['ever new', 1_000_003],
])('%s texts come back as they are, whatever follows them', (_, count) => {
  const texts = Array.from({ length: 100_000 }, (_, index) => {
    const number = (index * 7919) % count
    const digits = number.toString(36)
    return [
      digits,
      `${digits}\0`,
      `é${digits}`,
      digits.padStart(number % 34),
      digits.padEnd(number % 34),
    ][index % 5]!
  })
  const chunk = new ByteChunk()
  chunk.load(Buffer.from(texts.join('')))
  const interner = new Interner()
  let end = 0
  const wrong = texts.filter(
    (text) => interner.text(chunk, end, (end += Buffer.byteLength(text))) !== text,
  )
  expect(wrong).toEqual([])
})
