import fc from 'fast-check'
import { expect, test } from 'vitest'
import { outcome } from '../../../../test/support.js'
import { agg, chain, fromSpec, pivot, run, unpivot } from '../index.js'

test('undoes unpivot', () => {
  const cell = fc.option(fc.integer())
  fc.assert(
    fc.property(fc.array(fc.record({ a: cell, 2030: cell, 'x.y': cell })), (cells) => {
      const table = cells.map((row, id) => ({ id, ...row }))
      expect(
        run(
          table,
          chain(unpivot({ keep: ['id'] }), pivot({ by: 'id', column: 'name', value: 'value' })),
        ),
      ).toEqual(table)
    }),
  )
})

test.each([
  [{}, 'k', 'would overwrite the key'],
  [{}, '1', 'would share one field name'],
  [{ maxColumns: 1 }, 2, 'raise "maxColumns"'],
  [{ columns: [1] }, 2, 'is not among "columns"'],
])('with %j, the column %j is rejected and leaves no trace', (options, c, message) => {
  const step = fromSpec([{ pivot: { by: 'k', column: 'c', value: 'v', ...options } }])
  const { rows, rejects } = outcome(
    [
      { k: 'a', c: 1, v: 5 },
      { k: 'b', c, v: 6 },
    ],
    step,
  )
  expect(rows).toEqual([{ k: 'a', 1: 5 }])
  expect(rejects[0]?.message).toMatch(message)
})

test('listed columns are all there, filled', () => {
  const step = pivot({ by: 'k', column: 'c', value: agg.count(), columns: ['y', 'x'], fill: 0 })
  expect(JSON.stringify(run([{ k: 1, c: 'x' }], step))).toBe('[{"k":1,"y":0,"x":1}]')
})
