import { createDecoder } from './create-decoder.js'
import { standardName } from './encoding-names.js'

/** These are always tried, and this is their order where nothing else speaks for one. */
const USUAL = [
  'windows-1252',
  'windows-1251',
  'shift_jis',
  'euc-kr',
  'gb18030',
  'big5',
  'windows-1250',
  'koi8-r',
  'windows-1253',
  'ibm866',
  'windows-874',
]

const MOST_WORDS = 2000

/** What chardet gives to any encoding that it cannot rule out. */
const NO_CONFIDENCE = 10

/** With fewer words, one language can look like another by chance, unless chardet is this sure. */
const ENOUGH_WORDS = 6
const SURE = 75

/** Western alphabets, beyond ASCII. chardet does not know them all. */
const WESTERN = [
  'äöüßé',
  'åäöéü',
  'æøåé',
  'àâçéèêëîïôùûü',
  'áéíóúñüçàè',
  'áàâãçéêíóôõú',
  'àèéìòù',
  'áðéíóúýþæö',
]

/** What no text has: lost bytes and controls, a symbol inside a word, a capital after a small letter. */
const GARBLED =
  /[\p{C}ˇ˘˙˛˝\u2500-\u259f]|[\p{L}\p{M}][^\0-\x7f\p{L}\p{M}\p{P}\p{Z}´°-³®™\u3000-\uffef]\p{L}|\p{Ll}(?![A-Z])\p{Lu}|[\xa1-\u02ff\u2010-\u2122]{4}|^[\xa1-\u02ff\u2010-\u2122]{3}|[ƒѓˆ˜¦¨¯¸]|[\p{L}‚][‚„“”†‡‰‹›•]\p{L}|\p{L}‚|[ςךםןףץ]\p{L}|^\p{M}/u

/** Letters of scripts that do not share a word. Half-width kana are rare outside whole words. */
const MIXED =
  /[a-z][\p{sc=Cyrillic}\p{sc=Greek}\p{sc=Hebrew}\p{sc=Arabic}\p{sc=Thai}]|[\p{sc=Cyrillic}\p{sc=Greek}\p{sc=Hebrew}\p{sc=Arabic}\p{sc=Thai}][a-z]|[a-z]\p{sc=Han}[a-z]|\p{sc=Hangul}\p{sc=Han}|\p{sc=Han}[\p{sc=Hangul}｡-ﾟ]|[｡-ﾟ]\p{sc=Han}|[｡-､]/iu

/**
 * The likeliest encoding of bytes that are not UTF-8. chardet knows languages, but a table has few
 * words, so its ranking counts only among the encodings that garble the fewest.
 */
export async function guessLegacyEncoding(sample: Buffer): Promise<string> {
  const words = foreignWords(sample)
  const bytes = Buffer.from(` ${words.join(' ')} `, 'latin1')
  const { default: chardet } = await import('chardet')
  const confidence = new Map(USUAL.map((encoding) => [encoding, NO_CONFIDENCE]))
  for (const match of chardet.analyse(bytes)) {
    const encoding = standardName(match.name)
    if (encoding === undefined || /^(?:utf|iso-2022)/.test(encoding)) continue
    const trusted = words.length < ENOUGH_WORDS && match.confidence < SURE ? 0 : match.confidence
    confidence.set(encoding, Math.max(trusted, confidence.get(encoding) ?? 0))
  }
  // Most such files are Western, so another encoding has to be clearly better.
  const western = confidence.get('windows-1252')!
  const isWestern = words.length < ENOUGH_WORDS || hasWesternAlphabet(bytes)
  confidence.set('windows-1252', isWestern ? Infinity : western * 1.6)

  let best = { encoding: 'windows-1252', garbled: Infinity }
  const tolerance = words.length / 20
  for (const [encoding] of [...confidence].sort((a, b) => b[1] - a[1])) {
    const text = (await createDecoder(encoding, () => {}))(bytes, true)
    const garbled = text.split(' ').filter((word) => GARBLED.test(word) || MIXED.test(word)).length
    if (garbled < best.garbled - tolerance) best = { encoding, garbled }
  }
  return best.encoding
}

function hasWesternAlphabet(bytes: Buffer): boolean {
  const letters = bytes.toString('latin1').toLowerCase().match(/[ß-ÿ]/g) ?? []
  return WESTERN.some(
    (alphabet) =>
      letters.filter((letter) => alphabet.includes(letter)).length > letters.length * 0.95,
  )
}

/** The distinct words that have a byte above ASCII. No second byte of a character is below `@`. */
function foreignWords(sample: Buffer): string[] {
  const words = new Set<string>()
  for (const [word] of sample.toString('latin1').matchAll(/[@-\xff]{1,200}/g)) {
    if (/[\x80-\xff]/.test(word) && words.add(word).size === MOST_WORDS) break
  }
  return [...words]
}
