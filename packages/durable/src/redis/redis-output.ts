import { randomUUID } from 'node:crypto'
import { KeyfoldError } from '@keyfold/core'
import {
  badOption,
  describe,
  inStep,
  readOptions,
  readText,
  toJsonText,
} from '@keyfold/core/internal'
import type { Commit, Output, OutputWriter } from '../protocol.js'
import { Presence } from './presence.js'
import { Server } from './server.js'

interface RedisOutputOptions {
  /** A `redis://` or `rediss://` URL, or ioredis options. */
  readonly redis: string | object
  /** Each row is added to this stream, as JSON in the field `data`. */
  readonly stream: string
  /** Bad entries and records are added to this stream, and the run goes on. */
  readonly rejectsStream?: string
}

/** Redis does not undo a script that fails halfway, so all that could fail is checked first. */
const CHECK_STREAMS = `
for index = 2, #KEYS do
  local kind = redis.call('TYPE', KEYS[index]).ok
  if kind ~= 'stream' and kind ~= 'none' then
    return redis.error_reply('WRONGTYPE ' .. KEYS[index] .. ' is a ' .. kind .. ', not a stream')
  end
  if redis.acl_check_cmd and not redis.acl_check_cmd('XADD', KEYS[index], '*', 'data', '') then
    return redis.error_reply('NOPERM this user may not add to ' .. KEYS[index])
  end
end`

/** Makes a runner the owner of a job, and gives the job's number of commits and its checkpoint. */
const CLAIM = `${CHECK_STREAMS}
redis.call('HSET', KEYS[1], 'owner', ARGV[1])
return redis.call('HMGET', KEYS[1], 'commits', 'checkpoint')`

/** A commit has a number, so one that is sent again, because its reply was lost, is not made twice. */
const COMMIT = `
local owner, number, checkpoint, rows = ARGV[1], tonumber(ARGV[2]), ARGV[3], tonumber(ARGV[4])
local stored = redis.call('HMGET', KEYS[1], 'owner', 'commits')
if stored[1] and stored[1] ~= owner then return 'fenced' end
local commits = tonumber(stored[2] or 0)
if commits == number then return 'done' end
if commits ~= number - 1 or not stored[1] then return 'forgotten' end
${CHECK_STREAMS}
redis.call('HSET', KEYS[1], 'commits', ARGV[2], 'checkpoint', checkpoint)
for index = 5, #ARGV do
  redis.call('XADD', index - 4 <= rows and KEYS[2] or KEYS[3], '*', 'data', ARGV[index])
end
return 'done'`

/**
 * An output to a Redis stream. Rows, rejects and state are written in one transaction; the state is
 * the hash `keyfold:durable:NAME`. It needs the package ioredis.
 *
 * @example
 * redisOutput({ redis: 'redis://localhost:6379', stream: 'totals', rejectsStream: 'bad' })
 */
export function redisOutput(options: RedisOutputOptions): Output {
  const streams = inStep('redisOutput', () => readStreams(options))
  return {
    keepsRejects: streams.length > 1,
    async open(name, run) {
      const key = `keyfold:durable:${name}`
      const server = await Server.connect(options.redis, run)
      let listener: Server | undefined
      const close = (): void => {
        listener?.close()
        server.close()
      }
      try {
        listener = await Server.connect(options.redis, run)
        if (await new Presence(server, listener, key).isTaken()) {
          throw fenced(`another runner has the job ${describe(name)}`)
        }
        return { ...(await claim(server, [key, ...streams], name)), close }
      } catch (error) {
        close()
        throw error
      }
    },
  }
}

function readStreams(options: RedisOutputOptions): string[] {
  const given = readOptions(options, ['redis', 'stream', 'rejectsStream'])
  const stream = readText('stream', given.stream)
  if (given.rejectsStream === stream) throw badOption('rejectsStream', 'needs a stream of its own')
  if (given.rejectsStream === undefined) return [stream]
  return [stream, readText('rejectsStream', given.rejectsStream)]
}

async function claim(
  server: Server,
  keys: readonly string[],
  name: string,
): Promise<OutputWriter<unknown>> {
  const owner = randomUUID()
  const [stored, checkpoint] = (await server.script(CLAIM, keys, [owner])) as (Buffer | null)[]
  let commits = Number(String(stored ?? 0))
  if (!Number.isSafeInteger(commits) || commits > 0 === (checkpoint === null)) {
    const reason = `cannot resume: the state in ${describe(keys[0])} is damaged, and is left as it is`
    throw new KeyfoldError('bad-snapshot', reason)
  }

  async function commit({ rows, rejects, checkpoint }: Commit<unknown>): Promise<void> {
    const entries = [...rows, ...rejects].map((row) => toJsonText(row))
    const values = [owner, ++commits, checkpoint, rows.length, ...entries]
    const outcome = String(await server.script(COMMIT, keys, values))
    if (outcome === 'fenced') throw fenced(`another runner has taken the job ${describe(name)}`)
    if (outcome === 'done') return
    const reason = `Redis has lost state of the job ${describe(name)}, as in a failover or a restart without "appendfsync always"; start again to go on from what it has`
    throw new KeyfoldError('storage', reason)
  }

  return { checkpoint: checkpoint?.toString(), commit }
}

function fenced(cause: string): KeyfoldError {
  return new KeyfoldError('storage', `${cause}, so this one is fenced off, and cannot commit`)
}
