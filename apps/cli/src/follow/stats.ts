import type { CommitStats } from '@keyfold/durable'

/** One line on where a job stands. `unit` is that of its log's lag. */
export function describeStats(stats: CommitStats, unit: 'bytes' | 'entries'): string {
  const { read, written, rejected, lag, watermark, stateSize } = stats
  const count = (value: number): string => value.toLocaleString('en')
  return [
    `${count(read)} read, ${count(written)} written, ${count(rejected)} rejected`,
    `lag ${count(lag ?? 0)} ${unit}`,
    `watermark ${watermark?.toJSON() ?? 'none'}`,
    `state ${count(stateSize)} bytes`,
  ].join('; ')
}
