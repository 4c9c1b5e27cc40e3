import { spawn, type ChildProcess } from 'node:child_process'
import { once } from 'node:events'
import { join } from 'node:path'
import { text } from 'node:stream/consumers'
import { root } from './files.js'

/** The built command, as users get it. */
export const bin = join(root, 'dist/bin/keyfold.cjs')

interface Call {
  input?: string | Uint8Array
  cwd?: string
  env?: Record<string, string>
  nodeFlags?: string[]
}

export function start(args: string[], { cwd, env, nodeFlags = [] }: Call = {}) {
  return spawn(process.execPath, [...nodeFlags, bin, ...args], {
    cwd,
    env: { ...process.env, ...env },
  })
}

export async function ending(child: ChildProcess) {
  const [stdout, stderr, [code, signal]] = await Promise.all([
    text(child.stdout!),
    text(child.stderr!),
    once(child, 'close'),
  ])
  return { stdout, stderr, code, signal }
}

export function keyfold(args: string[], call: Call = {}) {
  const child = start(args, call)
  child.stdin.on('error', () => {}).end(call.input)
  return ending(child)
}

export function parseLines(ndjson: string): any[] {
  return ndjson
    .split('\n')
    .filter(Boolean)
    .map((line) => JSON.parse(line))
}

/** Waits for something that another process does. */
export async function until(isDone: () => unknown): Promise<void> {
  for (let tries = 0; !(await isDone()); tries++) {
    if (tries > 3000) throw new Error(`never happened: ${String(isDone)}`)
    await new Promise((resolve) => setTimeout(resolve, 10))
  }
}
