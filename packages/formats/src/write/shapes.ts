import {
  compile,
  fieldNames,
  isList,
  isObject,
  literal,
  notedOrder,
  WIDEST_GENERATED,
  type Fields,
} from '@keyfold/core/internal'

/** Writes a row that has one certain shape. For any other, it writes nothing and gives `false`. */
export type ShapeWriter = (row: unknown) => boolean

/** An object or a list with its parts, or else a single value, and its variable in generated code. */
export interface Part {
  readonly variable: string
  readonly value: unknown
  readonly parts?: readonly (readonly [key: string | number, part: Part])[]
}

/** What a format adds to the code that recognises a shape. */
export interface ShapeTemplate {
  /** Whether a list is taken apart, so that its length is part of the shape. */
  readonly opensLists: boolean
  /** Whether a value can be written as one. Text, numbers and `null` are not asked about. */
  readonly isSingle: (value: unknown) => boolean
  /** The statements that write the parts of a row, if it can be written, and the names that they use. */
  readonly write: (row: Part) => string | undefined
  readonly scope: Record<string, unknown>
}

/** Trying more shapes than this on each row costs more than it saves. */
const MOST_SHAPES = 8

/** So many rows go the plain way before a shape is compiled, so small outputs compile nothing. */
const FIRST_PATIENCE = 32

/**
 * Compiles a writer for each shape that rows repeat: the same names in the same order, at every
 * level. It saves looking up each field by name, and is several times as fast as the plain way.
 */
export class Shapes {
  private readonly writers: ShapeWriter[] = []
  private patience = FIRST_PATIENCE
  private hits = 0
  private misses = 0
  private readonly template: ShapeTemplate

  constructor(template: ShapeTemplate) {
    this.template = template
  }

  /** Writes the row if its shape is known. */
  write(row: unknown): boolean {
    const { writers } = this
    for (let index = 0; index < writers.length; index++) {
      if (!writers[index]!(row)) continue
      this.hits++
      return true
    }
    return false
  }

  /** Hears of a row that was written the plain way. */
  learn(row: unknown): void {
    if (++this.misses < this.patience) return
    if (this.writers.length < MOST_SHAPES) {
      const writer = compileShape(row, this.template)
      if (writer !== undefined) this.writers.push(writer)
      else this.patience *= 2
    } else if (this.hits < this.misses) {
      // The rows have changed, or they have too many shapes. We start afresh, but ever more rarely.
      this.writers.length = 0
      this.patience *= 64
    }
    this.hits = this.misses = 0
  }
}

function compileShape(sample: unknown, template: ShapeTemplate): ShapeWriter | undefined {
  const { opensLists, isSingle } = template
  const scope: Record<string, unknown> = { ...template.scope, isRecord, isSingle, notedOrder }
  const checks: string[] = []
  let count = 0
  let isPossible = true

  function open(value: unknown, source: string): Part {
    const variable = `part${count++}`
    checks.push(`const ${variable} = ${source};`)
    isPossible &&= count <= WIDEST_GENERATED
    const keys = isPossible ? keysOf(value, opensLists) : []
    if (keys.length === 0) {
      isPossible &&= isSingle(value)
      checks.push(checkSingle(variable))
      return { variable, value }
    }
    if (isList(value)) {
      checks.push(checkList(variable, value.length))
    } else {
      scope[`${variable}Names`] = Object.keys(value as Fields)
      scope[`${variable}Order`] = notedOrder(value as Fields)
      checks.push(checkRecord(variable, keys.length))
    }
    const parts = keys.map(
      (key) => [key, open((value as Fields)[key], `${variable}[${literal(key)}]`)] as const,
    )
    return { variable, value, parts }
  }

  if (keysOf(sample, false).length === 0) return undefined
  const row = open(sample, 'row')
  const writing = isPossible ? template.write(row) : undefined
  if (writing === undefined) return undefined
  return compile(`(row) => { ${checks.join('\n')} ${writing} return true }`, scope)
}

/** The keys by which a value is taken apart. A single value has none. */
function keysOf(value: unknown, opensLists: boolean): readonly (string | number)[] {
  if (isList(value)) return opensLists ? [...value.keys()] : []
  return isRecord(value) && !('toJSON' in value) ? fieldNames(value) : []
}

function isRecord(value: unknown): value is Fields {
  return isObject(value) && Object.getPrototypeOf(value) === Object.prototype
}

function checkSingle(variable: string): string {
  return `if (typeof ${variable} !== 'string' && typeof ${variable} !== 'number'
    && ${variable} !== null && !isSingle(${variable})) return false;`
}

function checkList(variable: string, length: number): string {
  return `if (!Array.isArray(${variable}) || ${variable}.length !== ${length}) return false;`
}

function checkRecord(variable: string, size: number): string {
  return `if (!isRecord(${variable}) || notedOrder(${variable}) !== ${variable}Order) return false;
    {
      let count = 0;
      for (const name in ${variable}) if (name !== ${variable}Names[count++]) return false;
      if (count !== ${size}) return false;
    }`
}
