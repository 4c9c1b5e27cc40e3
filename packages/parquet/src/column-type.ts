import type { SchemaElement } from 'hyparquet'

/** How single values are stored, and what they stand for. */
export type LeafType = Omit<SchemaElement, 'name' | 'repetition_type' | 'field_id'>

/** The type of a column, as plain data. It travels from the files that are read to those that are written. */
export type ColumnType =
  | { readonly kind: 'leaf'; readonly leaf: LeafType }
  | { readonly kind: 'list'; readonly item: ColumnType }
  | { readonly kind: 'map'; readonly key: ColumnType; readonly value: ColumnType }
  | { readonly kind: 'struct'; readonly fields: readonly (readonly [string, ColumnType])[] }

export const TEXT: LeafType = {
  type: 'BYTE_ARRAY',
  converted_type: 'UTF8',
  logical_type: { type: 'STRING' },
}
