import type { FormatFile } from '@keyfold/formats/plugin'
import { TEXT, type ColumnType } from '../column-type.js'
import { annotationOf, containerOf, declaredType, wrappedItem, type Field } from './schema.js'

/** The type of a top-level column's values. Where the user has asked for another, it may not be known. */
export function typeOfColumn(field: Field, options: FormatFile['options']): ColumnType | undefined {
  const declared = declaredType(field, options)
  const isKept =
    declared === undefined || (declared === 'decimal' && annotationOf(field) === 'DECIMAL')
  if (isKept) return typeOfField(field)
  return declared === 'text' && field.children.length === 0
    ? { kind: 'leaf', leaf: TEXT }
    : undefined
}

function typeOfField(field: Field): ColumnType {
  const type = typeOfValue(field)
  return field.element.repetition_type === 'REPEATED' ? { kind: 'list', item: type } : type
}

function typeOfValue(field: Field): ColumnType {
  if (field.children.length === 0) {
    const { type, type_length, converted_type, logical_type, precision, scale } = field.element
    return {
      kind: 'leaf',
      leaf: { type, type_length, converted_type, logical_type, precision, scale },
    }
  }
  const container = containerOf(field)
  if (container === undefined) {
    const fields = field.children.map((child) => [child.element.name, typeOfField(child)] as const)
    return { kind: 'struct', fields }
  }
  const { kind, repeated } = container
  const [key, value] = repeated.children
  if (kind === 'map') return { kind, key: typeOfField(key!), value: typeOfField(value!) }
  const item = wrappedItem(field, repeated)
  return { kind, item: item === undefined ? typeOfValue(repeated) : typeOfField(item) }
}
