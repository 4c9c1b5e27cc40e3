import { agg } from '../aggregators/agg.js'
import { over } from '../analytic/over.js'
import { aggregate } from '../steps/aggregate.js'
import { annotate } from '../steps/annotate.js'
import { assign } from '../steps/assign.js'
import { batch } from '../steps/batch.js'
import { cast } from '../steps/cast.js'
import { deepGet } from '../steps/deep-get.js'
import { explode } from '../steps/explode.js'
import { flatten } from '../steps/flatten.js'
import { group } from '../steps/group.js'
import { invert } from '../steps/invert.js'
import { join } from '../steps/join.js'
import { limit } from '../steps/limit.js'
import { live } from '../steps/live.js'
import { lookup } from '../steps/lookup.js'
import { mapEach } from '../steps/map-each.js'
import { nest } from '../steps/nest.js'
import { omit } from '../steps/omit.js'
import { orderBy } from '../steps/order-by.js'
import { perGroup } from '../steps/per-group.js'
import { pivot } from '../steps/pivot.js'
import { prune } from '../steps/prune.js'
import { regroup } from '../steps/regroup.js'
import { rekey } from '../steps/rekey.js'
import { rename } from '../steps/rename.js'
import { select } from '../steps/select.js'
import { split } from '../steps/split.js'
import { tail } from '../steps/tail.js'
import { top } from '../steps/top.js'
import { unflatten } from '../steps/unflatten.js'
import { unique } from '../steps/unique.js'
import { unnest } from '../steps/unnest.js'
import { unpivot } from '../steps/unpivot.js'
import { validate } from '../steps/validate.js'
import { where } from '../steps/where.js'
import {
  aggregator,
  analytic,
  anything,
  choice,
  condition,
  duration,
  either,
  expressionText,
  flag,
  listOf,
  mapOf,
  nothing,
  options,
  path,
  pipeline,
  selector,
  text,
  wholeNumber,
  type Shape,
} from './shapes.js'

/** How a name in a spec is built, and the form of its argument. One that needs code has none. */
export interface Entry {
  readonly build: (argument: never) => unknown
  readonly shape?: Shape
}

export type Table = Readonly<Record<string, Entry>>

// These are functions so that a bundle without `fromSpec` leaves out every step it does not use.

