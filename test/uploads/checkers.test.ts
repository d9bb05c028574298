import { crc32, gzipSync } from 'node:zlib'
import { param as p } from 'fastify-param'
import { describe, expect, test } from 'vitest'

const check = async (checker, file) => {
  const { errors } = await p.new('v', 'file').withLabel('Photo').withCheckers(checker).parse({ v: file })
  return errors?.[0]
}

const PNG = Buffer.from(
  '89504e470d0a1a0a0000000d49484452000000010000000108060000001f15c4890000000a49444154',
  'hex',
)
const BINARY = Buffer.from([1, 2, 3, 0, 5, 6, 7, 8])
const OLD_OFFICE = Buffer.from('d0cf11e0a1b11ae10000', 'hex')
const ANY = 'application/octet-stream'

/** A zip archive of entries that are stored as they are. */
function zip(entries) {
  return Buffer.concat(
    Object.entries(entries).flatMap(([name, content]) => {
      const header = Buffer.alloc(30)
      header.write('PK\x03\x04\x14')
      header.writeUInt32LE(crc32(content), 14)
      header.writeUInt32LE(content.length, 18)
      header.writeUInt32LE(content.length, 22)
      header.writeUInt16LE(name.length, 26)
      return [header, Buffer.from(name), Buffer.from(content)]
    }),
  )
}

describe('fileTypeIsOneOf', () => {
  const WORD = 'application/vnd.openxmlformats-officedocument.wordprocessingml.document'
  const docx = zip({
    'word/media/image1.bin': 'x'.repeat(300_000),
    '[Content_Types].xml': `<Types><Override ContentType="${WORD}.main+xml"/></Types>`,
  })

  test.each([
    ['text/csv', 'r.csv', ANY, 'a,b'],
    ['text/csv', 'R.CSV', 'application/vnd.ms-excel', 'a,b'],
    ['text/csv', 'r.csv', '', 'a,b'],
    ['text/csv', 'r.csv', ANY, ''],
    ['text/csv', 'r.csv', 'text/csv', Buffer.from('BMW;M\xfcnchen;\x80\r\n', 'latin1')],
    ['text/csv', 'r.csv', ANY, Buffer.from('BMW;M\xfcnchen\r\n\x1a', 'latin1')],
    ['text/csv', 'r.csv', ANY, 'solid state,PAR1\n'],
    ['text/csv', 'r.csv', ANY, 'SQLite,3\n'],
    ['text/csv', 'r.csv', ANY, Buffer.from('\ufeffa,b', 'utf16le').swap16()],
    ['text/csv', 'r.csv', ANY, `${'a,b\n'.repeat(20)}c\0,d`],
    ['text/*', 'notes.md', ANY, '# a'],
    ['application/json', 'a.json', 'text/plain', '{}'],
    ['application/yaml', 'a.yml', 'application/x-yaml', 'a: 1'],
    ['application/toml', 'a.toml', ANY, 'a = 1'],
    ['application/xml', 'a.xml', 'text/xml', '<?xml version="1.0"?><a/>'],
    ['application/gpx+xml', 'a.gpx', ANY, '<?xml version="1.0"?><gpx/>'],
    ['image/svg+xml', 'a.svg', ANY, '<svg xmlns="x"/>'],
    ['application/vnd.ms-excel', 'a.xls', ANY, OLD_OFFICE],
    [WORD, 'a', ANY, docx],
  ])('%s takes %s, sent as "%s": %#', async (wanted, name, type, content) => {
    expect(await check(p.fileTypeIsOneOf(wanted), new File([content], name, { type }))).toBeUndefined()
  })

  test.each([
    ['text/csv', 'r.csv', ANY, PNG, 'image/png'],
    ['text/csv', 'r.csv', 'text/csv', gzipSync('a,b'), 'application/gzip'],
    ['text/csv', 'r.csv', ANY, '%PDF-1.4\n', 'application/pdf'],
    ['text/csv', 'r.xls', 'application/vnd.ms-excel', OLD_OFFICE, 'application/vnd.ms-excel'],
    ['text/csv', 'r.csv', ANY, BINARY, 'not recognized'],
    ['text/csv', 'r.txt', 'text/plain', 'a,b', '.csv'],
    ['image/png', 'a.png', 'image/png', 'text', 'text/plain'],
    ['application/pdf', 'a.pdf', ANY, 'text', 'text/plain'],
    ['image/*', 'r.csv', ANY, 'BMW;1', 'text/plain'],
    ['image/*', 'a.svg', ANY, '<svg xmlns="x"/>', 'image/svg+xml'],
    ['image/*', 'a', 'image/other+xml', '<svg xmlns="x"/>', 'image/svg+xml'],
    ['image/svg+xml', 'a.svg', ANY, '<html></html>', 'text/plain'],
  ])('%s refuses %s, sent as "%s", and says why: %#', async (wanted, name, type, content, cause) => {
    // Without a label, an error has the exact media types.
    const spec = p.new('v', 'file').withCheckers(p.fileTypeIsOneOf(wanted))
    const { errors } = await spec.parse({ v: new File([content], name, { type }) })
    expect(errors[0]).toMatchObject({
      code: 'fileTypeIsOneOf',
      message: expect.stringContaining(cause),
    })
  })
})

describe('fileSize', () => {
  const sized = (size) => new File([new Uint8Array(size)], 'a')

  test.each([
    [p.valueAtMost('5MB'), 5_000_000, 5_000_001, 'Photo must be no larger than 5 MB'],
    [p.valueAtMost(5 * 2 ** 20), 5 * 2 ** 20, 5 * 2 ** 20 + 1, 'Photo must be no larger than 5 MB'],
    ['1.5 kB', 1500, 1501, 'Photo must be no larger than 1.5 kB'],
    [1234, 1234, 1235, 'Photo must be no larger than 1,234 bytes'],
    [p.valueAtLeast('2KiB'), 2048, 2047, 'Photo must be no smaller than 2 KiB'],
    [p.valueLessThan('1kB'), 999, 1000, 'Photo must be smaller than 1 kB'],
    [p.valueAtLeast(10), 10, 9, 'Photo must be no smaller than 10 bytes'],
    [p.valueGreaterThan(0), 1, 0, 'Photo must not be an empty file'],
    [p.valueBetween('1kB', '2kB'), 1000, 2001, 'Photo must be between 1 kB and 2 kB in size'],
  ])('bound %# is exact, and is stated in plain units', async (bound, within, beyond, message) => {
    expect(await check(p.fileSize(bound), sized(within))).toBeUndefined()
    const error = await check(p.fileSize(bound), sized(beyond))
    expect([error.code, error.message.replace(/\s/g, ' ')]).toEqual(['fileSize', message])
  })

  test("the app's own words and code stay", async () => {
    const checker = p.fileSize(p.valueAtMost(1).withHelp('Too big').withCode('big'))
    expect(await check(checker, sized(2))).toMatchObject({ code: 'big', message: 'Too big' })
  })

  test.each(['5M', 'large', '-1'])('%s is no bound', (bound) => {
    expect(() => p.new('v', 'file').withCheckers(p.fileSize(bound))).toThrow(
      expect.objectContaining({ code: 'FST_PARAM_BAD_CHECKER' }),
    )
  })
})
