// Runs one side of a contest once, and prints how far it raised the peak above that of its input.
import { CONTESTS, makeReadings } from '../harness/contests.js'
import { peakResident } from '../harness/peak.js'

const [name = '', side, count] = process.argv.slice(2)
const readings = makeReadings(Number(count))
const before = peakResident()
await CONTESTS[name]![side === 'ours' ? 'ours' : 'theirs'](readings)
console.log(peakResident() - before)
