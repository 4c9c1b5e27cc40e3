import { KeyfoldError } from '@keyfold/core'
import { formatOfName } from '@keyfold/formats/internal'

/**
 * Refuses a file whose name promises a format that cannot grow, and be cut, line by line. Many a log
 * of NDJSON is named `.json`, but output under that name would be taken for one document.
 */
export function checkNdjsonName(file: string, use: 'read' | 'write'): void {
  const format = /\.(gz|zst|zip|parquet|xlsx)$/i.test(file) ? 'other' : formatOfName(file)
  const isLines = format === undefined || format === 'ndjson' || format === 'lines'
  if (isLines || (format === 'json' && use === 'read')) return
  const reason = `a durable run can ${use} only NDJSON that is not compressed, and the name says otherwise`
  throw new KeyfoldError('bad-option', reason, { file })
}
