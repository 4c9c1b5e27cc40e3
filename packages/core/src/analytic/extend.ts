import { describe, wrongType } from '../error/describe.js'
import { KeyfoldError } from '../error/keyfold-error.js'
import { child } from '../path/child.js'
import { Draft } from '../path/draft.js'
import { formatPath } from '../path/format-path.js'
import { hasFields } from '../kind/kinds.js'
import { Query } from '../path/query.js'
import { reachOf } from '../shape/reach.js'
import { Rebuilder } from '../shape/rebuilder.js'
import type { Field } from './read-field.js'

/** Adds the fields of `annotate` to records. */
export interface Extension {
  /** Throws to reject a record that cannot take them. */
  readonly check: (record: unknown) => void
  /** A copy of a checked record, with a value for each field. */
  readonly extend: (record: unknown, values: readonly unknown[]) => unknown
}

export function extensionFor(fields: readonly Field[]): Extension {
  const names = fields.map(({ name }) => name)
  // Replacing a field with something made from it is asked for in so many words, as in `lookup`.
  const newNames = fields
    .filter(({ name, reduction }) => !reduction.reads.some((query) => query.name === name))
    .map(({ name }) => name)

  function write(record: unknown, values: readonly unknown[]): unknown {
    const draft = new Draft(record)
    names.forEach((name, index) => draft.set([name], values[index]))
    return draft.finish()
  }

  const { edit } = new Rebuilder(reachOf(names.map((name) => new Query([name]))), write)
  return {
    check(record) {
      if (!hasFields(record)) throw wrongType('an object to add fields to', record)
      for (const name of newNames) {
        const present = child(record, name)
        if (present === undefined) continue
        const reason = `${describe(present)} is already there, and would be overwritten; give the field another name`
        throw new KeyfoldError('conflict', reason, { path: formatPath([name]) })
      }
    },
    extend: edit,
  }
}
