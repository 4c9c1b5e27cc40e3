import type { FormatEncoder, FormatEncoders, FormatPlugin } from '@keyfold/formats/plugin'
import type { Place } from './read/read-file.js'
import type * as writer from './write/encoder.js'

/**
 * Reads and writes Parquet files. The libraries that it needs are loaded when the first is met.
 *
 * @example
 * await pipeline(
 *   readRecords('trips.parquet', { plugins: [parquet], onlyFor: step }),
 *   toTransform(step),
 *   writeRecords('totals.parquet', { plugins: [parquet] }),
 * )
 */
export const parquet: FormatPlugin = {
  name: 'parquet',
  extensions: ['parquet', 'parq', 'pq'],
  // A CSV header may start with the same four letters, but does not go on with a control character.
  matches: (head) =>
    /^PAR[1E]/.test(String.fromCharCode(...head.subarray(0, 4))) &&
    head.subarray(4).some((byte) => byte < 9 || (byte > 13 && byte < 32)),
  async survey(file) {
    return (await import('./read/read-file.js')).survey(file)
  },
  async *read(file, place, paths) {
    yield* (await import('./read/read-file.js')).readGroup(file, place as Place, paths)
  },
  write: (writing) => whenLoaded(async () => (await loadWriter()).createEncoder(writing)),
  writeMany(writing) {
    let loading: Promise<FormatEncoders> | undefined
    const load = (): Promise<FormatEncoders> =>
      (loading ??= loadWriter().then(({ createEncoders }) => createEncoders(writing)))
    return {
      expect: async (rows) => (await load()).expect(rows),
      open: () => whenLoaded(async () => (await load()).open()),
    }
  },
}

function loadWriter(): Promise<typeof writer> {
  return import('./write/encoder.js')
}

/** An encoder that is made when it is first needed. */
function whenLoaded(create: () => Promise<FormatEncoder>): FormatEncoder {
  let loading: Promise<FormatEncoder> | undefined
  let encoder: FormatEncoder | undefined
  const load = (): Promise<FormatEncoder> => (loading ??= create().then((made) => (encoder = made)))
  return {
    encode: async (rows) => (await load()).encode(rows),
    async *finish() {
      yield* (await load()).finish()
    },
    close: () => encoder?.close?.(),
  }
}
