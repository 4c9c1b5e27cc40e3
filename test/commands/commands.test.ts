import { spawn } from 'node:child_process'
import { chmodSync, mkdtempSync, readdirSync, readFileSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { describe, test } from 'vitest'
import { bin, ending, parseLines } from '../command.js'
import { root, scratchFolder } from '../files.js'

/** A line of bash, which runs in an empty folder with the built command on its path. */
interface Case {
  name: string
  run: string
  /** The exit code. Default 0. */
  exit?: number
  /** What it prints: as NDJSON, or exactly. */
  rows?: unknown[]
  text?: string
  /** A pattern for what it writes to stderr. */
  says?: string
}

const { folder, file } = scratchFolder()
chmodSync(file('keyfold', `#!/bin/sh\nexec "${process.execPath}" "${bin}" "$@"\n`), 0o755)

const here = join(root, 'test/commands')
const areas = readdirSync(here).filter((name) => name.endsWith('.json'))

describe.concurrent.for(areas)('%s', (area) => {
  const cases: Case[] = JSON.parse(readFileSync(join(here, area), 'utf8'))

  test.for(cases)('$name', async ({ run, exit = 0, rows, text, says }, { expect, signal }) => {
    const shell = spawn('bash', ['-c', run], {
      cwd: mkdtempSync(file('case-')),
      env: { ...process.env, PATH: folder + delimiter + process.env.PATH },
      stdio: ['ignore', 'pipe', 'pipe'],
      // In a group of its own, so that all of a case that hangs can be ended.
      detached: true,
    })
    signal.addEventListener('abort', () => process.kill(-shell.pid!, 'SIGKILL'))
    const { stdout, stderr, code } = await ending(shell)

    expect(code, stderr).toBe(exit)
    if (rows !== undefined) expect(parseLines(stdout), stderr).toEqual(rows)
    if (text !== undefined) expect(stdout, stderr).toBe(text)
    if (says !== undefined) expect(stderr).toMatch(new RegExp(says))
  })
})
