import type * as codecs from 'hyparquet-compressors'
import type * as column from 'hyparquet/src/column.js'
import type * as convert from 'hyparquet/src/convert.js'
import type * as delta from 'hyparquet/src/delta.js'
import type * as encoding from 'hyparquet/src/encoding.js'
import type * as metadata from 'hyparquet/src/metadata.js'
import type * as plain from 'hyparquet/src/plain.js'
import type * as snappy from 'hyparquet/src/snappy.js'
import type * as thrift from 'hyparquet/src/thrift.js'

type Library = typeof codecs &
  typeof column &
  typeof convert &
  typeof delta &
  typeof encoding &
  typeof metadata &
  typeof plain &
  typeof snappy &
  typeof thrift

/**
 * The decoders of hyparquet, once `loadLibrary` has settled. They are ES modules only, so a static
 * import would become a `require` that fails in the CommonJS build.
 */
export let library: Library

export async function loadLibrary(): Promise<void> {
  if (library !== undefined) return
  const modules = await Promise.all([
    import('hyparquet-compressors'),
    import('hyparquet/src/column.js'),
    import('hyparquet/src/convert.js'),
    import('hyparquet/src/delta.js'),
    import('hyparquet/src/encoding.js'),
    import('hyparquet/src/metadata.js'),
    import('hyparquet/src/plain.js'),
    import('hyparquet/src/snappy.js'),
    import('hyparquet/src/thrift.js'),
  ])
  library = Object.assign({}, ...modules) as Library
}
