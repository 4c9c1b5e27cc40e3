import { KeyfoldError, toSpec, type Definitions } from '@keyfold/core'
import { linksOf, stepOf } from '@keyfold/core/internal'
import type { Job } from '../job/job.js'
import { buildPipeline } from '../pipeline/build-pipeline.js'
import { BUILT_IN_PLUGINS } from '../pipeline/plugins.js'
import { distributedStep, divide, type Division } from '../split/division.js'
import type { Assignment } from '../split/orders.js'
import { carrySpellings } from '../tables/spellings.js'

/** What threads and cluster workers are sent. Throws, by name, for what cannot be sent. */
export function assignmentOf({ division, orders, inputs, plugins }: Job): Assignment {
  for (const { split } of inputs) {
    const plugin = plugins.find(
      ({ name }) => split.plan.kind === 'plugin' && name === split.plan.format,
    )
    if (plugin === undefined || BUILT_IN_PLUGINS.includes(plugin)) continue
    throw new KeyfoldError(
      'bad-option',
      `workers are sent no code, so they lack the plugin for ${plugin.name}`,
      {
        file: split.name,
      },
    )
  }
  try {
    return { ...orders, spec: toSpec(distributedStep(division)) }
  } catch (error) {
    const { reason, step } = error as KeyfoldError
    throw new KeyfoldError(
      'bad-option',
      `it cannot run on workers, which are sent no code: ${reason}`,
      { step },
    )
  }
}

/** The first half of the pipeline, as a thread or a cluster worker builds it again. */
export async function divisionOf(
  { spec, settings }: Assignment,
  definitions?: Definitions,
): Promise<Division> {
  const step = await buildPipeline({ items: spec, definitions })
  return divide(
    settings.spellingsField === undefined ? step : stepOf(carrySpellings(linksOf(step))!),
  )
}
