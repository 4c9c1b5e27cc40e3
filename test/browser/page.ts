// Runs in Chromium. It aggregates a stream from the test's server in each host, and posts the rows back.
import { agg, aggregate, chain, run, select } from 'keyfold'
import { iterate } from 'keyfold/iter'
import { toOperator } from 'keyfold/rxjs'
import { toTransformStream } from 'keyfold/web'
import { from, lastValueFrom, toArray } from 'rxjs'

const step = chain(
  aggregate({ by: 'page.path', window: { time: 't', size: '1s' }, fields: { ms: agg.sum('ms') } }),
  select(['path', 'ms']),
)

function parseLines() {
  let rest = ''
  return new TransformStream<string, unknown>({
    transform(text, records) {
      const lines = (rest + text).split('\n')
      rest = lines.pop()!
      for (const line of lines) records.enqueue(JSON.parse(line))
    },
  })
}

function canGenerateCode() {
  try {
    return new Function('return true')()
  } catch {
    return false
  }
}

const response = await fetch('/events')
const [live, copy] = response
  .body!.pipeThrough(new TextDecoderStream())
  .pipeThrough(parseLines())
  .tee()

const web = []
for await (const row of live.pipeThrough(toTransformStream(step))) {
  // The server holds the rest of the stream back until it hears of a row.
  if (web.push(row) === 1) await fetch('/first-row')
}
const records = await Array.fromAsync(iterate(copy, chain()))
const rows = {
  web,
  core: run(records, step),
  iter: await Array.fromAsync(iterate(records, step)),
  rxjs: await lastValueFrom(from(records).pipe(toOperator(step), toArray())),
}
await fetch('/result', {
  method: 'POST',
  body: JSON.stringify({ rows, codegen: canGenerateCode() }),
})
