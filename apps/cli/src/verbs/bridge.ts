import { chain, fromSpec } from '@keyfold/core'
import { isStep } from '@keyfold/core/internal'
import { expr } from '@keyfold/expr'
import type { Flags } from '../command/flags.js'
import * as load from '../pipeline/load.js'
import * as job from '../run/run-job.js'

export interface Pipeline extends Partial<load.Pipeline> {
  readonly items: readonly unknown[]
}

export async function loadPipeline(source: string): Promise<Pipeline> {
  const pipeline = await load.loadPipeline(source, !process.argv.includes('--no-infer'))
  return { ...pipeline, items: [pipeline.step] }
}

export function runJob(
  pipeline: Pipeline,
  inputs: readonly unknown[],
  flags: Flags,
): Promise<void> {
  const steps = pipeline.items.map((item) => (isStep(item) ? item : fromSpec([item], { expr })))
  const hasCode = pipeline.hasCode ?? pipeline.items.some(isStep)
  const step = (chain as (...steps: unknown[]) => load.Pipeline['step'])(...steps)
  return job.runJob({ ...pipeline, step, hasCode }, inputs as string[], flags)
}
