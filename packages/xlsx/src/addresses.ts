/** The row and the column of an address such as `B7`, both from 0. */
export function placeOf(address: string): { row: number; column: number } {
  const [, letters = '', digits] = /^([A-Z]{1,3})([1-9]\d{0,6})$/.exec(address) ?? []
  if (digits === undefined) throw new Error(`a cell has the address ${JSON.stringify(address)}`)
  let column = 0
  for (const letter of letters) column = column * 26 + letter.charCodeAt(0) - 64
  return { row: Number(digits) - 1, column: column - 1 }
}

/** The library makes every row up to the number that one claims. Excel's last is 1,048,576. */
export function checkRowNumbers(xml: string): void {
  for (const [, number] of xml.matchAll(/<(?:\w+:)?row(?=\s)[^<>]*?\sr\s*=\s*["']([^"'<]*)/g))
    if (!/^\d{1,7}$/.test(number!))
      throw new Error(`a row has the number ${JSON.stringify(number)}`)
}

function lettersOf(column: number): string {
  const last = String.fromCharCode(65 + (column % 26))
  return column < 26 ? last : lettersOf(Math.floor(column / 26) - 1) + last
}

/** Gives an address to each row and cell that only follows the one before. The library needs them. */
export function withAddresses(xml: string): string {
  if (!/<(?:\w+:)?(?:c|row)(?=[\s/>])(?![^<>]*\sr\s*=)/.test(xml)) return xml
  let row = 0
  let column = 0
  return xml.replace(/(<(?:\w+:)?(c|row))(?=[\s/>])([^<>]*)/g, (tag, start, name, rest: string) => {
    const given = /\sr\s*=\s*["'](\w+)/.exec(rest)?.[1]
    if (name === 'row') {
      row = given === undefined ? row + 1 : Number(given)
      column = -1
    } else column = given === undefined ? column + 1 : placeOf(given).column
    if (given !== undefined) return tag
    return `${start} r="${name === 'row' ? '' : lettersOf(column)}${row}"${rest}`
  })
}
