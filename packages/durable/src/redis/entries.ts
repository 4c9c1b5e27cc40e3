import { isUtf8 } from 'node:buffer'
import { KeyfoldError } from '@keyfold/core'
import { describe, locate, MAX_DEPTH, parseJson, recordOf } from '@keyfold/core/internal'

/** The record in an entry's names and values, or the reject if there is none. */
export function recordOfEntry(fields: readonly Buffer[]): unknown {
  const texts = fields.map(String)
  const isJson = texts.length === 2 && texts[0] === 'data'
  try {
    if (!fields.every(isUtf8)) throw new KeyfoldError('malformed', 'it is not valid UTF-8')
    return isJson ? parseJson(texts[1]!, MAX_DEPTH) : recordOfFields(texts)
  } catch (error) {
    return locate(error, { record: isJson ? texts[1] : JSON.stringify(texts) })
  }
}

function recordOfFields(texts: readonly string[]): unknown {
  const fields = new Map<string, string>()
  for (let index = 0; index < texts.length; index += 2) {
    const name = texts[index]!
    if (fields.has(name)) {
      throw new KeyfoldError('malformed', `it has the field ${describe(name)} twice`)
    }
    fields.set(name, texts[index + 1]!)
  }
  return recordOf(fields)
}

/** An entry's id, such as `1700000000000-3`, as one number that sorts as ids do. */
export function rankOf(id: string): bigint {
  const [time, sequence] = id.split('-')
  return (BigInt(time!) << 64n) + BigInt(sequence!)
}
