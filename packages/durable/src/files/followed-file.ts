import { basename } from 'node:path'
import { setTimeout } from 'node:timers/promises'
import { KeyfoldError } from '@keyfold/core'
import { describe } from '@keyfold/core/internal'
import { fileAt, openNeighbour } from './neighbours.js'
import type { Lines, Mark, OpenFile } from './open-file.js'
import { Rotations } from './rotations.js'

/** The offset of one followed name. */
export interface FileOffset {
  /** The files that have had the name, oldest first, each with whether it had unread bytes. */
  readonly marks: readonly (Mark & { readonly isBehind?: boolean })[]
  readonly passed: readonly string[]
}

/** A writer may add to a file after its rotation, so this many are kept open and watched. */
const MOST_WATCHED = 3

/** How long a writer has to finish the last line of a rotated file. */
const GRACE = 1000

/** While the name has no file, or an empty one, its folder is searched this often. */
const SEARCH_INTERVAL = 250

/** One name, and the succession of files that bear it. */
export class FollowedFile {
  /** Oldest first. */
  private readonly files: OpenFile[] = []
  private readonly rotations: Rotations
  private searchedAt = -Infinity

  constructor(
    readonly path: string,
    followed: readonly string[],
    offset: FileOffset | undefined,
    private readonly warn: (message: string) => void,
  ) {
    this.rotations = new Rotations(path, followed, offset?.passed)
    if (offset === undefined && fileAt(path) === undefined) warn('it does not exist yet; waiting')
    const marks = offset?.marks ?? []
    for (const { isBehind, ...mark } of marks) {
      const mayHaveMore = isBehind === true || mark.inode === marks.at(-1)!.inode
      this.files.push(...this.recover(mark, mayHaveMore))
    }
  }

  get offset(): FileOffset {
    const marks = this.files.map((file, index) => {
      const isBehind = index < this.files.length - 1 && file.size > file.mark.position
      return { ...file.mark, isBehind: isBehind || undefined }
    })
    return { marks, passed: this.rotations.passed }
  }

  /** How many bytes are unread. */
  get lag(): number {
    return this.files.reduce((sum, { size, mark }) => sum + Math.max(0, size - mark.position), 0)
  }

  /** The next lines, from the oldest file that has any. */
  async read(longest: number): Promise<{ file: OpenFile; lines: Lines } | undefined> {
    this.lookForSuccessors()
    for (const [index, file] of this.files.entries()) {
      const isRotated = index < this.files.length - 1
      const lines = isRotated ? await readRotated(file, longest) : file.read(longest, false)
      if (lines === 'changed') {
        this.replace(file)
        return this.read(longest)
      }
      if (lines !== undefined) return { file, lines }
      if (isRotated && (file.isDeleted || this.files.length > MOST_WATCHED)) {
        this.rotations.pass(file)
        this.files.splice(index, 1)[0]!.close()
        return this.read(longest)
      }
    }
    return undefined
  }

  close(): void {
    for (const file of this.files.splice(0)) file.close()
  }

  /** A new file counts once it has data: until then, the writer is still at the old one. */
  private lookForSuccessors(): void {
    const { files } = this
    const here = fileAt(this.path)
    if (files.some(({ mark }) => mark.inode === here?.inode)) return
    const hasData = here !== undefined && here.size > 0
    if (!hasData && performance.now() < this.searchedAt + SEARCH_INTERVAL) return
    const last = files.at(-1)
    // A copy of it must not be taken for a new file, and read from the start.
    if (
      last !== undefined &&
      (!last.holds(last.mark) || (last.isDeleted && this.startsAs(last.mark)))
    ) {
      this.replace(last)
      return this.lookForSuccessors()
    }
    const next = hasData ? openNeighbour(here) : undefined
    this.searchedAt = performance.now()
    const successors = next === undefined ? [] : [next]
    const missed = this.rotations.openMissed([...files, ...successors])
    if (missed === undefined) return next?.close()
    for (const { file, path } of missed) {
      this.warn(`it was rotated more than once, so ${describe(basename(path))} is read too`)
      files.push(file)
    }
    files.push(...successors)
  }

  private replace(file: OpenFile): void {
    this.files.splice(this.files.indexOf(file), 1, ...this.recover(file.mark, true))
    file.close()
    this.searchedAt = -Infinity
  }

  /** The file that a mark was made in, or a copy of it, if either can be found. */
  private recover(mark: Mark, mayHaveMore: boolean): OpenFile[] {
    const found = this.rotations.find(mark)
    if (found !== undefined) {
      if (found.file.mark.inode !== mark.inode) this.warn(goesOnInCopy(found.path, mark))
      return [found.file]
    }
    if (!mayHaveMore) return []
    if (this.startsAs(mark)) {
      throw new KeyfoldError(
        'bad-file',
        `it starts as before, but was cut short or edited above line ${mark.line}, up to which it had been read; restore it, put a new file in its place, or follow it under another name to read all of it again`,
      )
    }
    this.warn(
      `it was truncated, replaced or removed after line ${mark.line - 1}; any later lines that it had are lost, and its successor is read from the start`,
    )
    return []
  }

  /** If so, reading the present file from its start would count records twice. */
  private startsAs(mark: Mark): boolean {
    const here = fileAt(this.path)
    const file = here && openNeighbour(here)
    const isSame = file !== undefined && file.size > 0 && file.startsAs(mark)
    file?.close()
    return isSame
  }
}

/** A last line without its end is taken as it is, once it has stopped growing. */
async function readRotated(file: OpenFile, longest: number): Promise<ReturnType<OpenFile['read']>> {
  for (;;) {
    const { size } = file
    const lines = file.read(longest, false)
    if (lines !== undefined || size <= file.mark.position) return lines
    await setTimeout(GRACE)
    if (file.size === size) return file.read(longest, true)
  }
}

function goesOnInCopy(path: string, { line }: Mark): string {
  return `it was truncated or replaced; ${describe(basename(path))} has the lines read so far, and is read on from line ${line}`
}
