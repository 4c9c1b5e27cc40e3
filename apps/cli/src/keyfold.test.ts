import { once } from 'node:events'
import { mkdirSync, readdirSync, readFileSync } from 'node:fs'
import { pathToFileURL } from 'node:url'
import { describe, expect, test } from 'vitest'
import { ending, keyfold, parseLines, start, until } from '../../../test/command.js'
import { root, scratchFolder } from '../../../test/files.js'
import manifest from '../package.json' with { type: 'json' }

const { folder, file } = scratchFolder()
const call = (args: string[], input?: string) => keyfold(args, { cwd: folder, input })

file('sales.csv', 'site,yr,v\nA,2031,5\nA,2030,3\nB,2030,4\n')
file(
  'posts.ndjson',
  '{"id":1,"tags":["a","b"],"by":{"name":"Ann"}}\n{"id":2,"tags":["a"],"by":null}\n',
)

test.concurrent.each([
  ['convert posts.ndjson --to tsv --columns id,by.name', 'id\tby.name\n1\tAnn\n2\t\n'],
  ['group --by site --value v sales.csv', '{"site":"A","items":[5,3]}\n{"site":"B","items":[4]}\n'],
  [
    'regroup --from-list tags --by tags --value id posts.ndjson',
    '{"tags":"a","items":[1,2]}\n{"tags":"b","items":[1]}\n',
  ],
  [
    'aggregate --field n=count --field p=quantile:{"of":"v","p":1} sales.csv sales.csv',
    '{"n":6,"p":5}\n',
  ],
  ['pivot --by site --column yr --value v sales.csv --to csv', 'site,2031,2030\nA,5,3\nB,,4\n'],
  [
    'pivot --by yr --column site --value v --aggregator count sales.csv --to json',
    '[\n{"yr":2031,"A":1,"B":null},\n{"yr":2030,"A":1,"B":1}\n]\n',
  ],
  ['paths --find ann posts.ndjson', '{"record":1,"path":"by.name","value":"Ann"}\n'],
  ['--version', `${manifest.version}\n`],
])('keyfold %s', async (line, stdout) => {
  expect(await call(line.split(' '))).toMatchObject({ stdout, code: 0 })
})

test('paths lists types, fill rate and an example', async () => {
  const rows = parseLines((await call(['paths', 'posts.ndjson'])).stdout)
  expect(rows.slice(2)).toEqual([
    { path: 'tags[*]', types: 'string', fill: 1, example: 'a' },
    { path: 'by', types: 'object | null', fill: 0.5, example: null },
    { path: 'by.name', types: 'string', fill: 0.5, example: 'Ann' },
  ])
})

describe.concurrent('pipelines', () => {
  test('a lookup table is a file beside the pipeline', async () => {
    mkdirSync(file('job'))
    file('job/sites.csv', 'code,name\nB,Bergen\n')
    file(
      'job/p.yaml',
      '- lookup: {from: sites.csv, key: code, on: site, value: name, as: name, missing: drop}\n- deepGet: name\n',
    )
    expect((await call(['run', 'job/p.yaml', 'sales.csv'])).stdout).toBe('"Bergen"\n')
  })

  test('a module brings functions', async () => {
    file(
      'p.mjs',
      `import { mapEach } from '${pathToFileURL(`${root}dist/esm/core.js`).href}'\nexport default [{ limit: 2 }, mapEach((row) => row.v * 2)]`,
    )
    expect((await call(['run', 'p.mjs', 'sales.csv'])).stdout).toBe('10\n6\n')
  })

  test.each([
    [
      'a.yaml',
      '- limit: 1\n- group:\n    by: a\n    valu: b\n',
      'a.yaml, line 4, group: unknown option "valu"; did you mean "value"?',
    ],
    ['b.json', '[\n  {"limit": 1},\n  {"grup": {}}\n]', 'b.json, line 3: unknown step "grup"'],
    ['c.yaml', '- limit: 1\n- where: {a: 1\n', 'c.yaml, line 3: '],
  ])('an error in %s gives its line', async (name, content, message) => {
    file(name, content)
    expect(await call(['run', name, 'sales.csv'])).toMatchObject({
      code: 2,
      stdout: '',
      stderr: expect.stringContaining(message),
    })
  })
})

test.concurrent.each([
  ['convert absent.csv', 'absent.csv: cannot read it'],
  ['convert sales.csv -o absent/out.csv', 'cannot write it'],
  ['convert sales.csv --memory lots', 'a size such as'],
  ['convert sales.csv --to xml', 'Allowed choices'],
  ['aggregate --field sum sales.csv', 'NAME=AGGREGATOR'],
  ['group sales.csv', "'--by <path>' not specified"],
  ['get a[ sales.csv', 'at position 3'],
  ['convert --reddis=redis://:secret@localhost', 'redis://***@localhost'],
  ['agregate', 'Did you mean aggregate'],
])('keyfold %s is a wrong call', async (line, message) => {
  expect(await call(line.split(' '))).toMatchObject({
    code: 2,
    stdout: '',
    stderr: expect.stringContaining(message),
  })
})

