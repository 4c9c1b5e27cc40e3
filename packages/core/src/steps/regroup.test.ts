import { expect, test } from 'vitest'
import { cyclic, outcome, range } from '../../../../test/support.js'
import { chain, explode, group, regroup } from '../index.js'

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
