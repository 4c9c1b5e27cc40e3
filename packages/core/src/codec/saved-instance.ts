import { describe } from '../error/describe.js'
import { KeyfoldError, messageOf } from '../error/keyfold-error.js'
import type { Fields } from '../kind/kinds.js'
import { taughtTypeNamed, taughtTypeOf, type Class } from '../instance/classes.js'
import { bytesOf, isDecimal, type Marks } from '../instance/meaning.js'
import { toHex } from '../convert/text.js'

/** `new`, a static method of the class, or the `restore` that `configure` was given. */
const MAKERS = ['new', 'from', 'fromString', 'fromMillis', 'fromObject', 'invalid', 'restore']

/** The call that makes an instance again. Stored snapshots hold these, after the class's name. */
type Call = [maker: string, ...args: unknown[]]

/** The classes whose instances this process has saved, so that spilling needs no `configure`. */
const namesOfMet = /* @__PURE__ */ new Map<unknown, string>()
const metByName = /* @__PURE__ */ new Map<string, unknown>()

/** A class's name, and the call that makes an equal instance, as data for the codec. */
export function saveInstance(value: object): [name: string, ...Call] {
  const type = taughtTypeOf(value)
  if (type?.save !== undefined) {
    return [type.name, 'restore', guard(`types.${type.name}.save`, () => type.save!(value))]
  }
  const call = callFor(value)
  if (call !== undefined) {
    return [type?.class === value.constructor ? type.name : nameOf(value), ...call]
  }
  const advice =
    value instanceof Promise
      ? 'steps never await'
      : 'give its class "save" and "restore" with configure({ types }), or turn it into plain data in an earlier step'
  throw new KeyfoldError(
    'bad-state',
    `cannot save ${describe(value)} and restore it unchanged; ${advice}`,
  )
}

export function restoreInstance([name, maker, ...args]: [string, ...Call]): unknown {
  const type = taughtTypeNamed(name)
  const found = maker === 'restore' ? type?.restore : classNamed(name)
  if (found === undefined || !MAKERS.includes(maker)) {
    const definition = maker === 'restore' ? '{ class, save, restore }' : 'theClass'
    const advice = `first call configure({ types: { ${JSON.stringify(name)}: ${definition} } })`
    throw new KeyfoldError('bad-state', `saved state holds an instance of ${name}; ${advice}`)
  }
  return guard(`restoring an instance of ${name}`, (): unknown => {
    if (maker === 'new') return Reflect.construct(found, args)
    const method = maker === 'restore' ? found : (Reflect.get(found, maker) as Class)
    return Reflect.apply(method, found, args)
  })
}

function guard(label: string, act: () => unknown): unknown {
  try {
    return act()
  } catch (cause) {
    throw new KeyfoldError('bad-state', `${label} threw: ${messageOf(cause)}`, { cause })
  }
}

function callFor(value: object): Call | undefined {
  const marks = value as Marks
  const tag = tagOf(value)
  if (isDecimal(marks)) return ['new', marks.toExponential()]
  if (marks._bsontype !== undefined) return bsonCall(marks)
  if (marks.isLuxonDateTime === true || marks.isLuxonDuration === true) return luxonCall(marks)
  if (tag.startsWith('Temporal.')) return ['from', marks.toString()]
  if (tag === 'URL') return ['new', marks.toString()]
  const isBuffer = value instanceof Uint8Array && value.constructor.name === 'Buffer'
  return isBuffer ? ['from', toHex(value), 'hex'] : undefined
}

function bsonCall(value: Marks): Call | undefined {
  const { low, high, unsigned, sub_type } = value as Marks & Fields
  if ('toHexString' in value) return ['new', value.toString()] // An ObjectId or a UUID.
  switch (value._bsontype) {
    case 'Double':
    case 'Int32':
      return ['new', Number(value)]
    case 'Long':
      return ['new', low, high, unsigned]
    case 'Timestamp':
      return ['new', { t: Number(high) >>> 0, i: Number(low) >>> 0 }]
    case 'Decimal128':
      return ['fromString', value.toString()]
    case 'Binary':
      return ['new', bytesOf(value), sub_type]
  }
  return undefined
}

function luxonCall(value: Marks): Call {
  const { invalidReason, zone, locale, numberingSystem, outputCalendar, conversionAccuracy } =
    value as Marks & Fields
  if (invalidReason !== null) return ['invalid', invalidReason]
  if (value.isLuxonDuration === true) {
    const units = (value as Marks & { toObject(): unknown }).toObject()
    return ['fromObject', units, { locale, numberingSystem, conversionAccuracy }]
  }
  const { type, name } = zone as Fields
  const options = { zone: type === 'system' ? type : name, locale, numberingSystem, outputCalendar }
  return ['fromMillis', Number(value), options]
}

function tagOf(value: object): string {
  return Object.prototype.toString.call(value).slice('[object '.length, -1)
}

/** Two classes of one name, such as two copies of a library, are told apart by a number. */
function nameOf(value: object): string {
  const known = namesOfMet.get(value.constructor)
  if (known !== undefined) return known
  const tag = tagOf(value)
  const plain = tag === 'Object' || tag === 'Uint8Array' ? value.constructor.name : tag
  let name = plain
  for (let count = 2; metByName.has(name) || taughtTypeNamed(name) !== undefined; count++) {
    name = `${plain}#${count}`
  }
  namesOfMet.set(value.constructor, name)
  metByName.set(name, value.constructor)
  return name
}

function classNamed(name: string): Class | undefined {
  const known = taughtTypeNamed(name)?.class ?? metByName.get(name)
  if (known !== undefined) return known as Class
  if (name.includes('#')) return classNamed(name.slice(0, name.indexOf('#')))
  // Classes of the host need no introduction, where the host has them.
  const host = globalThis as Fields
  const temporal = /^Temporal\.([A-Z]\w+)$/.exec(name)?.[1]
  if (temporal !== undefined)
    return (host.Temporal as Record<string, Class> | undefined)?.[temporal]
  return name === 'Buffer' || name === 'URL' ? (host[name] as Class | undefined) : undefined
}
