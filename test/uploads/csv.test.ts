import { param as p } from 'fastify-param'
import { checkRoutes } from 'fastify-param/testing'
import { expect, test } from 'vitest'
import { makeApp } from '../support/app.js'

const row = p.set(
  p.new('sku').withAliases('code'),
  p.new('price', p.types.decimal({ scale: 2 })).withLabel({ en: 'Unit price', de: 'Preis' }),
  p.new('note').optional(),
)
const prices = (options = {}, set = row) => p.new('prices', p.types.csv(set, options))

async function upload(spec, content, options = {}) {
  const form = new FormData()
  form.set('prices', new File([content], 'prices.csv'))
  const result = await spec.parse(form, options)
  return result.ok ? result.value : result.errors
}

const CLEAN = [
  { sku: 'tea', price: '4.50', note: 'a, "b";\nc' },
  { sku: 'café', price: '10.00' },
]
const NOTE = '"a, ""b"";\nc"'
const file = (separator, end = '\n') =>
  [
    ['sku', 'price', 'note'],
    ['tea', '4.5', NOTE],
    ['café', '10', ''],
  ]
    .map((cells) => cells.join(separator) + end)
    .join('')

test.each([
  ['commas', file(',')],
  ['semicolons and CRLF', file(';', '\r\n')],
  ['tabs and CR', file('\t', '\r')],
  ['no last line end', file(',').trimEnd()],
  ['a sep= line', `sep=|\r\n${file('|')}`],
  ['a byte-order mark', `\ufeff${file(',')}`],
  ['UTF-16', Buffer.from(`\ufeff${file('\t', '\r\n')}`, 'utf16le')],
  ['a title', `Price;;\n;;\n${file(';')}`],
  ['blank rows and columns', `,,,,\n,sku,,price,note,\n,tea,,4.5,${NOTE},\n,,,,,\n\n,café,,10,,\n,,,,,\n`],
  ['other names in another order', ` NOTE ,Preis,extra,Code\n${NOTE},4.5,x,tea\n,10,y,café\n`],
])('a file with %s gives the same rows', async (_, content) => {
  expect(await upload(prices(), content)).toEqual(CLEAN)
})

test.each([
  ['Windows-1252', Buffer.from(file(','), 'latin1'), 'encoding', /save the file as UTF-8/],
  ['a workbook', Buffer.from('PK\x03\x04\0\0'), 'type', /not be a workbook/],
  ['a missing column', 'sku\ntea', 'required', /header with “Unit price”/],
  ['no header', 'tea,4.5', 'required', /“sku” and “Unit price”/],
  ['a repeated column', 'sku,price,CODE\na,1,b', 'repeated', /“CODE” more than once/],
  ['an open quote', 'sku,price\na,1\n"b,2\nc,3', 'type', /line 3 has a quotation mark/],
  ['a comma in a value', 'sku,price\na,1,5', 'type', /line 2: there are more cells/],
  ['a rounded id', 'sku,price\n1.23E+15,1', 'type', /^sku \(prices, line 2\) .* spreadsheet has shortened/],
  ['a blank cell', 'sku,price\n,1', 'required', /^sku \(prices, line 2\)/],
  ['too many rows', 'sku,price\na,1\nb,1\nc,1', 'limit', /the limit is 2/],
  ['nothing', ' \n', 'required', /prices is required/],
])('a file with %s is refused with its cause', async (_, content, code, message) => {
  expect(await upload(prices({ maxRows: 2 }), content)).toMatchObject([
    { code, message: expect.stringMatching(message) },
  ])
})

test("an error has the row's position in its path, and the spreadsheet's line in its words", async () => {
  const content = `sep=;\nPrices\n\n${file(';')};;\nx;free\ntea;1`
  expect(await upload(prices(), content)).toMatchObject([
    {
      param: 'prices[2][price]',
      path: ['prices', 2, 'price'],
      message: expect.stringMatching(/^Unit price \(prices, line 7\)/),
    },
  ])
  expect(
    await upload(prices().withCheckers(p.listHasNoDuplicates('sku')), content.replace('free', '1')),
  ).toMatchObject([{ path: ['prices', 3, 'sku'], message: expect.stringContaining('line 8') }])
  expect(await upload(prices({}, row.strict()), 'sku,price,colour\na,1,red')).toMatchObject([
    { code: 'unknown' },
  ])
})

test("a localized set reads the caller's numbers, also in a file of one column", async () => {
  const args = p.set(prices({}, row.pick('price'))).localized()
  expect(await upload(args, 'Preis\n1.234,5\n2,5', { lang: 'de' })).toEqual({
    prices: [{ price: '1234.50' }, { price: '2.50' }],
  })
})

test('a row that spans the pieces in which a file is parsed stays whole', async () => {
  const rows = Array.from({ length: 300 }, (_, at) => ({
    sku: `s${at}`,
    price: '1.00',
    note: `"\n${'x'.repeat(at === 9 ? 70_000 : at * 3)}"`,
  }))
  const content = `sku,price,note\r\n${rows.map(({ sku, note }) => `${sku},1,"${note.replaceAll('"', '""')}"\r\n`).join('')}`
  expect(await upload(prices(), content)).toEqual(rows)
})

test('the rows of a large text body get rules and one lookup, while other work has its turns', async () => {
  const calls = []
  const product = p.lookupAll((skus) => {
    calls.push(skus.length)
    return new Map(skus.filter((sku) => sku !== 'gone').map((sku) => [sku, { sku }]))
  })
  const line = row
    .extend({ sku: p.new('sku').withCheckers(product) })
    .withRules(p.newRule(({ price }) => price !== '0.00'))
  const app = await makeApp()
  const args = p.set(prices({ maxRows: 20_000 }, line).from('body'))
  app.post('/', { schema: { args } }, ({ args }) => [args.prices.length, args.prices.at(-1)])
  const post = async (last) => {
    const payload = `sku,price\n${Array.from({ length: 9999 }, (_, at) => `s${at},1\n`).join('')}${last}`
    return (
      await app.inject({ method: 'POST', url: '/', payload, headers: { 'content-type': 'text/csv' } })
    ).json()
  }
  expect(await post('z,2')).toEqual([10_000, { sku: { sku: 'z' }, price: '2.00' }])
  expect(calls).toEqual([10_000])
  expect((await post('gone,2')).errors).toMatchObject([
    { code: 'notFound', in: 'body', path: ['prices', 9999, 'sku'] },
  ])
  expect((await post('z,0')).errors).toMatchObject([{ code: 'custom', path: ['prices', 9999] }])
})

test('a secret column stays out of messages', async () => {
  const secret = p.set(p.new('pin').secret())
  const quoting = p.newChecker((rows) => p.reject(`bad ${rows[0].pin}`))
  expect(await upload(prices({}, secret).withCheckers(quoting), 'pin\nhunter2')).toMatchObject([
    { message: 'bad ***' },
  ])
})

test('help describes a file, and its cases are derived', async () => {
  const app = await makeApp()
  let most = 0
  app.post(
    '/',
    { schema: { args: p.set(prices().withExample([{ sku: 'tea', price: '4.50' }])) } },
    ({ args }) => {
      most = Math.max(most, args.prices.length)
      return 'ok'
    },
  )
  await checkRoutes(app)
  expect(most).toBe(1)
  expect((await app.inject('/help?format=text')).body).toMatch(
    /a CSV file with the columns sku, price, and\s+note/,
  )
})
