import {
  fileAt,
  hasNumberAfter,
  hasNumberInside,
  neighboursOf,
  openNeighbour,
  type Neighbour,
} from './neighbours.js'
import type { Mark, OpenFile } from './open-file.js'

/** A file that has been opened, with the name that it had then. */
export interface Found {
  readonly file: OpenFile
  readonly path: string
}

/** The files that one log has been rotated to: which have been dealt with, and which were missed. */
export class Rotations {
  /** The fingerprints of those that have been read, or that were there before the first start. */
  passed: readonly string[]

  /** `followed` are all the job's logs, none of which is a rotation of another. */
  constructor(
    private readonly path: string,
    private readonly followed: readonly string[],
    passed: readonly string[] | undefined,
  ) {
    this.passed = passed ?? this.list().flatMap((rotated) => fingerprintOf(rotated) ?? [])
  }

  /** Finds the file of a mark: under any name in the folder, or else a copy under a rotated one. */
  find(mark: Mark): Found | undefined {
    const here = fileAt(this.path)
    const hasInode = ({ inode }: Neighbour): boolean => inode === mark.inode
    const same = here !== undefined && hasInode(here) ? [here] : this.renamed(mark).filter(hasInode)
    const copies = mark.position === 0 ? [] : [...this.list().reverse(), ...(here ? [here] : [])]
    for (const candidate of [...same, ...copies]) {
      const file = openNeighbour(candidate)
      if (file?.holds(mark)) {
        file.goOnFrom(mark)
        return { file, path: candidate.path }
      }
      file?.close()
    }
    return undefined
  }

  /**
   * Opens the files that came and went between two looks at the log, oldest first. Gives `undefined`
   * if files are being renamed just now.
   */
  openMissed(held: readonly OpenFile[]): Found[] | undefined {
    const isHeld = ({ inode }: Neighbour): boolean => held.some(({ mark }) => mark.inode === inode)
    const all = this.list()
    const usesNumberInside = all.some(
      (each) => isHeld(each) && !hasNumberAfter(this.path, each.path),
    )
    const unclaimed = [...this.passed]
    const present: string[] = []
    const missed: Found[] = []
    for (const rotated of all.filter((each) => !isHeld(each))) {
      const file = openNeighbour(rotated)
      if (file === undefined) continue
      const known = unclaimed.indexOf(file.fingerprint())
      if (known >= 0) present.push(...unclaimed.splice(known, 1))
      const isMissed = known < 0 && (usesNumberInside || hasNumberAfter(this.path, rotated.path))
      if (isMissed) missed.push({ file, path: rotated.path })
      else file.close()
    }
    if (namesOf(this.list()) !== namesOf(all)) {
      for (const { file } of missed) file.close()
      return undefined
    }
    this.passed = present
    return missed
  }

  /** Notes a file that has been read to its end. */
  pass(file: OpenFile): void {
    this.passed = [...this.passed, file.fingerprint()]
  }

  /** A mark with nothing read has only its inode to go by, which any new file may have taken. */
  private renamed({ position }: Mark): Neighbour[] {
    return position === 0 ? this.list() : neighboursOf(this.path, () => true)
  }

  private list(): Neighbour[] {
    const { path, followed } = this
    const isRotated = (other: string): boolean =>
      (hasNumberAfter(path, other) || hasNumberInside(path, other)) && !followed.includes(other)
    return neighboursOf(path, isRotated).filter(({ size }) => size > 0)
  }
}

function fingerprintOf(neighbour: Neighbour): string | undefined {
  const file = openNeighbour(neighbour)
  try {
    return file?.fingerprint()
  } finally {
    file?.close()
  }
}

function namesOf(files: readonly Neighbour[]): string {
  return JSON.stringify(files.map(({ path, inode }) => [path, inode]).sort())
}
