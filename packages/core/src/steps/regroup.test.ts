import { expect, test } from 'vitest'
import { cyclic, outcome, range } from '../../../../test/support.js'
import { chain, explode, group, regroup, run, type Snapshot, type Step } from '../index.js'

const posts = range(1000).map((id) => ({
  id,
  title: `post ${id}`,
  'by.name': `author ${id % 7}`,
  tags: range(id % 4).map((n) => ({ name: `tag ${(id + n) % 9}` })),
}))

test('a long run gives the groups of explode and group', () => {
  for (const value of ['id', 'by.name', 'tags', undefined]) {
    const options = { by: 'tags.name', value } as never
    expect(outcome(posts, regroup({ from: 'tags', ...(options as { by: never }) }))).toStrictEqual(
      outcome(posts, chain(explode<any, 'tags'>('tags'), group(options))),
    )
  }
})

test('a late reject shows the whole record, with its item', () => {
  const [post, tag] = [posts[1]!, { name: cyclic() }]
  const step = regroup<any, 'tags.name', 'tags'>({ from: 'tags', by: 'tags.name', value: 'id' })
  const { rejects } = outcome([...posts, { ...post, tags: [tag] }], step)
  expect(rejects.map(({ record }) => record)).toStrictEqual([{ ...post, tags: tag }])
})

test('a step that has run before still suggests a field that it does not read', () => {
  const step = regroup<any, 'tags.name', 'tags'>({ from: 'tags', by: 'tags.name', value: 'titel' })
  outcome(posts, step)
  expect(outcome(posts, step).warnings).toEqual([expect.stringContaining('did you mean "title"')])
})

test('a late record is grouped or rejected as it is by explode and group, however it holds its fields', () => {
  const post = posts[3]!
  const fail = (): never => {
    throw new Error('no value')
  }
  const { id, ...withoutId } = post
  const odd = [
    Object.defineProperty({ ...post }, 'title', { get: fail, enumerable: true }),
    Object.defineProperty({ ...post, tags: [] }, 'title', { get: fail, enumerable: true }),
    Object.defineProperty({ ...post }, 'id', { enumerable: false }),
    Object.defineProperty({ ...post }, 'tags', { enumerable: false }),
    Object.assign(Object.create({ id }), withoutId),
    Object.assign(Object.create(null), post),
    new Map(Object.entries(post)),
    withoutId,
    { ...post, tags: { name: 'alone' } },
    { ...post, tags: [undefined, null, 1] },
    { ...post, tags: [{}], 'tags.name': 'flat' },
    { ...post, constructor: 'own' },
    null,
  ]
  const seen = (step: Step<any>) => {
    const { rows, rejects } = outcome([...posts, ...odd], step)
    return { rows, rejects: rejects.map(({ recordNumber, reason }) => [recordNumber, reason]) }
  }
  for (const value of ['id', 'constructor']) {
    const options = { by: 'tags.name', value } as never
    const plain = seen(chain(explode<any, 'tags'>('tags'), group(options)))
    expect(plain.rejects).toEqual([[1001, 'no value']])
    expect(seen(regroup({ from: 'tags', ...(options as { by: never }) }))).toStrictEqual(plain)
  }
})

test('after a snapshot between the items of one record, a reject still shows the whole record', () => {
  const upperName = Object.assign((row: any): string => row.tags.name.toUpperCase(), {
    '~reads': ['tags.name'],
  })
  const step = regroup({ from: 'tags', by: { name: upperName }, value: 'id' } as never) as Step<any>
  const last = { ...posts[1]!, tags: [{ name: 1 }, { name: 2 }] }
  let takeSnapshot: () => Snapshot
  let resume: Snapshot | undefined
  run([...posts, last], step, {
    onStart: ({ snapshot }) => (takeSnapshot = snapshot),
    onReject: () => (resume ??= takeSnapshot()),
  })
  const rejected: unknown[] = []
  run([], step, { resume, onReject: (_, record) => rejected.push(record) })
  expect(rejected).toStrictEqual([{ ...last, tags: { name: 2 } }])
})
