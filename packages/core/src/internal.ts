/**
 * What the other Keyfold packages build on. They are released in step with core, so this entry can
 * change in any release: it is no part of the public API. `Runner`, `NOTHING`, `Nothing` and `Alarm`
 * belong to the adapter entry, and are promised here as well.
 */
export { definitionOf } from './aggregators/aggregator.js'
export { deserialize, serialize } from './codec/codec.js'
export { compileBuilder, compileLiteral, compileProjection, property } from './codegen/builder.js'
export { compile, literal, WIDEST_GENERATED } from './codegen/compile.js'
export { Heap } from './collection/heap.js'
export { compareAlike, isEqual, isTrue, withTimeRead } from './condition/compare.js'
export { toDate, toDecimal, toExactNumber } from './convert/convert.js'
export {
  changesAmount,
  isPrintOf,
  keepsDigits,
  narrowBigint,
  parseDecimal,
  toNumeric,
  writtenDigits,
} from './convert/number.js'
export { SHORTEST_SHARED_SLICE, toText } from './convert/text.js'
export { isExactDecimal } from './decimal/exact-decimal.js'
export { addScaled, MOST_PLACES, nearestOf, unitsAt, type Scaled } from './decimal/scaled.js'
export { holding, type Carrier } from './engine/carrier.js'
export { Alarm } from './engine/clock.js'
export {
  byRank,
  type Divisible,
  type Merger,
  type Part,
  type Piece,
  type Queue,
  type Workspace,
} from './engine/divisible.js'
export {
  columnsThrough,
  linksSeeingInput,
  passing,
  pathsUsed,
  touches,
} from './engine/field-facts.js'
export type { Held } from './engine/held.js'
export {
  keyFields,
  neededItems,
  neededPaths,
  valueFields,
  type NeededItems,
} from './engine/needed-paths.js'
export { idleContext, NOTHING, type Context, type Nothing, type Stage } from './engine/stage.js'
export { canCarry, isStep, linksOf, stepOf, withCarrier, type Link } from './engine/step.js'
export { describe, wrongType } from './error/describe.js'
export { describePlace, detailsOf, isReject, locate, messageOf } from './error/keyfold-error.js'
export { closest, suggest } from './error/suggest.js'
export {
  toListener,
  toWarn,
  warningWords,
  warnOnce,
  type Warn,
  type Warning,
} from './error/warning.js'
export { inWords, mentionsIn, option, words, type Spell, type Wording } from './error/wording.js'
export { numberOf } from './instance/meaning.js'
export { toJsonText } from './json/json-text.js'
export { parseJson } from './json/parse-json.js'
export { standInFor } from './json/stand-in.js'
export { ExpiringIndex } from './key/expiring-index.js'
export { KeyIndex, type Key } from './key/key-index.js'
export { readRoute, type Route } from './key/route.js'
export { seededHash } from './key/seeded-hash.js'
export { speltTable } from './key/spelt-table.js'
export {
  hasFields,
  isList,
  isMissing,
  isObject,
  isPlainObject,
  isScalar,
  kindOf,
  type Fields,
} from './kind/kinds.js'
export {
  badOption,
  checkDistinct,
  expected,
  inStep,
  readChoice,
  readCount,
  readFlag,
  readFunction,
  readList,
  readOptions,
  readText,
} from './option/check.js'
export { readDuration, type Duration } from './option/duration.js'
export { readSize, type Size } from './option/size.js'
export type { HasSpecForm } from './option/spec-form.js'
export { child } from './path/child.js'
export { compileReader } from './path/compile-reader.js'
export { leavesOf, spellLeaf } from './path/leaves.js'
export type { Query } from './path/query.js'
export { readPath, type DeclaresReads } from './path/selector.js'
export { walk } from './path/walk.js'
export { copyRecord } from './record/copy.js'
export { MAX_DEPTH } from './record/depth.js'
export { fieldEntries, fieldNames, isIntegerLike, notedOrder, recordOf } from './record/fields.js'
export type { Wrap } from './run/run-options.js'
export { Runner } from './run/runner.js'
export { holdsExpression } from './spec/from-spec.js'
export { holdsOwnCode } from './spec/own-code.js'
export { dateDetails, dateOf, isoText, type DateKind } from './time/date-details.js'
export { checkMonthAndMinutes, compileDateFormat } from './time/date-format.js'
export { isZoneless, toTime, toWindowTime } from './time/time.js'
export { readZone, type Zone } from './time/zone.js'
export type { MatchWatcher } from './watch/match-watcher.js'
export { Watch } from './watch/watch.js'
export type { BringsWatchers, Doubt, Watcher } from './watch/watcher.js'
