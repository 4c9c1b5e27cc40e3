import type { Context, Stage } from './stage.js'

/**
 * Lets something travel beside each record, such as the text of its cells, without being in it.
 *
 * Rows are pulled one at a time, so a row that comes out at once belongs to the record that went in
 * last, and the carrier's owner needs only a variable. A stage that holds records back has to `pack`
 * each as it comes, and to `unpack` it just before its row goes on.
 */
export interface Carrier {
  /** The current record with what travels beside it, as data that can be saved. */
  readonly pack: (record: unknown) => unknown
  /** Gives the record back, and makes it the current one. */
  readonly unpack: (packed: unknown) => unknown
}

export type Open = (context: Context) => Stage

export const NO_CARRIER: Carrier = { pack: (record) => record, unpack: (packed) => packed }

/** The ways to open a link that holds records back, and makes each row from one of them. */
export function holding(openWith: (carrier: Carrier) => Open): {
  open: Open
  openWith: typeof openWith
} {
  return { open: openWith(NO_CARRIER), openWith }
}

/**
 * For a stage that emits held records while input goes on. An earlier stage may have more rows to
 * make of the current record, so that is put back once the stage's own rows have gone.
 */
export function restoringRecordInHand(context: Context, carrier: Carrier): Context {
  if (carrier === NO_CARRIER) return context
  function* thenRestore(rows: Iterable<unknown>, current: unknown): Generator<unknown> {
    yield* rows
    carrier.unpack(current)
  }
  return { ...context, emitAll: (rows) => context.emitAll(thenRestore(rows, carrier.pack(null))) }
}

/** Unpacks each record as it is asked for. */
export function unpacked(carrier: Carrier, packed: Iterable<unknown>): Iterable<unknown> {
  return carrier === NO_CARRIER ? packed : unpackEach(carrier, packed)
}

function* unpackEach({ unpack }: Carrier, packed: Iterable<unknown>): Generator<unknown> {
  for (const each of packed) yield unpack(each)
}
