import { createStep, eachRecord, type Step } from '../engine/step.js'
import { readFunction } from '../option/check.js'
import { isAsync } from '../path/never-await.js'
import { readSelector, wholeRecord } from '../path/selector.js'

/**
 * Emits what a function returns for each record, at once. Keeps nothing. Steps never await, so a
 * promise is passed on as it is.
 *
 * @example
 * mapEach((hit) => new URL(hit.url).hostname)
 */
export function mapEach<T, Row>(map: (record: T) => Row): Step<T, Row> {
  return createStep('mapEach', map, () => {
    const push = readFunction('map', map)
    if (isAsync(map))
      return { ...eachRecord({ reads: [wholeRecord()] }, push), givesPromises: true }
    return eachRecord({ reads: readSelector('map', map).reads }, push)
  })
}
