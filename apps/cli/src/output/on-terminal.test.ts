import { spawn } from 'node:child_process'
import { symlinkSync } from 'node:fs'
import { describe, expect, test } from 'vitest'
import { bin, ending } from '../../../../test/command.js'
import { scratchFolder } from '../../../../test/files.js'
import { optionalProgram } from '../../../../test/optional.js'
import { onTerminal } from './on-terminal.js'

// Other systems have a `script` with other flags.
const script = process.platform === 'linux' && optionalProgram('tests on a terminal', 'script')

const { folder, file } = scratchFolder()
const NASTY = 'é\u001b[2J\u009b1m\u007f\r\u202e'
file('in.ndjson', `${JSON.stringify({ [`k${NASTY}`]: NASTY, v: NASTY })}\n`)
file('bad.ndjson', `{"v":1}\n${NASTY}\n`)

/** Runs the command on a pseudo-terminal of its own, and gives all that appeared there. */
async function onPseudoTerminal(args: string) {
  const command = `"${process.execPath}" "${bin}" ${args}`
  const child = spawn(script as string, ['-qec', command, '/dev/null'], {
    cwd: folder,
    env: { ...process.env, SHELL: '/bin/sh', TERM: 'dumb' },
    stdio: ['ignore', 'pipe', 'pipe'],
  })
  const { stdout, code } = await ending(child)
  return { shown: stdout.replaceAll('\r\n', '\n'), code }
}

describe.runIf(script)('on a terminal', () => {
  symlinkSync('/dev/tty', file('link.csv.gz'))
  const sum = 'aggregate --field s=sum:v'

  test.concurrent.for([
    'convert in.ndjson',
    'convert in.ndjson -o /dev/tty',
    'convert in.ndjson -o /dev/tty --to csv >/dev/null',
    'convert in.ndjson -o /dev/tty --to table',
    'convert in.ndjson -o "$(tty)" --to markdown',
    'convert in.ndjson -o /dev/fd/3 --to json 3>/dev/tty',
    'convert in.ndjson -o link.csv.gz',
    `${sum} in.ndjson --rejects /dev/stderr >/dev/null`,
    `${sum} in.ndjson --rejects /dev/tty --to table >/dev/null`,
    `${sum} bad.ndjson --rejects /dev/stderr >/dev/null`,
    `${sum} in.ndjson --rejects /dev/tty -o out.parquet`,
  ])('control characters appear only as escapes: %s', async (args, { expect }) => {
    const { shown, code } = await onPseudoTerminal(args)
    expect(code, shown).toBe(0)
    expect(shown).toMatch(/é.*u001b.*u009b/)
    expect(shown).not.toMatch(/(?!\n)[\p{Cc}\u202e]/u)
  })

  test.concurrent.for(['', '-o /dev/tty', '-o /dev/stdout'])(
    'Parquet is refused: %s',
    async (output, { expect }) => {
      const { shown, code } = await onPseudoTerminal(`convert in.ndjson --to parquet ${output}`)
      expect([code, shown]).toEqual([2, expect.stringContaining('Parquet is not text')])
    },
  )
})

test('a character that is cut between two chunks is cleaned whole', async () => {
  let shown = ''
  const write = async (chunk: unknown) => void (shown += String(chunk))
  const sink = onTerminal({ write, end: async () => {}, abort() {} }, (text) => text.toUpperCase())
  for (const byte of Buffer.from('é')) await sink.write(Uint8Array.of(byte))
  expect(shown).toBe('É')
})
