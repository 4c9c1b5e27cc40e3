import type { ByteList } from './byte-list.js'

/**
 * The least and the greatest of some values in the plain encoding, in the order of their bytes.
 * Each has `width` bytes, or else starts with its length.
 */
export function byteBounds(
  { bytes, view, length }: ByteList,
  width: number | undefined,
): [least: Uint8Array, most: Uint8Array] {
  const prefix = width === undefined ? 4 : 0
  const sizeAt = (start: number): number => width ?? view.getInt32(start - 4, true)

  function isLess(one: number, other: number): boolean {
    const shared = Math.min(sizeAt(one), sizeAt(other))
    let done = 0
    while (done + 4 <= shared && view.getInt32(one + done) === view.getInt32(other + done))
      done += 4
    while (done < shared && bytes[one + done] === bytes[other + done]) done++
    return done < shared ? bytes[one + done]! < bytes[other + done]! : sizeAt(one) < sizeAt(other)
  }

  let least = prefix
  let most = prefix
  for (let start = prefix; start - prefix < length; start += sizeAt(start) + prefix) {
    if (isLess(most, start)) most = start
    else if (isLess(start, least)) least = start
  }
  // Copies, since they are kept until the footer is written.
  const valueAt = (start: number): Uint8Array =>
    new Uint8Array(bytes.subarray(start, start + sizeAt(start)))
  return [valueAt(least), valueAt(most)]
}
