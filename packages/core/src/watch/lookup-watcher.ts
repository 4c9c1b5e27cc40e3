import { describeKey } from '../key/describe-key.js'
import type { Key } from '../key/key-index.js'
import type { LookupTable } from '../key/lookup-table.js'
import type { Selection } from '../path/selector.js'
import type { Doubt, Watcher } from './watcher.js'

interface Saved {
  hasMatched: boolean
  /** The first key that was looked for, as a message shows it. One without gaps is preferred. */
  wanted?: string
  isWhole?: boolean
}

/** Notices a `lookup` that never finds a match. Its keys are then most likely spelt in two ways. */
export class LookupWatcher implements Watcher {
  private readonly seen: Saved = { hasMatched: false }

  constructor(
    private readonly on: readonly Selection[],
    private readonly table: LookupTable,
  ) {}

  see(record: unknown): boolean {
    const key: Key = this.on.map(({ read }) => read(record) ?? null)
    const hasMatched = this.table.matchesOf(key) !== undefined
    const wanted = hasMatched || this.seen.isWhole === true ? undefined : describeKey(key)
    this.merge({ hasMatched, wanted, isWhole: !key.includes(null) })
    return !hasMatched
  }

  doubt(): Doubt | undefined {
    const { hasMatched, wanted } = this.seen
    if (hasMatched || wanted === undefined) return undefined
    const { firstKey } = this.table
    const offered = firstKey === undefined ? 'is empty' : `has the key ${describeKey(firstKey)}`
    const text = `no key matched: a record has ${wanted}, and the table ${offered}; check "on" and "from", and that their keys are of one kind and spelt alike`
    return { code: 'no-lookup-match', path: this.on[0]!.reads[0]?.text, text }
  }

  save(): Saved {
    return this.seen
  }

  merge(saved: unknown): void {
    const { seen } = this
    const { hasMatched, wanted, isWhole } = saved as Saved
    seen.hasMatched ||= hasMatched
    if (wanted === undefined || seen.isWhole === true) return
    if (isWhole === true || seen.wanted === undefined) Object.assign(seen, { wanted, isWhole })
  }
}
