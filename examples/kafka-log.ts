// A Kafka topic as a log for `runDurably`. Offsets are committed with the rows, not to Kafka.
import { randomUUID } from 'node:crypto'
import type { Kafka, KafkaMessage } from 'kafkajs'
import type { Log, LogBatch } from 'keyfold/durable'

export function kafkaLog<In>(kafka: Kafka, topic: string): Log<In> {
  return {
    async open(offsets, { warn }) {
      // Alone in a group of its own, the consumer is given every partition.
      const consumer = kafka.consumer({ groupId: `keyfold-${randomUUID()}`, maxWaitTimeInMs: 100 })
      const next = new Map(Object.entries(offsets))
      // Each batch waits here until it has been read, which holds the consumer back.
      const waiting: { batch: LogBatch<In>; release: () => void }[] = []
      let isClosed = false
      let failure: Error | undefined
      let hasFetched = false
      let wake = (): void => {}

      consumer.on(consumer.events.FETCH, ({ payload }) => {
        hasFetched = payload.numberOfBatches === 0
        wake()
      })
      consumer.on(consumer.events.CRASH, ({ payload }) => {
        failure = payload.error
        wake()
      })
      await consumer.connect()
      await consumer.subscribe({ topic, fromBeginning: true })
      await consumer.run({
        autoCommit: false,
        async eachBatch({ batch }) {
          const partition = `${topic}/${batch.partition}`
          const from = BigInt(next.get(partition) ?? 0)
          // After a seek or a rebalance, Kafka may send what has been read already.
          const messages = batch.messages.filter(({ offset }) => BigInt(offset) >= from)
          if (messages.length === 0 || isClosed) return
          const first = messages[0]!.offset
          if (BigInt(first) > from)
            warn(`${partition}: no messages from offset ${from} to ${first}`)
          const offset = String(BigInt(messages.at(-1)!.offset) + 1n)
          next.set(partition, offset)
          const records = messages.map(recordOf<In>)
          const placeOf: LogBatch['placeOf'] = (index) => ({
            partition,
            offset: messages[index]!.offset,
          })
          await new Promise<void>((release) => {
            waiting.push({ batch: { records, offsets: { [partition]: offset }, placeOf }, release })
            wake()
          })
        },
      })
      for (const [name, offset] of next) {
        const [ofTopic, partition] = name.split('/')
        if (ofTopic === topic) consumer.seek({ topic, partition: Number(partition), offset })
      }

      return {
        // The log is silent only when a fetch has brought nothing. Until then, this waits.
        async read() {
          while (waiting.length === 0 && !hasFetched && failure === undefined) {
            await new Promise<void>((resolve) => (wake = resolve))
          }
          if (failure !== undefined) throw failure
          hasFetched = false
          const first = waiting.shift()
          first?.release()
          return first?.batch ?? { records: [], offsets: {} }
        },
        async close() {
          isClosed = true
          for (const { release } of waiting) release()
          await consumer.disconnect()
        },
      }
    },
  }
}

function recordOf<In>({ value }: KafkaMessage): In | Error {
  try {
    return JSON.parse(String(value ?? '')) as In
  } catch {
    return new Error(`it is not JSON: ${String(value)}`)
  }
}
