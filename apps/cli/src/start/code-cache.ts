/**
 * Keeps V8's compiled code for a script in a file beside it, which saves parsing the script at each
 * start. If the file is missing, stale or damaged, or cannot be written, the script is compiled as usual.
 */
import {
  closeSync,
  fchmodSync,
  openSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs'
import { Script } from 'node:vm'
import zlib from 'node:zlib'

/** A long run writes the cache after this many milliseconds, before V8 drops the code of its start. */
const STARTED_UP = 500

/** The cache holds code that is run, so whatever the umask, only its owner may write it. All may read it. */
const MODE = 0o644

/** The file has a checksum in four bytes, a line with the verbs, and then the code. */
interface Cache {
  /** V8 compiles a function when it is first called, so the code is that of the runs of these verbs. */
  readonly verbs: readonly string[]
  readonly code: Buffer
}

/** `source` is ASCII. If `verb` is given and is new to the cache, what this run compiles is added. */
export function compileCached(path: string, source: Buffer, verb: string | undefined): Script {
  const compile = (cachedData?: Buffer): Script =>
    new Script(source.toString('latin1'), { filename: path, cachedData })
  // V8 checks only the length of the source, and crashes on damaged code. Node has had `crc32` since 20.15.
  if (zlib.crc32 === undefined) return compile()
  const file = `${path}.${process.version}-${process.arch}.cache`
  const seed = zlib.crc32(process.execPath, zlib.crc32(source))
  const cache = readCache(file, seed)
  const script = compile(cache?.code)
  const verbs = cache === undefined || script.cachedDataRejected === true ? [] : cache.verbs
  // Flags for V8 change its code, and those on a command line are likely to be for this run alone.
  if (verb !== undefined && !verbs.includes(verb) && process.execArgv.length === 0)
    onceStartedUp(() => writeCache(file, seed, [...verbs, verb], script))
  return script
}

function readCache(file: string, seed: number): Cache | undefined {
  try {
    const bytes = readFileSync(file)
    if (bytes.readUInt32LE() !== zlib.crc32(bytes.subarray(4), seed)) return undefined
    const end = bytes.indexOf('\n', 4)
    return {
      verbs: bytes.toString(undefined, 4, end).trimEnd().split(' '),
      code: bytes.subarray(end + 1),
    }
  } catch {
    return undefined
  }
}

/** Does not act if the run fails at once, as it does for a mistyped verb. */
function onceStartedUp(act: () => void): void {
  const onExit = (code: number): void => {
    if (code === 0) act()
  }
  process.once('exit', onExit)
  setTimeout(() => {
    process.off('exit', onExit)
    act()
  }, STARTED_UP).unref()
}

/** Other runs may be reading the file, so it is replaced whole. */
function writeCache(file: string, seed: number, verbs: readonly string[], script: Script): void {
  // Runs in different containers may have the same process id.
  const temporary = `${file}.${Math.random().toString(36).slice(2)}.tmp`
  try {
    // In a read-only install this fails, before any time is spent.
    const descriptor = openSync(temporary, 'wx', MODE)
    try {
      fchmodSync(descriptor, MODE)
      writeFileSync(descriptor, cacheBytes(seed, { verbs, code: script.createCachedData() }))
      renameSync(temporary, file)
    } finally {
      closeSync(descriptor)
      rmSync(temporary, { force: true })
    }
  } catch {
    // The next run does without.
  }
}

function cacheBytes(seed: number, { verbs, code }: Cache): Buffer {
  const head = `....${verbs.join(' ')}`
  // V8 would copy code that does not start at a multiple of eight bytes.
  const size = 8 * Math.ceil((head.length + 1) / 8)
  const bytes = Buffer.concat([Buffer.from(`${head.padEnd(size - 1)}\n`), code])
  bytes.writeUInt32LE(zlib.crc32(bytes.subarray(4), seed))
  return bytes
}
