import { gzipSync } from 'node:zlib'
import iconv from 'iconv-lite'
import { describe, expect, test } from 'vitest'
import { read } from '../../../../test/reading.js'

const tableOf = (words: string) => `id;word\n${words.replace(/([^,]+),?/g, '1;$1\n')}`
const recordsOf = (words: string) => words.split(',').map((word) => ({ id: 1, word }))

describe('encodings', () => {
  test.each([
    ['windows-1252', 'Köln'],
    ['windows-1252', 'São Paulo,Genève,Málaga,Zürich,Århus,ação,€5,“x”'],
    ['windows-1252', 'Þórður,Ísafjörður,Höfn,Sauðárkrókur'],
    ['windows-1252', 'Jyväskylä,Hämeenlinna,Seinäjoki,pää,määrä,25°C,m²,µg'],
    ['windows-1250', 'Łódź,Kraków,Gdańsk,Wrocław,Poznań,Białystok,Częstochowa'],
    ['windows-1251', 'Москва'],
    ['windows-1251', 'город,Москва,Казань,Самара'],
    ['windows-1251', 'Имя,Иванов Иван,Петров Пётр,Сидорова Анна,Новосибирск,Екатеринбург'],
    ['windows-1251', 'Київ,Львів,Одеса,Харків'],
    ['koi8-r', 'Имя,Иванов Иван,Петров Пётр,Сидорова Анна,Новосибирск,Екатеринбург'],
    ['ibm866', 'Имя,Иванов Иван,Петров Пётр,Сидорова Анна,Новосибирск,Екатеринбург'],
    ['windows-1256', 'القاهرة,الرياض,بغداد,دمشق,الدار البيضاء'],
    ['shift_jis', '名前,東京,大阪,京都'],
    ['shift_jis', '都道府県,北海道,青森県,さいたま市,データ,山田太郎,ﾃｽﾄ,ポ表'],
    ['euc-jp', '都道府県,北海道,青森県,さいたま市,データ,山田太郎'],
    ['euc-kr', '이름,서울특별시,부산광역시,김철수,똠방각하,경기도,수원시'],
    ['gb18030', '姓名,北京市,上海市,张三,李四,中国人民,广东省,深圳市'],
    ['big5', '姓名,台北市,高雄市,新竹縣,陳大文,中華民國'],
  ])('%s is told by %s, and named in a warning', async (encoding, words) => {
    for (const size of [1, 1000]) {
      expect(await read(iconv.encode(tableOf(words), encoding), {}, size)).toEqual({
        records: recordsOf(words),
        bad: [],
        warnings: [expect.stringContaining(`was read as ${encoding};`)],
      })
    }
  })

  test.each([
    ['latin-1', 'Köln'],
    ['ISO_8859_15', '€uro'],
    ['utf-8-sig', 'Köln'],
    ['UTF_16LE', 'Köln'],
    ['cp932', '①東京'],
    ['CP949', '똠방각하'],
    ['cp850', 'Köln'],
    ['Win-1251', 'Москва'],
    ['mac_roman', 'Köln'],
  ])('the name %s is understood', async (encoding, word) => {
    const bytes = iconv.encode(
      tableOf(word),
      encoding.replace('-sig', '').replace('mac_roman', 'mac'),
    )
    expect(await read(bytes, { encoding })).toEqual({
      records: recordsOf(word),
      bad: [],
      warnings: [],
    })
  })

  test.each([
    ['utf-32le', true],
    ['utf-32be', true],
    ['utf-16le', false],
    ['utf-16be', false],
  ])('%s needs no option', async (encoding, addBOM) => {
    const bytes = iconv.encode('город,n\nМосква,1\n', encoding, { addBOM })
    expect((await read(bytes, {}, 3)).records).toEqual([{ город: 'Москва', n: 1 }])
  })

  test('after a sample of ASCII, UTF-8 and Windows-1252 are both read, in either order', async () => {
    const start = Buffer.from(`city\n${`${'x'.repeat(199)}\n`.repeat(5300)}`)
    const ends = [Buffer.from('Zürich\n'), Buffer.from('Genève\n', 'latin1')]
    for (const end of [ends, ends.toReversed()]) {
      const { records, warnings } = await read(Buffer.concat([start, ...end]))
      expect(
        records
          .slice(-2)
          .map(({ city }) => city)
          .sort(),
      ).toEqual(['Genève', 'Zürich'])
      expect(warnings).toEqual([expect.stringContaining('read as windows-1252')])
    }
  })

  test.each([
    [undefined, Buffer.from('a\né\ufffd\n'), 'é\ufffd'],
    ['shift_jis', iconv.encode('a\n東\n', 'shift_jis'), '東'],
    ['cp949', iconv.encode('a\n똠\n', 'cp949'), '똠'],
  ])('in %s, a byte that is no character makes a bad line', async (encoding, start, a) => {
    const { records, bad } = await read(
      Buffer.concat([start, Buffer.from('\xe9\nb\n', 'latin1')]),
      { encoding },
    )
    expect(records).toEqual([{ a }, { a: 'b' }])
    expect(bad).toMatchObject([{ line: 3, reason: expect.stringContaining('`encoding') }])
  })

  test('what is no text, and what is no encoding, is named', async () => {
    await expect(read('PK\x03\x04rest')).rejects.toThrow('zip archive or a workbook')
    await expect(read('a', { encoding: 'klingon' })).rejects.toThrow('an encoding such as')
  })
})

describe('gzip', () => {
  const [one, two] = ['{"n":1}\n', '{"n":2}\n'].map((text) => gzipSync(text)) as [Buffer, Buffer]

  test.each([0, 1, 512])('members are read across %i bytes of padding', async (length) => {
    const padding = Buffer.alloc(length)
    const bytes = Buffer.concat([one, padding, two, padding, one, padding])
    for (const size of [1, 7, one.length, one.length + length, 10_000])
      expect((await read(bytes, {}, size)).records).toEqual([{ n: 1 }, { n: 2 }, { n: 1 }])
  })

  test.each([
    ['is cut off', one.subarray(0, 20)],
    ['is cut off in a later member', Buffer.concat([one, Buffer.alloc(9), two.subarray(0, 20)])],
    ['has other bytes after its padding', Buffer.concat([one, Buffer.from('\0\0{"n":2}\n')])],
  ])('a file that %s is refused', (_, bytes) =>
    expect(read(bytes)).rejects.toThrow('gzip data is damaged or cut off'),
  )
})
