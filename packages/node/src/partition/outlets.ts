import type { Writable } from 'node:stream'
import { finished } from 'node:stream/promises'
import { KeyIndex, wrongType, type Key, type Route } from '@keyfold/core/internal'

/** A key, and the form in which users see it. */
export type Routed = NonNullable<ReturnType<Route>>

export type Open = (
  key: unknown,
  state: { readonly isReopened: boolean },
) => Writable | Promise<Writable>

/** The open writable of one key. */
export class Outlet {
  readonly key: Key
  readonly stream: Writable
  /** Settles when the stream has written all it was given. */
  readonly done: Promise<void>

  constructor(key: Key, stream: Writable) {
    this.key = key
    this.stream = stream
    this.done = finished(stream, { readable: false })
  }

  /** Returns a promise if the stream is full, which settles when it has room. */
  write(record: unknown): Promise<void> | undefined {
    const { stream } = this
    if (stream.writableEnded) {
      throw new Error(
        'toPartitions: the writable of a key was ended while it still had records coming',
      )
    }
    if (stream.write(record ?? undefined) || stream.writableEnded) return undefined
    return new Promise((resolve) => stream.once('drain', resolve))
  }

  end(): Promise<void> {
    this.stream.end()
    return this.done
  }
}

/** Opens writables for a router. If one of them fails, so does the router, and then all the others. */
export class Outlets {
  reopenings = 0
  private readonly seen = new KeyIndex<{ key: Key }>()
  private readonly unfinished = new Set<Writable>()
  private readonly openStream: Open
  private readonly router: Writable

  constructor(open: Open, router: Writable) {
    this.openStream = open
    this.router = router
  }

  async open({ key, value }: Routed): Promise<Outlet> {
    if (this.router.destroyed) throw new Error('toPartitions: it has been destroyed')
    const isReopened = this.seen.get(key) !== undefined
    if (isReopened) this.reopenings++
    else this.seen.add({ key })
    const stream = await this.openStream(value, { isReopened })
    if (typeof stream?.write !== 'function') throw wrongType('"open" to return a Writable', stream)
    const outlet = new Outlet(key, stream)
    this.unfinished.add(stream)
    outlet.done.then(
      () => this.unfinished.delete(stream),
      (error: Error) => this.router.destroy(error),
    )
    if (this.router.destroyed) stream.destroy()
    return outlet
  }

  destroy(): void {
    for (const stream of this.unfinished) stream.destroy()
  }
}
