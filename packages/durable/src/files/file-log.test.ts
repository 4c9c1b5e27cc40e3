import {
  appendFileSync,
  copyFileSync,
  cpSync,
  mkdirSync,
  renameSync,
  rmSync,
  truncateSync,
  writeFileSync,
} from 'node:fs'
import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { scratchFolder } from '../../../../test/files.js'
import { toLines } from '../../../../test/following.js'
import { range } from '../../../../test/support.js'
import { fileLog } from '../index.js'

const scratch = scratchFolder()
let folders = 0

/** A log in a folder of its own, with a reader that can be stopped and started. */
function following(options: Parameters<typeof fileLog>[1] = {}, names = ['app.log']) {
  const log = {
    folder: scratch.file(`${folders++}`),
    offsets: {},
    warnings: [] as string[],
    reader: undefined as any,
    at: (name = 'app.log') => join(log.folder, name),
    add: (records: unknown[], name?: string) => appendFileSync(log.at(name), toLines(records)),
    /** As logrotate does, keeping all. */
    rotate(count = 1, move = renameSync as (from: string, to: string) => void) {
      for (let age = count; age > 1; age--)
        renameSync(log.at(`app.log.${age - 1}`), log.at(`app.log.${age}`))
      move(log.at(), log.at('app.log.1'))
      writeFileSync(log.at(), '')
    },
    stop() {
      log.reader?.close()
      log.reader = undefined
    },
    /** All that is new. A bad line stands as its code and place. */
    async read() {
      const warn = (message: string) => log.warnings.push(message)
      const { signal } = new AbortController()
      log.reader ??= await fileLog(
        names.map((name) => log.at(name)),
        options,
      ).open(log.offsets, { warn, signal })
      const records: unknown[] = []
      for (let before; before !== JSON.stringify(log.offsets);) {
        before = JSON.stringify(log.offsets)
        const batch = await log.reader.read()
        log.offsets = { ...log.offsets, ...batch.offsets }
        batch.records.forEach((record: any, index: number) =>
          records.push(
            record instanceof Error
              ? `${(record as any).code} ${batch.placeOf(index).line}`
              : record,
          ),
        )
      }
      return records
    },
  }
  mkdirSync(log.folder)
  writeFileSync(log.at(), '')
  return log
}

describe.each(['running', 'down'])('while it is %s', (mode) => {
  /** Reads records 1 and 2, and then lets things happen. */
  async function after(happen: (log: ReturnType<typeof following>) => void) {
    const log = following()
    log.add([0], 'app.log.9')
    log.add([1, 2])
    expect(await log.read()).toEqual([1, 2])
    if (mode === 'down') log.stop()
    happen(log)
    return log
  }

  test('a half-written line waits, even in the middle of a character', async () => {
    const line = Buffer.from('"é"\r\n')
    const log = await after((log) => appendFileSync(log.at(), line.subarray(0, 2)))
    expect(await log.read()).toEqual([])
    appendFileSync(log.at(), `${line.subarray(2).toString('latin1')}\n{\n`, 'latin1')
    expect([await log.read(), log.warnings]).toEqual([['é', 'malformed 5'], []])
  })

  test('rotation loses nothing, not even what the writer adds to the old file later', async () => {
    const log = await after((log) => {
      log.add([3])
      log.rotate()
    })
    expect(await log.read()).toEqual([3])
    log.add([4], 'app.log.1')
    log.add([1, 2, 5])
    expect(await log.read()).toEqual([4, 1, 2, 5])
    log.add([6], 'app.log.1')
    expect([await log.read(), log.warnings]).toEqual([[6], []])
  })

  test('a file that is renamed to anything is found', async () => {
    const log = await after((log) => {
      log.add([3])
      renameSync(log.at(), log.at('yesterday'))
      log.add([4])
    })
    expect([await log.read(), log.warnings]).toEqual([[3, 4], []])
  })

  test('several rotations are read in order, and other logs are not taken for them', async () => {
    const log = await after((log) => {
      log.add([99], 'app-2.log')
      for (const count of [1, 2, 3]) {
        log.rotate(count)
        log.add([count + 2])
      }
    })
    expect(await log.read()).toEqual([3, 4, 5])
    expect(log.warnings).toEqual(
      [2, 1].map((age) => expect.stringContaining(`"app.log.${age}" is read too`)),
    )
  })

  test('after copy and truncate, the copy is read to its end', async () => {
    const log = await after((log) => {
      log.add([3])
      log.rotate(1, copyFileSync)
      log.add([4, 5, 6, 7])
    })
    expect(await log.read()).toEqual([3, 4, 5, 6, 7])
    expect(log.warnings).toEqual([expect.stringContaining('"app.log.1" has the lines read so far')])
  })

  test.each([[[]], [[7]], [[7, 8]], [[7, 8, 9]]])(
    'truncation is reported, and %j read from the start',
    async (records) => {
      const log = await after((log) => writeFileSync(log.at(), toLines(records)))
      expect(await log.read()).toEqual(records)
      expect(log.warnings).toEqual([
        expect.stringContaining('truncated, replaced or removed after line 2'),
      ])
    },
  )

  test('a longer copy in its place is read on', async () => {
    const log = await after((log) => {
      log.add([1, 2, 3], 'draft')
      renameSync(log.at('draft'), log.at())
    })
    expect(await log.read()).toEqual([3])
    expect(log.warnings).toEqual([expect.stringContaining('is read on from line 3')])
  })

  test.each(['cut in place', 'edited in a copy'])(
    'a file that was %s is refused, until a new one is there',
    async (how) => {
      const log = await after((log) => {
        if (how === 'cut in place') return truncateSync(log.at(), 2)
        log.add([1, 7, 3], 'draft')
        renameSync(log.at('draft'), log.at())
      })
      await expect(log.read()).rejects.toThrow('cut short or edited above line 3')
      log.stop()
      rmSync(log.at())
      log.add([4])
      expect(await log.read()).toEqual([4])
    },
  )
})

