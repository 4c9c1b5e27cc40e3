import { once } from 'node:events'
import { createServer, type ServerResponse } from 'node:http'
import type { AddressInfo } from 'node:net'
import { json } from 'node:stream/consumers'
import { fileURLToPath } from 'node:url'
import { build } from 'esbuild'
import { chromium } from 'playwright-core'
import { expect, onTestFinished, test } from 'vitest'
import { optionalProgram } from '../optional.js'

const executablePath = optionalProgram(
  'the browser test',
  'chromium',
  'chromium-browser',
  'google-chrome',
)

const events = (t: number, path: string) =>
  `${JSON.stringify({ t, page: { path }, ms: 2 })}\n`.repeat(100)

test.runIf(executablePath).each([
  ['no policy', undefined],
  ['a strict content security policy', "default-src 'none'; script-src 'self'; connect-src 'self'"],
])('a fetched stream is aggregated as it arrives, under %s', async (_, policy) => {
  // For the browser, esbuild refuses any Node module that the packages might import.
  const entry = fileURLToPath(new URL('page.ts', import.meta.url))
  const { outputFiles } = await build({
    entryPoints: [entry],
    bundle: true,
    format: 'esm',
    platform: 'browser',
    write: false,
    logLevel: 'error',
  })

  let stream: ServerResponse
  const server = createServer((request, response) => {
    if (policy !== undefined) response.setHeader('content-security-policy', policy)
    if (request.url === '/')
      response
        .setHeader('content-type', 'text/html')
        .end('<script type="module" src="/page.js"></script>')
    else if (request.url === '/page.js')
      response.setHeader('content-type', 'text/javascript').end(outputFiles[0]!.text)
    else if (request.url === '/events')
      (stream = response)
        .setHeader('content-type', 'application/x-ndjson')
        .write(events(0, '/a') + events(1000, '/b'))
    else {
      if (request.url === '/first-row') stream.end(events(1500, '/b'))
      if (request.url === '/result') server.emit('result', json(request))
      response.end()
    }
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const browser = await chromium.launch({
    executablePath,
    args: ['--disable-gpu', '--disable-quic'],
  })
  onTestFinished(async () => {
    await browser.close()
    server.close()
  })

  const page = await browser.newPage()
  page.on('pageerror', (error) => server.emit('error', error))
  const [[result]] = await Promise.all([
    once(server, 'result'),
    page.goto(`http://127.0.0.1:${(server.address() as AddressInfo).port}/`),
  ])
  const rows = [
    { path: '/a', ms: 200 },
    { path: '/b', ms: 400 },
  ]
  expect(await result).toEqual({
    rows: { web: rows, core: rows, iter: rows, rxjs: rows },
    codegen: policy === undefined,
  })
})
