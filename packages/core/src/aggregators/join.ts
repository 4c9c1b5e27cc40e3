import { expected, readOptions } from '../option/check.js'
import type { CheckSelector, Selector } from '../path/check-types.js'
import { readSelector } from '../path/selector.js'
import { toText } from '../convert/text.js'
import { createAggregator, overValues, type Aggregator } from './aggregator.js'
import { collecting } from './list.js'

/** The values as one text, with `separator` (default `,`) between them; `null` for no values. */
export function join<T, const S extends Selector<T>>(options: {
  readonly of: S & CheckSelector<T, S>
  readonly separator?: string
}): Aggregator<T, string | null> {
  return createAggregator('join', options, () => {
    const { of, separator = ',' } = readOptions(options, ['of', 'separator'])
    if (typeof separator !== 'string') throw expected('separator', 'text', separator)
    const reducer = collecting<string>((texts) =>
      texts.length === 0 ? null : texts.join(separator),
    )
    const sizeOfResult = (text: unknown): number => (text as string | null)?.length ?? 0
    return overValues(readSelector('of', of), { ...reducer, sizeOfResult }, toText)
  })
}
