import { option, words, type Warn } from '@keyfold/core/internal'
import type { TableSettings } from '../../table-options.js'

/** For an input of which nothing is read. Says so if the options that skip lines are the cause. */
export function warnOfNothingLeft(lines: number, settings: TableSettings, warn: Warn): void {
  const options = (['skipLines', 'skipFooter'] as const)
    .filter((option) => (settings[option] ?? 0) > 0)
    .map((name, index) => [index === 0 ? '' : ' and ', option(name, settings[name])])
  if (options.length === 0) return
  const text = words`it has only ${lines} ${lines === 1 ? 'line' : 'lines'}, so nothing is left after ${options}`
  warn({ code: 'skipped', text })
}
