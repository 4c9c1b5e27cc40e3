import { KeyfoldError } from '@keyfold/core'
import { rankOf } from './entries.js'

/** How many entries are asked of each stream at a time. */
export const COUNT = 1000

/**
 * For each stream: what Redis knows of it, and the entries after an id, seen at one moment.
 * `entries-added` came with Redis 7, and is -1 before. A stream that does not exist gives nothing.
 */
export const READ = `
local replies = {}
for index, key in ipairs(KEYS) do
  replies[index] = {}
  local kind = redis.call('TYPE', key).ok
  if kind ~= 'none' then
    if kind ~= 'stream' then return redis.error_reply('WRONGTYPE ' .. key .. ' is no stream') end
    local list, info = redis.call('XINFO', 'STREAM', key), {}
    for at = 1, #list, 2 do info[list[at]] = list[at + 1] end
    replies[index] = {
      info['entries-added'] or -1,
      info['length'],
      info['first-entry'] and info['first-entry'][1] or '',
      info['last-generated-id'],
      redis.call('XRANGE', key, '(' .. ARGV[index], '+', 'COUNT', ${COUNT}),
    }
  end
end
return replies`

export type Entry = readonly [id: Buffer, fields: readonly Buffer[]]

export type Reply =
  | readonly []
  | readonly [added: number, length: number, first: Buffer, last: Buffer, entries: Entry[]]

const START = '0-0'

/** How far one stream has been read. Counting its entries shows when some have gone unread. */
export class Stream {
  /** The id of the last entry read. */
  id: string
  /** How many of all the entries ever added have been read, or reported as lost. */
  private passed: number
  private added = 0
  private hasWarnedOfVersion = false

  constructor(
    readonly name: string,
    offset: string | undefined,
    private readonly warn: (message: string) => void,
  ) {
    const [id = START, passed = 0] = offset?.split(' ') ?? []
    this.id = id
    this.passed = Number(passed)
  }

  get offset(): string {
    return `${this.id} ${this.passed}`
  }

  /** How many entries are unread. */
  get lag(): number {
    return Math.max(0, this.added - this.passed)
  }

  /** Takes in what Redis said, reports what has been lost, and gives the entries that come next. */
  survey(reply: Reply): readonly Entry[] {
    if (reply.length === 0) {
      if (this.id !== START) this.startAnew()
      return []
    }
    const [added, length, first, last, entries] = reply
    if (added < 0) {
      if (!this.hasWarnedOfVersion) this.warn('before version 7, Redis cannot tell of lost entries')
      this.hasWarnedOfVersion = true
      return entries
    }
    const isAllUnread = length === 0 || rankOf(String(first)) > rankOf(this.id)
    if (isAllUnread && added - length < this.passed) this.startAnew()
    if (rankOf(String(last)) < rankOf(this.id)) throw this.setBack()
    this.added = added
    // The number of unread entries is known at either end of the stream, but not in the middle.
    if (isAllUnread || entries.length < COUNT) {
      const gone = added - (isAllUnread ? length : entries.length)
      if (gone > this.passed) this.reportLost(gone - this.passed)
      this.passed = gone
    }
    return entries
  }

  take(id: string): void {
    this.id = id
    this.passed++
  }

  private reportLost(count: number): void {
    const [entries, they] =
      count === 1 ? ['1 entry was', 'it was'] : [`${count} entries were`, 'they were']
    const place = this.id === START ? '' : `, after ${this.id}`
    this.warn(`${entries} trimmed or deleted before ${they} read${place}`)
  }

  private startAnew(): void {
    this.warn(`it was deleted after ${this.id} was read; any later entries that it had are lost`)
    this.id = START
    this.passed = this.added = 0
  }

  private setBack(): KeyfoldError {
    const reason = `it was replaced, or set back to before ${this.id}, up to which it had been read; restore it, or delete it`
    return new KeyfoldError('storage', reason, { file: `stream ${this.name}` })
  }
}
