import { from, map, merge, type Observable, type ObservableInput } from 'rxjs'

/**
 * Two sources as one, for `join`: each record as `{ left }` or `{ right }`, in the order in which
 * they come. It completes when both have, and fails when either does.
 *
 * @example
 * sides(orders$, payments$).pipe(toOperator(join({ on: { left: 'id', right: 'orderId' } })))
 */
export function sides<Left, Right>(
  left: ObservableInput<Left>,
  right: ObservableInput<Right>,
): Observable<{ left: Left } | { right: Right }> {
  return merge(
    from(left).pipe(map((record) => ({ left: record }))),
    from(right).pipe(map((record) => ({ right: record }))),
  )
}
