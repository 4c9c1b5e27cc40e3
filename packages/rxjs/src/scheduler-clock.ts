import type { Clock } from '@keyfold/core'
import { asyncScheduler, type SchedulerLike } from 'rxjs'

export function clockOf(scheduler: SchedulerLike = asyncScheduler): Clock {
  return {
    now: () => scheduler.now(),
    schedule(callback, delay) {
      const action = scheduler.schedule(callback, delay)
      return () => action.unsubscribe()
    },
  }
}
