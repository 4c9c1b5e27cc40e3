import { fromSpec, KeyfoldError, toSpec } from '@keyfold/core'
import { describe, expect, test } from 'vitest'
import { cases } from '../cases/index.js'
import { asJson, deepFreeze } from '../support.js'
import { hosts } from './hosts.js'

describe.each(Object.entries(hosts))('%s', (_, host) => {
  test.each(cases)('$name', async ({ pipeline, input, output, rejected = 0 }) => {
    const rejects: unknown[] = []
    const step = fromSpec(pipeline)
    const rows = await host(deepFreeze(input), step, {
      onReject: (_, record) => rejects.push(record),
    })
    expect(asJson(rows)).toEqual(output)
    expect(rejects).toHaveLength(rejected)
    if (rejected > 0) await expect(host(input, step)).rejects.toBeInstanceOf(KeyfoldError)
  })
})

test.each(cases)('toSpec inverts fromSpec: $name', ({ pipeline }) => {
  expect(toSpec(fromSpec(pipeline))).toEqual(pipeline)
})
