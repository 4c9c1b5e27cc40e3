import { join } from '@keyfold/core'
import type { Observable } from 'rxjs'
import { expectTypeOf, test } from 'vitest'
import { sides } from './sides.js'
import { toOperator } from './to-operator.js'

declare const orders: Observable<{ id: number }>
declare const payments: Observable<{ orderId: number }>

test('sides keeps the types for join', () => {
  const pairs = sides(orders, payments).pipe(
    toOperator(join({ on: { left: 'id', right: 'orderId' }, kind: 'left' })),
  )
  expectTypeOf(pairs).toEqualTypeOf<
    Observable<{ left: { id: number }; right: { orderId: number } | null }>
  >()
})
