import type { KeyfoldError } from '@keyfold/core'
import { readBatches, type ReadOptions } from '@keyfold/formats'
import { collect } from './support.js'

function inChunks(content: string | Uint8Array, size: number): Buffer[] {
  const bytes = Buffer.from(content)
  return Array.from({ length: Math.ceil(bytes.length / size) }, (_, index) =>
    bytes.subarray(index * size, (index + 1) * size),
  )
}

/** All that reading gives: records, bad lines and warnings. */
export async function read(
  content: string | Uint8Array,
  options: ReadOptions = {},
  chunkSize = 1 << 20,
) {
  const bad: KeyfoldError[] = []
  const warnings: string[] = []
  const handlers = {
    onReject: (error: KeyfoldError) => bad.push(error),
    onWarning: (text: string) => warnings.push(text),
  }
  const records: any[] = (
    await collect(readBatches(inChunks(content, chunkSize), { ...handlers, ...options }))
  ).flat()
  return {
    records,
    bad: bad.map(({ line, record, reason }) => ({ line, text: record, reason })),
    warnings,
  }
}
