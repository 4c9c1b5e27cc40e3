/** From bytes to text: settle an input's encoding once, and then decode any part of it. */
export { createDecoder } from './create-decoder.js'
export { canEnterAtLines } from './encoding-names.js'
export { decodeFile, settleEncoding } from './encoding.js'
