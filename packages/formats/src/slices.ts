import { SHORTEST_SHARED_SLICE } from '@keyfold/core/internal'

/** Text that can be kept, as a key for instance, without keeping the chunk it was cut from. */
export function detach(slice: string): string {
  return slice.length < SHORTEST_SHARED_SLICE ? slice : ` ${slice}`.slice(1)
}
