import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { DuckDBInstance } from '@duckdb/node-api'
import { fromSpec } from 'keyfold'
import { expr } from 'keyfold/expr'
import { iterate } from 'keyfold/iter'
import { expect, test } from 'vitest'
import { parse } from 'yaml'
import { auctionEvents } from '../../../../examples/auctions/events.js'
import { root, scratchFolder } from '../../../../test/files.js'

const { file } = scratchFolder()
const folder = join(root, 'examples/auctions')
const pipelines = readdirSync(folder).filter((name) => name.endsWith('.yaml'))
const events: any[] = [...auctionEvents(4000)]

const duckdb = await (
  await DuckDBInstance.create(':memory:', { autoinstall_known_extensions: 'false' })
).connect()
for (const kind of ['person', 'auction', 'bid']) {
  const lines = events.filter((event) => kind in event).map((event) => JSON.stringify(event[kind]))
  await duckdb.run(`CREATE TABLE ${kind} AS FROM '${file(`${kind}.ndjson`, lines.join('\n'))}'`)
}
await duckdb.run(`
  CREATE MACRO slot(t, seconds) AS epoch_ms(epoch_ms(t::TIMESTAMP) // (1000 * seconds) * 1000 * seconds);
  CREATE VIEW valid AS SELECT a.*, b.bidder, b.price, b.dateTime AS bidTime FROM auction a JOIN bid b
    ON a.id = b.auction AND b.dateTime BETWEEN a.dateTime AND a.expires;
  CREATE VIEW won AS SELECT id, category, seller, expires, max(price) AS final FROM valid GROUP BY ALL`)

const DAY = `strftime(dateTime::TIMESTAMP, '%Y-%m-%d') AS day`
const MINUTE = `strftime(dateTime::TIMESTAMP, '%H:%M')`

/** A count over all bids, and one for each price class. */
function classes(name: string, count: string) {
  return `${count} AS ${name.toLowerCase()}, ${count} FILTER (price < 1e4) AS cheap${name},
    ${count} FILTER (price >= 1e4 AND price < 1e6) AS middle${name}, ${count} FILTER (price >= 1e6) AS dear${name}`
}

const REPORT = [
  classes('Bids', 'count(*)'),
  classes('Bidders', 'count(DISTINCT bidder)'),
  classes('Auctions', 'count(DISTINCT auction)'),
].join()

