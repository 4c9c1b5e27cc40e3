import { existsSync, mkdtempSync, openSync, readdirSync, readlinkSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import fc from 'fast-check'
import { afterAll, expect, test } from 'vitest'
import { streamingHosts } from '../../../../test/hosts/hosts.js'
import { divisibleSpecs, statefulRecords } from '../../../../test/stateful.js'
import { outcome, range, settle, thrownBy } from '../../../../test/support.js'
import {
  agg,
  aggregate,
  fromSpec,
  group,
  mapEach,
  chain,
  orderBy,
  run,
  spillToDisk,
  type KeyfoldError,
} from '../index.js'
import { BlockFile } from './block-file.js'

const directory = mkdtempSync(join(tmpdir(), 'spill-test-'))
afterAll(() => rmSync(directory, { recursive: true }))

const spill = spillToDisk({ memory: '1kb', directory })
const isLinux = existsSync('/proc/self/fd')

/** The files have no names, so only their descriptors show them. */
function openFiles() {
  const targets = readdirSync('/proc/self/fd')
    .map((fd) => join('/proc/self/fd', fd))
    .filter(existsSync)
  return targets.filter((link) => readlinkSync(link).startsWith(directory))
}

test.each(Object.entries(divisibleSpecs))(
  '%s gives the same rows and rejects as in memory',
  (_, spec) => {
    const places = (errors: KeyfoldError[]) => errors.map(({ message }) => message).sort()
    fc.assert(
      fc.property(statefulRecords, (records) => {
        const rejects: KeyfoldError[] = []
        const rows = run(records, fromSpec(spec), {
          spill,
          onWarning() {},
          onReject: (error) => rejects.push(error),
        })
        const inMemory = outcome(records, fromSpec(spec))
        expect(rows).toEqual(inMemory.rows)
        expect(places(rejects)).toEqual(places(inMemory.rejects))
      }),
      { numRuns: 40 },
    )
  },
)

test('partitions that are still too large are dealt out again, and many runs are merged in rounds', () => {
  const records = range(120_000).map((n) => ({ k: `key ${(n * 7919) % 90_001}`, n }))
  const options = { spill: spillToDisk({ memory: '256kb', directory }) }
  for (const step of [aggregate({ by: 'k', fields: { all: agg.list('n') } }), orderBy('k')]) {
    expect(JSON.stringify(run(records, step, options))).toBe(JSON.stringify(run(records, step)))
  }
})

test.runIf(isLinux).each(Object.entries(streamingHosts))(
  '%s leaves nothing, after success, error or cancellation',
  async (_, host) => {
    const step = chain(
      group({ by: '$' }),
      mapEach(() => [openFiles().length, readdirSync(directory).length]),
    )
    expect((await host(range(50), step, { spill }))[0]).toEqual([1, 0])
    await host(range(50), step, { spill }, 1)
    await expect(
      host([...range(50), 'x'], chain(mapEach(BigInt), step), { spill }),
    ).rejects.toThrow('record 51')
    await settle()
    expect(openFiles()).toEqual([])
  },
)

test('a folder that cannot be written fails the run, even with onReject', () => {
  const options = {
    spill: spillToDisk({ memory: '1kb', directory: join(directory, 'absent') }),
    onReject() {},
  }
  expect(thrownBy(() => run(range(50), group({ by: '$' }), options))).toMatchObject({
    code: 'storage',
    step: 'group',
  })
})

test.runIf(isLinux)('a full disk is named', () => {
  const file = new BlockFile(openSync('/dev/full', 'w'), '/dev/full')
  expect(() => file.append('state')).toThrow('the disk is full at /dev/full')
  file.close()
})

test('a value that would not come back unchanged fails the run', () => {
  class Secret {}
  const records = range(50).map(() => ({ secret: new Secret() }))
  expect(() => run(records, orderBy('n' as string), { spill, onReject() {} })).toThrow(
    'cannot save an instance of Secret',
  )
})
