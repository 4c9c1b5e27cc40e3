import { describe } from '../error/describe.js'
import { KeyfoldError } from '../error/keyfold-error.js'
import { copyRecord } from '../record/copy.js'
import { FieldOrder } from '../record/field-order.js'
import { defineField, isIntegerLike, putField } from '../record/fields.js'
import { hasFields, isList, isMissing, isPlainObject, type Fields } from '../kind/kinds.js'
import { child, hasChild, valueAt } from './child.js'
import { formatLocation } from './format-path.js'
import type { Location } from './segment.js'

type Container = Fields | unknown[] | Map<unknown, unknown>

/** How far past its end a list may be written. The gap is allocated, so it has to be bounded. */
const LONGEST_GAP = 10_000

/** Holds a removed item's place until `finish`, so that other indexes keep their meaning. */
const HOLE = /* @__PURE__ */ Symbol('hole')

/**
 * A changed copy of a value. Each container on the way to a change is copied once, however many
 * changes there are; everything else is shared with the original, which is never touched.
 */
export class Draft {
  private root: unknown
  /** Most drafts change only the top level, and never need the set. */
  private ownsRoot = false
  private owned: Set<unknown> | undefined
  private holed: Set<unknown[]> | undefined
  private orders: Map<Fields, FieldOrder> | undefined
  private gapsLeft: number

  /** `expectedItems` allows for lists that are filled out of order. */
  constructor(root: unknown, expectedItems = 0) {
    this.root = root
    this.gapsLeft = LONGEST_GAP + expectedItems
  }

  get(location: Location): unknown {
    const value = valueAt(this.root, location)
    return value === HOLE ? undefined : value
  }

  /** Writes a value, making the containers that are missing on the way. */
  set(location: Location, value: unknown): void {
    if (location.length > 0) return this.write(this.openParent(location), location, value)
    this.root = value
    this.ownsRoot = false
  }

  /** Like `set`, but rejects the record rather than overwrite a value. */
  add(location: Location, value: unknown): void {
    const present = this.get(location)
    if (present !== undefined) {
      const reason = `${describe(present)} is already there, and would be overwritten`
      throw new KeyfoldError('conflict', reason, { path: formatLocation(location) })
    }
    this.set(location, value)
  }

  remove(location: Location): void {
    if (location.length === 0) return this.set(location, undefined)
    const key = location.at(-1)
    if (!this.has(location)) return
    const parent = this.openParent(location)
    if (parent instanceof Map) parent.delete(key)
    else if (Array.isArray(parent)) {
      this.write(parent, location, HOLE)
      ;(this.holed ??= new Set()).add(parent)
    } else {
      Reflect.deleteProperty(parent, key as string)
      // A class's getter cannot be deleted, only hidden.
      if (hasChild(parent, key))
        Object.defineProperty(parent, key as string, { configurable: true })
    }
  }

  /** Removes a field, and keeps its place in the order for `heir`, if that will be a sibling. */
  removeFor(location: Location, heir: Location): void {
    const isSibling =
      location.length > 0 &&
      location.length === heir.length &&
      location.every((key, depth) => key === heir[depth] || depth === heir.length - 1)
    const parent = isSibling && this.has(location) ? this.openParent(location) : undefined
    if (hasFields(parent))
      this.orderOf(parent).inherit(String(location.at(-1)), String(heir.at(-1)))
    this.remove(location)
  }

  finish(): unknown {
    this.holed?.forEach(closeUp)
    this.orders?.forEach((order) => order.apply())
    return this.root
  }

  private has(location: Location): boolean {
    return hasChild(this.get(location.slice(0, -1)), location.at(-1))
  }

  private orderOf(record: Fields): FieldOrder {
    const order =
      (this.orders ??= new Map<Fields, FieldOrder>()).get(record) ?? new FieldOrder(record)
    this.orders.set(record, order)
    return order
  }

  private openParent(location: Location): Container {
    if (!this.ownsRoot) this.root = copyContainer(this.root, location, 0)
    this.ownsRoot = true
    let parent = this.root as Container
    for (let depth = 1; depth < location.length; depth++) {
      let inner = child(parent, location[depth - 1])
      if (!(this.owned ??= new Set()).has(inner)) {
        inner = copyContainer(inner, location, depth)
        this.owned.add(inner)
        this.write(parent, location, inner, depth - 1)
      }
      parent = inner as Container
    }
    return parent
  }

  private write(
    parent: Container,
    location: Location,
    value: unknown,
    depth = location.length - 1,
  ): void {
    const key = location[depth]
    if (parent instanceof Map) parent.set(key, value)
    else if (Array.isArray(parent)) this.writeItem(parent, location, depth, value)
    else if (typeof key === 'string') this.writeField(parent, key, value)
    else throw obstacle(parent, location, depth)
  }

  private writeField(record: Fields, name: string, value: unknown): void {
    const wouldJumpAhead = isIntegerLike(name) && !Object.hasOwn(record, name)
    if (wouldJumpAhead || this.orders?.has(record)) this.orderOf(record).append(name)
    if (isPlainObject(record)) putField(record, name, value)
    else defineField(record, name, value)
  }

  private writeItem(list: unknown[], location: Location, depth: number, value: unknown): void {
    const key = location[depth]
    const isIndex = typeof key === 'number' || (typeof key === 'string' && isIntegerLike(key))
    if (!isIndex) throw obstacle(list, location, depth)
    const index = Number(key) < 0 ? Number(key) + list.length : Number(key)
    this.gapsLeft -= Math.max(0, index - list.length)
    if (index < 0 || this.gapsLeft < 0) {
      const reason = `index ${key} is too far outside a list of ${list.length}`
      throw new KeyfoldError('too-large', reason, { path: formatLocation(location) })
    }
    while (list.length < index) list.push(undefined)
    list[index] = value
  }
}

function copyContainer(value: unknown, location: Location, depth: number): Container {
  if (isMissing(value) || value === HOLE) return typeof location[depth] === 'number' ? [] : {}
  if (isList(value)) return value.slice()
  if (value instanceof Map) return new Map<unknown, unknown>(value)
  if (hasFields(value)) return copyRecord(value)
  throw obstacle(value, location, depth)
}

function obstacle(value: unknown, location: Location, depth: number): KeyfoldError {
  const needed = typeof location[depth] === 'number' ? 'a list' : 'an object'
  const place = depth === 0 ? 'the record' : formatLocation(location.slice(0, depth))
  return new KeyfoldError(
    'conflict',
    `cannot write there: ${place} is ${describe(value)}, not ${needed}`,
    {
      path: formatLocation(location),
    },
  )
}

function closeUp(list: unknown[]): void {
  let kept = 0
  for (const item of list) if (item !== HOLE) list[kept++] = item
  list.length = kept
}
