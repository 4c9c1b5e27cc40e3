import { getHeapStatistics } from 'node:v8'
import { resourceLimits } from 'node:worker_threads'
import { KeyfoldError } from '@keyfold/core'

export const MEGABYTE = 1024 * 1024

/**
 * The most that one stage may hold. The rest of the heap is for turning it into output, which takes
 * a few times as much when it is a single row, and for the collector to work in.
 */
export function heapAllowance(): number {
  return Math.max(4 * MEGABYTE, oldGeneration() / 4)
}

/** Throws if state that cannot go to disk has grown too large for the heap. */
export function checkFitsHeap(bytes: number, what: string): void {
  if (bytes <= heapAllowance()) return
  const reason = `${what} has to be in memory whole, and at about ${Math.round(bytes / MEGABYTE)} MB is outgrowing the heap; aggregate it, split it by another key, or raise Node's --max-old-space-size`
  throw new KeyfoldError('out-of-memory', reason)
}

/** What is in use now, garbage and buffers included. It takes a few microseconds to ask. */
export function memoryInUse(): number {
  const { used_heap_size: heap, external_memory: external } = getHeapStatistics()
  return heap + external
}

/**
 * The room for objects that last. V8 tells only its sum with the young generation, whose size
 * depends on the release and the machine: 48 MB on Node 20, and 192 MB on Node 24.
 */
function oldGeneration(): number {
  const { heap_size_limit: limit } = getHeapStatistics()
  const old = sizeFlag('max-old-space-size')
  if (old !== undefined) return Math.min(old, limit)
  const semiSpace = sizeFlag('max-semi-space-size')
  if (semiSpace !== undefined) return limit - 3 * semiSpace
  // A thread is told its size. Where V8 chooses both, it gives the young one under a tenth.
  const young = resourceLimits.maxYoungGenerationSizeMb
  return young === undefined ? limit * 0.9 : limit - young * MEGABYTE
}

/** In bytes. As in Node, the last flag counts, and the command line comes after NODE_OPTIONS. */
function sizeFlag(name: string): number | undefined {
  const flags = [process.env.NODE_OPTIONS, ...process.execArgv].join(' ').replaceAll('_', '-')
  const last = [...flags.matchAll(new RegExp(`--${name}="?([1-9]\\d*)`, 'g'))].at(-1)
  return last === undefined ? undefined : Number(last[1]) * MEGABYTE
}
