import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { text } from 'node:stream/consumers'

export interface Place {
  readonly cwd: string
  readonly env?: NodeJS.ProcessEnv
}

export interface Ending {
  readonly code: number | null
  readonly stdout: string
  readonly stderr: string
}

export async function attempt(
  { cwd, env }: Place,
  command: string,
  ...args: string[]
): Promise<Ending> {
  const child = spawn(command, args, {
    cwd,
    env: { ...process.env, ...env },
    stdio: ['ignore', 'pipe', 'pipe'],
    timeout: 600_000,
  })
  const [stdout, stderr] = await Promise.all([
    text(child.stdout),
    text(child.stderr),
    once(child, 'close'),
  ])
  return { code: child.exitCode, stdout, stderr }
}

/** What a command prints. If it fails, the error holds all that it said. */
export async function run(place: Place, command: string, ...args: string[]): Promise<string> {
  const { code, stdout, stderr } = await attempt(place, command, ...args)
  if (code === 0) return stdout
  throw new Error(`${[command, ...args].join(' ')} failed in ${place.cwd}:\n${stdout}${stderr}`)
}

export function npmInstall(place: Place, ...args: string[]): Promise<string> {
  return run(place, 'npm', 'install', '--no-audit', '--no-fund', '--prefer-offline', ...args)
}

export type Check = readonly [title: string, act: () => Promise<void>]

/** Starts the checks in order, so put the longest first. All run, whichever fail. */
export async function runChecks(checks: readonly Check[], atOnce: number): Promise<void> {
  const queue = checks.values()
  async function takeChecks(): Promise<void> {
    for (const [title, act] of queue) {
      const started = Date.now()
      try {
        await act()
        console.log(`ok: ${title} (${Math.round((Date.now() - started) / 1000)} s)`)
      } catch (error) {
        console.error(`FAILED: ${title}\n`, error)
        process.exitCode = 1
      }
    }
  }
  await Promise.all(Array.from({ length: atOnce }, takeChecks))
}
