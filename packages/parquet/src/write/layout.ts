import { exactNumber } from '@keyfold/formats/plugin'
import type { SchemaElement } from 'hyparquet'
import type { ColumnType, LeafType } from '../column-type.js'
import { timestampType } from './infer-type.js'
import type { Plain } from './plain.js'
import { storeFor, type Store } from './stored-values.js'

/** How the values of one type are stored. */
export interface Layout {
  /** Its part of the schema, depth first. */
  readonly elements: readonly SchemaElement[]
  /**
   * A value as it is stored, or `undefined` if the type does not hold it. A struct is the list of its
   * fields, and a map a list of pairs.
   */
  readonly store: (value: Plain | undefined) => unknown
}

export function layoutOf(name: string, type: ColumnType): Layout {
  switch (type.kind) {
    case 'leaf': {
      const leaf = writable(type.leaf)
      return layout(name, leaf, storeFor({ name, ...leaf }))
    }
    case 'list':
      return listLayout(name, layoutOf('element', type.item))
    case 'map':
      return mapLayout(name, layoutOf('key', type.key), layoutOf('value', type.value))
    case 'struct':
      return structLayout(
        name,
        new Map(type.fields.map(([field, inner]) => [field, layoutOf(field, inner)])),
      )
  }
}

/** The same type, marked in a way that other programs read. */
function writable(leaf: LeafType): LeafType {
  const logical = leaf.logical_type
  // This old type is not to be written any more. Other programs read it as microseconds.
  if (leaf.type === 'INT96') return timestampType('MICROS', false)
  switch (logical?.type) {
    // The library writes the newer mark for integers in a way that DuckDB cannot read.
    case 'INTEGER': {
      const mark = `${logical.isSigned ? 'INT' : 'UINT'}_${logical.bitWidth}`
      return { type: leaf.type, converted_type: mark as LeafType['converted_type'] }
    }
    case 'DECIMAL':
      return {
        ...leaf,
        converted_type: 'DECIMAL',
        precision: logical.precision,
        scale: logical.scale,
      }
    case 'JSON':
      return { ...leaf, converted_type: 'JSON' }
    default:
      return leaf
  }
}

function layout(
  name: string,
  type: LeafType,
  store: Store,
  inner: readonly SchemaElement[] = [],
): Layout {
  return {
    elements: [{ name, repetition_type: 'OPTIONAL', ...type }, ...inner],
    store: (value) => (value === null || value === undefined ? null : store(value)),
  }
}

function listLayout(name: string, item: Layout): Layout {
  return layout(
    name,
    { num_children: 1, converted_type: 'LIST', logical_type: { type: 'LIST' } },
    (list) => (Array.isArray(list) ? ifAllFit(list.map(item.store)) : undefined),
    [{ name: 'list', repetition_type: 'REPEATED', num_children: 1 }, ...item.elements],
  )
}

function structLayout(name: string, fields: ReadonlyMap<string, Layout>): Layout {
  const store: Store = (record) => {
    if (!(record instanceof Map)) return undefined
    for (const field of record.keys()) if (!fields.has(field)) return undefined
    const struct: unknown[] = []
    for (const [field, inner] of fields) struct.push(inner.store(record.get(field)))
    return ifAllFit(struct)
  }
  const inner = [...fields.values()].flatMap(({ elements }) => elements)
  return layout(name, { num_children: fields.size }, store, inner)
}

/** A map has been read as a record, whose names spell its keys, or else as a list of keys and values. */
function mapLayout(name: string, key: Layout, value: Layout): Layout {
  function entryOf(storedKey: unknown, inner: Plain | undefined): unknown {
    const stored = value.store(inner)
    const fits = storedKey !== undefined && storedKey !== null && stored !== undefined
    return fits ? [storedKey, stored] : undefined
  }
  const keyOfName = (text: string): unknown =>
    key.store(text) ??
    scalarsSpelt(text)
      .map(key.store)
      .find((stored) => stored !== undefined)
  const entryOfPair = (pair: Plain): unknown =>
    pair instanceof Map && pair.size === 2 && pair.has('value')
      ? entryOf(key.store(pair.get('key')), pair.get('value'))
      : undefined
  const store: Store = (map) => {
    if (Array.isArray(map)) return ifAllFit(map.map(entryOfPair))
    if (!(map instanceof Map)) return undefined
    return ifAllFit(Array.from(map, ([text, inner]) => entryOf(keyOfName(text), inner)))
  }
  const [keyElement, ...inKey] = key.elements
  return layout(
    name,
    { num_children: 1, converted_type: 'MAP', logical_type: { type: 'MAP' } },
    store,
    [
      { name: 'key_value', repetition_type: 'REPEATED', num_children: 2 },
      { ...keyElement!, repetition_type: 'REQUIRED' },
      ...inKey,
      ...value.elements,
    ],
  )
}

/** The booleans and numbers that `String` spells in this way. */
function scalarsSpelt(text: string): Plain[] {
  return [true, false, exactNumber(text), Number(text)].filter((each) => String(each) === text)
}

function ifAllFit(stored: unknown[]): unknown[] | undefined {
  return stored.includes(undefined) ? undefined : stored
}
