import type { FormatPlugin } from '@keyfold/formats/plugin'
import { parquet } from '@keyfold/parquet'
import { xlsx } from '@keyfold/xlsx'

/** The formats that every job, thread and worker knows. Each loads its library when a file needs it. */
export const BUILT_IN_PLUGINS: readonly FormatPlugin[] = [parquet, xlsx]
