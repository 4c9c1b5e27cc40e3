import { spawnSync } from 'node:child_process'
import { closeSync, existsSync, mkdirSync, openSync, renameSync, writeSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { seededRandom } from './records.js'

/** Generated inputs are kept here between runs. */
export const DATA_FOLDER = join(tmpdir(), 'keyfold-bench')

/** A whole process: its time in milliseconds, its peak resident bytes, and what it printed. */
export interface Measured {
  readonly time: number
  readonly peak: number
  readonly stdout: string
}

const REPORT_PEAK = new URL('programs/report-peak.js', import.meta.url).href

export function measure(command: string, args: readonly string[]): Measured {
  const start = performance.now()
  const { status, output, error } = spawnSync(command, args, {
    stdio: ['ignore', 'pipe', 'inherit', 'pipe'],
    encoding: 'utf8',
    maxBuffer: Infinity,
  })
  if (status !== 0) throw error ?? new Error(`${command} ${args.join(' ')} failed`)
  return { time: performance.now() - start, peak: Number(output[3]), stdout: output[1]! }
}

export function keyfold(args: readonly string[], nodeFlags: readonly string[] = []): Measured {
  const bin = fileURLToPath(new URL('../bin/keyfold.cjs', import.meta.resolve('keyfold')))
  return measure(process.execPath, ['--import', REPORT_PEAK, ...nodeFlags, bin, ...args])
}

/** Runs one of `programs/`. */
export function program(name: string, args: readonly string[]): Measured {
  const file = fileURLToPath(new URL(`programs/${name}.js`, import.meta.url))
  return measure(process.execPath, ['--import', REPORT_PEAK, '--expose-gc', file, ...args])
}

/** The cells of CSV that has no quotes, without its header. */
export function cellsOf(csv: string): string[][] {
  return csv
    .trimEnd()
    .split('\n')
    .slice(1)
    .map((line) => line.split(','))
}

/** The path of a generated file, which is written unless it is there. */
export function dataFile(
  name: string,
  count: number,
  line: (random: (bound: number) => number, index: number) => string,
  { head = '', tail = '' } = {},
): string {
  const path = join(DATA_FOLDER, name)
  if (existsSync(path)) return path
  mkdirSync(DATA_FOLDER, { recursive: true })
  const random = seededRandom()
  const file = openSync(`${path}.part`, 'w')
  let text = head
  for (let index = 0; index < count; index++) {
    text += `${line(random, index)}\n`
    if (text.length < 1 << 16) continue
    writeSync(file, text)
    text = ''
  }
  writeSync(file, text + tail)
  closeSync(file)
  renameSync(`${path}.part`, path)
  return path
}
