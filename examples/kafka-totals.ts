// Each shop's running total, from a Kafka topic to a file, exactly once across restarts.
// Usage: tsx examples/kafka-totals.ts BROKER TOPIC OUT.ndjson
import { Kafka, logLevel } from 'kafkajs'
import { agg, aggregate } from 'keyfold'
import { fileOutput, runDurably } from 'keyfold/durable'
import { kafkaLog } from './kafka-log.js'

interface Order {
  shop: string
  price: number
}

const [broker = 'localhost:9092', topic = 'orders', file = 'totals.ndjson'] = process.argv.slice(2)
const stopping = new AbortController()
process.once('SIGINT', () => stopping.abort())

await runDurably({
  name: 'totals',
  log: kafkaLog<Order>(new Kafka({ brokers: [broker], logLevel: logLevel.NOTHING }), topic),
  step: aggregate({ by: 'shop', running: true, fields: { total: agg.sum('price') } }),
  output: fileOutput({ file, rejects: `${file}.rejects`, state: `${file}.state` }),
  commitInterval: '100ms',
  signal: stopping.signal,
  onCommit: ({ read }) => console.log(`${read} committed`),
})