/** The built-in steps. Both `fromSpec` and the JSON Schema for pipeline files are made from this. */
export function stepTable(): Table {
  const selectors = either(selector, listOf(selector))
  const by = either(selector, listOf(selector), mapOf(selector))
  const term = either(selector, options({ desc: selector }), options({ asc: selector }))
  const order = either(term, listOf(term))
  const type = choice('number', 'string', 'boolean', 'date', 'decimal', 'bigint')
  const separator = either(nothing, options({}, { separator: text }))
  const clocked = { idle: duration, early: duration }
  const partitions = options({ by }, { count: wholeNumber })
  const timed = { time: selector, lateness: duration, partitions, ...clocked }
  const window = either(
    options({ size: duration }, { every: duration, offset: duration, timeZone: text, ...timed }),
    options({ gap: duration }, timed),
    options({ count: wholeNumber }, clocked),
  )
  return {
    deepGet: { build: deepGet, shape: either(path, options({ path }, { fallback: anything })) },
    select: { build: select, shape: either(listOf(path), mapOf(selector)) },
    assign: { build: assign, shape: mapOf(either(selector, options({ value: anything }))) },
    omit: { build: omit, shape: listOf(path) },
    rename: { build: rename, shape: mapOf(path) },
    where: { build: where, shape: condition },
    mapEach: { build: mapEach, shape: options({ expr: expressionText }) },
    prune: { build: prune, shape: options({ path, where: condition }) },
    explode: {
      build: explode,
      shape: either(path, options({ path }, { as: path, index: path, keepEmpty: flag })),
    },
    split: { build: split, shape: options({ path, on: text }, { into: listOf(path) }) },
    cast: {
      build: cast,
      shape: mapOf(either(type, options({ type }, { format: text, timeZone: text }))),
    },
    flatten: { build: flatten, shape: separator },
    unflatten: { build: unflatten, shape: separator },
    unnest: { build: unnest, shape: options({ levels: listOf(text), value: text }, { at: path }) },
    unpivot: {
      build: unpivot,
      shape: options({ keep: listOf(path) }, { name: text, value: text }),
    },
    invert: { build: invert, shape: either(nothing, options({}, { at: path })) },
    rekey: {
      build: rekey,
      shape: options(
        { map: either(mapOf(text), expressionText) },
        { at: path, conflict: choice('reject', 'first', 'last') },
      ),
    },
    lookup: {
      build: lookup,
      shape: options(
        { from: { type: ['object', 'array', 'string'] }, on: selectors, as: path },
        { key: selectors, value: selector, missing: choice('keep', 'drop', 'reject') },
      ),
    },
    validate: { build: validate, shape: options({ required: listOf(path) }) },
    group: {
      build: group,
      shape: options({ by }, { value: selector, as: text, sorted: flag, window }),
    },
    regroup: { build: regroup, shape: options({ by }, { from: path, value: selector, as: text }) },
    aggregate: {
      build: aggregate,
      shape: options(
        { fields: mapOf(aggregator) },
        { by, sorted: flag, window, running: flag, expireAfter: duration },
      ),
    },
    nest: {
      build: nest,
      shape: options({ by }, { leaf: aggregator, into: choice('object', 'map') }),
    },
    pivot: {
      build: pivot,
      shape: options(
        { by, column: selector, value: either(selector, aggregator) },
        { fill: anything, columns: listOf(anything), maxColumns: wholeNumber },
      ),
    },
    annotate: {
      build: annotate,
      shape: options({ fields: mapOf(analytic) }, { by, order, expireAfter: duration }),
    },
    perGroup: { build: perGroup, shape: options({ step: pipeline }, { by, window }) },
    join: { build: join, shape: joinShape() },
    live: { build: live, shape: liveShape() },
    unique: {
      build: unique,
      shape: either(nothing, options({}, { by, identity: flag, expireAfter: duration })),
    },
    orderBy: { build: orderBy, shape: order },
    top: { build: top, shape: options({ n: wholeNumber, order }, { by, ties: flag }) },
    limit: { build: limit, shape: wholeNumber },
    tail: { build: tail, shape: wholeNumber },
    batch: { build: batch, shape: wholeNumber },
  }
}

/** One of these forms for both sides of a join, or one for each. */
function sided(...forms: Shape[]): Shape {
  return either(...forms, options({ left: either(...forms), right: either(...forms) }))
}

function liveShape(): Shape {
  return options(
    { step: pipeline },
    {
      key: sided(selector, listOf(selector)),
      deleted: either(condition, options({}, { left: condition, right: condition })),
      emit: choice('changes', 'rows'),
    },
  )
}

function joinShape(): Shape {
  const key = sided(selector, listOf(selector))
  return options(
    { on: key },
    {
      kind: choice('inner', 'left', 'full'),
      within: either(duration, options({}, { before: duration, after: duration })),
      time: sided(selector),
      lateness: duration,
      idle: duration,
      partitions: options({ by: key }, { count: sided(wholeNumber) }),
    },
  )
}

/** The built-in aggregators. Most take a selector. */
export function aggregatorTable(): Table {
  const optional = either(nothing, selector)
  const quantile = options({ of: selector, p: { type: 'number', minimum: 0, maximum: 1 } })
  const shapes: Partial<Record<string, Shape>> = {
    count: optional,
    first: optional,
    last: optional,
    only: optional,
    list: optional,
    quantile,
    approxQuantile: quantile,
    correlation: options({ x: selector, y: selector }),
    join: options({ of: selector }, { separator: text }),
  }
  return Object.fromEntries(
    Object.entries(agg).map(([name, build]) => [name, { build, shape: shapes[name] ?? selector }]),
  )
}

/** The fields of `annotate` that are no aggregators. */
export function analyticTable(): Table {
  const offset = either(selector, options({ of: selector }, { n: wholeNumber }))
  const bare = either(nothing)
  return {
    index: { build: over.index, shape: bare },
    rank: { build: over.rank, shape: bare },
    denseRank: { build: over.denseRank, shape: bare },
    lag: { build: over.lag, shape: offset },
    lead: { build: over.lead, shape: offset },
    running: { build: over.running, shape: aggregator },
    rolling: { build: over.rolling, shape: options({ of: aggregator, size: wholeNumber }) },
  }
}
