import { setTimeout } from 'node:timers/promises'
import { KeyfoldError } from '@keyfold/core'
import { messageOf } from '@keyfold/core/internal'
import { connectRedis, type RedisConnection } from '@keyfold/redis'
import type { Redis } from 'ioredis'
import type { Surroundings } from '../protocol.js'

/** Replies that say "not now". Any other error that Redis itself sends is final. */
const PASSING = /^(LOADING|BUSY|TRYAGAIN|MASTERDOWN|NOREPLICAS)\b|\bREADONLY\b/

const RETRY_INTERVAL = 100

/** A command fails when its connection does, or is silent for long. Then `call` repeats it. */
const CLIENT_OPTIONS = {
  enableOfflineQueue: false,
  autoResendUnfulfilledCommands: false,
  maxRetriesPerRequest: 0,
  commandTimeout: 30_000,
  keepAlive: 10_000,
}

/** A connection whose calls outlast its loss. Each must therefore be safe to make twice. */
export class Server {
  private isClosed = false

  private constructor(
    private readonly connection: RedisConnection<Redis>,
    private readonly run: Surroundings,
  ) {}

  static async connect(address: unknown, run: Surroundings): Promise<Server> {
    const Client = await loadClient()
    return new Server(await connectRedis(Client, address, CLIENT_OPTIONS, 'storage'), run)
  }

  get client(): Redis {
    return this.connection.client
  }

  /** Runs a Lua script, which is atomic. Text in the reply comes as bytes. */
  async script(
    source: string,
    keys: readonly string[],
    values: readonly (string | number)[],
  ): Promise<unknown> {
    const { client, connection } = this
    const args = [source, keys.length, ...keys, ...values]
    for (let tries = 0; ; tries++) {
      try {
        return await client.callBuffer('EVAL', args)
      } catch (error) {
        const isFinal = (error as Error).name === 'ReplyError' && !PASSING.test(messageOf(error))
        if (isFinal)
          throw connection.failure('a command was refused by', withoutPlaceInScript(error))
        if (this.isClosed || (this.run.signal.aborted && tries > 0)) {
          throw connection.failure('stopped without a last commit, having lost', error)
        }
        if (tries === 0) this.run.warn(`lost Redis at ${connection.place}; trying again`)
        if (/timed out/.test(messageOf(error))) client.disconnect(true)
        await setTimeout(RETRY_INTERVAL)
      }
    }
  }

  close(): void {
    this.isClosed = true
    this.client.disconnect()
  }
}

function withoutPlaceInScript(error: unknown): string {
  return messageOf(error).replace(/ script: \w+, on @user_script.*/s, '')
}

/** ioredis is optional, and is loaded only here. */
async function loadClient(): Promise<typeof Redis> {
  try {
    return (await import('ioredis')).Redis
  } catch (error) {
    if (!/MODULE_NOT_FOUND$/.test((error as NodeJS.ErrnoException).code ?? '')) throw error
    throw new KeyfoldError('bad-option', 'Redis Streams need one more package: npm install ioredis')
  }
}
