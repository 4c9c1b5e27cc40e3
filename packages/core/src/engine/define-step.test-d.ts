import { expectTypeOf, test } from 'vitest'
import { events, users, type Click, type Event } from '../../../../test/step-fixtures.js'
import { chain, deepGet, defineStep, get, run, type Step } from '../index.js'

test('a step of your own keeps the type of the record', () => {
  const changes = defineStep('changes', <T>(path: string) => ({
    reads: [path],
    create: () => ({ last: undefined as unknown }),
    push(record: T, state: { last: unknown }) {
      const value = get(record, path)
      if (value === state.last) return []
      state.last = value
      return [record]
    },
  }))
  expectTypeOf(run(events, changes('kind'))).toEqualTypeOf<Event[]>()
  expectTypeOf(run(users, chain(changes('id'), deepGet('id')))).toEqualTypeOf<number[]>()

  const pairs = defineStep('pairs', <T>() => ({ push: (record: T) => [{ record }] }))
  expectTypeOf(run([1], pairs())).toEqualTypeOf<{ record: number }[]>()
})

test('a step of your own can also be typed by its state, its annotation or its arguments', () => {
  const counted = defineStep('counted', () => ({
    create: () => ({ n: 0 }),
    push: (click: Click, state) => [click.x + state.n],
    flush: (state) => [state.n],
  }))
  expectTypeOf(counted()).toEqualTypeOf<Step<Click, number>>()
  const annotated: () => Step<Click, number> = defineStep('x', () => ({
    push: (click) => [click.x],
  }))
  const explicit = defineStep<Click, number>('x', () => ({ push: (click) => [click.x] }))
  expectTypeOf(explicit).toEqualTypeOf(annotated)
  // @ts-expect-error not the state that create gives
  defineStep('x', () => ({ create: () => 1, push: (_: Click, state: string) => [state] }))
})
