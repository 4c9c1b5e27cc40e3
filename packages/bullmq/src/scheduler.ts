import { setTimeout as sleep } from 'node:timers/promises'
import { KeyfoldError } from '@keyfold/core'
import { FlowProducer, Queue, type JobNode } from 'bullmq'
import type { Connection } from './connection.js'
import { hasWorkers } from './presence.js'
import { PROTOCOL, type Receipt, type Task } from './protocol.js'
import { checkQueue } from './queue.js'

const POLL_INTERVAL = 100
const REMOVAL_ROUNDS = 10

/** The submitter removes its jobs. This is for those that it could not. */
const EXPIRY = { removeOnComplete: { age: 7 * 86_400 }, removeOnFail: { age: 7 * 86_400 } }

// Without `failParentOnFailure`, a parent waits for ever for a child that has failed.
const TASK_OPTIONS = {
  ...EXPIRY,
  attempts: 3,
  backoff: { type: 'exponential', delay: 500 },
  failParentOnFailure: true,
}

export interface Waiting {
  /** How long there may be no worker at all, in milliseconds. */
  readonly workerTimeout: number
  readonly signal: AbortSignal | undefined
  readonly onDone: (count: number) => void
}

/** Hands a phase of a job to BullMQ as one flow, and waits for it. */
export class Scheduler {
  private readonly queue: Queue
  private readonly flows: FlowProducer
  private readonly connection: Connection

  constructor(connection: Connection, queueName: string) {
    this.connection = connection
    // Their errors also fail the calls that meet them, which is where they are reported.
    this.queue = new Queue(queueName, connection.forBullmq).on('error', () => {})
    this.flows = new FlowProducer(connection.forBullmq).on('error', () => {})
  }

  /** The receipts of `count` tasks, in order. */
  async run(
    name: 'map' | 'reduce',
    folder: string,
    count: number,
    waiting: Waiting,
  ): Promise<Receipt[]> {
    const queueName = this.queue.name
    const task = (index: number): Task => ({ protocol: PROTOCOL, folder, index })
    const children = Array.from({ length: count }, (_, index) => ({
      name,
      queueName,
      data: task(index),
      opts: TASK_OPTIONS,
    }))
    let flow: JobNode | undefined
    try {
      await checkQueue(this.connection, queueName)
      // A failover is met here, and not in the middle of the transaction that adds the tasks.
      await hasWorkers(this.connection.client, queueName)
      flow = await this.flows.add({
        name: 'join',
        queueName,
        data: task(0),
        opts: EXPIRY,
        children,
      })
      await this.waitFor(flow, waiting)
      return Object.values(await flow.job.getChildrenValues<Receipt>()).sort(
        (a, b) => a.index - b.index,
      )
    } catch (error) {
      waiting.signal?.throwIfAborted()
      throw error instanceof KeyfoldError ? error : this.connection.failure('lost', error)
    } finally {
      if (flow !== undefined && this.connection.client.status === 'ready') await remove(flow)
    }
  }

  async close(): Promise<void> {
    if (this.connection.client.status === 'ready')
      await Promise.allSettled([this.queue.close(), this.flows.close()])
    this.connection.client.disconnect()
  }

  private async waitFor(flow: JobNode, { workerTimeout, signal, onDone }: Waiting): Promise<void> {
    let workerSeenAt = Date.now()
    for (
      let state;
      (state = await flow.job.getState()) !== 'completed';
      await sleep(POLL_INTERVAL, null, { signal })
    ) {
      const { processed = 0, failed = 0 } = await flow.job.getDependenciesCount()
      if (failed > 0 || state === 'failed') throw await this.failureOf(flow)
      if (state === 'unknown') throw new KeyfoldError('cluster', 'the job is gone from Redis')
      onDone(processed)
      if (await hasWorkers(this.connection.client, this.queue.name)) workerSeenAt = Date.now()
      if (Date.now() - workerSeenAt > workerTimeout) {
        const reason = `no worker has been connected to the queue "${this.queue.name}" at ${this.connection.place} for ${workerTimeout / 1000} s; start one with "keyfold worker --redis URL"`
        throw new KeyfoldError('cluster', reason)
      }
    }
  }

  private async failureOf({ job, children = [] }: JobNode): Promise<KeyfoldError> {
    for (const { id, name } of [...children.map((child) => child.job), job]) {
      if ((await this.queue.getJobState(id!)) !== 'failed') continue
      return new KeyfoldError(
        'cluster',
        `a ${name} task failed: ${(await this.queue.getJob(id!))?.failedReason}`,
      )
    }
    return new KeyfoldError('cluster', 'a task failed')
  }
}

/**
 * A running job cannot be removed. Without its children, the parent may run for a moment, so it is
 * tried again. A task that runs for longer fails by itself, as its folder goes, and then expires.
 */
async function remove({ job, children = [] }: JobNode): Promise<void> {
  let left = [...children.map((child) => child.job), job]
  for (let round = 0; round < REMOVAL_ROUNDS && left.length > 0; round++) {
    if (round > 0) await sleep(POLL_INTERVAL)
    const outcomes = await Promise.allSettled(left.map((each) => each.remove()))
    left = left.filter((_, index) => outcomes[index]!.status === 'rejected')
  }
}
