import type * as bytewriter from 'hyparquet-writer/src/bytewriter.js'
import type * as datapage from 'hyparquet-writer/src/datapage.js'
import type * as metadata from 'hyparquet-writer/src/metadata.js'
import type * as unconvert from 'hyparquet-writer/src/unconvert.js'

type Library = typeof bytewriter & typeof datapage & typeof metadata & typeof unconvert

/**
 * The parts of hyparquet-writer that write page headers and the footer, once `loadLibrary` has settled.
 * They are ES modules only, so a static import would become a `require` that fails in the CommonJS build.
 */
export let library: Library

export async function loadLibrary(): Promise<void> {
  if (library !== undefined) return
  const modules = await Promise.all([
    import('hyparquet-writer/src/bytewriter.js'),
    import('hyparquet-writer/src/datapage.js'),
    import('hyparquet-writer/src/metadata.js'),
    import('hyparquet-writer/src/unconvert.js'),
  ])
  library = Object.assign({}, ...modules) as Library
}
