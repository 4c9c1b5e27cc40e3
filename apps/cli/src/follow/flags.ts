import type { FileOptions } from '@keyfold/formats'

/** The flags of `keyfold follow`, as commander gives them. */
export interface FollowFlags extends Pick<FileOptions, 'encoding' | 'maxRecordSize' | 'maxDepth'> {
  readonly output?: string
  readonly state?: string
  readonly rejects?: string
  readonly redis?: string
  readonly stream?: string[]
  readonly toStream?: string
  readonly name?: string
  readonly rejectsStream?: string
  readonly upgrade?: boolean
  readonly untilIdle?: string
  readonly commitInterval?: string
  readonly stats?: boolean
}
