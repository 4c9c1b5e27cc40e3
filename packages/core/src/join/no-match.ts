import type { Context } from '../engine/stage.js'
import { MatchWatcher } from '../watch/match-watcher.js'
import { LEFT, RIGHT, SIDE_NAMES } from './sides.js'

/** The watcher of a join. `limits` names what else had to fit, besides the keys. */
export function watchingMatches(limits: string): () => MatchWatcher[] {
  return () => [
    new MatchWatcher(([left, right], isFinal) => {
      // The watcher is part of the join's state, so at the end it has seen all, even after a resume.
      const doubt = { code: 'no-match', isLikely: isFinal }
      if (!left || !right) {
        const side = SIDE_NAMES[left ? RIGHT : LEFT]
        const text = `no key matched: no ${side} record reached the join; check that input`
        return isFinal && (left ?? right) ? { ...doubt, text } : undefined
      }
      const [leftKey, rightKey] = [left, right].map((sample, side) =>
        sample.canMatch
          ? `a ${SIDE_NAMES[side]} key is ${sample.text}`
          : `every ${SIDE_NAMES[side]} key is missing or has a missing part`,
      )
      const advice = 'check "on", and that the keys of both sides are of one kind and spelt alike'
      return { ...doubt, text: `no key matched${limits}: ${leftKey}, and ${rightKey}; ${advice}` }
    }),
  ]
}

/** Without a run, a stage still needs a watcher, for the state that it loads and saves. */
export function matchWatcherOf({ watch }: Context): MatchWatcher {
  return watch?.find(MatchWatcher) ?? new MatchWatcher()
}
