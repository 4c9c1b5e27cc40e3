import { expect, test } from 'vitest'
import { rowsOf } from '../../../../test/step-fixtures.js'
import { omit, run } from '../index.js'

test('omit takes indexes as they were before any removal', () => {
  expect(rowsOf({ xs: [0, 1, 2, 3] }, omit(['xs[0]', 'xs[1]', 'xs[-1]']))).toEqual([{ xs: [2] }])
})

test("omit hides a class's getter", () => {
  class Account {
    readonly #password = 'secret'
    get password() {
      return this.#password
    }
  }
  const [row] = run([new Account()], omit(['password']))
  expect([(row as Account).password, JSON.stringify(row)]).toEqual([undefined, '{}'])
})
