import { setTimeout } from 'node:timers/promises'
import type { Server } from './server.js'

/** How long a runner that is still connected has to show that it is alive. */
const PATIENCE = 3000
const CHECK_INTERVAL = 25

/**
 * Lets a job's runner be asked whether it lives, so that a second one is turned away at once, while
 * one that follows a crash need not wait for a lease to run out. Safety does not rest on this: where
 * channels are forbidden, or no answer comes, the newcomer takes over, and the other cannot commit.
 */
export class Presence {
  private readonly channel: string
  private isAnswered = false
  private isOwner = false

  /** `listener` is a connection of its own, as a subscription needs. */
  constructor(
    private readonly server: Server,
    private readonly listener: Server,
    key: string,
  ) {
    // Channels are shared by all the databases of a server.
    this.channel = `${key}:${server.client.options.db ?? 0}`
    listener.client.on('message', (_, message) => {
      if (message === 'here') this.isAnswered = true
      else if (this.isOwner) void this.say('here')
    })
  }

  /** Whether another runner has the job. If none has, this one answers from then on. */
  async isTaken(): Promise<boolean> {
    const own = await this.listener.client.subscribe(this.channel).then(
      () => 1,
      () => 0,
    )
    const deadline = performance.now() + PATIENCE
    while (!this.isAnswered && performance.now() < deadline && (await this.say('anyone?')) > own) {
      await setTimeout(CHECK_INTERVAL)
    }
    this.isOwner = !this.isAnswered
    return this.isAnswered
  }

  /** Gives the number of those who heard it. */
  private say(message: string): Promise<number> {
    return this.server.client.publish(this.channel, message).catch(() => 0)
  }
}
