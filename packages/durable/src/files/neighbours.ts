import { readdirSync, statSync } from 'node:fs'
import { basename, dirname, extname, join } from 'node:path'
import { OpenFile } from './open-file.js'

/** A file in the folder of a followed one. */
export interface Neighbour {
  readonly path: string
  readonly inode: string
  readonly size: number
  readonly changedAt: bigint
}

const NUMBERED = /^[._-]\d[\d._:T-]*Z?$/

/** The plain file at a path, if there is one. */
export function fileAt(path: string): Neighbour | undefined {
  const stats = statSync(path, { bigint: true, throwIfNoEntry: false })
  if (!stats?.isFile()) return undefined
  return { path, inode: String(stats.ino), size: Number(stats.size), changedAt: stats.mtimeNs }
}

/** The files beside one that are `wanted`, oldest first. */
export function neighboursOf(path: string, wanted: (other: string) => boolean): Neighbour[] {
  const folder = dirname(path)
  return readdirSync(folder, { withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map(({ name }) => join(folder, name))
    .filter((other) => other !== path && wanted(other))
    .flatMap((other) => fileAt(other) ?? [])
    .sort((a, b) => Number(a.changedAt - b.changedAt) || byAgeOfName(a.path, b.path))
}

/** Opens a file, unless it has been renamed since it was listed. */
export function openNeighbour({ path, inode }: Neighbour): OpenFile | undefined {
  try {
    const file = new OpenFile(path)
    if (file.mark.inode === inode) return file
    file.close()
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ENOENT') throw error
  }
  return undefined
}

/** Whether `other` is named as `app.log.1` or `app.log-20300101` is, for the `path` `app.log`. */
export function hasNumberAfter(path: string, other: string): boolean {
  return other.startsWith(path) && NUMBERED.test(other.slice(path.length))
}

/** The same for `app.1.log` or `app-2030-01-01.log`, which may just as well be another log. */
export function hasNumberInside(path: string, other: string): boolean {
  const extension = extname(path)
  const cut = (name: string): string => name.slice(0, name.length - extension.length)
  return other.endsWith(extension) && hasNumberAfter(cut(path), cut(other))
}

/** A higher date is newer, but a higher count is older. */
function byAgeOfName(a: string, b: string): number {
  const order = basename(a).localeCompare(basename(b), 'en', { numeric: true })
  return /\d{4}\D*\d\d\D*\d\d/.test(basename(a)) ? order : -order
}
