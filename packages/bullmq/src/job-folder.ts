import { randomUUID } from 'node:crypto'
import { mkdirSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs'
import { isAbsolute, join, relative, sep } from 'node:path'
import { KeyfoldError } from '@keyfold/core'
import { deserialize, serialize } from '@keyfold/core/internal'
import { asFileError } from '@keyfold/formats/internal'
import { BlockFile } from '@keyfold/node/internal'
import { PooledFile } from './pooled-file.js'
import type { Receipt } from './protocol.js'

/** The real path, if it lies in one of the allowed folders, whose paths are real already. */
export function confine(path: string, allowed: readonly string[]): string {
  const isInside = (candidate: string): boolean =>
    allowed.some((folder) => {
      const way = relative(folder, candidate)
      return way.split(sep)[0] !== '..' && !isAbsolute(way)
    })
  // Submitters send real paths, so one that is outside as written need not even be looked at.
  const real = isInside(path) ? realpathSync(path) : path
  if (isInside(real)) return real
  throw new KeyfoldError(
    'cluster',
    `${path} is outside the folders that the worker may use; start it with --allow`,
  )
}

/** One job's folder on the shared storage, and the files that are open in it. */
export class JobFolder {
  readonly path: string
  private readonly files: BlockFile[] = []
  private readonly pool: BlockFile[] = []
  private scratchFile: BlockFile | undefined

  constructor(path: string) {
    this.path = path
  }

  static create(sharedDir: string): JobFolder {
    try {
      mkdirSync(sharedDir, { recursive: true })
      const path = join(realpathSync(sharedDir), `keyfold-${randomUUID()}`)
      mkdirSync(path, 0o770)
      return new JobFolder(path)
    } catch (error) {
      throw asFileError(error, 'write', sharedDir)
    }
  }

  write(name: string, value: unknown): void {
    try {
      writeFileSync(join(this.path, name), serialize(value), { flag: 'wx', mode: 0o660 })
    } catch (error) {
      throw asFileError(error, 'write', this.path)
    }
  }

  read<Value>(name: string): Value {
    return deserialize(readFileSync(this.pathOf(name), 'utf8')) as Value
  }

  /** Runs a task that writes a new file, and returns a summary of it. */
  async produce(index: number, task: (file: BlockFile) => Promise<unknown>): Promise<Receipt> {
    const name = `${index}-${randomUUID()}`
    const file = this.keep(BlockFile.open(join(this.path, name), 'wx+'))
    const summary = file.append(serialize(await task(file)))
    file.sync()
    return { index, name, summary }
  }

  collect<Result>({ name, summary }: Receipt): { result: Result; file: BlockFile } {
    const file = this.keep(new PooledFile(this.pathOf(name), this.pool))
    return { result: deserialize(file.read(summary)) as Result, file }
  }

  readonly scratch = (): BlockFile =>
    (this.scratchFile ??= this.keep(BlockFile.temporary(this.path)))

  close(): void {
    for (const file of this.files) file.close()
  }

  remove(): void {
    this.close()
    rmSync(this.path, { recursive: true, force: true, maxRetries: 3 })
  }

  private pathOf(name: string): string {
    return confine(join(this.path, name), [this.path])
  }

  private keep(file: BlockFile): BlockFile {
    this.files.push(file)
    return file
  }
}
