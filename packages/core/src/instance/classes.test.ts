import { Decimal } from 'decimal.js'
import { expect, test, vi } from 'vitest'
import { thrownBy } from '../../../../test/support.js'
import { agg, aggregate, configure, orderBy, run, unique, where } from '../index.js'
import { deserialize, serialize } from '../codec/codec.js'

class Version {
  readonly #parts: number[]
  constructor(text: string) {
    this.#parts = text.split('.').map(Number)
  }
  get parts() {
    return this.#parts
  }
  toJSON() {
    return this.#parts.join('.')
  }
}
class Release extends Version {}

configure({
  types: {
    Version: {
      class: Version,
      key: (version) => version.parts.slice(0, 2),
      order: (version) => version.parts,
      save: (version) => version.toJSON(),
      restore: (text: string) => new Version(text),
    },
  },
})

const versions = [new Version('1.10.0'), new Release('1.9.0'), new Version('1.9.1')]
const spell = (rows: unknown[]) => JSON.parse(JSON.stringify(rows))

test('a taught class, and one that extends it, has its key and order in every step', () => {
  expect(spell(run(versions, unique()))).toEqual(['1.10.0', '1.9.0'])
  expect(spell(run(versions, orderBy('$')))).toEqual(['1.9.0', '1.9.1', '1.10.0'])
  expect(spell(run(versions, where({ $: { gt: new Version('1.9.5') } })))).toEqual(['1.10.0'])
  expect(run(versions, aggregate({ fields: { v: agg.max('$') } }))[0]!.v).toBe(versions[0])
})

test('a taught class is saved under its name', () => {
  const text = serialize([versions[0]])
  expect(text).toBe('[{"~k":"instance","v":["Version","restore","1.10.0"]}]')
  expect((deserialize(text) as Version[])[0]!.parts).toEqual([1, 10, 0])
})

test('a class that nobody taught cannot be saved, and the error says how', () => {
  class Point {}
  expect(thrownBy(() => serialize(new Point())).message).toMatch(/Point.*configure\(\{ types/)
})

test('a new process asks for a class that it has not met, and its advice works', async () => {
  const text = serialize([new Decimal('1.5'), Buffer.from('ab'), new URL('http://a.test')])
  vi.resetModules()
  const fresh = {
    ...(await import('../codec/codec.js')),
    ...(await import('../engine/configure.js')),
  }
  expect(() => fresh.deserialize(text)).toThrow('configure({ types: { "Decimal": theClass } })')
  fresh.configure({ types: { Decimal } })
  expect(fresh.deserialize(text)).toEqual([
    new Decimal('1.5'),
    Buffer.from('ab'),
    new URL('http://a.test'),
  ])
})

test.each([
  [['Function', 'new', 'return 1']],
  [['Buffer', 'alloc', 5]],
  [['Temporal.constructor', 'new']],
])('saved state cannot call %j', (call) => {
  const text = JSON.stringify({ '~k': 'instance', v: call })
  expect(thrownBy(() => deserialize(text)).code).toBe('bad-state')
})

test.each([
  [{ class: Version, save: String }, '"types.V.restore" is required'],
  [{ class: Version, ordre: String }, 'did you mean "order"?'],
  [{ key: String }, '"types.V.class" is required'],
])('a wrong definition is refused', (V, message) => {
  expect(() => configure({ types: { V } as never })).toThrow(message)
})
