import { formState, param as p } from 'fastify-param'
import { expect, test } from 'vitest'
import { FORM, makeApp } from '../support/app.js'

function read(type, text, lang) {
  const result = p.set(p.new('v', type)).localized().parseSync({ v: text }, { lang })
  return result.ok ? result.value.v : result.errors[0].code
}

test.each([
  ['de', 'float', '1.234,56', 1234.56],
  ['de', 'float', '1,5', 1.5],
  ['de', 'float', '1.5', 1.5],
  ['de', 'float', '1.000', 'ambiguous'],
  ['de', 'float', '1.23,4', 'ambiguous'],
  ['de', 'int', '1.000.000', 1_000_000],
  ['de', 'int', '1,5', 'type'],
  ['de', 'int64', '9.007.199.254.740.993', 9007199254740993n],
  ['de', p.types.decimal({ scale: 2 }), '1.234,5', '1234.50'],
  ['de', p.types.float({ decimal: ',' }), '1.234,56', 1234.56],
  ['en', p.types.float({ decimal: ',' }), '1,234', 'ambiguous'],
  ['en-IN', 'int', '12,34,567', 1_234_567],
  ['fr', 'float', '1\u202f234,5', 1234.5],
  ['de', 'date', '31.12.2026', new Date('2026-12-31')],
  ['de', 'date', '2026-12-31', new Date('2026-12-31')],
  ['de', 'date', '3. März 2026', new Date('2026-03-03')],
  ['en-GB', 'date', '01/02/2026', new Date('2026-02-01')],
  ['en-US', 'date', '01/02/2026', new Date('2026-01-02')],
  ['en', 'date', '01/02/2026', 'ambiguous'],
  ['en-US', p.types.date({ order: 'dmy' }), '01/02/2026', 'ambiguous'],
  ['fr', 'time', '14h30', '14:30:00'],
  ['de', p.types.datetime({ zone: 'Europe/Berlin' }), '1.3.2026 14:30', new Date('2026-03-01T13:30Z')],
  ['de', 'datetime', '1.3.2026 14:30', 'ambiguous'],
  ['de', p.types.datetime({ zone: 'UTC' }), '2026-03-01-05:00', 'type'],
  ['de', p.types.datetime({ zone: 'UTC' }), '1.3.2026 - 05:00', new Date('2026-03-01T05:00Z')],
  ['de', 'bool', 'Ja', true],
  ['de', p.types.bool({ invert: true }), 'nein', true],
  ['es', 'bool', 'si', true],
  ['de', 'bool', 'on', true],
  ['en', 'bool', 'ja', 'type'],
  ['de', 'string', '1.234,5', '1.234,5'],
  // Estonian has no catalogue, and reads a comma as the decimal mark.
  ['et, en;q=0.5', 'float', '1,234', 'ambiguous'],
  ['et, en;q=0.5', 'float', '1,234.5', 1234.5],
])('in %s, case %# is read by the locale', (lang, type, text, expected) => {
  expect(read(type, text, lang)).toEqual(expected)
})

test('messages print values as the locale does, and never a secret', () => {
  const message = (spec, text) =>
    p.set(spec).localized().parseSync(`v=${text}`, { lang: 'de' }).errors[0].message
  expect(message(p.new('v', 'float').withCheckers(p.valueAtMost(1234.5)), '2000')).toContain('1.234,5')
  expect(message(p.new('v', 'date').withCheckers(p.valueAtLeast('2026-12-31')), '1.1.2026')).toContain(
    '31.12.2026',
  )
  expect(message(p.new('v', 'float'), '7.250')).toContain('7,25 oder 7250')
  expect(message(p.new('v', 'float').secret(), '7.250')).not.toContain('25')
})

test('a choice is matched in the letter case of the locale', () => {
  const city = p.set(p.new('city').withCheckers(p.textIsOneOf('İzmir', 'Isparta')))
  expect(city.localized().parseSync('city=izmir', { lang: 'tr' }).value).toEqual({ city: 'İzmir' })
  expect(city.localized().parseSync('city=ısparta', { lang: 'tr' }).value).toEqual({ city: 'Isparta' })
  expect(city.localized().parseSync('city=izmir', { lang: 'de' }).ok).toBe(false)
  expect(city.parseSync('city=izmir', { lang: 'tr' }).ok).toBe(false)
})

test("a route reads by the whole tag at any depth, but leaves JSON numbers, headers and the app's defaults alone", async () => {
  const app = await makeApp()
  const price = p.new('price', p.types.decimal({ scale: 3 })).withDefault('1.500')
  const args = p
    .set(
      p.new('row', p.set(price)).withDefault({ price: '2.000' }),
      p.new('x-rate', 'float').from('header').optional(),
      p
        .new('who')
        .withDefault('')
        .withCheckers(p.newChecker((_, { lang }) => p.replace(lang))),
    )
    .localized()
  app.post('/', { schema: { args } }, (request) => request.args)
  const post = async (payload, headers = {}) =>
    (
      await app.inject({
        method: 'POST',
        url: '/',
        payload,
        headers: { 'accept-language': 'de-at', ...headers },
      })
    ).json()
  expect(await post('row[price]=1,25', { ...FORM, 'x-rate': '1.000' })).toEqual({
    row: { price: '1.250' },
    'x-rate': 1,
    who: 'de-AT',
  })
  expect((await post('{"row":{"price":1.000}}', { 'content-type': 'application/json' })).row).toEqual({
    price: '1.000',
  })
  expect((await post({})).row).toEqual({ price: '2.000' })
})

test('a form lets a person type that way, and shows a default that is read back', async () => {
  const app = await makeApp()
  const args = p
    .set(p.new('tip', 'float').withDefault(1234.5), p.new('day', 'date').withDefault(new Date('2026-12-31')))
    .localized()
  app.get('/', (request) => ['tip', 'day'].map(formState(request, args).field))
  const fields = (await app.inject({ url: '/', headers: { 'accept-language': 'de' } })).json()
  expect(fields).toMatchObject([
    { value: '1.234,5', attributes: { type: 'text' } },
    { value: '31.12.2026', attributes: { type: 'text' } },
  ])
})

test('a form can send its own choices and defaults, even those that look like thousands', async () => {
  const rate = p.new('rate', 'float').withCheckers(p.valueIsOneOf([1.125, 2]))
  const steps = p.new('steps', 'float').list({ separator: ';' })
  const args = p.set(rate.withDefault(1.125), steps.withDefault([1.125, 2])).localized()
  const app = await makeApp()
  app.get('/', (request) => ['rate', 'steps'].map(formState(request, args).field))
  const [{ choices }, { value }] = (
    await app.inject({ url: '/', headers: { 'accept-language': 'de' } })
  ).json()
  const sent = { rate: choices.find(({ selected }) => selected).value, steps: value }
  expect(args.parseSync(sent, { lang: 'de' }).value).toEqual({ rate: 1.125, steps: [1.125, 2] })
})
