import { describe } from '../error/describe.js'
import { KeyfoldError } from '../error/keyfold-error.js'

/**
 * The segments of a JSON Pointer (RFC 6901). A pointer does not say whether `0` is an index or a
 * name, so all are names; a name like `'0'` reaches into an existing array as well.
 *
 * @example
 * get(document, fromPointer('/paths/~1users/get'))
 */
export function fromPointer(pointer: string): string[] {
  if (typeof pointer !== 'string' || /^[^/]|~(?![01])/.test(pointer)) {
    const reason = `${describe(pointer)} is not a JSON Pointer: one starts with "/", and has "~" only in "~0" and "~1"`
    throw new KeyfoldError('bad-path', reason)
  }
  return pointer
    .split('/')
    .slice(1)
    .map((name) => name.replaceAll('~1', '/').replaceAll('~0', '~'))
}
