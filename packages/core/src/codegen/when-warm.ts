import { compile, numbered, WIDEST_GENERATED } from './compile.js'

type Read<Result = unknown> = (record: unknown) => Result

/** How many calls go the plain way. For fewer, compiling would cost more than it saves. */
const WARM_UP = 200

/** Calls `plain` at first, and after a while what `generate` gives, if that is anything. */
export function whenWarm<Args extends unknown[], Result>(
  plain: (...args: Args) => Result,
  generate: () => typeof plain | undefined,
): typeof plain {
  let calls = 0
  let current: typeof plain = (...args) => {
    if (++calls === WARM_UP) current = generate() ?? plain
    return plain(...args)
  }
  return (...args) => current(...args)
}

/** Gives `use` each record, with what the readers find in it. Each reader gets a call site of its own. */
export function withValues<Result>(
  readers: readonly Read[],
  use: (record: unknown, values: unknown[]) => Result,
): Read<Result> {
  const plain: Read<Result> = (record) =>
    use(
      record,
      readers.map((read) => read(record)),
    )
  if (readers.length > WIDEST_GENERATED) return plain
  return whenWarm(plain, () =>
    compile(`(record) => use(record, [${readers.map((_, at) => `read${at}(record)`).join()}])`, {
      use,
      ...numbered('read', readers),
    }),
  )
}
