import { showStatus } from '../command/messages.js'

/** A run that is over sooner shows no bar at all. */
const QUIET_FOR = 1000
const REDRAW_EVERY = 100
const BAR_WIDTH = 24

/** How far a run has come: `done` of `total`, where that is known. */
export interface Progress {
  readonly label: string
  readonly done: number
  readonly total: number | undefined
}

/** Draws a bar on stderr, if that is a terminal, until the returned function is called. */
export function showProgress(read: () => Progress | undefined): () => void {
  if (!process.stderr.isTTY || process.env.TERM === 'dumb') return () => {}
  const started = Date.now()
  const timer = setInterval(() => {
    const progress = read()
    if (progress === undefined || Date.now() - started < QUIET_FOR) return
    showStatus(describeProgress(progress).slice(0, (process.stderr.columns || 80) - 1))
  }, REDRAW_EVERY).unref()
  return () => {
    clearInterval(timer)
    showStatus()
  }
}

export function bytesProgress(done: number, total: number | undefined): Progress {
  const megabytes = (bytes: number): string => (bytes / 1e6).toFixed(0)
  return {
    done,
    total,
    label: `${megabytes(done)}${total === undefined ? '' : ` of ${megabytes(total)}`} MB`,
  }
}

function describeProgress({ label, done, total }: Progress): string {
  if (total === undefined || total === 0) return label
  const share = Math.min(1, done / total)
  const bar = '█'.repeat(Math.floor(share * BAR_WIDTH)).padEnd(BAR_WIDTH, '░')
  return `${bar} ${String(Math.floor(share * 100)).padStart(3)}%  ${label}`
}
