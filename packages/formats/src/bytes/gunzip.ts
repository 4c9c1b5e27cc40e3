import { createGunzip, type Gunzip } from 'node:zlib'

/**
 * Unzips every gzip member. Node's gunzip goes from one to the next by itself, but ends in silence
 * at a zero byte, and tapes and preallocated files have more members after such padding.
 */
export async function* gunzipMembers(
  first: Buffer,
  others: AsyncIterator<Buffer>,
  chunkSize: number,
): AsyncGenerator<Buffer> {
  for (let bytes: Buffer | undefined = first; bytes !== undefined;) {
    const gunzip = createGunzip({ chunkSize })
    const unused: Promise<Buffer | undefined> = feed(gunzip, bytes, others)
    // The error reaches the loop that reads the result.
    unused.catch((error: Error) => gunzip.destroy(error))
    yield* gunzip
    bytes = await afterPadding(await unused, others)
  }
}

/** Writes chunks until they end, or until gunzip leaves some bytes unused, which it returns. */
async function feed(
  gunzip: Gunzip,
  first: Buffer,
  others: AsyncIterator<Buffer>,
): Promise<Buffer | undefined> {
  let offered = 0
  for (let bytes: Buffer | undefined = first; bytes !== undefined; bytes = await nextOf(others)) {
    await new Promise((resolve) => gunzip.write(bytes, resolve))
    offered += bytes.length
    if (gunzip.bytesWritten < offered) return bytes.subarray(gunzip.bytesWritten - offered)
  }
  gunzip.end()
  return undefined
}

async function afterPadding(
  first: Buffer | undefined,
  others: AsyncIterator<Buffer>,
): Promise<Buffer | undefined> {
  for (let bytes = first; bytes !== undefined; bytes = await nextOf(others)) {
    const start = bytes.findIndex((byte) => byte !== 0)
    if (start >= 0) return bytes.subarray(start)
  }
  return undefined
}

async function nextOf(chunks: AsyncIterator<Buffer>): Promise<Buffer | undefined> {
  const next = await chunks.next()
  return next.done === true ? undefined : next.value
}
