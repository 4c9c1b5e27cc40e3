import type { Fields } from '@keyfold/core/internal'
import type { RowText } from '@keyfold/formats/internal'
import type { Spelt } from './spelling-check.js'

/** A record on its way through the join. If its text is a line, only the fields that are read have values. */
export interface Keyed extends Spelt {
  readonly record: Fields
  readonly text: RowText
  /** What that line holds, once it has had to be read. */
  values: Pick<Keyed, 'record' | 'text'> | undefined
}
