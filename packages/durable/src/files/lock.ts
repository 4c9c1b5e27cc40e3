import { randomBytes } from 'node:crypto'
import { once } from 'node:events'
import { existsSync } from 'node:fs'
import { mkdir, readdir, rm, stat } from 'node:fs/promises'
import { connect, createServer } from 'node:net'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { KeyfoldError } from '@keyfold/core'
import { digest } from '../digest.js'

/** One runner's hold on a state folder. */
export interface Lock {
  /** A folder of its own. Commits are renamed out of it, so a runner that has lost it cannot commit. */
  readonly folder: string
  /** Throws if another runner has taken over. */
  readonly check: () => void
  readonly release: () => Promise<void>
}

const RUNNER = /^runner-[\da-f]{16}$/

/**
 * Takes a state folder, unless a living runner has it. Each runner listens on a local socket, which
 * the system closes however the process ends; a process id could have been given to another.
 */
export async function lockFolder(state: string): Promise<Lock> {
  const { dev, ino } = await stat(state, { bigint: true })
  const addressOf = (runner: string): string => localAddress(digest(`${dev} ${ino} ${runner}`))
  const own = `runner-${randomBytes(8).toString('hex')}`
  const folder = join(state, own)
  const server = createServer((socket) => socket.destroy()).unref()
  await once(server.listen(addressOf(own)), 'listening')
  const release = async (): Promise<void> => {
    server.close()
    await remove(folder)
  }
  try {
    // Each shows itself before it looks for others, so of two that start together, one sees the other.
    await mkdir(folder)
    const others = (await readdir(state)).filter((name) => RUNNER.test(name) && name !== own)
    for (const other of others) {
      if (await answers(addressOf(other))) throw fenced('another runner is using it', state)
    }
    for (const other of others) await remove(join(state, other))
  } catch (error) {
    await release()
    throw error
  }
  const check = (): void => {
    if (!existsSync(folder)) throw fenced('another runner has taken it, or it was removed', state)
  }
  return { folder, check, release }
}

function localAddress(name: string): string {
  if (process.platform === 'win32') return `\\\\?\\pipe\\keyfold-${name}`
  // On Linux, such a name needs no file. Releases of Node pad a shorter one in different ways.
  if (process.platform === 'linux') return `\0keyfold-${name}`.padEnd(107, '-')
  return join(tmpdir(), `keyfold-${name}.sock`)
}

async function answers(address: string): Promise<boolean> {
  const socket = connect(address)
  try {
    await once(socket, 'connect')
    return true
  } catch (error) {
    // A process that is suspended may have no room for more connections.
    return (error as NodeJS.ErrnoException).code === 'EAGAIN'
  } finally {
    socket.destroy()
  }
}

function remove(folder: string): Promise<void> {
  return rm(folder, { recursive: true, force: true, maxRetries: 3 })
}

function fenced(cause: string, state: string): KeyfoldError {
  const reason = `${cause}, so this runner is fenced off from the state folder, and cannot commit`
  return new KeyfoldError('storage', reason, { file: state })
}
