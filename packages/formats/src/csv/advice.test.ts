import { aggregate, ExactDecimal } from '@keyfold/core'
import { expect, test } from 'vitest'
import { read } from '../../../../test/reading.js'

/** Each option with a value that a message advises. */
function advisedIn(message: string) {
  const mentions = message.matchAll(/`(\w+): ((?:"(?:[^"\\]|\\.)*"|[^"`])+)`/g)
  return Array.from(mentions, ([, name, json]) => ({ [name!]: JSON.parse(json!) }))
}

const late = (header: string, row: string, last: string) =>
  `${header}\n${`${row}\n`.repeat(10_001)}${last}\n`

/** An input, and the last record that each piece of advice gives, in the message's order. */
const cases: [string, string | Buffer, unknown[], object?][] = [
  [
    'NA',
    'a,b\n1,NA\n2,3\n3,NA\n',
    [
      { a: 3, b: null },
      { a: 3, b: 'NA' },
    ],
  ],
  [
    'two ways to say missing',
    'k,v\na,-\nb,n/a\nc,1\nd,2\n',
    [
      { k: 'd', v: 2 },
      { k: 'd', v: '2' },
    ],
  ],
  [
    'an amount',
    'k,v\na,3\nb,$5\n',
    [
      { k: 'b', v: 5 },
      { k: 'b', v: '$5' },
    ],
  ],
  [
    'a code among numbers',
    'k,v\na,1\nb,2\nc,1E5\n',
    [
      { k: 'c', v: 1e5 },
      { k: 'c', v: '1E5' },
    ],
  ],
  [
    'a comma before three digits',
    'k;v\na;1,234\n',
    [
      { k: 'a', v: 1234 },
      { k: 'a', v: 1.234 },
    ],
  ],
  [
    'a point before three digits',
    'k;v\na;1.234\n',
    [
      { k: 'a', v: 1.234 },
      { k: 'a', v: 1234 },
    ],
  ],
  [
    'a comma between commas',
    'k,v\na,"1,5"\n',
    [
      { k: 'a', v: 1.5 },
      { k: 'a', v: '1,5' },
    ],
  ],
  [
    'a late point',
    late('k;v', 'a;5', 'b;1.500'),
    [
      { k: 'b', v: 1.5 },
      { k: 'b', v: 1500 },
    ],
  ],
  [
    'a late comma',
    late('k;v', 'a;5', 'b;1,5'),
    [
      { k: 'b', v: 1.5 },
      { k: 'b', v: '1,5' },
    ],
  ],
  [
    'a late word',
    late('k,v', 'a,5', 'b,NA'),
    [
      { k: 'b', v: null },
      { k: 'b', v: 'NA' },
    ],
  ],
  [
    'a late zero',
    late('k,v', 'a,5', 'b,007'),
    [
      { k: 'b', v: 7 },
      { k: 'b', v: '007' },
    ],
  ],
  [
    'lost decimals',
    'v\n0.12345678901234567890123\n',
    [
      { v: new ExactDecimal('0.12345678901234567890123') },
      { v: '0.12345678901234567890123' },
      { v: 0.12345678901234568 },
    ],
  ],
  [
    'versions',
    'v\n2.4\n2.40\n',
    [{ v: '2.40' }, { v: 2.4 }],
    { onlyFor: aggregate({ by: 'v', fields: {} }) },
  ],
  [
    'phone numbers',
    'tel,w\n612 345 678,1.5\n699 111 222,2\n',
    [
      { tel: 699111222, w: 2 },
      { tel: '699 111 222', w: 2 },
    ],
  ],
  ['one column with commas', 'price\n1,5\n2,25\n', [{ price: 2.25 }, { line: '2,25' }]],
  [
    'no header',
    '1\ta\n2\tb\n',
    [{ column_1: 2, column_2: 'b' }, { 1: 2, a: 'b' }, { line: '2\tb' }],
  ],
  [
    'no header above words',
    'x,red\ny,red\n',
    [{ column_1: 'y', column_2: 'red' }, { x: 'y', red: 'red' }, { line: 'y,red' }],
  ],
  ['lines of JSON text', '"x"\n"y"\n', ['y', { x: 'y' }]],
  [
    'two delimiters',
    'a;b,c\nx;y,z\n',
    [
      { a: 'x', 'b,c': 'y,z' },
      { 'a;b': 'x;y', c: 'z' },
    ],
  ],
  ['a rare delimiter', 'a^b\nx^y\n', [{ a: 'x', b: 'y' }, { 'a^b': 'x^y' }]],
  ['aligned columns', 'a  b\nx  1\n', [{ a: 'x', b: 1 }, { 'a  b': 'x  1' }, { line: 'x  1' }]],
  ['spaces in a CSV file', 'a b\nx 1\n', [{ a: 'x', b: 1 }, { 'a b': 'x 1' }], { format: 'csv' }],
  [
    'single quotes',
    "a,b\n'x',1\n",
    [
      { a: 'x', b: 1 },
      { a: "'x'", b: 1 },
    ],
  ],
  [
    'stray quotes in TSV',
    'a\tb\n1\t"x\n2\t12"\n',
    [
      { a: 2, b: '12"' },
      { a: 1, b: 'x\n2\t12' },
    ],
  ],
  [
    'stray quotes in CSV',
    'a,b\n1,"x\n2,y\n3,12"\n',
    [
      { a: 3, b: '12"' },
      { a: 1, b: 'x\n2,y\n3,12' },
    ],
  ],
  ['a late backslash', late('k,v', 'a,"x"', 'b,"say \\"hi\\""'), [{ k: 'b', v: 'say "hi"' }]],
  [
    'a quote inside a cell',
    'a,b\n1,"say "hi" now"\n',
    [
      { a: 1, b: 'say "hi" now' },
      { a: 1, b: '"say "hi" now"' },
    ],
  ],
  [
    'a quoted tab and line end',
    'a\tb\n"\tx\n"\t\n',
    [
      { a: '"', b: null },
      { a: '\tx\n', b: null },
    ],
  ],
  ['a quote that is not closed', 'a,b\n1,"x\n', [{ a: 1, b: '"x' }]],
  ['a comment among the rows', 'a,b\n1,2\n# later\n3,4\n', [{ a: 3, b: 4 }]],
  ['a long comment', 'a,b\n1,2\n# x, y, z\n3,4\n', [{ a: 3, b: 4 }]],
  ['totals', 'k,n\na,1\nTotal,1\n', [{ k: 'a', n: 1 }]],
  ['late totals', late('k,n', 'a,1', 'Total,10001'), [{ k: 'a', n: 1 }]],
  [
    'a footer',
    'id,k,n\n1,a,2\n3,b,4\n,,\nSource: our books,,\nAll rights reserved,,\n',
    [{ id: 3, k: 'b', n: 4 }],
  ],
  ['a late footer', late('id,k,n', '1,a,2', 'Source: our books,,'), [{ id: 1, k: 'a', n: 2 }]],
  [
    'a second table',
    'k,n\na,1\nb,2\n\nCosts\nitem,eur\nx,3\n',
    [
      { k: 'b', n: 2 },
      { item: 'x', eur: 3 },
    ],
  ],
  ['an encoding', Buffer.from('a\nKöln\n', 'latin1'), [{ a: 'Köln' }]],
]

test.each(cases)(
  'the advice for %s works, and ends the warnings',
  async (_, content, lasts, options) => {
    const { warnings, bad } = await read(content, options)
    const [message] = [...warnings, ...bad.map(({ reason }) => reason)]
    const outcomes = []
    for (const advised of advisedIn(message!)) {
      const { records, ...complaints } = await read(content, { ...options, ...advised })
      outcomes.push({ last: records.at(-1), ...complaints })
    }
    const quiet = (last: unknown) => ({
      last,
      bad: [],
      warnings: expect.not.arrayContaining([message]),
    })
    expect(outcomes).toEqual(lasts.map(quiet))
    expect(outcomes[0]!.warnings).toEqual([])
  },
)

test.each<[string, string, object[]]>([
  [
    'a line of units',
    't,temp\ns,degC\n1,20\n2,21\n',
    [
      { t: 1, temp: 20 },
      { t: 2, temp: 21 },
    ],
  ],
  ['a title', 'Sales\n\nk,n\na,1\n', [{ k: 'a', n: 1 }]],
  [
    'a header that is too short',
    'k;n\na;1;x\nb;2;y\n',
    [
      { k: 'a', n: 1, column_3: 'x' },
      { k: 'b', n: 2, column_3: 'y' },
    ],
  ],
  [
    'a last column with spaces',
    '  PID TTY   CMD\n    1 ?     sh -c x\n   20 pts/0 top\n',
    [
      { PID: 1, TTY: '?', CMD: 'sh -c x' },
      { PID: 20, TTY: 'pts/0', CMD: 'top' },
    ],
  ],
])('the options that are advised together for %s work', async (_, content, records) => {
  const [message] = (await read(content)).warnings
  const together = advisedIn(message!.replace(/, or .*/, ''))
  expect(together).not.toEqual([])
  expect(await read(content, Object.assign({}, ...together))).toEqual({
    records,
    bad: [],
    warnings: [],
  })
})

test.each([
  '10.0.0.1 - - [01/Mar/2024:10:00:00 +0000] "GET /a HTTP/1.1" 200 12\n10.0.0.2 - - [01/Mar/2024:10:00:01 +0000] "GET /b HTTP/1.1" 200 7\n',
  '2024-03-01 10:00:00,123 INFO started\n2024-03-01 10:00:01,456 WARN slow disk\n',
  'Mar  1 10:00:00 box sshd[1]: opened\nMar  1 10:00:07 box cron[22]: ran a long job\n',
  '/usr/bin/env\n/usr/lib/x\n',
])('the log %j is not taken for a table in silence', async (content) => {
  expect((await read(content)).warnings.join()).toContain('`format: "lines"`')
})

test.each([
  'started on port 80, ok\nlistening for new connections now\nshutting down the server now\n',
  'started on port 80, ok\nlistening for new connections now\n',
  'a,b\nTotal,3\n',
  'a,b,c\nNote: none yet,,\n',
  'a,b\n# x\n# y\n',
])('no advice leaves %j without records', async (text) => {
  const { warnings } = await read(text)
  for (const advice of warnings.flatMap(advisedIn))
    expect((await read(text, advice)).records, JSON.stringify(advice)).not.toEqual([])
})

test.each([
  ['r,p,v\nN,a,$10\nN,b,$20\nN Total,,$30\nS,a,$4\n', true],
  ['r,p,v\nN,a,10.33\nN,b,20.33\nN Total,,30.67\nS,a,4\n', true],
  ['r;p;v\nN;a;1.000\nN;b;2,5\nSumme N;;1.002,5\nS;a;4\n', true],
  ['r,p,v\nN,a,10\nN Total,,10\nS,a,4\n', true],
  ['title,n,note\nHeat,1,x\nTotally Spies,1,\nJaws,2,y\n', false],
  ['name,n,price,note\nShell,1,20,x\nTotal SA,1,35,\nBP,2,7,y\n', false],
])('whether %j has subtotals is %s', async (text, hasSubtotals) => {
  expect((await read(text)).warnings.join().includes('subtotals')).toBe(hasSubtotals)
})
