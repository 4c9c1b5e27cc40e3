/** Empties a list that is filled again and again. A short one keeps its room, which a length of 0 would free. */
export function empty(list: unknown[]): void {
  if (list.length > 16) list.length = 0
  while (list.length > 0) list.pop()
}
