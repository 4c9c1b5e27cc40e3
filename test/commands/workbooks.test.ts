import { spawnSync } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { bin, parseLines } from '../command.js'
import { scratchFolder } from '../files.js'
import { table } from '../workbooks.js'

const { file } = scratchFolder()

function keyfold(args: string[], nodeFlags: string[] = []) {
  return spawnSync(process.execPath, [...nodeFlags, bin, ...args], { encoding: 'utf8' })
}

const sum = ['aggregate', '--field', 't=sum:v']
const titled = () =>
  file('titled.xlsx', table([['Report'], [], ['k', 'v'], ['a', 1], [], ['a', 'oops'], ['a', 4]]))

test("an error names the sheet's row", () => {
  const { status, stderr } = keyfold([...sum, titled()])
  expect(status).toBe(1)
  expect(stderr).toMatch(/^error: .*titled.xlsx, row 6, aggregate, record 2/m)
})

test.each(['1', '2'])('a reject names it too, on %s threads', (threads) => {
  const rejects = file(`rejects-${threads}.ndjson`)
  keyfold([...sum, titled(), titled(), '--workers', threads, '--rejects', rejects])
  expect(parseLines(readFileSync(rejects, 'utf8'))).toMatchObject([
    { row: 6, recordNumber: 2 },
    { row: 6, recordNumber: 5 },
  ])
})

test('durations are summed as hours, with the flag that the warning names', () => {
  const hours = file(
    'hours.xlsx',
    table([['v'], ['<c s="3"><v>0.25</v></c>'], ['<c s="3"><v>1.5</v></c>']]),
  )
  expect(keyfold([...sum, hours]).stderr).toContain('--type v=number')
  expect(keyfold([...sum, hours, '--type', 'v=number'])).toMatchObject({
    stdout: '{"t":42}\n',
    stderr: '',
  })
})

test('a long sheet with a stray cell is read in a small heap', () => {
  const rows = Array.from({ length: 200_000 }, () => ['some text of its own', 1])
  const long = file('long.xlsx', table([['k', 'v'], ['a', 1, '<c r="XFD2"><v>1</v></c>'], ...rows]))
  expect(keyfold([...sum, long], ['--max-old-space-size=40']).stdout).toBe('{"t":200001}\n')
})
