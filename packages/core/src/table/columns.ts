import { describe } from '../error/describe.js'
import { KeyfoldError } from '../error/keyfold-error.js'
import { checkSameName, keyName } from '../key/key-name.js'
import { isObject } from '../kind/kinds.js'
import type { CellValue } from './cells.js'
import type { KeyedValues } from './grouping.js'
import type { SharedRule } from './table-stage.js'

interface Rules {
  readonly keyNames: readonly string[]
  /** Where columns are read from, for messages. */
  readonly path: string | undefined
  readonly listed: readonly unknown[] | undefined
  readonly most: number
}

/** A pivot's columns: those listed, or else those seen so far, in first-seen order. */
export class PivotColumns implements SharedRule {
  /** The key behind each name that has been seen. */
  private readonly owners = new Map<string, unknown>()
  /** The name of each column that has been seen, by its key, if that is no object. */
  private readonly admitted = new Map<unknown, string>()
  private readonly listed: Set<string> | undefined
  private readonly rules: Rules

  constructor(rules: Rules) {
    this.rules = rules
    this.listed = rules.listed && new Set(rules.listed.map((key) => keyName(key)))
  }

  get names(): string[] {
    return [...(this.listed ?? this.owners.keys())]
  }

  /** The column's name, if a record with this key has been taken, and another needs no check. */
  knownName(key: unknown): string | undefined {
    return this.admitted.get(key)
  }

  check({ values }: KeyedValues): void {
    this.checkColumn(values[0] as CellValue)
  }

  admit({ values }: KeyedValues): void {
    const { name, key } = values[0] as CellValue
    if (!this.owners.has(name)) this.owners.set(name, key)
    if (!isObject(key)) this.admitted.set(key, name)
  }

  save(): unknown[] {
    return [...this.owners.values()]
  }

  merge(saved: unknown): void {
    for (const key of saved as unknown[]) {
      const name = keyName(key)
      this.checkColumn({ key, name })
      this.owners.set(name, key)
    }
  }

  private checkColumn({ key, name }: Omit<CellValue, 'value'>): void {
    const { keyNames, path, most } = this.rules
    const owner = this.owners.get(name)
    if (owner !== undefined) return checkSameName(owner, key, path)
    if (keyNames.includes(name)) {
      throw new KeyfoldError(
        'conflict',
        `the column ${describe(name)} would overwrite the key of that name`,
        { path },
      )
    }
    if (this.listed?.has(name) === false) {
      throw new KeyfoldError('invalid', `${describe(key)} is not among "columns"`, { path })
    }
    if (this.listed === undefined && this.owners.size >= most) {
      throw new KeyfoldError(
        'too-large',
        `${describe(key)} would be column ${most + 1}; raise "maxColumns" if that is meant`,
        { path },
      )
    }
  }
}
