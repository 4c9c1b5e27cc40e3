import { spawn } from 'node:child_process'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { expect, test } from 'vitest'
import { ending } from '../../../../test/command.js'
import { root } from '../../../../test/files.js'

/** Runs each spec over many small records and then 50 MB of large ones, and prints how it ended. */
const program = `
  import { fromSpec, run, spillToDisk } from '${pathToFileURL(join(root, 'dist/esm/node.js')).href}'
  function* records() {
    for (let id = 0; id < 5250; id++) {
      const text = id < 5000 ? '' : Buffer.alloc(200_000, id % 99).toString('latin1')
      yield { id, k: id % 500, text }
    }
  }
  for (const step of JSON.parse(process.argv[1])) {
    try {
      const spec = [step, { aggregate: { fields: { n: 'count' } } }]
      console.log(run(records(), fromSpec(spec), { spill: spillToDisk() })[0].n)
    } catch (error) {
      console.log(error.code)
    }
  }`

const outcomes = [
  [{ group: { by: 'k' } }, 500],
  [{ nest: { by: 'k' } }, 'out-of-memory'],
  [{ group: { by: 'id', window: { count: 2 } } }, 'out-of-memory'],
  [{ group: { by: 'id', window: { gap: 1e9, time: 'id' } } }, 'out-of-memory'],
]

// Node 24 has the larger young generation by default.
test.concurrent.each([[[]], [['--max-semi-space-size=64']]])(
  'large records after small ones spill, or are refused, in a 32 MB heap with the flags %j',
  async (flags) => {
    const steps = JSON.stringify(outcomes.map(([step]) => step))
    const given = [
      '--max-old-space-size=32',
      ...flags,
      '--input-type=module',
      '--eval',
      program,
      steps,
    ]
    const { stdout } = await ending(spawn(process.execPath, given))
    expect(stdout.trim().split('\n')).toEqual(outcomes.map(([, outcome]) => `${outcome}`))
  },
)

test('a live view is refused within one transaction that would fill the heap', async () => {
  const oneTransaction = `
    import { fromSpec, run, spillToDisk } from '${pathToFileURL(join(root, 'dist/esm/node.js')).href}'
    const rows = (length, make) => Array.from({ length }, (_, id) => make(id))
    for (const [step, transaction] of [
      [{ aggregate: { by: 'id', fields: { n: 'count' } } }, () => rows(100_000, (id) => ({ id }))],
      [{ validate: { required: ['x'] } }, () => rows(100_000, (id) => ({ id }))],
      [{ join: { on: 'k' } }, () => rows(2000, (id) => ({ [id % 2 ? 'left' : 'right']: { id, k: 1 } }))],
    ]) {
      try {
        const options = { spill: spillToDisk(), onReject() {}, onWarning() {} }
        run([transaction()], fromSpec([{ live: { key: 'id', step } }]), options)
      } catch (error) {
        console.log(error.code)
      }
    }`
  const given = ['--max-old-space-size=48', '--input-type=module', '--eval', oneTransaction]
  const { stdout } = await ending(spawn(process.execPath, given))
  expect(stdout).toBe('out-of-memory\n'.repeat(3))
})
