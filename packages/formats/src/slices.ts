/** V8 copies shorter slices. A longer one points into its parent, and keeps all of it alive. */
const SHORTEST_SHARED = 13

/** Text that can be kept, as a key for instance, without keeping the chunk it was cut from. */
export function detach(slice: string): string {
  return slice.length < SHORTEST_SHARED ? slice : ` ${slice}`.slice(1)
}
