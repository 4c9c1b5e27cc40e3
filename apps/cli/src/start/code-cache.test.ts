import { spawnSync } from 'node:child_process'
import {
  cpSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs'
import { dirname, join } from 'node:path'
import zlib from 'node:zlib'
import { beforeEach, describe, expect, test } from 'vitest'
import { bin } from '../../../../test/command.js'
import { scratchFolder } from '../../../../test/files.js'

const { file } = scratchFolder()
const folder = file('bin')
const script = join(folder, 'command.script.cjs')
const cache = `${script}.${process.version}-${process.arch}.cache`
const input = file('in.csv', `k\n${'a\n'.repeat(50)}`)

/** The copy has no `node_modules`, so this also shows that the job loads no library from there. */
function call(...args: string[]) {
  const { stdout, stderr, status } = spawnSync(
    process.execPath,
    [join(folder, 'keyfold.cjs'), ...args],
    { encoding: 'utf8' },
  )
  return { stdout, stderr, status }
}

function expectJobToWork() {
  expect(call('aggregate', '--by', 'k', '--where', 'k == "a"', input, '--workers', '2')).toEqual({
    stdout: '{"k":"a","count":50}\n',
    stderr: '',
    status: 0,
  })
}

describe.skipIf(zlib.crc32 === undefined)('the code cache', () => {
  beforeEach(() => {
    rmSync(folder, { recursive: true, force: true })
    cpSync(dirname(bin), folder, {
      recursive: true,
      filter: (name) => !/\.(cache|tmp)$/.test(name),
    })
  })

  test('grows with the first run of a verb, and is then left alone', () => {
    call('--version')
    const small = readFileSync(cache)
    expectJobToWork()
    const grown = readFileSync(cache)
    expect(grown.length).toBeGreaterThan(1.2 * small.length)
    expectJobToWork()
    call('--version')
    expect(readFileSync(cache).equals(grown)).toBe(true)
  })

  test.each([
    ['empty', () => Buffer.alloc(0)],
    ['cut off', (bytes: Buffer) => bytes.subarray(0, bytes.length >> 1)],
    ['changed', (bytes: Buffer) => bytes.fill(7, 5000, 50_000)],
  ])('is made anew if it is %s', (_, damage) => {
    expectJobToWork()
    const damaged = damage(readFileSync(cache))
    writeFileSync(cache, damaged)
    expectJobToWork()
    expect(readFileSync(cache).equals(damaged)).toBe(false)
  })

  test('is not used for another script of the same length', () => {
    expect(call('--help').stdout).toContain('Group, regroup')
    writeFileSync(script, readFileSync(script, 'utf8').replace('Group, regroup', 'GROUP, regroup'))
    expect(call('--help').stdout).toContain('GROUP, regroup')
  })

  test.skipIf(process.platform === 'win32').each(['000', '077'])(
    'is for all to read and for its owner to write, with the umask %s',
    (umask) => {
      const command = [process.execPath, join(folder, 'keyfold.cjs'), '--version']
      spawnSync('sh', ['-c', `umask ${umask}; exec "$@"`, 'sh', ...command])
      expect(statSync(cache).mode & 0o777).toBe(0o644)
    },
  )

  test('is done without if it can be neither read nor written', () => {
    mkdirSync(cache)
    expectJobToWork()
    expect(readdirSync(folder).filter((name) => name.endsWith('.tmp'))).toEqual([])
  })
})
