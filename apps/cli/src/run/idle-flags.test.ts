import { expect, test } from 'vitest'
import { idleFlagWarnings } from './idle-flags.js'

test.each<[object, string[], boolean, string[]]>([
  [{ null: ['NA'], skipLines: 1 }, ['ndjson'], false, ['--skip-lines', '--null']],
  [{ null: ['NA'] }, ['json', 'csv'], false, []],
  [{ null: ['NA'] }, ['json'], true, []],
  [{ type: { a: 'text' } }, ['json'], false, ['--type']],
  [{ type: { a: 'text' }, delimiter: ';' }, ['parquet'], false, ['--delimiter']],
  [{ sheet: 'Costs' }, ['csv'], false, ['--sheet']],
  [{ sheet: 'Costs', skipLines: 1 }, ['xlsx'], false, []],
])('of %j for %j, with lookup files %s, %j are idle', (flags, formats, hasLookupFiles, idle) => {
  const warnings = idleFlagWarnings(flags, formats, hasLookupFiles)
  expect(warnings.map((warning) => warning.split(' ')[0])).toEqual(idle)
})
