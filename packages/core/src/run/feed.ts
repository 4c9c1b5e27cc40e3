import { NOTHING, type Stage } from '../engine/stage.js'
import { compile, WIDEST_GENERATED } from '../codegen/compile.js'

/** A stage, or a stand-in that shows each record to a watch first. */
export type Receiver = Pick<Stage, 'push'>

/** Told of a stage that threw, and of the record that it had. */
export type Refuse = (thrown: unknown, position: number, record: unknown) => unknown

/** Passes a record down the stages from a position on, and returns what comes out. */
export type Feed = (
  start: number,
  stages: readonly Receiver[],
  record: unknown,
  refuse: Refuse,
) => unknown

/** The plain {@link Feed}. */
export function feedFrom(
  start: number,
  stages: readonly Receiver[],
  first: unknown,
  refuse: Refuse,
): unknown {
  let record = first
  let position = start
  try {
    for (; position < stages.length && record !== NOTHING; position++)
      record = stages[position]!.push(record)
    return record
  } catch (thrown) {
    return refuse(thrown, position, record)
  }
}

const compiled = /* @__PURE__ */ new WeakMap<object, Feed>()

/** The {@link Feed} for a step's links, which all its runs share. */
export function fusedFeed(links: readonly unknown[]): Feed {
  if (!compiled.has(links)) compiled.set(links, compileFeed(links.length))
  return compiled.get(links)!
}

/** The loop of {@link feedFrom}, unrolled, so that V8 can inline each stage into the next. */
function compileFeed(length: number): Feed {
  if (length > WIDEST_GENERATED) return feedFrom
  const calls = Array.from(
    { length },
    (_, position) => `case ${position}: position = ${position}
      record = stages[${position}].push(record)
      if (typeof record === 'symbol' && record === NOTHING) return record`,
  )
  const source = `(position, stages, record, refuse) => {
    try {
      switch (position) { ${calls.join('\n')} }
      return record
    } catch (thrown) {
      return refuse(thrown, position, record)
    }
  }`
  return compile<Feed>(source, { NOTHING }) ?? feedFrom
}
