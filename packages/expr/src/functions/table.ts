import { DATES } from './dates.js'
import { KINDS } from './kinds.js'
import { LISTS } from './lists.js'
import { NUMBERS } from './numbers.js'
import type { Signature } from './signature.js'
import { TEXTS } from './text.js'

/** All that an expression can call. */
export const FUNCTIONS: ReadonlyMap<string, Signature> = new Map(
  Object.entries({ ...NUMBERS, ...TEXTS, ...LISTS, ...KINDS, ...DATES }),
)
