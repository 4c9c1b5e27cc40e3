import { DuckDBInstance } from '@duckdb/node-api'
import { expect, test } from 'vitest'
import { keyfold, parseLines } from '../../../../test/command.js'
import { dataset } from '../../../../test/files.js'
import { canonical } from '../harness/race.js'

const duckdb = await (
  await DuckDBInstance.create(':memory:', { autoinstall_known_extensions: 'false' })
).connect()

test.each([
  {
    file: 'birdstrikes.csv',
    args: [
      '--by',
      'Origin State',
      '--field',
      'n=count',
      '--field',
      'cost=sum:Cost Total $',
      '--field',
      'speed=median:Speed IAS in knots',
    ],
    sql: 'SELECT "Origin State", count(*), sum("Cost Total $"), median("Speed IAS in knots") FROM x',
  },
  {
    file: 'zipcodes.csv',
    args: [
      '--by',
      'state',
      '--field',
      'zip=first:zip_code',
      '--field',
      'cities=countDistinct:city',
      '--field',
      'lat=stddev:latitude',
    ],
    sql: 'SELECT state, first(zip_code), count(DISTINCT city), stddev(latitude) FROM x',
  },
  {
    file: 'movies.json',
    args: [
      '--by',
      'Major Genre',
      '--by',
      'MPAA Rating',
      '--field',
      'rated=count:IMDB Rating',
      '--field',
      'mean=mean:IMDB Rating',
      '--field',
      'top=max:US Gross',
    ],
    sql: 'SELECT "Major Genre", "MPAA Rating", count("IMDB Rating"), avg("IMDB Rating"), max("US Gross") FROM x',
  },
  {
    file: 'earthquakes.json',
    args: [
      '--records',
      'features',
      '--by',
      'properties.net',
      '--field',
      'mag=mean:properties.mag',
      '--field',
      'depth=min:geometry.coordinates[2]',
    ],
    sql: 'SELECT f.properties.net, avg(f.properties.mag), min(f.geometry.coordinates[3]) FROM (SELECT unnest(features) AS f FROM x)',
  },
])('the command agrees with DuckDB on $file', async ({ file, args, sql }) => {
  const ours = await keyfold(['aggregate', ...args, dataset(file)])
  const theirs = await duckdb.runAndReadAll(
    `${sql.replace('FROM x', `FROM '${dataset(file)}'`)} GROUP BY ALL`,
  )
  expect(ours.stderr).toBe('')
  expect(canonical(parseLines(ours.stdout).map(Object.values))).toEqual(canonical(theirs.getRows()))
})

test('zip codes stay text', async () => {
  expect((await keyfold(['get', 'zip_code', dataset('zipcodes.csv')])).stdout).toMatch(
    /^"00501"\n[^]*"99950"\n$/,
  )
})