describe('bad data', () => {
  file('bad.ndjson', '{"v":1}\n{"v":\n\n{"v":"x","id":7}\n{"v":3}\n')
  const sum = ['aggregate', '--field', 'v=sum:v', 'bad.ndjson']

  test('fails with one line that names the file and the line', async () => {
    expect(await call(sum)).toMatchObject({
      code: 1,
      stdout: '',
      stderr: expect.stringMatching(/^error: bad.ndjson, line 2: .*\n$/),
    })
  })

  test('is collected with --rejects', async () => {
    const result = await call([...sum, '--rejects', 'rejects.ndjson'])
    expect(result).toMatchObject({
      code: 0,
      stdout: '{"v":4}\n',
      stderr: expect.stringContaining('2 rejected'),
    })
    expect(parseLines(readFileSync(file('rejects.ndjson'), 'utf8'))).toMatchObject([
      { file: 'bad.ndjson', line: 2, code: 'malformed', text: '{"v":' },
      {
        file: 'bad.ndjson',
        line: 4,
        recordNumber: 2,
        step: 'aggregate',
        path: 'v',
        record: { v: 'x', id: 7 },
      },
    ])
  })
})

test.concurrent.each([
  ['originstate', 'Origin State'],
  ['name', 'by.name'],
])('the path %s, which matches nothing, gets a suggestion', async (path, meant) => {
  const { stderr, code } = await call(
    ['aggregate', '--by', path],
    '{"Origin State":1,"by":{"name":2}}\n'.repeat(500),
  )
  expect([stderr, code]).toEqual([
    `warning: aggregate: the path "${path}" matched nothing in any record; did you mean "${meant}"?\n`,
    0,
  ])
})

test('Ctrl-C leaves the old output whole, and nothing beside it', async () => {
  mkdirSync(file('out'))
  const path = file('out/kept.ndjson', 'old')
  const child = start(['convert', '-o', path])
  child.stdin.write('{"a":1}\n')
  await until(() =>
    readdirSync(file('out')).some(
      (name) => name.endsWith('.tmp') && readFileSync(file(`out/${name}`)).length > 0,
    ),
  )
  child.kill('SIGINT')
  expect(await ending(child)).toMatchObject({ signal: 'SIGINT', stderr: '' })
  expect([readdirSync(file('out')), readFileSync(path, 'utf8')]).toEqual([['kept.ndjson'], 'old'])
})

test('it leaves quietly when its reader does', async () => {
  const child = start(['convert', file('long.ndjson', '{"a":1}\n'.repeat(200_000))])
  let stderr = ''
  child.stderr.on('data', (chunk) => (stderr += chunk))
  child.stdout.once('data', () => child.stdout.destroy())
  expect([(await once(child, 'close'))[0], stderr]).toEqual([0, ''])
})

test('help leaves quietly too', async () => {
  const child = start(['--help'])
  child.stdout.destroy()
  expect(await once(child, 'exit')).toEqual([0, null])
})

test('limit ends it while its input is still open', async () => {
  const child = start(['run', '[{limit: 1}]'])
  child.stdin.write('{"a":1}\n')
  expect(await ending(child)).toMatchObject({ stdout: '{"a":1}\n', code: 0 })
})

test('it runs where code generation is forbidden', async () => {
  const { stdout } = await keyfold(['aggregate', '--by', 'site', file('sales.csv')], {
    nodeFlags: ['--disallow-code-generation-from-strings'],
  })
  expect(stdout).toBe('{"site":"A","count":2}\n{"site":"B","count":1}\n')
})

describe.concurrent('values that would not match in silence', () => {
  file('east.csv', 'zip,city\n10001,NYC\n00501,Holtsville\n')
  file('west.csv', 'zip,ok\n10001,true\n')
  const lookUp = '[{lookup: {from: east.csv, key: zip, on: zip, value: city, as: city}}]'

  test('text that is compared with a boolean gets a warning', async () => {
    expect((await call(['run', '{where: {ok: true}}', 'west.csv'])).stderr).toContain(
      'where: the path "ok" holds text, but is compared with booleans',
    )
  })

  test('--no-infer reaches lookup tables, and --rejects may not replace one', async () => {
    const own = '{lookup: {from: west.csv, key: zip, on: zip, value: ok, as: found}}'
    expect((await call(['run', own, 'west.csv', '--no-infer'])).stdout).toContain('"found":"true"')
    expect(await call(['run', lookUp, 'west.csv', '--rejects', 'east.csv'])).toMatchObject({
      code: 2,
    })
  })
})
