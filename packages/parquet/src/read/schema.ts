import { formatPath, KeyfoldError } from '@keyfold/core'
import type { FormatFile } from '@keyfold/formats/plugin'
import type { SchemaElement } from 'hyparquet'
import type { LeafType } from '../column-type.js'
import { check, isCount } from './damage.js'

/** A node of a file's schema. A leaf is a column, and has no children. */
export interface Field {
  readonly element: SchemaElement
  /** The names that lead to it. */
  readonly path: readonly string[]
  readonly children: readonly Field[]
  /** The definition level of a value that is present: how many fields of the path may be absent. */
  readonly definition: number
  /** How many fields of the path are repeated. */
  readonly repetition: number
  /** For a leaf, its place among the file's columns. */
  readonly column: number
}

/** A level has to fit in a byte. */
const DEEPEST = 255

/** The top-level fields. The file lists its schema depth first, starting with a nameless root. */
export function readSchema(elements: readonly SchemaElement[]): Field[] {
  let next = 1
  let columns = 0

  function readChildren(parent: Omit<Field, 'children' | 'column'>): Field[] {
    const count = parent.element.num_children ?? 0
    check(isCount(count, elements.length) && parent.path.length <= DEEPEST, 'its schema is broken')
    const children: Field[] = []
    while (children.length < count) {
      const element = elements[next++]
      check(typeof element?.name === 'string', 'its schema is broken')
      check(isCount(scaleOf(element), 1000), "a decimal's scale is impossible")
      const field = {
        element,
        path: [...parent.path, element.name],
        definition: parent.definition + (element.repetition_type === 'REQUIRED' ? 0 : 1),
        repetition: parent.repetition + (element.repetition_type === 'REPEATED' ? 1 : 0),
      }
      const column = element.num_children ? -1 : columns++
      children.push({ ...field, column, children: readChildren(field) })
    }
    checkNames(children)
    return children
  }

  const fields = readChildren({ element: elements[0]!, path: [], definition: 0, repetition: 0 })
  check(next === elements.length, 'its schema is broken')
  return fields
}

function checkNames(fields: readonly Field[]): void {
  const names = new Set<string>()
  for (const field of fields) {
    if (names.has(field.element.name))
      throw new KeyfoldError('bad-file', `it has two columns named ${nameOf(field)}`)
    names.add(field.element.name)
  }
}

export function leavesOf(field: Field): Field[] {
  return field.children.length === 0 ? [field] : field.children.flatMap(leavesOf)
}

/** The field as messages name it. */
export function nameOf(field: Field): string {
  return JSON.stringify(field.path.length === 1 ? field.path[0] : formatPath(field.path))
}

/** What the field's bytes or children stand for. A file says so in the new way, the old, or both. */
export function annotationOf({ element }: { readonly element: LeafType }): string | undefined {
  return element.logical_type?.type ?? element.converted_type
}

export function isUnsigned({
  logical_type: logical,
  converted_type: converted,
}: SchemaElement): boolean {
  return logical?.type === 'INTEGER' ? !logical.isSigned : converted?.startsWith('UINT') === true
}

/** The type that the user has given the top-level column in which the field lies. */
export function declaredType(
  { path }: Field,
  { type = {} }: FormatFile['options'],
): string | undefined {
  return Object.hasOwn(type, path[0]!) ? type[path[0]!] : undefined
}

/** The repeated field that holds the items of a list or the entries of a map, if the field is one. */
export function containerOf(field: Field): { kind: 'list' | 'map'; repeated: Field } | undefined {
  const [repeated, sibling] = field.children
  if (sibling !== undefined || repeated?.element.repetition_type !== 'REPEATED') return undefined
  const annotation = annotationOf(field)
  if (annotation === 'LIST') return { kind: 'list', repeated }
  const isMap = annotation?.startsWith('MAP') === true && repeated.children.length === 2
  return isMap ? { kind: 'map', repeated } : undefined
}

/** A list's repeated field wraps the item, except in the older layouts, where it is the item itself. */
export function wrappedItem(list: Field, repeated: Field): Field | undefined {
  const { name } = repeated.element
  const [item, sibling] = repeated.children
  const isWrapper =
    sibling === undefined &&
    item?.element.repetition_type !== 'REPEATED' &&
    name !== 'array' &&
    name !== `${list.element.name}_tuple`
  return isWrapper ? item : undefined
}

/** For a decimal, how many digits follow the point. */
export function scaleOf({ scale, logical_type: logical }: SchemaElement): number {
  return (logical?.type === 'DECIMAL' ? logical.scale : scale) ?? 0
}

/** The fields that lie on these paths. Lists and maps stay whole. */
export function selectFields(
  fields: readonly Field[],
  paths: readonly (readonly string[])[],
): Field[] {
  return fields.flatMap((field) => {
    const rests = paths.filter(([name]) => name === field.element.name).map((path) => path.slice(1))
    if (rests.length === 0) return []
    const isStruct = annotationOf(field) === undefined && field.repetition === 0
    if (!isStruct || rests.some((rest) => rest.length === 0)) return [field]
    const children = selectFields(field.children, rests)
    return [children.length === 0 ? field : { ...field, children }]
  })
}
