import { once } from 'node:events'
import {
  chmodSync,
  chownSync,
  closeSync,
  linkSync,
  lstatSync,
  openSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
} from 'node:fs'
import { createServer, get } from 'node:http'
import type { AddressInfo } from 'node:net'
import { PassThrough, Readable } from 'node:stream'
import { pipeline } from 'node:stream/promises'
import { describe, expect, test } from 'vitest'
import { scratchFolder } from '../../../../../test/files.js'
import { writeRecords } from '../../index.js'
import { fileSink } from './file-sink.js'
import { recodingSink } from './recoding-sink.js'

const { folder, file } = scratchFolder()
const ROW = '{"a":1}\n'
const writeTo = (path: string) => pipeline(Readable.from([{ a: 1 }]), writeRecords(path))
const textOf = (name: string) => readFileSync(file(name), 'utf8')

describe('a file that is replaced', () => {
  test('keeps its other names', async () => {
    linkSync(file('first', 'a longer old content'), file('second'))
    await writeTo(file('first'))
    expect([textOf('second'), statSync(file('first')).nlink]).toEqual([ROW, 2])
    expect(readdirSync(folder).filter((name) => name.endsWith('.tmp'))).toEqual([])
  })

  test.runIf(process.getuid?.() === 0)('keeps its owner and its mode', async () => {
    chownSync(file('owned', 'old'), 1234, 5678)
    chmodSync(file('owned'), 0o2664)
    await writeTo(file('owned'))
    expect(statSync(file('owned'))).toMatchObject({ uid: 1234, gid: 5678, mode: 0o102664 })
  })

  test('may not be read-only', async () => {
    chmodSync(file('locked', 'old'), 0o444)
    await expect(writeTo(file('locked'))).rejects.toThrow('read-only')
    expect(textOf('locked')).toBe('old')
  })

  test('may be behind a link that leads nowhere yet', async () => {
    symlinkSync('later', file('link'))
    await writeTo(file('link'))
    expect([textOf('later'), lstatSync(file('link')).isSymbolicLink()]).toEqual([ROW, true])
  })

  test('may have the longest name', async () => {
    await writeTo(file('語'.repeat(85)))
    expect(textOf('語'.repeat(85))).toBe(ROW)
  })
})

test.skipIf(process.platform === 'win32')('a descriptor is added to, under any name', async () => {
  const descriptor = openSync(file('log', 'old\n'), 'a')
  symlinkSync(`/dev/fd/${descriptor}`, file('to-log'))
  await writeTo(`/dev/fd/${descriptor}`)
  await writeTo(file('to-log'))
  closeSync(descriptor)
  expect(textOf('log')).toBe(`old\n${ROW}${ROW}`)
})

test.runIf(process.platform === 'linux')('a full disk is an error', async () => {
  await expect(writeTo('/dev/full')).rejects.toThrow('/dev/full: cannot write it: no space')
})

test.each([false, true])('a client that leaves ends an idle source (gzip: %s)', async (gzip) => {
  const source = new PassThrough({ objectMode: true })
  source.write({ a: 1 })
  const server = createServer().listen(0, '127.0.0.1')
  await once(server, 'listening')
  const request = get(`http://127.0.0.1:${(server.address() as AddressInfo).port}`)
  const [, response] = await once(server, 'request')
  const sending = pipeline(source, writeRecords(response, { gzip }))
  await once(request, 'response')
  request.destroy()
  await expect(sending).rejects.toThrow()
  expect(source.destroyed).toBe(true)
  server.close()
})

describe('text in the encoding that a file had', () => {
  async function stored(encoding: string, hasByteOrderMark: boolean, text: string) {
    const sink = (await recodingSink(fileSink(file('coded')), { encoding, hasByteOrderMark }))!
    try {
      for (const character of text) await sink.write(Buffer.from(character))
      await sink.end()
    } finally {
      sink.abort()
    }
    return readFileSync(file('coded'), 'hex')
  }

  test.each([
    ['utf-8', true, 'aé', 'efbbbf61c3a9'],
    ['utf-16le', true, 'aé', 'fffe6100e900'],
    ['windows-1252', false, '€é', '80e9'],
    ['shift_jis', false, '東', '938c'],
  ])('%s', async (encoding, hasMark, text, hex) => {
    expect(await stored(encoding, hasMark, text)).toBe(hex)
  })

  test('a character that it lacks is an error', async () => {
    await expect(stored('windows-1252', false, 'a東')).rejects.toThrow('has no "東"')
  })
})
