import { KeyfoldError } from '@keyfold/core'
import { formatOfName } from '@keyfold/formats/internal'

/** Refuses a file whose name promises a format that cannot grow, and be cut, line by line. */
export function checkNdjsonName(file: string): void {
  const isOther = /\.(gz|zst|zip|parquet|xlsx)$/i.test(file)
  if (!isOther && ['ndjson', 'json', 'lines', undefined].includes(formatOfName(file))) return
  const reason = 'a durable run reads and writes only NDJSON that is not compressed'
  throw new KeyfoldError('bad-option', reason, { file })
}
