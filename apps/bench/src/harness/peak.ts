import { existsSync, readFileSync } from 'node:fs'

const STATUS = '/proc/self/status'

/** This process's peak resident bytes. On Linux, `maxRSS` would start from its parent's. */
export function peakResident(): number {
  const own = existsSync(STATUS)
    ? /VmHWM:\s*(\d+)/.exec(readFileSync(STATUS, 'utf8'))?.[1]
    : undefined
  return Number(own ?? process.resourceUsage().maxRSS) * 1024
}
