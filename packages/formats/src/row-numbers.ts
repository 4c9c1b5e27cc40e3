/** A plugin may have loaded another copy of this module, so the symbol is a shared one. */
const ROW_NUMBERS = /* @__PURE__ */ Symbol.for('keyfold.rowNumbers')

/** Notes, in a hidden property of a plugin's batch, which row of the sheet each record came from. */
export function withRowNumbers(records: unknown[], numbers: number[]): unknown[] {
  return Object.defineProperty(records, ROW_NUMBERS, { value: numbers })
}

export function rowNumbersOf(records: unknown[]): number[] | undefined {
  const numbers = (records as { [ROW_NUMBERS]?: number[] })[ROW_NUMBERS]
  // The plugin may have added or removed records since.
  return numbers?.length === records.length ? numbers : undefined
}
