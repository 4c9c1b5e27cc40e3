import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { createServer, type ServerResponse } from 'node:http'
import type { AddressInfo } from 'node:net'
import { gzipSync } from 'node:zlib'
import { expect, test } from 'vitest'
import { ending, parseLines } from './command.js'
import { root, scratchFolder } from './files.js'

const { file } = scratchFolder()

function start(name: string, ...args: string[]) {
  return spawn(process.execPath, ['--import', 'tsx', `examples/${name}.ts`, ...args], { cwd: root })
}

async function linesOf(name: string, ...args: string[]) {
  const { stdout, stderr, code } = await ending(start(name, ...args))
  expect({ stderr, code }).toEqual({ stderr: '', code: 0 })
  return stdout.trimEnd().split('\n')
}

test('earthquakes', async () => {
  const lines = await linesOf('earthquakes')
  expect(lines).toContainEqual(expect.stringMatching(/'us' +│ 168 +│ 4\.3 /))
  expect(lines.at(-1)).toBe('RxJS, Node streams and async iterators agree.')
})

test('etl-job', async () => {
  const orders = [
    '{"shop":"osl","price":2.5}',
    '{"shop":',
    '{"shop":"lim","price":-1}',
    '{"shop":"xyz","price":1}',
    '{"shop":"brg","price":4}',
  ]
  await linesOf(
    'etl-job',
    file('in.ndjson.gz', gzipSync(orders.join('\n'))),
    file('out.csv'),
    file('rejects.ndjson'),
  )
  expect(readFileSync(file('out.csv'), 'utf8')).toBe('country,orders,revenue\nNorway,2,6.5\n')
  const rejected = parseLines(readFileSync(file('rejects.ndjson'), 'utf8')).map(
    ({ record }) => record,
  )
  expect(rejected).toEqual(['{"shop":', { shop: 'lim', price: -1 }, { shop: 'xyz', price: 1 }])
})

test('rxjs-events', async () => {
  expect(await linesOf('rxjs-events')).toEqual([
    'kiln: 1 read, peak 900 W',
    'kiln: 2 read, peak 1400 W',
  ])
})

test('leaderboard', async () => {
  const lines = await linesOf('leaderboard')
  expect(lines.slice(1)).toEqual([
    // The final table of the season 2016-17.
    'Chelsea: 93 points from 38',
    'Tottenham Hotspur: 86 points from 38',
    'Manchester City: 78 points from 38',
    'Liverpool: 76 points from 38',
    'Arsenal: 75 points from 38',
    'A recount agrees.',
  ])
})

test('paged-api', async () => {
  expect(await linesOf('paged-api')).toEqual([
    'GET /orders',
    'GET /orders?page=1',
    'sku-0: 9',
    'sku-2: 7',
    'bag: 5',
    'sku-1: 1',
  ])
})

test('live-clicks', async () => {
  expect(await linesOf('live-clicks')).toEqual([
    'minute 10:00:00: 4',
    'minute 10:01:00: 1',
    'session of b, 10:00:20 to 10:02:20: 1',
    'session of c, 10:00:58 to 10:02:58: 1',
    'session of a, 10:00:05 to 10:03:10: 3',
    'minute 10:03:00: 1',
    'session of b, 10:03:30 to 10:05:30: 1',
    'minute 10:07:00: 1',
    'session of a, 10:07:00 to 10:09:00: 1',
  ])
})

test('live-clicks prints a minute while the stream is still open', async () => {
  const server = createServer().listen(0, '127.0.0.1')
  await once(server, 'listening')
  const child = start('live-clicks', `http://127.0.0.1:${(server.address() as AddressInfo).port}`)
  const [, response] = (await once(server, 'request')) as [unknown, ServerResponse]
  response.write('{"time":0,"user":"a"}\n{"time":90000,"user":"a"}\n')
  expect(String(await once(child.stdout, 'data'))).toBe('minute 00:00:00: 1\n')
  response.end()
  await once(child, 'exit')
  server.close()
})
