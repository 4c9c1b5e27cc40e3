/** Takes rows in batches. Each call must settle before the next. */
export interface RowWriter {
  write(rows: readonly unknown[]): Promise<void>
  end(): Promise<void>
  /** Gives up, and takes back what can be. */
  abort(): void
}
