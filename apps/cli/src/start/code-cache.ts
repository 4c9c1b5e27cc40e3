/**
 * Keeps V8's compiled code for a script in a file beside it, which saves parsing the script at each
 * start. Only who may change the script may change that file. It is never needed: if it is missing,
 * stale or damaged, or cannot be written, the script is compiled as usual.
 */
import { closeSync, openSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs'
import { Script } from 'node:vm'
import zlib from 'node:zlib'

/** After this many milliseconds a run has started up, and V8 has not yet dropped the code for that. */
const STARTED_UP = 500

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
  // V8 checks only the length of the source, and crashes on damaged code. Node 20.14 has no checksum.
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

/** A run that fails at once, as one with a mistyped verb does, teaches nothing. */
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
  const temporary = `${file}.${process.pid}.tmp`
  try {
    // In a read-only install this fails, before any time is spent.
    closeSync(openSync(temporary, 'w'))
    try {
      // V8 would copy code that does not start at a multiple of eight bytes.
      const line = verbs.join(' ')
      const head = `....${line}`.padEnd(8 * Math.ceil((line.length + 5) / 8) - 1)
      const bytes = Buffer.concat([Buffer.from(`${head}\n`), script.createCachedData()])
      bytes.writeUInt32LE(zlib.crc32(bytes.subarray(4), seed))
      writeFileSync(temporary, bytes)
      renameSync(temporary, file)
    } finally {
      rmSync(temporary, { force: true })
    }
  } catch {
    // The next run does without.
  }
}
