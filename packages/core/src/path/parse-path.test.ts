import fc from 'fast-check'
import { expect, test } from 'vitest'
import { formatPath, fromPointer, get, KeyfoldError, parsePath, type Segment } from '../index.js'

const wildcard = { kind: 'wildcard' } as const
const descent = { kind: 'descent' } as const

test.each([
  ['$', []],
  ['$.a.b[0]', ['a', 'b', 0]],
  ['a[-1]', ['a', -1]],
  ['["x.y"].z', ['x.y', 'z']],
  ["$[ 'it\\'s\\u263a' ]", ["it's☺"]],
  ['hosts.*.disks[*]', ['hosts', wildcard, 'disks', wildcard]],
  ['$..title', [descent, 'title']],
  ['a..[0]', ['a', descent, 0]],
  ['Cost Total $', ['Cost Total $']],
  ['_id.$oid', ['_id', '$oid']],
  ['$oid', ['$oid']],
  ['$ spent', ['$ spent']],
  ['a.0', ['a', '0']],
])('parses %s', (path, segments) => {
  expect(parsePath(path)).toEqual(segments)
})

test.each([
  ['', 'expected a name at position 1'],
  ['a.', 'expected a name at position 3'],
  [' a', 'expected a name at position 1'],
  ['a ', 'at position 3'],
  ['$..', 'expected a name'],
  ['a[01]', 'expected an index'],
  ['a[0', 'expected "]"'],
  ['a["b', 'the quote is not closed'],
  ['a[?(@.b)]', 'filters are not supported'],
  ['a[1:2]', 'slices are not supported'],
  ['a[0,1]', 'unions are not supported'],
  [
    'Price [USD]',
    'position 8 of the path "Price [USD]"; for one field of that name, write ["Price [USD]"]',
  ],
])('refuses %j', (path, message) => {
  expect(() => parsePath(path)).toThrow(message)
})

test('parsePath reads back what formatPath writes', () => {
  const name = fc.oneof(
    fc.string({ unit: 'binary' }),
    fc.string({ unit: fc.constantFrom(...'$*.[]"\'\\ a0\n') }),
  )
  const single = fc.oneof(name, fc.integer(), fc.constant(wildcard))
  const piece = fc.oneof(
    single.map((each): Segment[] => [each]),
    single.map((each): Segment[] => [descent, each]),
  )
  fc.assert(
    fc.property(fc.array(piece), (pieces) => {
      expect(parsePath(formatPath(pieces.flat()))).toEqual(pieces.flat())
    }),
    { numRuns: 2000 },
  )
})

test('any text gives segments or a clear error', () => {
  fc.assert(
    fc.property(fc.string({ unit: fc.constantFrom(...'$*.[]"\'\\ a0-u:?,') }), (text) => {
      let segments
      try {
        segments = parsePath(text)
      } catch (error) {
        expect(error).toBeInstanceOf(KeyfoldError)
        return
      }
      expect(parsePath(formatPath(segments))).toEqual(segments)
    }),
    { numRuns: 2000 },
  )
})

test('a JSON Pointer reaches into objects and lists alike', () => {
  expect(fromPointer('')).toEqual([])
  expect(fromPointer('/a~1b/~01/')).toEqual(['a/b', '~1', ''])
  expect(get({ a: [{ 0: 'x' }] }, fromPointer('/a/0/0'))).toBe('x')
  expect(() => fromPointer('a')).toThrow('not a JSON Pointer')
  expect(() => fromPointer('/~2')).toThrow('not a JSON Pointer')
})

test.each([
  ['.a.b', 'a.b'],
  ['.lines[].qty', 'lines[*].qty'],
  ['.[0]', '[0]'],
  ['.', '$'],
])("jq's %s gets a hint", (path, ours) => {
  expect(() => parsePath(path)).toThrow(`did you mean "${ours}"?`)
  expect(() => parsePath(ours)).not.toThrow()
})
