import { agg, aggregate, chain, configure, run, where } from 'keyfold'
import { expr } from 'keyfold/expr'
import { race } from './harness/race.js'
import { seededRandom, unspecialise } from './harness/records.js'
import { milliseconds, printTable, ratio } from './harness/report.js'

interface Line {
  readonly qty: number
  readonly price: number
  readonly shop: { readonly city: string; readonly discount: number | null }
  readonly url: string
  readonly time: Date
}

const random = seededRandom()
const CITIES = ['Oslo', 'Lima', 'Pune', 'Kyoto']
const lines: Line[] = Array.from({ length: 300_000 }, () => ({
  qty: random(10),
  price: random(1000) / 100,
  shop: { city: CITIES[random(4)]!, discount: random(2) ? null : random(50) / 100 },
  url: `/u/${random(10_000)}/cart`,
  time: new Date(1.7e12 + random(1e9) * 30),
}))

const CONDITIONS: Record<string, (line: Line) => boolean> = {
  'qty * price > 10': ({ qty, price }) => qty * price > 10,
  'shop.city == "Oslo" && qty != 3': ({ shop, qty }) => shop.city === 'Oslo' && qty !== 3,
  'price * (1 - (shop.discount ?? 0)) < 5': ({ price, shop }) =>
    price * (1 - (shop.discount ?? 0)) < 5,
  'round(price * 3) > 10': ({ price }) => Math.round(price * 3) > 10,
  'contains(["Lima", "Pune"], shop.city)': ({ shop }) => ['Lima', 'Pune'].includes(shop.city),
  'upper(shop.city) == "LIMA"': ({ shop }) => shop.city.toUpperCase() === 'LIMA',
  'shop.city < "M"': ({ shop }) => shop.city < 'M',
  'extract(url, /u\\/(\\d+)/) == "42"': ({ url }) => /u\/(\d+)/.exec(url)?.[1] === '42',
  'matches(url, /^(\\/\\w+)+\\/cart$/)': ({ url }) => /^(\/\w+)+\/cart$/.test(url),
  // This one could backtrack without end, so it runs on the linear engine.
  'matches(url, /^(\\W?\\w+)+$/)': ({ url }) => /^(\W?\w+)+$/.test(url),
  'month(time) == 3': ({ time }) => time.getUTCMonth() === 2,
}

function counting(condition: (line: Line) => unknown): () => unknown {
  const step = chain(where<Line>(condition), aggregate({ fields: { count: agg.count() } }))
  return () => run(lines, step)
}

unspecialise()
const rows = []
for (const [text, arrow] of Object.entries(CONDITIONS)) {
  const generated = expr(text)
  configure({ codegen: false })
  const plain = expr(text)
  configure({ codegen: true })
  const times = await race(
    { arrow: counting(arrow), generated: counting(generated), plain: counting(plain) },
    { rounds: 7 },
  )
  rows.push([
    `\`${text}\``,
    milliseconds(times.arrow!),
    ratio(times.generated!, times.arrow!),
    ratio(times.plain!, times.arrow!),
  ])
}
printTable(
  'Counting the matches of a condition in 300,000 records',
  ['Expression', 'Arrow function', 'Expression ÷ arrow', 'Without generated code ÷ arrow'],
  rows,
)
