import type { CheckCondition, Condition } from '../condition/types.js'
import type { CheckSides, JoinKey, SideOf } from '../join/types.js'
import type { CheckBy } from '../key/by-types.js'
import type { Selector } from '../path/check-types.js'
import type { IsLoose } from '../path/types.js'

/** What a transaction did to one row of a live view. */
export interface Change<Row> {
  /** Names the row for as long as it exists. */
  key: string
  /** `null` for a new row. */
  before: Row | null
  /** `null` for a row that has gone. */
  after: Row | null
}

/** A list is a transaction of records. */
type RecordOf<In> = In extends readonly (infer Each)[] ? Each : In

/** The row in a change. Any other record is its own row. */
type Content<Given> = Given extends { readonly key: unknown; readonly after: infer After }
  ? NonNullable<After>
  : Given

type Side = 'left' | 'right'

/** Whether each record has nothing but `left` or `right`, as a join takes them. */
type HasSides<Given> = [Given] extends [never]
  ? false
  : (Given extends unknown ? keyof Given : never) extends Side
    ? true
    : false

type Contents<Given> = Given extends unknown
  ? { [Name in keyof Given]: Content<Given[Name]> }
  : never

/** Like `NoInfer`, so that the step does not dictate the input; but a union stays one. */
type Settled<T> = [T] extends [infer Same] ? Same : never

/** The rows that a view's step is given, for input of type `In`. If that is not known, the step says: `Own`. */
export type LiveRow<In, Own> =
  IsLoose<In> extends true
    ? Own
    : Settled<HasSides<RecordOf<In>> extends true ? Contents<RecordOf<In>> : Content<RecordOf<In>>>

interface ChangeOf<Row> {
  readonly key: unknown
  readonly before?: unknown
  readonly after: Row | null
}

type ChangesOf<Row> =
  HasSides<Row> extends true ? { [Name in keyof Row]: ChangeOf<Row[Name]> } : ChangeOf<Row>

type OneOrList<Given> = Given | readonly Given[]

/** What a view takes, where only its step has a type. `K` is its `key`. */
export type LiveInput<In, Own, K> = [IsLoose<In>, IsLoose<Own>] extends [true, false]
  ? OneOrList<LiveKey<Own> extends K ? ChangesOf<Own> : Own>
  : unknown

type IsSided<Row> = IsLoose<Row> extends true ? false : HasSides<Row>

type Test<Row> = Condition | ((record: Row) => unknown)

/** A selector or a list of them; for a join, also one for each side. */
export type LiveKey<Row> =
  IsLoose<Row> extends true
    ? JoinKey<Row>
    : HasSides<Row> extends true
      ? JoinKey<Row>
      : Selector<Row> | readonly Selector<Row>[]

export type CheckLiveKey<Row, K> = IsSided<Row> extends true ? CheckSides<Row, K> : CheckBy<Row, K>

/** A condition; for a join, also one for each side. */
export type Deleted<Row> =
  IsSided<Row> extends true
    ? | ((record: SideOf<Row, Side>) => unknown)
      | (Condition & { readonly [Name in Side]?: Test<SideOf<Row, Name>> })
    : Test<Row>

export type CheckDeleted<Row, D> =
  IsSided<Row> extends false
    ? CheckCondition<Row, D>
    : keyof D extends Side
      ? { readonly [Name in keyof D]: CheckCondition<SideOf<Row, Name & Side>, D[Name]> }
      : CheckCondition<SideOf<Row, Side>, D>