test('any series of writes, rotations and restarts gives each record once, in order', () =>
  fc.assert(
    fc.asyncProperty(
      fc.array(fc.constantFrom('add', 'add', 'rename', 'copy', 'read', 'stop'), {
        maxLength: 25,
        size: 'max',
      }),
      async (moves) => {
        const log = following()
        const records = await log.read()
        let [added, rotations] = [0, 0]
        for (const move of [...moves, 'add', 'read']) {
          if (move === 'add') log.add([added++])
          else if (move === 'read') records.push(...(await log.read()))
          else if (move === 'stop') log.stop()
          else log.rotate(++rotations, move === 'copy' ? copyFileSync : renameSync)
        }
        log.stop()
        expect(records).toEqual(range(added))
      },
    ),
    { numRuns: 100 },
  ))

test('the last line of a rotated file needs no line end', async () => {
  const log = following()
  appendFileSync(log.at(), '1\n2')
  expect(await log.read()).toEqual([1])
  log.rotate()
  log.add([3])
  expect(await log.read()).toEqual([2, 3])
})

test('a line that is too long is one reject, however it comes', async () => {
  const log = following({ maxRecordSize: 600_000 })
  log.add(['x'.repeat(500_000)])
  appendFileSync(log.at(), 'y'.repeat(3_000_000))
  expect((await log.read()).map((record: any) => record.slice(0, 11))).toEqual([
    'xxxxxxxxxxx',
    'too-large 2',
  ])
  log.stop()
  appendFileSync(log.at(), 'yyy\n1\n]\n')
  expect(await log.read()).toEqual([1, 'malformed 4'])
})

test('a folder that was copied elsewhere goes on where it was', async () => {
  const log = following()
  log.add([0], 'app.log.1')
  log.add([1, 2])
  await log.read()
  log.stop()
  cpSync(log.folder, `${log.folder}-moved`, { recursive: true })
  rmSync(log.folder, { recursive: true })
  log.folder += '-moved'
  log.add([3])
  log.rotate(2)
  log.add([4])
  expect(await log.read()).toEqual([3, 4])
})

test('a file that is not there yet is waited for, with a warning', async () => {
  const log = following({}, ['app.log', 'later.log'])
  await log.read()
  log.add([1], 'later.log')
  expect([await log.read(), log.warnings]).toEqual([
    [1],
    [expect.stringContaining('does not exist yet')],
  ])
})

test('refuses what it would misread', async () => {
  expect(() => fileLog('a.csv')).toThrow('only NDJSON')
  expect(() => fileLog('a.ndjson.gz')).toThrow('only NDJSON')
  await expect(following({}, ['app.log', 'app.log.1']).read()).rejects.toThrow(
    'would be read twice',
  )
  await expect(following({}, ['app.log', './app.log']).read()).rejects.toThrow(
    'would be read twice',
  )
  await expect(following({}, ['.']).read()).rejects.toThrow('no plain file')
  const log = following()
  writeFileSync(log.at(), gzipSync('1\n'))
  await expect(log.read()).rejects.toThrow('compressed')
})
