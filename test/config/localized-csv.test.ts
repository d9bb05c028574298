import { param as p } from 'fastify-param'
import { loadDefinitions, toDefinitions } from 'fastify-param/config'
import { expect, test } from 'vitest'

const row = p.set(p.new('sku'), p.new('price', 'decimal').withLabel('Preis'))
const file = (set = row, options = {}) => p.new('file', p.types.csv(set, options))
const tagged = p.variant('kind', { a: row, b: p.set(p.new('n', 'int')) })

test.each([
  ['a localized set', p.set(p.new('n', 'float').withDefault(1.125)).localized(), 'n=1,5', true],
  ['a localized default', p.set(p.new('n', 'float').withDefault(1.125)).localized(), '', true],
  ['a localized inner set', p.set(p.new('o', row.localized())), 'o[sku]=a&o[price]=1,5', true],
  ['a localized variant', tagged.localized(), 'kind=a&sku=a&price=1,5', true],
  [
    'a localized tree',
    p
      .set(
        p.new(
          'o',
          p.lazy(() => row),
        ),
      )
      .localized(),
    'o[sku]=a&o[price]=1,5',
    true,
  ],
  ['a localized file', p.set(file()).localized(), 'file=sku;Preis\na;1,5', true],
  ['a file of variants', p.set(file(tagged)), 'file=kind,n\nb,1', true],
  ['a file of a lazy set', p.set(file(p.lazy(() => row))), 'file=sku,price\na,1', true],
  ['a strict file', p.set(file(row.strict())), 'file=sku,price,x\na,1,2', false],
  ['maxRows', p.set(file(row, { maxRows: 1, separator: '\t' })), 'file=sku\tprice\na\t1\nb\t2', false],
  [
    'a default',
    p.set(
      file()
        .withDefault([])
        .withExample([{ sku: 'a', price: '1.5' }]),
    ),
    '',
    true,
  ],
  [
    'unique rows',
    p.set(file().withCheckers(p.listHasNoDuplicates('sku'))),
    'file=sku,price\na,1\na,2',
    false,
  ],
])('%s is written in version 3 and read back the same', async (_, set, query, isValid) => {
  for (const format of ['yaml', 'json']) {
    const text = toDefinitions(set, { format })
    const again = loadDefinitions(text)
    expect(text).toMatch(/version"?: 3/)
    expect(toDefinitions(again, { format })).toBe(text)
    const [before, after] = await Promise.all([set, again].map((one) => one.parse(query, { lang: 'de' })))
    expect(before.ok).toBe(isValid)
    expect(after).toEqual(before)
  }
})

test("a secret column's default is not written", () => {
  const secret = p.set(p.new('pin').secret().withDefault('1234'))
  expect(() => toDefinitions(p.set(file(secret)))).toThrow(/revealSecrets/)
})

test('checks see all rows of a localized file', async () => {
  const set = loadDefinitions(`version: 3
localized: true
parameters:
  file: { type: csv, checks: listHasNoDuplicates("n"), parameters: { n: { type: float } } }`)
  const { errors } = await set.parse('file=n\n1,5\n1.5', { lang: 'de' })
  expect(errors).toMatchObject([{ code: 'listHasNoDuplicates', path: ['file', 1, 'n'] }])
})

test.each([
  ['version: 2\nlocalized: true\nparameters: { a: }', /needs "version: 3"/],
  ['version: 2\nparameters: { a: { parameters: { b: { localized: true } } } }', /needs "version: 3"/],
  ['version: 2\nparameters: { a: { type: csv, parameters: { b: } } }', /csv needs "version: 3"/],
  ['version: 3\nparameters: { a: { type: csv } }', /csv needs "parameters"/],
  ['version: 3\nparameters: { a: { type: csv, list: true, parameters: { b: } } }', /line 2.*list/],
  [
    'version: 3\nparameters: { a: { type: csv, typeOptions: { maxRows: x }, parameters: { b: } } }',
    /whole number/,
  ],
  ['version: 3\nparameters: { a: { type: csv, default: [{ b: x }], parameters: { b: } } }', /must be \[\]/],
])('refuses %j', (text, cause) => {
  expect(() => loadDefinitions(text)).toThrow(cause)
})
