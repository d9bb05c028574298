import Ajv from 'ajv'
import Fastify from 'fastify'
import plugin, { formState, param as p } from 'fastify-param'
import { loadDefinitions, toDefinitions } from 'fastify-param/config'
import { describe, expect, test, vi } from 'vitest'
import { confirmed, gaps } from '../testing/confirmed.js'

const brief = (result) => result.errors?.map(({ param, code }) => `${param} ${code}`) ?? []

const company = p.set({
  vat: p.new('vat_id').withCheckers(p.charLengthAtLeast(3)).nullable().optional(),
  name: p.new('name').withCheckers(p.charLengthAtLeast(2)).optional(),
  business: p.new('business', 'bool').withDefault(false),
})
const both = company.withRules(p.requiredIf('vat', 'business', true), p.onlyIf('vat', 'business', true))

describe('requiredIf and onlyIf', () => {
  test.each([
    ['', []],
    ['business=on&vat_id=DE1', []],
    ['business=on', ['vat_id required']],
    ['business=on&vat_id=', ['vat_id required']],
    ['business=on&vat_id=x', ['vat_id charLengthAtLeast']],
    ['business=on&name=x', ['vat_id required', 'name charLengthAtLeast']],
    ['vat_id=DE1&name=x', ['vat_id onlyIf', 'name charLengthAtLeast']],
    ['vat_id=', []],
    ['business=maybe&vat_id=DE1', ['business type']],
  ])('%s', (query, errors) => expect(brief(both.parseSync(query))).toEqual(errors))

  test('the error is the field’s own, in a row and in a form', async () => {
    const args = p.set({ firms: p.new('firms', both).list() })
    expect(args.parseSync('firms[3][business]=1').errors).toEqual([
      {
        param: 'firms[3][vat_id]',
        path: ['firms', 3, 'vat_id'],
        in: 'query',
        code: 'required',
        message: 'firms[3][vat_id] must be provided if business is true',
      },
    ])
    const app = Fastify()
    await app.register(plugin)
    app.get('/', { schema: { args: both }, attachValidation: true }, (request) => {
      return formState(request, both).field('vat_id').errors
    })
    const reply = await app.inject({ url: '/?business=1', headers: { 'accept-language': 'de' } })
    expect(reply.json()).toEqual(['Das Feld „vat_id“ ist erforderlich, wenn „business“ den Wert true hat'])
    expect((await app.inject('/help')).body).toContain('vat_id must be left out unless business is true')
  })

  test('several values are compared after the checkers, and those of a secret are not shown', () => {
    const country = p.new('country').withCheckers(p.toUpperCase())
    const set = (other) =>
      p
        .set({ state: p.new('state').optional(), other })
        .withRules(p.requiredIf('state', 'other', ['US', 'CA']))
    const [error] = set(country).parseSync('country=ca').errors
    expect(error.message).toBe('state must be provided if country is US or CA')
    expect(error.vars).toEqual({ other: 'country', values: ['US', 'CA'] })
    expect(set(country).parseSync('country=de').ok).toBe(true)
    const [hidden] = set(country.secret()).parseSync('country=ca').errors
    expect(JSON.stringify([hidden, hidden.vars])).not.toMatch(/US|CA/)
  })

  test.each([
    ['requiredIf', 'a'],
    ['requiredIf', 'b'],
    ['onlyIf', 'a'],
    ['onlyIf', 'b'],
  ])('the schema of %s agrees with it, where the default is %s', (rule, fallback) => {
    const set = p
      .set(p.new('x').optional(), p.new('k').withDefault(fallback))
      .withRules(p[rule]('x', 'k', 'a'))
    const validate = new Ajv({ strict: false }).compile(set.toSchema())
    for (const one of [{}, { k: 'a' }, { k: 'b' }].flatMap((k) => [k, { ...k, x: '1' }]))
      expect(validate(one), JSON.stringify(one)).toBe(set.parseSync(one).ok)
  })

  test.each([
    [() => p.requiredIf('vat', 'business', 'perhaps'), /outside the type bool/],
    [() => p.requiredIf('vat', 'business', []), /one or more values/],
    [() => p.onlyIf('vat', 'name', 'a', 'b'), /as a list/],
    [() => p.onlyIf('vat', 'busines', true), /no such name/],
  ])('a mistake stops the start: %#', (rule, cause) => expect(() => company.withRules(rule())).toThrow(cause))
})

