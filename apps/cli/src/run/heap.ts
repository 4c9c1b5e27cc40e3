import { getHeapStatistics, setFlagsFromString } from 'node:v8'

/**
 * With room to spare, V8 lets the heap grow to four times its live data before it collects, so the
 * process would take far more than `--memory`. This has it collect sooner, once a budget is set low.
 */
export function limitGarbage(memory: number): void {
  if (memory < getHeapStatistics().heap_size_limit / 8)
    setFlagsFromString('--heap-growing-percent=50')
}
