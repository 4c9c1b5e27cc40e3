import { membersOf, type Outline } from './outline.js'
import {
  describeDifference,
  differencesOf,
  hasFixedKeyOrder,
  newOrder,
  type Difference,
} from './same-pipeline.js'
import { readSpan } from '../option/duration.js'

const TIMING = ['window.lateness', 'window.idle', 'window.early']

/** For each step that keeps state, the options that do not change what that state means. */
const FREE_OPTIONS = new Map<string, readonly string[]>([
  ['aggregate', TIMING],
  ['group', [...TIMING, 'as']],
  ['regroup', ['as']],
  ['perGroup', TIMING],
  ['join', ['lateness', 'idle', 'partitions.count']],
  ['pivot', ['fill', 'maxColumns']],
  ['unique', []],
  ['annotate', []],
])

/** Why the state of a step cannot serve it with its present options, if it cannot. */
export function blockingDifference(saved: Outline, present: Outline): string | undefined {
  const blocking = differencesOf(saved, present).filter(
    (difference) => !isHarmless(difference, saved, present),
  )
  if (blocking.length > 0) return blocking.map(describeDifference).join('; ')
  const isReordered = !isKeyRenamed(saved, present) && newOrder(saved, present, 'by') !== undefined
  if (isReordered && hasFixedKeyOrder(present)) return 'the parts of "by" are in another order'
  return saved.width === present.width ? undefined : 'it keeps its state in another way'
}

/** Whether `by` reads the same values in the same order, under whatever names. */
export function isKeyRenamed(saved: Outline, present: Outline): boolean {
  const selectors = selectorsOf(saved)
  return selectors === selectorsOf(present) && !selectors.includes('a function')
}

function isHarmless({ option, was, is }: Difference, saved: Outline, present: Outline): boolean {
  const { name } = present
  if (option === 'by' || option.startsWith('by.')) return isKeyRenamed(saved, present)
  const free = FREE_OPTIONS.get(name)
  if (free === undefined) return false
  if (free.includes(option) || (was ?? 'false') === (is ?? 'false')) return true
  if (option.startsWith('fields.')) return true
  // A key is stamped with the time only under `expireAfter`, without which `unique` saves another form.
  if (option === 'expireAfter') return was !== undefined && (is !== undefined || name !== 'unique')
  if (/^(window\.partitions|partitions\.by)$/.test(option)) {
    return was === undefined || is === undefined || withoutCount(was) === withoutCount(is)
  }
  return /^window\.(size|every|gap)$/.test(option) && spanOf(was) === spanOf(is)
}

function selectorsOf(outline: Outline): string {
  const bare = new Map(outline.options).get('by')
  return bare?.replace(/^\[(.*)\]$/s, '$1') ?? [...membersOf(outline, 'by').values()].join(', ')
}

function withoutCount(partitions: string): string {
  return partitions.replace(/, "count": \d+}$/, '}')
}

/** The same for `"1m"`, `"60s"` and `60000`. */
function spanOf(text: string | undefined): string | undefined {
  return text && JSON.stringify(readSpan('window', JSON.parse(text)))
}
