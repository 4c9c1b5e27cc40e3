import { approxDistinct } from './approx-distinct.js'
import { approxQuantile } from './approx-quantile.js'
import { correlation } from './correlation.js'
import { count } from './count.js'
import { decimalSum } from './decimal-sum.js'
import { countDistinct, set } from './distinct.js'
import { max, min } from './extremes.js'
import { join } from './join.js'
import { list } from './list.js'
import { first, last, only } from './pick.js'
import { median, quantile } from './quantile.js'
import { mean, sum } from './sum.js'
import { stddev, variance } from './variance.js'

/** The built-in aggregators. All skip missing and `null` values, and all can be merged. */
// An object, not a module namespace: bundlers cannot drop a namespace that nobody uses.
export const agg = {
  count,
  sum,
  decimalSum,
  mean,
  min,
  max,
  variance,
  stddev,
  median,
  quantile,
  approxQuantile,
  correlation,
  first,
  last,
  only,
  list,
  set,
  countDistinct,
  approxDistinct,
  join,
} as const