test('a condition on a list stops the start', () => {
  const set = p.set(p.new('a').optional(), p.new('b').list())
  expect(() => set.withRules(p.requiredIf('a', 'b', 'x'))).toThrow(/"b" is not; use newRule/)
})

describe('listHasNoDuplicates with names', () => {
  const line = p.set({
    sku: p.new('code').optional(),
    size: p.new('size', 'int').optional(),
    n: p.new('n', 'int'),
  })
  const unique = (...names) =>
    p.set(
      p
        .new('r', line)
        .list()
        .withCheckers(p.listHasNoDuplicates(...names)),
    )
  const rows = (...all) => ({ r: all.map(([code, size], n) => ({ code, size, n })) })

  test.each([
    [['sku'], rows(['a'], ['b']), []],
    [['sku'], rows(['a'], ['b'], ['a'], ['b']), ['r[2][code]', 'r[3][code]']],
    [['sku'], rows([], []), []],
    [['size', 'sku'], rows(['a', 1], ['a', 2], ['b', 1]), []],
    [['size', 'sku'], rows(['a'], ['a']), ['r[1][size]']],
  ])('%j %j', (names, input, places) => {
    expect(brief(unique(...names).parseSync(input))).toEqual(
      places.map((one) => `${one} listHasNoDuplicates`),
    )
  })

  test('names the index as sent, and the fields by their keys', () => {
    const { errors } = unique('sku', 'size').parseSync('r[4][code]=a&r[4][n]=1&r[9][code]=a&r[9][n]=2')
    expect(errors[0].message).toBe('r[9][code]: an earlier row has the same code and size')
  })

  test('a name that the rows lack is a warning, and whole rows are compared', () => {
    const warning = vi.spyOn(process, 'emitWarning').mockImplementation(() => {})
    const row = { code: 'a', n: 1 }
    expect(brief(unique('skuu').parseSync({ r: [row, row] }))).toEqual(['r listHasNoDuplicates'])
    expect(warning.mock.calls).toMatchObject([[expect.stringContaining('did you mean "sku"'), {}]])
    warning.mockRestore()
  })

  test.each([
    [[1, 1], ['r listHasNoDuplicates']],
    [[[1], {}, [1]], ['r listHasNoDuplicates']],
    [[1, [1], { sku: 1 }, {}, {}], []],
  ])('items without fields are compared whole: %j', (r, errors) => {
    const any = p.new('r', 'json').list().withCheckers(p.listHasNoDuplicates('sku'))
    expect(brief(any.parseSync({ r }))).toEqual(errors)
  })
})

describe('eachOf', () => {
  const strong = p.eachOf(
    p.charLengthAtLeast(8),
    p.textMatches('[0-9]').withCode('digit'),
    p.newChecker(async (text) => text !== 'abc' || p.reject('{{text}} is too common', { text, rank: 3 })),
  )
  const password = p.new('pw').secret().withCheckers(strong)

  test('every failure is an error, and none shows the secret', async () => {
    const result = await password.parse('pw=abc')
    expect(brief(result)).toEqual(['pw charLengthAtLeast', 'pw digit', 'pw custom'])
    expect(result.errors.map(({ vars }) => vars)).toEqual([{ min: 8 }, {}, { text: '***', rank: 3 }])
    expect(result.errors[2].message).toBe('*** is too common')
    expect((await password.parse('pw=abcdefg1')).value).toBe('abcdefg1')
  })

  test('on an item each error has the index, and one help makes them one', async () => {
    const { errors } = await password.list().parse('pw=abcdefg1&pw=x')
    expect(errors.map(({ code, index }) => `${code} ${index}`)).toEqual(['charLengthAtLeast 1', 'digit 1'])
    const worded = await p.new('pw').withCheckers(strong.withHelp('too weak')).parse('pw=x')
    expect(worded.errors.map(({ message }) => message)).toEqual(['too weak'])
  })
})

test('asciiDigits reads the digits of every numbering system that Intl knows', () => {
  for (const numberingSystem of Intl.supportedValuesOf('numberingSystem')) {
    const text = new Intl.NumberFormat('en', { numberingSystem, useGrouping: false }).format(1234567890)
    if (/^\p{Nd}+$/u.test(text))
      expect(p.asciiDigits().assert(`+${text}²`), numberingSystem).toBe('+1234567890²')
  }
})

