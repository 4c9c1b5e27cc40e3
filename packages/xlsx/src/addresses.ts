/** Both count from 1. */
export interface Place {
  readonly row: number
  readonly column: number
}

/** The last column that an address of three letters can name. */
export const LAST_COLUMN = 18_278

/** The row and the column of an address such as `B7`. */
export function placeOf(address: string): Place {
  const [, letters = '', digits] = /^([A-Z]{1,3})([1-9]\d{0,6})$/.exec(address) ?? []
  if (digits === undefined) throw new Error(`a cell has the address ${JSON.stringify(address)}`)
  return { row: Number(digits), column: columnOf(letters) }
}

export function columnOf(letters: string): number {
  let column = 0
  for (let index = 0; index < letters.length; index++)
    column = column * 26 + letters.charCodeAt(index) - 64
  return column
}

export function addressOf({ row, column }: Place): string {
  let letters = ''
  for (let rest = column; rest > 0; rest = Math.floor((rest - 1) / 26))
    letters = String.fromCharCode(65 + ((rest - 1) % 26)) + letters
  return `${letters}${row}`
}
