/** An entry apart from the internal one, so that file formats load no spilling code. It is no public API. */
export { BlockFile } from './spill/block-file.js'
