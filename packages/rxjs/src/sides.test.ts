import { join } from '@keyfold/core'
import { TestScheduler } from 'rxjs/testing'
import { expect, test } from 'vitest'
import { sides } from './sides.js'
import { toOperator } from './to-operator.js'

const marbles = () => new TestScheduler((actual, expected) => expect(actual).toEqual(expected))

test('sides merges two sources for join, and ends with the later', () => {
  marbles().run(({ cold, expectObservable }) => {
    const pairs = sides(cold('a-b|'), cold('-b---a|')).pipe(toOperator(join({ on: '$' })))
    expectObservable(pairs).toBe('--x--y|', {
      x: { left: 'b', right: 'b' },
      y: { left: 'a', right: 'a' },
    })
  })
})

test('an error in one source unsubscribes from the other', () => {
  marbles().run(({ cold, expectObservable, expectSubscriptions }) => {
    const silent = cold('-')
    expectObservable(sides(silent, cold('a-#'))).toBe('x-#', { x: { right: 'a' } })
    expectSubscriptions(silent.subscriptions).toBe('^-!')
  })
})
