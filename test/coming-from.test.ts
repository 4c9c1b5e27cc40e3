import { spawn } from 'node:child_process'
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { bin, ending } from './command.js'
import { blocksOf } from './docs/blocks.js'
import { scratchFolder } from './files.js'
import { optionalProgram } from './optional.js'

const blocks = blocksOf('docs/coming-from.md')
const tasks = blocks.flatMap(({ code }) =>
  Array.from(
    code.matchAll(/^# (.*)\n((?:mlr|jq) .*)\nkeyfold (.*)$/gm),
    ([, task, theirs, ours]) => ({ task: task!, theirs: theirs!, ours: ours! }),
  ),
)
const hasPeers = ['mlr', 'jq'].every((name) => optionalProgram('the comparison of tasks', name))
const { folder } = scratchFolder()

/** What a line of shell prints and writes, in a folder of its own that has the page's files. */
async function resultOf(name: string, line: string) {
  const cwd = join(folder, name)
  mkdirSync(cwd)
  for (const { title, code } of blocks) if (title) writeFileSync(join(cwd, title), code)
  const { stdout, stderr } = await ending(
    spawn('sh', ['-c', line], { cwd, stdio: ['ignore', 'pipe', 'pipe'] }),
  )
  const rows = stdout.split('\n').map((row) => (row.startsWith('{') ? JSON.parse(row) : row))
  const files = readdirSync(cwd).map((file) => [file, readFileSync(join(cwd, file), 'utf8')])
  return { rows, files, problems: stderr.replace(/^note: .*\n/, '') }
}

test('the page has 25 tasks', () => expect(tasks).toHaveLength(25))

describe.skipIf(!hasPeers).concurrent('Keyfold gives what Miller or jq gives', () => {
  test.for(tasks)('$task', async ({ task, theirs, ours }, { expect }) => {
    const number = parseInt(task)
    const expected = await resultOf(`theirs-${number}`, theirs)
    expect(expected.problems).toBe('')
    expect(await resultOf(`ours-${number}`, `"${process.execPath}" "${bin}" ${ours}`)).toEqual(
      expected,
    )
  })
})
