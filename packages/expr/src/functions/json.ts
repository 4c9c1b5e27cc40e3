import {
  isList,
  isObject,
  isPlainObject,
  MAX_DEPTH,
  parseJson,
  toJsonText,
} from '@keyfold/core/internal'
import { checkLength, checkRoom, SHORT_TEXT } from '../room.js'

export function fromJson(json: string): unknown {
  if (json.length > SHORT_TEXT) checkRoom(0, countItems(json))
  return parseJson(json, MAX_DEPTH)
}

/** About how many items the text comes to. A number takes far less memory than a list or an object. */
function countItems(json: string): number {
  let count = 0
  for (let position = 0; position < json.length; position++) {
    const character = json[position]
    if (character === ',') count += 0.25
    else if (character === '[' || character === '{') count++
  }
  return count
}

export function toJson(value: unknown): string {
  checkLeastLength(value)
  const json = toJsonText(value)
  checkLength(json.length)
  return json
}

/** A list can hold one long text many times over, and must be refused before that is written out. */
function checkLeastLength(root: unknown): void {
  let length = 0
  function measure(value: unknown, depth: number): void {
    length += typeof value === 'string' ? value.length + 2 : 1
    if (length > SHORT_TEXT) checkLength(length)
    if (!isObject(value)) return
    // Writing it says what is wrong with a value that is cyclic, or too deep.
    if (depth > MAX_DEPTH) toJsonText(root)
    if (isList(value)) for (const item of value) measure(item, depth + 1)
    else if (isPlainObject(value)) for (const name in value) measure(value[name], depth + 1)
  }
  measure(root, 0)
}