describe('vars', () => {
  const int = p.new('v', 'int')
  const text = p.new('v')
  test.each([
    [int.withCheckers(p.valueAtMost(3)), 'v=4', { max: 3 }],
    [int.withCheckers(p.valueGreaterThan(3).withHelp('more')), 'v=3', { min: 3 }],
    [int.withCheckers(p.valueBetween(1, 3)).list(), 'v=4', { min: 1, max: 3 }],
    [int.list().withCheckers(p.listLength(p.valueAtMost(1))), 'v=1&v=2', { max: 1 }],
    [text.withCheckers(p.charLengthAtMost(3)), 'v=abcd', { max: 3 }],
    [text.withCheckers(p.valueIsOneOf('tea', 'ale')), 'v=tae', { values: ['tea', 'ale'] }],
    [text.withCheckers(p.valueEquals('key')).secret(), 'v=a', {}],
    [p.new('v', 'uint8'), 'v=300', { min: 0, max: 255 }],
    [text.list({ max: 1 }), 'v=a&v=b', { max: 1 }],
    [text.withCheckers(p.newChecker(() => p.reject('only {{left}}', { left: 2 }))), 'v=a', { left: 2 }],
    [
      text.secret().withCheckers(p.newChecker((v) => p.reject('no', { n: Number(v), o: { v } }))),
      'v=4711',
      { n: '***', o: '***' },
    ],
    [text, '', {}],
  ])('%#', (spec, query, vars) => {
    const [error] = spec.parseSync(query).errors
    expect(error.vars).toEqual(vars)
    expect(Object.keys(error)).not.toContain('vars')
  })
})

test('an argument too many is a warning, or for a checker that never took one an error', () => {
  const warning = vi.spyOn(process, 'emitWarning').mockImplementation(() => {})
  p.new('a').withCheckers(p.charLengthAtLeast(1, 5), p.trim(undefined)).secret()
  p.new('b').list().withCheckers(p.listHasNoDuplicates('sku'))
  p.inOrder('c', 'd', 'e')
  expect(
    warning.mock.calls.map(([message, { code }]) => `${code} ${message.split(' ', 3).join(' ')}`),
  ).toEqual([
    'FST_PARAM_EXTRA_ARGUMENT charLengthAtLeast of "a"',
    'FST_PARAM_EXTRA_ARGUMENT listHasNoDuplicates of "b"',
    'FST_PARAM_EXTRA_ARGUMENT inOrder of "c"',
  ])
  warning.mockRestore()
  expect(() => p.new('a').withCheckers(p.asciiDigits('ar'))).toThrow(/was given 1 argument/)
})

describe('beyond the check', () => {
  const rows = p.new('r', p.set(p.new('sku'), p.new('n', 'uint8'))).list()
  const others = p.set(
    rows.withCheckers(p.listHasNoDuplicates('sku')),
    p.new('pw').withCheckers(p.asciiDigits(), p.eachOf(p.charLengthAtLeast(3), p.textHasPrefix('a'))),
  )

  test('derived cases break and keep each rule and checker', async () => {
    const kinds = p.set(p.new('kind').withCheckers(p.valueIsOneOf('a', 'b', 'c')), p.new('x').optional())
    for (const set of [
      both,
      kinds.withRules(p.requiredIf('x', 'kind', 'a'), p.onlyIf('x', 'kind', ['a', 'c'])),
    ]) {
      const derived = await confirmed(set)
      expect(
        derived.cases.filter(({ name }) => /^\w+If\(.*refuses/.test(name)).map(({ code }) => code),
      ).toEqual(['required', 'onlyIf'])
      expect(gaps(derived).filter((name) => /If\(/.test(name))).toEqual([])
    }
    const { cases } = await confirmed(others)
    expect(cases.map(({ param, code }) => `${param} ${code}`)).toEqual(
      expect.arrayContaining(['r[1][sku] listHasNoDuplicates', 'pw charLengthAtLeast', 'pw textHasPrefix']),
    )
  })

  test.each([
    ['requiredIf("vat", "business", true)', both],
    [
      'onlyIf("a", "b", [1, 2])',
      p.set(p.new('a').optional(), p.new('b', 'int')).withRules(p.onlyIf('a', 'b', [1, 2])),
    ],
    ['listHasNoDuplicates("sku")', others.pick('r')],
    ['eachOf(charLengthAtLeast(3)', others.pick('pw')],
  ])('a definitions file holds %s, from version 3 on', (call, set) => {
    const text = toDefinitions(set)
    expect(text).toContain(call)
    expect(toDefinitions(loadDefinitions(text))).toBe(text)
    expect(() => loadDefinitions(text.replace('version: 3', 'version: 2'))).toThrow(/needs "version: 3"/)
  })
})
