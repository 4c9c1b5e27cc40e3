import { KeyfoldError, type ErrorCode } from '@keyfold/core'
import { detailsOf, type Wording } from '@keyfold/core/internal'
import { readRuns, RunWriter, type BlockFile, type Extent } from '@keyfold/node/internal'

interface Saved extends ReturnType<typeof detailsOf> {
  readonly code: ErrorCode
  readonly wording: Wording
}

/** Keeps a task's errors in its file, for whoever collects the task to report. */
export class RejectLog {
  private readonly writer: RunWriter

  constructor(file: BlockFile) {
    this.writer = new RunWriter(file)
  }

  add(error: KeyfoldError): void {
    const state: Saved = {
      ...detailsOf(error),
      cause: undefined,
      code: error.code,
      wording: error.wording,
    }
    this.writer.add({ key: [], rank: 0, state })
  }

  finish(): readonly Extent[] {
    return this.writer.finish().extents
  }
}

export function* readRejectLog(
  file: BlockFile,
  extents: readonly Extent[],
): Generator<KeyfoldError, void> {
  for (const { state } of readRuns([{ file, extents }])) {
    const { code, wording, ...details } = state as Saved
    yield new KeyfoldError(code, wording, details)
  }
}
