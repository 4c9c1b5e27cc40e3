import { messageOf } from '@keyfold/core/internal'
import { wrongCall } from '../command/exit.js'

/** BullMQ is optional, and is loaded only here. */
export async function loadCluster(): Promise<
  typeof import('@keyfold/bullmq') & typeof import('@keyfold/bullmq/internal')
> {
  try {
    return { ...(await import('@keyfold/bullmq')), ...(await import('@keyfold/bullmq/internal')) }
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ERR_MODULE_NOT_FOUND') throw error
    const packages = messageOf(error).includes("'@keyfold/bullmq'")
      ? '@keyfold/bullmq'
      : 'bullmq ioredis'
    throw wrongCall(`--redis needs more packages: npm install ${packages}`)
  }
}
