import { join } from 'node:path'
import { fromSpec } from '@keyfold/core'
import { Ajv } from 'ajv'
import { expect, test } from 'vitest'
import { pipelineSchema } from '../packages/core/src/spec/json-schema.js'
import { stepTable } from '../packages/core/src/spec/table.js'
import { cases } from './cases/index.js'
import { root } from './files.js'
import { statefulSpecs } from './stateful.js'
import { thrownBy } from './support.js'

const isValid = new Ajv({ allowUnionTypes: true }).compile(pipelineSchema())

// `npx vitest run schema -u` writes it anew.
test('the published schema is the one that the table gives', async () => {
  await expect(`${JSON.stringify(pipelineSchema())}\n`).toMatchFileSnapshot(
    join(root, 'packages/core/pipeline.schema.json'),
  )
})

test('it accepts what fromSpec accepts', () => {
  const specs = [...cases.map(({ pipeline }) => pipeline), ...Object.values(statefulSpecs)]
  expect(specs.filter((spec) => !isValid(spec))).toEqual([])
})

test.each([
  ['grup'],
  [{ group: { bye: 'k' } }],
  [{ limit: 'ten' }],
  [{ aggregate: { fields: { n: 'sum' } } }],
  [{ where: { a: { above: 1 } } }],
])('it refuses %j, as fromSpec does', (step) => {
  expect(isValid([step])).toBe(false)
  expect(() => fromSpec([step])).toThrow()
})

test('it offers exactly the options that each step takes', () => {
  for (const [name, { shape }] of Object.entries(stepTable())) {
    const options = [shape, ...(shape?.anyOf ?? [])].find((each) => each?.properties)?.properties
    if (options === undefined || name === 'orderBy' || name === 'mapEach') continue
    const taken = /choose from (.*)/
      .exec(thrownBy(() => fromSpec([{ [name]: { '~~~~~~~~': 1 } }])).message)![1]!
      .split(', ')
    // A schema object is code, and has no place in a file.
    expect(Object.keys(options).sort(), name).toEqual(
      taken.filter((option) => option !== 'schema').sort(),
    )
  }
})
