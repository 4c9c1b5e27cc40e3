import { expect, test } from 'vitest'
import { read } from '../../../../../test/reading.js'

test.each([
  ['a label in another column', 'k,n,v\na,x,1\nb,y,2\n,Total,3\n', 2],
  ['a longer label', 'k;v\na;1,10\nb;2,20\nTotal (2 items);3,30\n', 2],
  ['no label', 'k,v,w\na,1,5\nb,2,6\nc,4,1\n,7,12\n', 3],
  ['a label in another language', 'k,v\na,1\nb,2\nc,3\nd,4\ne,5\nИтого,15\n', 5],
])('a row of sums with %s is pointed out', async (_, content, count) => {
  expect((await read(content)).warnings).toEqual([
    expect.stringMatching(/a row of totals.*`skipFooter: 1`/),
  ])
  const { records, warnings } = await read(content, { skipFooter: 1 })
  expect([records.length, warnings]).toEqual([count, []])
})

test.each(['k,v\na,1\nb,2\nc,3\n', 'k,v\nShell,1\nBP,2\nTotalEnergies,4\n', 'k,v\na,0\nb,0\n,0\n'])(
  'the last row of %j is a record',
  async (content) => expect((await read(content)).warnings).toEqual([]),
)

test('a header below the given names is pointed out', async () => {
  const [content, names] = ['k,v\na,1\n', ['x', 'y']]
  expect((await read(content, { names })).warnings[0]).toMatch(/like a header.*`skipLines: 1`/)
  expect(await read(content, { names, skipLines: 1 })).toEqual({
    records: [{ x: 'a', y: 1 }],
    bad: [],
    warnings: [],
  })
})

test('a web page is not taken for a table in silence', async () => {
  const { warnings } = await read('<!DOCTYPE html>\n<html>\n<p>Not found</p>\n</html>\n')
  expect(warnings).toEqual([expect.stringContaining('HTML')])
})

test.each([',', '\t'])('a cell of a tab and a line end is text, between %j', async (delimiter) => {
  const { records } = await read(`a${delimiter}b\nx${delimiter}"\t\n"\n`)
  expect(records).toEqual([{ a: 'x', b: '\t\n' }])
})
