import { dataFile } from './process.js'

const PLAIN = {
  cities: ['Oslo', 'Zurich', 'Sao Paulo', 'New York', 'Cologne', 'Lagos', 'Lima', 'Hanoi'],
  categories: ['books', 'garden', 'kitchen', 'music', 'shoes', 'tools', 'toys'],
  titles: ['plain', 'small', 'large', 'in a box of six'],
}
const AWKWARD = {
  cities: ['Oslo', 'Zürich', 'São Paulo', 'New York', 'Köln', 'Lagos', 'Lima', 'Hà Nội'],
  categories: ['Bücher', 'garden', 'café', '音楽', 'shoes', '12" records', 'toys'],
  titles: ['plain', 'größer', 'the "large" one', 'two lines\nof text'],
}

/**
 * Orders as NDJSON, each with a customer and one to four items, in about 330 bytes. The awkward
 * flavour has quotes and letters outside ASCII, some empty lists, and a field that few orders have.
 */
export function nestedFile(rows: number, flavour: 'plain' | 'awkward'): string {
  const isAwkward = flavour === 'awkward'
  const { cities, categories, titles } = isAwkward ? AWKWARD : PLAIN
  return dataFile(`nested-${flavour}-${rows}.ndjson`, rows, (random, id) => {
    const pick = (choices: readonly string[]): string => choices[random(choices.length)]!
    const item = (): object => ({
      sku: `sku-${random(5000)}`,
      title: pick(titles),
      category: pick(categories),
      qty: random(9) + 1,
      price: random(10_000) / 100,
    })
    const customer = random(50_000)
    return JSON.stringify({
      id,
      placed: new Date(1.7e12 + id * 1000).toISOString().replace('.000', ''),
      customer: { id: customer, name: `customer ${customer}`, city: pick(cities) },
      coupon: isAwkward && random(10) === 0 ? `SAVE${random(30)}` : undefined,
      items: Array.from({ length: isAwkward && random(20) === 0 ? 0 : random(4) + 1 }, item),
    })
  })
}
