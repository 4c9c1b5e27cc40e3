import fc from 'fast-check'
import { expect, test, vi } from 'vitest'
import { SheetScanner } from './scan.js'
import { XmlReader } from './xml.js'

const text = fc.constantFrom(
  '',
  '1',
  '-2.5',
  'é 😀',
  'a&amp;lt;',
  'a>b',
  'a\r\nb',
  '&#65;',
  '<![CDATA[</row>]]>',
)
const content = fc.oneof(
  fc.constant(''),
  text.map((value) => `<v>${value}</v>`),
  text.map((value) => `<f>${value}</f><v>1</v>`),
  text.map((value) => `<is><t xml:space="preserve">${value}</t></is>`),
  fc.constantFrom('<f t="shared" si="0"/><v>2</v>', '<f></f>', '<v/>', '<is><t>a</t></is>'),
)
const attributes = fc.shuffledSubarray([' r="AB7"', ' s="12"', ' t="str"', ' cm="1"'], {
  maxLength: 3,
})
const cell = fc.oneof(
  fc.tuple(attributes, content).map(([list, inner]) => `<c${list.join('')}>${inner}</c>`),
  fc.constantFrom('<c/>', '<c s="1" />', '\n  '),
)
const row = fc.oneof(
  {
    weight: 5,
    arbitrary: fc
      .tuple(
        fc.constantFrom('', ' r="7"', ' r="7" spans="1:2"', ' ht="1" r="9"'),
        fc.array(cell, { maxLength: 3 }),
      )
      .map(([list, cells]) => `<row${list}>${cells.join('')}</row>`),
  },
  fc.constantFrom('<row/>', '<row></row >', '<!-- </row><row><c><v>9</v></c></row> -->'),
)

function scan(xml: string, size: number, hasShortcut: boolean) {
  const scanner = new SheetScanner()
  const open = vi.spyOn(scanner, 'open')
  const reader = new XmlReader(scanner, hasShortcut ? scanner : undefined)
  for (let start = 0; start < xml.length; start += size)
    reader.write(xml.slice(start, start + size))
  reader.end()
  return { cells: scanner.take(), events: open.mock.calls.length }
}

test('the shortcut gives the cells that the parser gives, wherever chunks end', () => {
  let saved = 0
  fc.assert(
    fc.property(
      fc.array(row),
      fc.integer({ min: 1, max: 60 }),
      fc.boolean(),
      (rows, size, hasPrefix) => {
        const plain = `<worksheet><sheetData>${rows.join('')}</sheetData></worksheet>`
        const xml = hasPrefix ? plain.replace(/<(\/?)(?=\w)/g, '<$1x:') : plain
        const [fast, slow] = [scan(xml, size, true), scan(xml, size, false)]
        expect(fast.cells).toEqual(slow.cells)
        saved += slow.events - fast.events
      },
    ),
    { numRuns: 1000 },
  )
  expect(saved).toBeGreaterThan(0)
})
