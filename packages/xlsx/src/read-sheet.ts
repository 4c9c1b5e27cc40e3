import { KeyfoldError } from '@keyfold/core'
import type { FormatFile } from '@keyfold/formats/plugin'

export function readSheet(file: FormatFile): Iterable<unknown[]> {
  throw new KeyfoldError('bad-file', 'workbooks cannot be read yet', { file: file.path })
}
