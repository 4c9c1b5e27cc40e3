import { existsSync, statSync } from 'node:fs'
import { resolve } from 'node:path'
import { KeyfoldError } from '@keyfold/core'
import { badOption, describe, inStep, readOptions, readText, toWarn } from '@keyfold/core/internal'
import type { FileOptions } from '@keyfold/formats'
import { asFileError, inFile, readSettings, type ReadSettings } from '@keyfold/formats/internal'
import type { Log, LogBatch, LogReader, Offsets, Reading } from '../protocol.js'
import { FollowedFile, type FileOffset } from './followed-file.js'
import { createLineParser, type LineParser, type Parsed } from './line-parser.js'
import { checkNdjsonName } from './ndjson-name.js'
import { hasNumberAfter } from './neighbours.js'
import { Rotations } from './rotations.js'

/**
 * Growing files of NDJSON, as a log with a partition for each. A half-written last line waits, and
 * a file that is rotated is read to its end before its successor.
 *
 * @example
 * fileLog<Hit>(['web.ndjson', 'api.ndjson'])
 */
export function fileLog<In = unknown>(
  files: string | readonly string[],
  options: Pick<FileOptions, 'encoding' | 'maxRecordSize' | 'maxDepth'> = {},
): Log<In> {
  return inStep('fileLog', () => {
    const names = [files].flat().map((name) => readText('files', name))
    if (names.length === 0) throw badOption('files', 'needs at least one file')
    for (const name of names) checkNdjsonName(name, 'read')
    readOptions(options, ['encoding', 'maxRecordSize', 'maxDepth'])
    const settings = readSettings(options)
    if (/^utf-(16|32)/.test(settings.encoding ?? '')) {
      throw badOption('encoding', 'must be one in which a line ends in one byte, such as utf-8')
    }
    return { open: (offsets, run) => openFiles<In>(names, offsets, settings, run) }
  })
}

interface Partition {
  /** As the user gave it. */
  readonly name: string
  readonly file: FollowedFile
  readonly parse: LineParser
}

type NamedBatch = Parsed & { readonly name: string }

async function openFiles<In>(
  names: readonly string[],
  offsets: Offsets,
  settings: ReadSettings,
  run: Reading,
): Promise<LogReader<In>> {
  checkFollowable(names)
  const paths = names.map((name) => resolve(name))
  const partitions: Partition[] = []
  const close = (): void => partitions.forEach(({ file }) => file.close())
  for (const [index, name] of names.entries()) {
    const warn = (message: string): void => run.warn(`${name}: ${message}`)
    const path = paths[index]!
    try {
      const parse = await createLineParser(
        { ...settings, needed: run.needed, neededItems: undefined },
        inFile(name, toWarn(run.warn)),
      )
      const file = new FollowedFile(path, paths, offsetOf(path, paths, offsets), warn)
      partitions.push({ name, file, parse })
    } catch (error) {
      close()
      throw asFileError(error, 'read', name)
    }
  }
  return { read: () => readBatch(partitions, settings.maxRecordSize), close }
}

/** A batch has a turn of every file, so that the order of records does not depend on restarts. */
async function readBatch<In>(
  partitions: readonly Partition[],
  longest: number,
): Promise<LogBatch<In>> {
  const turns: NamedBatch[] = []
  const offsets: Record<string, string> = {}
  let lag = 0
  for (const { name, file, parse } of partitions) {
    try {
      const next = await file.read(longest)
      if (next !== undefined) turns.push({ name, ...parse(next.file, next.lines) })
      offsets[file.path] = JSON.stringify(file.offset)
      lag += file.lag
    } catch (error) {
      throw asFileError(error, 'read', name)
    }
  }
  const records = ([] as unknown[]).concat(...turns.map((turn) => turn.records)) as In[]
  return { records, offsets, lag, placeOf: (index) => placeIn(turns, index) }
}

function placeIn(turns: readonly NamedBatch[], index: number): { file: string; line: number } {
  let turn = 0
  let inTurn = index
  while (inTurn >= turns[turn]!.lines.length) inTurn -= turns[turn++]!.lines.length
  const { name, lines } = turns[turn]!
  return { file: name, line: lines[inTurn]! }
}

/** A file that was followed under another path, as when its folder has moved, keeps its offset. */
function offsetOf(
  path: string,
  paths: readonly string[],
  offsets: Offsets,
): FileOffset | undefined {
  if (offsets[path] !== undefined) return JSON.parse(offsets[path]) as FileOffset
  for (const [former, text] of Object.entries(offsets)) {
    if (paths.includes(former) || !text.startsWith('{"marks"')) continue
    const offset = JSON.parse(text) as FileOffset
    const mark = offset.marks.at(-1)
    const found = mark && new Rotations(path, paths, []).find(mark)
    if (found === undefined) continue
    found.file.close()
    const isSame = found.file.mark.inode === mark!.inode || !existsSync(former)
    if (isSame && (found.path === path || hasNumberAfter(path, found.path))) return offset
  }
  return undefined
}

function checkFollowable(names: readonly string[]): void {
  const identities = names.map((name) => {
    const stats = existsSync(name) ? statSync(name, { bigint: true }) : undefined
    if (stats === undefined) return resolve(name)
    if (stats.isFile()) return `${stats.dev} ${stats.ino}`
    const reason = 'it is no plain file, so it could not be read again after a crash'
    throw new KeyfoldError('bad-option', reason, { file: name })
  })
  names.forEach((name, index) => {
    const other = names.find(
      (each, at) =>
        at !== index &&
        (identities[at] === identities[index] ||
          (/\.\w*[a-z]\w*$/i.test(each) && hasNumberAfter(resolve(each), resolve(name)))),
    )
    if (other === undefined) return
    const reason = `it is ${describe(other)}, or a rotation of it, and would be read twice; give each log once, by its present name`
    throw new KeyfoldError('bad-option', reason, { file: name })
  })
}
