/** `keyfold join` against a model of its rules, with each file on each side. */
import { dateOf } from '@keyfold/formats/plugin'
import { describe, expect, test } from 'vitest'
import { keyfold, parseLines } from '../command.js'
import { scratchFolder } from '../files.js'
import { writeAll } from '../plugins.js'

const { file } = scratchFolder()

/** A key: what it stands for, and how it is spelt, unless it is a real number or date. */
interface Key {
  value: number
  text?: string
}

const spelt = (read: (text: string) => number) => (text: string) => ({ value: read(text), text })
const numbers = ['1.10', '1.1', '7.0', '2', '1.10'].map(spelt(Number))
const others = ['1.1', '7', '2', '3.50'].map(spelt(Number))
const real = (keys: Key[]): Key[] => keys.map(({ value }) => ({ value }))
const inUtc = (text: string) =>
  Date.parse(text.length > 10 ? text.replace(' ', 'T').replace(/Z?$/, 'Z') : text)
const times = ['2024-01-16', '2024-01-15 09:30:00', '2024-01-16T00:00:00.000Z', '2024-01-17'].map(
  spelt(inUtc),
)

let count = 0

async function fileOf(extension: string, keys: Key[], make: (value: number) => unknown = Number) {
  const path = file(`${count++}.${extension}`)
  await writeAll(
    path,
    keys.map(({ value, text }, n) => ({ k: text ?? make(value), n })),
  )
  return { path, keys, name: `${extension} ${keys.map(({ value, text }) => text ?? value).join()}` }
}

const wallClock = (time: number) => dateOf(time, 'wall-clock')
const pairs = [
  [await fileOf('csv', numbers), await fileOf('csv', others)],
  [await fileOf('csv', numbers), await fileOf('ndjson', [...real(others), numbers[0]!])],
  [await fileOf('parquet', times), await fileOf('parquet', real(times.slice(0, 2)), wallClock)],
  [await fileOf('parquet', times), await fileOf('csv', times.slice(1))],
].flatMap(([a, b]) => [[a!, b!] as const, [b!, a!] as const])

const matches = (a: Key, b: Key) => a.value === b.value && (a.text ?? b.text) === (b.text ?? a.text)

describe.concurrent.for(['inner', 'left', 'full'])('%s', (kind) => {
  test.for(pairs.map(([left, right]) => ({ left, right })))(
    '$left.name with $right.name',
    async ({ left, right }) => {
      const expected = left.keys.flatMap((a, n) => {
        const found = right.keys.flatMap((b, m) => (matches(a, b) ? `${n} ${m}` : []))
        return found.length > 0 || kind === 'inner' ? found : `${n} -`
      })
      const alone = right.keys.flatMap((b, m) =>
        kind !== 'full' || left.keys.some((a) => matches(a, b)) ? [] : `- ${m}`,
      )
      const { stdout } = await keyfold(['join', '--on', 'k', '--kind', kind, left.path, right.path])
      const rows = parseLines(stdout).map(({ n, n_right }: any) => `${n ?? '-'} ${n_right ?? '-'}`)
      expect(rows.slice(0, expected.length)).toEqual(expected)
      expect(rows.slice(expected.length).sort()).toEqual(alone)
    },
  )
})

test('each part of a key finds real numbers, whichever file has them', async () => {
  const left = file('l.csv', 'x,y,a\n1,2.0,p\n')
  const right = file('r.csv', 'u,v,b\n1.0,2,q\n')
  const keys = '--on i --on y --right-on u --right-on j --assign i=x*1 --assign j=v*1 --select a,b'
  const { stdout, stderr } = await keyfold(['join', ...keys.split(' '), left, right])
  expect([parseLines(stdout), stderr]).toEqual([[{ a: 'p', b: 'q' }], ''])
})

test('text that differs only in spelling is pointed out if nothing matches', async () => {
  const files = [file('l.ndjson', '{"k":"7.0"}\n'), file('r.ndjson', '{"k":7}\n')]
  expect((await keyfold(['join', '--on', 'k', ...files])).stderr).toMatch(
    /no key matched.*"7" and "7.0".*number\(\)/,
  )
  const { stdout } = await keyfold(['join', '--on', 'k', '--assign', 'k=number(k)', ...files])
  expect(parseLines(stdout)).toEqual([{ k: 7 }])
})
