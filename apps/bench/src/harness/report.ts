/** Prints a Markdown table, as docs/ has them. */
export function printTable(
  title: string,
  header: readonly string[],
  rows: readonly (readonly string[])[],
): void {
  const lines = [header, header.map(() => '---'), ...rows].map(
    (cells) => `| ${cells.join(' | ')} |`,
  )
  console.log(`\n### ${title}\n\n${lines.join('\n')}`)
}

/** Prints the times of a race, each as a ratio to the first. */
export function printRace(title: string, times: Record<string, number>): void {
  const [[base, baseTime]] = Object.entries(times) as [[string, number]]
  const rows = Object.entries(times).map(([name, time]) => [
    name,
    milliseconds(time),
    ratio(time, baseTime),
  ])
  printTable(title, ['', 'Time', `÷ ${base}`], rows)
}

export function milliseconds(time: number): string {
  return `${Math.round(time).toLocaleString('en')} ms`
}

export function megabytes(bytes: number): string {
  return `${Math.round(bytes / 1e6).toLocaleString('en')} MB`
}

export function ratio(value: number, base: number): string {
  return (value / base).toFixed(value / base < 10 ? 2 : 0)
}
