import { badOption } from '../option/check.js'
import { Draft } from './draft.js'
import type { Query } from './query.js'

/** Refuses targets of which one would overwrite another, by trying them on an empty record. */
export function checkApart(targets: readonly Query[]): void {
  const draft = new Draft(undefined, targets.length)
  for (const { segments, text } of targets) {
    try {
      draft.add(segments, true)
    } catch {
      throw badOption(text, 'overlaps another output, or cannot be written')
    }
  }
}
