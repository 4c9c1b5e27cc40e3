import { execFileSync, spawn } from 'node:child_process'
import { once } from 'node:events'
import { expect, onTestFinished, test } from 'vitest'
import { until } from '../../../test/command.js'
import { root, scratchFolder } from '../../../test/files.js'
import { readLines } from '../../../test/following.js'
import { optionalProgram } from '../../../test/optional.js'

const kcat = optionalProgram('the test of the Kafka example', 'kcat')
const { file } = scratchFolder()

function start(command: string, args: string[]) {
  const child = spawn(command, args, { cwd: root })
  onTestFinished(() => void child.kill('SIGKILL'))
  const printed = { text: '' }
  for (const stream of [child.stdout, child.stderr])
    stream.on('data', (chunk) => (printed.text += chunk))
  return { child, printed }
}

test.skipIf(kcat === undefined)(
  "the Kafka example goes on after kill -9, on librdkafka's mock cluster",
  async () => {
    // With a mock cluster, kcat ignores the broker that it is given, and prints its own.
    const mock = start(kcat!, [
      '-P',
      '-b',
      '127.0.0.1:1',
      '-t',
      'orders',
      '-X',
      'test.mock.num.brokers=1',
    ])
    const address = () => /replaced with (127\.0\.0\.1:\d+)/.exec(mock.printed.text)?.[1]
    await until(address)
    const produce = (partition: number, lines: string[]) =>
      execFileSync(kcat!, ['-P', '-b', address()!, '-t', 'orders', '-p', `${partition}`], {
        input: lines.join('\n'),
      })
    const order = (shop: string, price: number) => JSON.stringify({ shop, price })
    const out = file('totals.ndjson')

    async function runUntil(count: number, signal: NodeJS.Signals) {
      const { child, printed } = start(process.execPath, [
        '--import',
        'tsx',
        'examples/kafka-totals.ts',
        address()!,
        'orders',
        out,
      ])
      const exit = once(child, 'exit')
      await until(() => printed.text.includes(`${count} committed`) || child.exitCode !== null)
      child.kill(signal)
      expect(printed.text).toMatch(/^(\d+ committed\n)+$/)
      return (await exit)[0]
    }

    produce(0, [order('a', 1), order('a', 2)])
    produce(1, [order('b', 10), '{'])
    await runUntil(4, 'SIGKILL')
    produce(0, [order('a', 4)])
    produce(2, [order('b', 20)])
    expect(await runUntil(6, 'SIGINT')).toBe(0)
    const totalsOf = (shop: string) =>
      readLines(out)
        .filter((row) => row.shop === shop)
        .map(({ total }) => total)
    expect([totalsOf('a'), totalsOf('b')]).toEqual([
      [1, 3, 7],
      [10, 30],
    ])
    expect(readLines(`${out}.rejects`)).toMatchObject([{ partition: 'orders/1', offset: '1' }])
  },
)
