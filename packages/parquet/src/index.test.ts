import { spawn } from 'node:child_process'
import { expect, test } from 'vitest'
import { ending } from '../../../test/command.js'
import { root, scratchFolder } from '../../../test/files.js'

const { file } = scratchFolder()

test('it works under require, on a Node that cannot require an ES module', async () => {
  const program = `
    const { readBatches, writeRecords } = require('keyfold/formats')
    const plugins = [require('keyfold/parquet').parquet]
    const path = process.argv[1]
    require('node:stream/promises')
      .pipeline([{ n: 1 }], writeRecords(path, { plugins }))
      .then(() => readBatches(path, { plugins }).next())
      .then(({ value }) => console.log(value))`
  const flags = process.features.require_module ? ['--no-experimental-require-module'] : []
  const child = spawn(process.execPath, [...flags, '-e', program, file('n.parquet')], { cwd: root })
  expect(await ending(child)).toMatchObject({ stdout: '[ { n: 1 } ]\n', stderr: '' })
})
