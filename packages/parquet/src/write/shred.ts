/** Takes nested values apart into their leaves, with the levels from which a reader puts them together. */
import type { SchemaElement } from 'hyparquet'
import { Chunk, type Levels } from './chunk.js'

/** Adds a value as its layout stores it. `definition` says how much of the path to it is there. */
type Shred = (stored: unknown, repetition: number, definition: number) => void

export interface Shredder {
  /** One for each leaf, in the order of the schema. */
  readonly chunks: readonly Chunk[]
  /** Adds the value of the next row. */
  readonly add: (stored: unknown) => void
}

/** `elements` is the schema of one column, depth first. */
export function shredderOf(elements: readonly SchemaElement[]): Shredder {
  const chunks: Chunk[] = []
  let next = 0

  function open(outer: Levels): Shred {
    const element = elements[next++]!
    const isRepeated = element.repetition_type === 'REPEATED'
    const levels = {
      path: [...outer.path, element.name],
      definition: outer.definition + (element.repetition_type === 'REQUIRED' ? 0 : 1),
      repetition: outer.repetition + (isRepeated ? 1 : 0),
    }
    if (element.num_children === undefined) {
      const chunk = new Chunk(element, levels)
      chunks.push(chunk)
      return (stored, repetition, definition) => chunk.add(stored, repetition, definition)
    }
    const children = Array.from({ length: element.num_children }, () => open(levels))
    // Lists and maps have groups with one field around their content, which the values lack.
    const isWrapper = children.length === 1 && (isRepeated || element.converted_type !== undefined)
    if (isRepeated) return repeated(isWrapper ? children[0]! : group(children, levels), levels)
    return isWrapper ? wrapper(children[0]!, levels) : group(children, levels)
  }

  const shred = open({ path: [], definition: 0, repetition: 0 })
  return { chunks, add: (stored) => shred(stored, 0, 0) }
}

function group(fields: readonly Shred[], levels: Levels): Shred {
  return (stored, repetition, definition) => {
    for (let index = 0; index < fields.length; index++) {
      if (stored === null) fields[index]!(null, repetition, definition)
      else fields[index]!((stored as unknown[])[index], repetition, levels.definition)
    }
  }
}

function wrapper(content: Shred, levels: Levels): Shred {
  return (stored, repetition, definition) =>
    content(stored, repetition, stored === null ? definition : levels.definition)
}

function repeated(item: Shred, levels: Levels): Shred {
  return (stored, repetition, definition) => {
    const items = (stored ?? []) as unknown[]
    if (items.length === 0) item(null, repetition, definition)
    for (let index = 0; index < items.length; index++)
      item(items[index], index === 0 ? repetition : levels.repetition, levels.definition)
  }
}