const QUERIES = [
  'SELECT auction, bidder, price, dateTime, extra FROM bid',
  'SELECT auction, bidder, price * 0.908 AS price, dateTime, extra FROM bid',
  'SELECT auction, price FROM bid WHERE auction % 123 = 0',
  `SELECT name, city, state, a.id FROM auction a JOIN person p ON seller = p.id
    WHERE category = 10 AND state IN ('OR', 'ID', 'CA')`,
  'SELECT category, avg(final) AS price FROM won GROUP BY ALL',
  `FROM (SELECT auction, count(*) AS bids, slot(dateTime, 2) - to_seconds(back) AS windowStart,
      windowStart + to_seconds(10) AS windowEnd FROM bid, range(0, 10, 2) r(back) GROUP BY ALL)
    QUALIFY bids = max(bids) OVER (PARTITION BY windowStart)`,
  `SELECT seller, id, avg(final) OVER (PARTITION BY seller ORDER BY expires, id ROWS 9 PRECEDING) AS price FROM won`,
  `SELECT auction, price, bidder, dateTime, extra FROM bid
    QUALIFY price = max(price) OVER (PARTITION BY slot(dateTime, 10))`,
  `SELECT id, name, slot(dateTime, 10) AS windowStart FROM person p
    WHERE EXISTS (FROM auction a WHERE seller = p.id AND slot(a.dateTime, 10) = slot(p.dateTime, 10))`,
  `SELECT id, itemName, seller, category, bidder, price, bidTime FROM valid
    QUALIFY row_number() OVER (PARTITION BY id ORDER BY price DESC, bidTime) = 1`,
  `SELECT auction, bidder, price, dateTime, extra, ${DAY}, ${MINUTE} AS minute FROM bid`,
  `WITH marked AS (SELECT bidder, dateTime::TIMESTAMP AS t,
      t >= lag(t) OVER (PARTITION BY bidder ORDER BY t) + to_seconds(10) AS isNew FROM bid),
    numbered AS (SELECT *, count(*) FILTER (isNew) OVER (PARTITION BY bidder ORDER BY t) AS n FROM marked)
    SELECT bidder, count(*) AS bids, min(t) AS windowStart, max(t) + to_seconds(10) AS windowEnd
    FROM numbered GROUP BY bidder, n`,
  // The test's clock runs an hour and a second behind the events.
  `SELECT bidder, count(*) AS bids, slot(dateTime::TIMESTAMP - to_seconds(3601), 10) AS windowStart,
    windowStart + to_seconds(10) AS windowEnd FROM bid GROUP BY ALL`,
  `SELECT auction, bidder, price, dateTime, value FROM bid
    JOIN (VALUES (0, 'north'), (1, 'east'), (2, 'south'), (3, 'west')) side(key, value) ON auction % 5 = key`,
  `SELECT auction, bidder, price * 0.908 AS price, dateTime, extra,
    CASE WHEN hour(dateTime::TIMESTAMP) BETWEEN 8 AND 18 THEN 'day'
      WHEN hour(dateTime::TIMESTAMP) IN (7, 19) THEN 'other' ELSE 'night' END AS part,
    length(regexp_extract_all(extra, 'c')) AS letters
    FROM bid WHERE price * 0.908 > 1e6 AND price * 0.908 < 5e7`,
  `SELECT ${DAY}, ${REPORT} FROM bid GROUP BY ALL`,
  `SELECT channel, ${DAY}, max(${MINUTE}) AS minute, ${REPORT} FROM bid GROUP BY ALL`,
  `SELECT auction, ${DAY}, ${classes('Bids', 'count(*)')}, min(price) AS lowest, max(price) AS highest,
    avg(price) AS mean, sum(price) AS total FROM bid GROUP BY ALL`,
  'FROM bid QUALIFY row_number() OVER (PARTITION BY bidder, auction ORDER BY dateTime DESC) = 1',
  `SELECT *, row_number() OVER (PARTITION BY auction ORDER BY price DESC, dateTime) AS rank FROM bid
    QUALIFY rank <= 10`,
  `SELECT b.auction, bidder, price, b.dateTime, itemName, reserve, expires, seller, category
    FROM bid b JOIN auction a ON b.auction = a.id WHERE category = 10`,
  `SELECT auction, bidder, price, channel, CASE lower(channel) WHEN 'apple' THEN '0' WHEN 'google' THEN '1'
      WHEN 'facebook' THEN '2' WHEN 'baidu' THEN '3' ELSE split_part(url, 'channel_id=', 2) END AS channelId
    FROM bid WHERE channelId <> ''`,
  `SELECT auction, bidder, price, channel, split_part(url, '/', 4) AS dir1, split_part(url, '/', 5) AS dir2,
    split_part(url, '/', 6) AS dir3 FROM bid`,
]

/** Rows in any order, with times as text, and numbers to 12 digits. */
function comparable(rows: any[]) {
  const isNumeric = (value: unknown) => typeof value === 'number' || typeof value === 'bigint'
  return rows
    .map((row) =>
      JSON.stringify(
        Object.entries(row).sort(([a], [b]) => (a < b ? -1 : 1)),
        (_, value) => (isNumeric(value) ? Number(Number(value).toPrecision(12)) : value),
      ),
    )
    .sort()
}

test('there is a pipeline for each of the 23 queries', () => {
  expect(pipelines.map((name) => Number(name.slice(1, 3)))).toEqual([...Array(23).keys()])
})

test.each(pipelines)("%s gives DuckDB's answer", async (name) => {
  let now = 0
  async function* live() {
    for (const event of events) {
      now = Date.parse((event.person ?? event.auction ?? event.bid).dateTime) - 3_601_000
      yield event
    }
  }
  const step = fromSpec(parse(readFileSync(join(folder, name), 'utf8')), { expr })
  const clock = { now: () => now, schedule: () => () => {} }
  const ours = []
  for await (const row of iterate(live(), step, { clock, onWarning: expect.unreachable }))
    ours.push(row)

  const theirs = await duckdb.runAndReadAll(QUERIES[Number(name.slice(1, 3))]!)
  expect(ours.length).toBeGreaterThan(1)
  expect(comparable(ours)).toEqual(comparable(theirs.getRowObjectsJS()))
})
