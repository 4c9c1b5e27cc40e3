import type { Part } from '../engine/stage.js'
import { KeyIndex, type Key } from '../key/key-index.js'
import type { Group, Grouping, Reading } from './grouping.js'

/** The one keyed table: groups found by key, and listed in first-seen order. */
export class GroupTable {
  readonly index = new KeyIndex<Group>()
  readonly groups: Group[] = []
  nextRank: number
  private readonly grouping: Grouping
  private readonly onNew: ((group: Group) => void) | undefined

  /** `onNew` sees each new group before it is added, and may throw to reject its record. */
  constructor(grouping: Grouping, firstRank = 0, onNew?: (group: Group) => void) {
    this.grouping = grouping
    this.onNew = onNew
    this.nextRank = firstRank
  }

  /** The key's group, made now if it is new. */
  open(key: Key): Group {
    return this.index.get(key) ?? this.insert(this.grouping.create(key, this.nextRank++))
  }

  /** Throws the reject, if adding the reading would clash. */
  check(reading: Reading): void {
    if (this.grouping.canClash) this.grouping.checkAdd(this.index.get(reading.key), reading)
  }

  /** Adds a reading, or throws the reject and changes nothing. */
  add(reading: Reading): Group {
    this.check(reading)
    return this.grouping.add(this.open(reading.key), reading)
  }

  /** Takes in a saved group, or throws the reject and changes nothing. */
  merge(part: Part): void {
    const later = this.grouping.load(part)
    const earlier = this.index.get(part.key)
    this.nextRank = Math.max(this.nextRank, part.rank + 1)
    if (earlier === undefined) return void this.insert(later)
    this.grouping.checkMerge(earlier, later)
    this.grouping.merge(earlier, later)
  }

  save(): Part[] {
    return this.groups.map((group) => this.grouping.save(group))
  }

  private insert(group: Group): Group {
    this.onNew?.(group)
    this.index.add(group)
    this.groups.push(group)
    return group
  }
}
