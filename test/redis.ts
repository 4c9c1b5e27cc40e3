import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { createServer, type AddressInfo } from 'node:net'

export const PASSWORD = 'hunter2-secret'

export async function freePort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1')
  await once(server, 'listening')
  const { port } = server.address() as AddressInfo
  await new Promise((resolve) => server.close(resolve))
  return port
}

/** Settles when a process has printed something. */
export function says(stream: NodeJS.ReadableStream, pattern: RegExp): Promise<void> {
  return new Promise((resolve) =>
    stream.on('data', (chunk) => pattern.test(String(chunk)) && resolve()),
  )
}

/** A real server on a free loopback port. The caller ends it. */
export async function startRedis(program: string, folder: string, flags: string[] = []) {
  const port = await freePort()
  const server = spawn(program, [
    '--port',
    `${port}`,
    '--bind',
    '127.0.0.1',
    '--save',
    '',
    '--requirepass',
    PASSWORD,
    '--dir',
    folder,
    ...flags,
  ])
  await says(server.stdout, /Ready to accept/)
  return { server, port, url: `redis://:${PASSWORD}@127.0.0.1:${port}` }
}
