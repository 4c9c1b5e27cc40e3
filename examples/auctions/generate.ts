// Prints auction events as NDJSON: npx tsx examples/auctions/generate.ts [COUNT] [SEED]
import { pipeline } from 'node:stream/promises'
import { writeRecords } from 'keyfold/formats'
import { auctionEvents } from './events.js'

const [count = 10_000, seed = 1] = process.argv.slice(2).map(Number)
await pipeline(auctionEvents(count, seed), writeRecords(process.stdout))
