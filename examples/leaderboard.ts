// A league table in RxJS that stays right while scores change and old matches drop out.
// npx tsx examples/leaderboard.ts
//
// The results are OpenFootball's (public domain, https://github.com/openfootball/football.json), as the
// package vega-datasets ships them. They have only final scores, so the order of the goals is made up.
import { deepStrictEqual } from 'node:assert'
import { readFileSync } from 'node:fs'
import { agg, aggregate, chain, explode, input, live, run, select, top } from 'keyfold'
import { toOperator } from 'keyfold/rxjs'
import { from, last, tap } from 'rxjs'

interface Match {
  date: string
  division: string
  home_team: string
  away_team: string
  home_score: number
  away_score: number
  isExpired?: boolean
}

const file = new URL('../node_modules/vega-datasets/data/football.json', import.meta.url)
const matches = (JSON.parse(readFileSync(file, 'utf8')) as Match[])
  .filter(({ division }) => division === 'English Premier League')
  .sort((a, b) => a.date.localeCompare(b.date))

const YEAR = 365 * 86_400_000
const counted: Match[] = []

/** Each match is sent at 0-0, again after each goal, and a last time when it is a year old. */
function* feed(): Generator<Match> {
  for (const match of matches) {
    while (counted.length > 0 && Date.parse(match.date) - Date.parse(counted[0]!.date) > YEAR) {
      yield { ...counted.shift()!, isExpired: true }
    }
    counted.push(match)
    const score = { ...match, home_score: 0, away_score: 0 }
    yield score
    for (const side of ['home_score', 'away_score'] as const) {
      while (score[side] < match[side]) {
        score[side]++
        yield score
      }
    }
  }
}

function resultFor(team: string, lead: number): { team: string; lead: number; points: number } {
  return { team, lead, points: lead > 0 ? 3 : Number(lead === 0) }
}

// An ordinary pipeline, which knows nothing of updates.
const bestFive = chain(
  input<Match>(),
  select({
    result: (match) => [
      resultFor(match.home_team, match.home_score - match.away_score),
      resultFor(match.away_team, match.away_score - match.home_score),
    ],
  }),
  explode('result'),
  aggregate({
    by: 'result.team',
    fields: { played: agg.count(), points: agg.sum('result.points'), lead: agg.sum('result.lead') },
  }),
  top({ n: 5, order: [{ desc: 'points' }, { desc: 'lead' }] }),
)

let tables = 0

from(feed())
  .pipe(
    toOperator(
      live({
        key: ['date', 'home_team'],
        deleted: { isExpired: true },
        step: bestFive,
        emit: 'rows',
      }),
    ),
    // A page would draw each of these.
    tap(() => tables++),
    last(),
  )
  .subscribe((table) => {
    console.log(`After ${tables} changes, the best of the year up to ${matches.at(-1)!.date}:`)
    for (const { team, played, points } of table)
      console.log(`${team}: ${points} points from ${played}`)
    deepStrictEqual(table, run(counted, bestFive))
    console.log('A recount agrees.')
  })
