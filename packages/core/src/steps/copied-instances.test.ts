import { describe, expect, test } from 'vitest'
import { outcome } from '../../../../test/support.js'
import { assign, chain, omit } from '../index.js'

describe('a copy of an instance', () => {
  const tokens = new WeakMap<object, string>()
  class Account {
    readonly #password = 'secret'
    name = 'Ada'
    age = 36
    constructor() {
      tokens.set(this, 'token')
    }
    get password() {
      return this.#password
    }
    get token() {
      return tokens.get(this)
    }
    get greeting() {
      return `Hi, ${this.name}`
    }
  }

  test('shows no more fields than the instance did, and its getters still work', () => {
    const step = chain(assign({ name: { value: 'Bo' } }), omit(['age']))
    const [row] = outcome([new Account()], step).rows
    expect(JSON.stringify(row)).toBe('{"name":"Bo"}')
    expect([row.password, row.token, row.greeting]).toEqual(['secret', 'token', 'Hi, Bo'])
  })

  test('keeps an omitted getter hidden through later steps', () => {
    const step = chain(omit(['password', 'greeting']), assign({ x: { value: 1 } }))
    const [row] = outcome([new Account()], step).rows
    expect([row.password, row.greeting]).toEqual([undefined, undefined])
  })
})
