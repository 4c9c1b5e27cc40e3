import { fstatSync, statSync, type BigIntStats } from 'node:fs'
import { KeyfoldError } from '@keyfold/core'
import { outputTarget } from '@keyfold/formats/internal'

/** The names that a job is given. */
interface Names {
  readonly files: readonly string[]
  readonly target: string | undefined
  readonly rejects?: string
  readonly partition?: unknown
}

/** Where output goes. A file is replaced at the end; a stream is added to as the run goes. */
interface Destination {
  readonly isStream: boolean
  readonly identity: string | undefined
}

/**
 * Refuses a call in which one file would be two things. It compares the files themselves, as links
 * and redirections give one file many names. `sources` are those that the pipeline was read from.
 */
export function checkFiles(names: Names, sources: readonly string[]): void {
  const inputs = names.files.map(identityOfInput)
  const output = names.partition === undefined ? destinationOf(names.target ?? '-') : undefined
  if (
    output?.isStream === true &&
    output.identity !== undefined &&
    inputs.includes(output.identity)
  )
    throw new KeyfoldError(
      'bad-option',
      'the output is redirected to an input file; -o FILE replaces a file safely',
    )
  if (names.rejects === undefined) return
  if (names.rejects === '-')
    throw new KeyfoldError(
      'bad-option',
      '--rejects needs a file of its own, or a stream such as /dev/stderr',
    )
  const rejects = destinationOf(names.rejects)
  const taken = [...inputs, ...sources.map(identityOfInput)]
  // Two streams can share a file, as neither replaces it.
  if (!rejects.isStream || output?.isStream === false) taken.push(output?.identity)
  if (rejects.identity !== undefined && taken.includes(rejects.identity)) {
    throw new KeyfoldError(
      'bad-option',
      '--rejects needs a file of its own, apart from the input, the output and the files of the pipeline',
    )
  }
}

/** The place of the input that the output would replace, under whatever name it is read. */
export function replacedInput({ files, target, partition }: Names): number | undefined {
  if (target === undefined || partition !== undefined) return undefined
  const { isStream, identity } = destinationOf(target)
  const index = isStream ? -1 : files.findIndex((file) => identityOfInput(file) === identity)
  return index < 0 ? undefined : index
}

/** Equal for two names of one regular file. A pipe or a device has none. `-` is standard input. */
export function identityOfInput(file: string): string | undefined {
  return identityOf(file === '-' ? 0 : file)
}

export function destinationOf(name: string): Destination {
  if (name === '-') return { isStream: true, identity: identityOf(1) }
  const target = outputTarget(name)
  if (target.kind === 'file')
    return { isStream: false, identity: identityOf(target.path) ?? target.path }
  return { isStream: true, identity: identityOf(name) }
}

function identityOf(file: string | number): string | undefined {
  let stats: BigIntStats
  try {
    stats =
      typeof file === 'number'
        ? fstatSync(file, { bigint: true })
        : statSync(file, { bigint: true })
  } catch {
    // Whatever opens the file will say what is wrong with it.
    return undefined
  }
  return stats.isFile() ? `${stats.dev}:${stats.ino}` : undefined
}
