// Loaded into a measured process, to write its peak resident bytes to descriptor 3 as it exits.
import { writeSync } from 'node:fs'
import { isMainThread } from 'node:worker_threads'
import { peakResident } from '../harness/peak.js'

if (isMainThread) process.on('exit', () => writeSync(3, String(peakResident())))
