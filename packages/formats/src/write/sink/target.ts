import { lstatSync, readlinkSync, realpathSync, statSync, type BigIntStats } from 'node:fs'
import { basename, dirname, isAbsolute, join, sep } from 'node:path'

/** What a name for output stands for. */
export type Target =
  /** One that the process was given, such as `/dev/stdout` or `/dev/fd/3`. */
  | { readonly kind: 'descriptor'; readonly descriptor: number }
  /** A pipe, a device or a folder, which cannot be replaced. */
  | { readonly kind: 'special'; readonly path: string }
  /** `path` has no link left in it. */
  | { readonly kind: 'file'; readonly path: string; readonly existing: BigIntStats | undefined }

/**
 * The options for looking at what may be a pipe. After a plain `stat` of one, Node's `realpathSync`
 * stops following links, so that the next `import()` can fail.
 */
export const EXACT = { bigint: true } as const

const STANDARD_STREAMS = ['/dev/stdin', '/dev/stdout', '/dev/stderr']

/** Follows a name through its links, which may lead to a file that is still to be made. */
export function targetOf(name: string): Target {
  // This also fails for links that lead in a circle.
  const existing = statSync(name, { ...EXACT, throwIfNoEntry: false })
  if (name.endsWith('/') || name.endsWith(sep)) return { kind: 'special', path: name }
  for (let next = name; ;) {
    const path = join(realpathSync.native(dirname(next)), basename(next))
    const descriptor = descriptorOf(path)
    if (descriptor !== undefined) return { kind: 'descriptor', descriptor }
    if (!lstatSync(path, { ...EXACT, throwIfNoEntry: false })?.isSymbolicLink()) {
      return existing?.isFile() === false
        ? { kind: 'special', path: name }
        : { kind: 'file', path, existing }
    }
    const link = readlinkSync(path)
    // Joining the two would resolve a `..` by its spelling, and not as the system does.
    next = isAbsolute(link) ? link : dirname(path) + sep + link
  }
}

function descriptorOf(path: string): number | undefined {
  if (STANDARD_STREAMS.includes(path)) return STANDARD_STREAMS.indexOf(path)
  const isListed = ['/dev/fd', `/proc/${process.pid}/fd`].includes(dirname(path))
  return isListed && /^\d+$/.test(basename(path)) ? Number(basename(path)) : undefined
}
