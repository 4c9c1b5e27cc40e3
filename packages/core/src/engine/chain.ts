import { inStep } from '../option/check.js'
import { linksOf, stepOf, type Step } from './step.js'

/** Like `NoInfer`, so that an annotation cannot dictate the output; but it leaves no trace in it. */
type Last<T> = [T] extends [infer Output] ? Output : never

/**
 * Steps one after another, as one step. They are fused into plain calls, with no promise, queue or
 * stream between them. Types flow through twenty; nest chains for more.
 *
 * @example
 * chain(where({ status: 200 }), aggregate({ by: 'url', fields: { hits: agg.count() } }))
 */
// One signature with optional steps, not twenty overloads: a mistake is then reported where it is.
export function chain<
  In,
  T1 = In,
  T2 = T1,
  T3 = T2,
  T4 = T3,
  T5 = T4,
  T6 = T5,
  T7 = T6,
  T8 = T7,
  T9 = T8,
  T10 = T9,
  T11 = T10,
  T12 = T11,
  T13 = T12,
  T14 = T13,
  T15 = T14,
  T16 = T15,
  T17 = T16,
  T18 = T17,
  T19 = T18,
  T20 = T19,
>(
  step1?: Step<In, T1>,
  step2?: Step<T1, T2>,
  step3?: Step<T2, T3>,
  step4?: Step<T3, T4>,
  step5?: Step<T4, T5>,
  step6?: Step<T5, T6>,
  step7?: Step<T6, T7>,
  step8?: Step<T7, T8>,
  step9?: Step<T8, T9>,
  step10?: Step<T9, T10>,
  step11?: Step<T10, T11>,
  step12?: Step<T11, T12>,
  step13?: Step<T12, T13>,
  step14?: Step<T13, T14>,
  step15?: Step<T14, T15>,
  step16?: Step<T15, T16>,
  step17?: Step<T16, T17>,
  step18?: Step<T17, T18>,
  step19?: Step<T18, T19>,
  step20?: Step<T19, T20>,
): Step<In, Last<T20>>
export function chain(...steps: unknown[]): Step<unknown, never> {
  return inStep('chain', () => stepOf(steps.flatMap(linksOf)))
}

/**
 * Names the input type of a pipeline that is kept in a variable. It does nothing at run time.
 *
 * @example
 * const slowest = chain(input<Hit>(), orderBy({ desc: 'ms' }), limit(10))
 */
export function input<T>(): Step<T, T> {
  return stepOf([])
}
