import { expected, readFields, readFunction, readOptions } from '../option/check.js'

/** Any class, even one whose constructor is private. */
export type Class<Instance = object> = CallableFunction & { readonly prototype: Instance }

/** How Keyfold is to treat the instances of a class. Give only what your pipelines need. */
export interface TypeDefinition<Instance = never> {
  readonly class: { readonly prototype: Instance }
  /** What makes two instances the same key: any value that can itself be a key. */
  key?(value: Instance): unknown
  /** What to sort and compare by: a number, text, a date, or a list of those. */
  order?(value: Instance): unknown
  /** Plain data, for spill files and snapshots. */
  save?(value: Instance): unknown
  /** Makes an instance from what `save` gave. */
  restore?(saved: never): unknown
}

/** A class that `configure` was told of, with the name that saved state knows it by. */
export interface TaughtType extends Omit<TypeDefinition<object>, 'class'> {
  readonly name: string
  readonly class: Class
}

const taught = /* @__PURE__ */ new Map<string, TaughtType>()
const byPrototype = /* @__PURE__ */ new Map<unknown, TaughtType>()

/** Takes in the `types` of `configure`. A name that is given again gets the new definition. */
export function teachTypes(types: unknown): void {
  const entries = Object.entries(readFields('types', types, '{ name: class or definition }'))
  for (const type of entries.map(([name, given]) => readType(name, given))) {
    taught.set(type.name, type)
  }
  byPrototype.clear()
  for (const type of taught.values()) byPrototype.set(type.class.prototype, type)
}

function readType(name: string, given: unknown): TaughtType {
  const option = `types.${name}`
  const methods = ['key', 'order', 'save', 'restore'] as const
  const definition =
    typeof given === 'function'
      ? { class: given }
      : readOptions(given, ['class', ...methods], option)
  if (typeof definition.class !== 'function' || !('prototype' in definition.class)) {
    throw expected(`${option}.class`, 'a class', definition.class)
  }
  const isSaved = definition.save !== undefined || definition.restore !== undefined
  for (const method of methods) {
    const isNeeded = isSaved && (method === 'save' || method === 'restore')
    if (isNeeded || definition[method] !== undefined) {
      readFunction(`${option}.${method}`, definition[method])
    }
  }
  return { ...definition, name } as TaughtType
}

/** The definition for an instance's class or, failing that, for the nearest class that it extends. */
export function taughtTypeOf(value: object): TaughtType | undefined {
  if (byPrototype.size === 0) return undefined
  let prototype: unknown = Object.getPrototypeOf(value)
  while (prototype !== null && !byPrototype.has(prototype)) {
    prototype = Object.getPrototypeOf(prototype)
  }
  return byPrototype.get(prototype)
}

export function taughtTypeNamed(name: string): TaughtType | undefined {
  return taught.get(name)
}
