// The events of an auction site, in the shape and the proportions of the Nexmark benchmark.

export interface Person {
  readonly id: number
  readonly name: string
  readonly city: string
  readonly state: string
  readonly dateTime: string
}

export interface Auction {
  readonly id: number
  readonly itemName: string
  readonly reserve: number
  readonly seller: number
  readonly category: number
  readonly dateTime: string
  readonly expires: string
}

export interface Bid {
  readonly auction: number
  readonly bidder: number
  readonly price: number
  readonly channel: string
  readonly url: string
  readonly dateTime: string
  readonly extra: string
}

export type Event = { person: Person } | { auction: Auction } | { bid: Bid }

const FIRST_ID = 1000
const HOUR = 3_600_000

const PLACES = [
  { city: 'Portland', state: 'OR' },
  { city: 'Boise', state: 'ID' },
  { city: 'Fresno', state: 'CA' },
  { city: 'Tucson', state: 'AZ' },
  { city: 'Spokane', state: 'WA' },
  { city: 'Casper', state: 'WY' },
]

const LARGE_CHANNELS = ['Apple', 'Google', 'Facebook', 'Baidu']

/**
 * Of each 50 events, 1 is a person, 3 are auctions and 46 are bids. Their times only go forward, with
 * a pause of some hours after each 500, so that a few thousand cover days and nights.
 */
export function* auctionEvents(count: number, seed = 1): Generator<Event> {
  let state = seed
  const random = (bound: number): number => {
    state = (state * 48_271) % 2_147_483_647
    return state % bound
  }
  const word = (length: number): string =>
    Array.from({ length }, () => 'abcdefgh'[random(8)]).join('')
  /** From $1 to $90 million. With one digit that is not 0, equal prices are common. */
  const price = (): number => (1 + random(9)) * 10 ** random(8)
  /** One of the last few ids, or now and then the next, which has yet to be announced. */
  const recent = (made: number): number => FIRST_ID + Math.max(0, made - random(12))
  /** Half of all activity comes from a few people. */
  const someone = (made: number): number =>
    random(2) === 0 ? FIRST_ID + made - (made % 25) : recent(made)

  let time = Date.UTC(2030, 0, 1)
  let people = 0
  let auctions = 0
  for (let index = 0; index < count; index++) {
    time += index % 500 === 499 ? 3.5 * HOUR : 1 + random(200)
    const dateTime = new Date(time).toISOString()
    if (index % 50 === 0) {
      const id = FIRST_ID + people++
      yield { person: { id, name: `user-${id}`, ...PLACES[random(PLACES.length)]!, dateTime } }
    } else if (index % 50 <= 3) {
      yield {
        auction: {
          id: FIRST_ID + auctions++,
          itemName: word(6),
          reserve: price(),
          seller: someone(people),
          category: 10 + random(5),
          dateTime,
          expires: new Date(time + 1000 + random(20_000)).toISOString(),
        },
      }
    } else {
      const channel = random(16)
      const query = random(3) === 0 ? '' : `&channel_id=${channel}`
      yield {
        bid: {
          auction: recent(auctions),
          bidder: someone(people),
          price: price(),
          channel: LARGE_CHANNELS[channel] ?? `channel-${channel}`,
          url: `https://example.com/${word(3)}/${word(3)}/${word(3)}/item?page=1${query}`,
          dateTime,
          extra: word(random(12)),
        },
      }
    }
  }
}
