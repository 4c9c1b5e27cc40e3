import type { Doubt, Watcher } from '@keyfold/core/internal'
import { generate } from '../generate.js'
import { interpret } from '../interpret.js'
import { shortened } from '../syntax/mistake.js'
import type { Part } from '../syntax/part.js'
import type { Evaluate } from '../tree.js'

/** What one record shows. `fine` ends the search, and `undefined` is no evidence either way. */
export type Verdict = 'fine' | 'suspect' | undefined

/** Looks for one mistake, in the values that one or two parts of an expression have. */
export interface Probe {
  readonly parts: readonly [] | readonly [Part] | readonly [Part, Part]
  /**
   * With `one`, a suspect record proves the mistake, and after the first records a sample will do.
   * With `all`, any later record may show that all is fine, so each has to be seen.
   */
  readonly needs: 'one' | 'all'
  judge(a: unknown, b: unknown): Verdict
  /** The warning, given the values of the first suspect record. */
  explain(a: unknown, b: unknown): Doubt
}

/** `comparison` is for a test that never or always holds, and `value` for any other wrong result. */
export function doubtAbout(part: Part, what: 'comparison' | 'value', problem: string): Doubt {
  const text = `in ${shortened(part.text)}: ${problem}`
  return { code: `misleading-${what}`, text, isLikely: true }
}

/** The probe for a doubt that the expression alone raises. */
export function known(doubt: Doubt): Probe {
  return { parts: [], needs: 'one', judge: () => 'suspect', explain: () => doubt }
}

/** This many records are all looked at, without the cost of generating code for it. */
const FIRST_RECORDS = 60

/** All runs of an expression share them. */
const plainReaders = new WeakMap<Probe, readonly Evaluate[]>()
const fastReaders = new WeakMap<Probe, readonly Evaluate[]>()

function readersOf(probe: Probe, isFast: boolean): readonly Evaluate[] {
  const readers = isFast ? fastReaders : plainReaders
  if (!readers.has(probe)) {
    const made = probe.parts.map(({ tree }) => {
      const plain = interpret(tree)
      return (isFast ? generate(tree, plain) : undefined) ?? plain
    })
    readers.set(probe, made)
  }
  return readers.get(probe)!
}

interface Findings {
  isFine: boolean
  doubt?: Doubt
}

/** Runs a probe beside the expression, so that the expression itself is no slower for it. */
export class ProbeWatcher implements Watcher {
  private readonly findings: Findings = { isFine: false }
  private readers: readonly Evaluate[]
  private records = 0
  private failures = 0

  constructor(private readonly probe: Probe) {
    this.readers = readersOf(probe, false)
  }

  get isSampling(): boolean {
    return this.probe.needs === 'one' && this.records >= FIRST_RECORDS
  }

  see(record: unknown): boolean {
    const { probe, findings } = this
    if (this.records++ === FIRST_RECORDS) this.readers = readersOf(probe, true)
    try {
      const a = this.readers[0]?.(record)
      const b = this.readers[1]?.(record)
      const verdict = probe.judge(a, b)
      if (verdict === 'suspect') findings.doubt ??= probe.explain(a, b)
      else if (verdict === 'fine') findings.isFine = true
    } catch {
      // A test may keep this part from such records. An error for each would slow the run.
      if (++this.failures > FIRST_RECORDS) findings.isFine = true
    }
    return !findings.isFine && (probe.needs === 'all' || findings.doubt === undefined)
  }

  doubt(): Doubt | undefined {
    const { isFine, doubt } = this.findings
    return isFine && this.probe.needs === 'all' ? undefined : doubt
  }

  save(): Findings {
    return { ...this.findings }
  }

  merge(saved: unknown): void {
    const later = saved as Findings
    this.findings.isFine ||= later.isFine
    this.findings.doubt ??= later.doubt
  }
}
