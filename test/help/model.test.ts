import { Value } from '@sinclair/typebox/value'
import { param } from 'fastify-param'
import { describe, expect, test } from 'vitest'
import { documentSchema } from '../../src/help/model/document.js'
import { makeApp } from '../support/app.js'
import { event, order as nested } from './orders.js'

async function appWith(args, route = {}, options = {}) {
  const app = await makeApp(options)
  app.route({ method: 'GET', url: '/', handler: () => '', ...route, schema: { args, ...route.schema } })
  return app
}

/** The routes in help for one declared route. Every answer must fit the published schema. */
async function routesOf(args, route = {}, query = '', options = {}) {
  const document = (await (await appWith(args, route, options)).inject(`/help?${query}`)).json()
  expect(Value.Check(documentSchema(), document)).toBe(true)
  expect(Value.Clean(documentSchema(), structuredClone(document))).toEqual(document)
  return document.routes
}

const paramOf = async (spec) => (await routesOf(param.set(spec), { method: 'POST' }))[0].params[0]

const order = param.set({
  ident: param.new('ident'),
  payment: param.new('payment').withCheckers(param.valueIsOneOf('master', 'visa')).withDefault('visa'),
  quantity: param.new('amount', 'uint16').withAliases('n'),
})

test('a route has no empty optional field', async () => {
  const [route] = await routesOf(order, { method: 'POST', url: '/orders/:ident' })
  expect(Object.keys(route)).toEqual(['method', 'url', 'usage', 'params'])
  expect(route.params.slice(0, 2)).toEqual([
    { name: 'ident', in: ['path'], type: 'string', required: true, help: [], rules: [], expects: 'text' },
    {
      name: 'payment',
      in: ['query', 'form'],
      type: 'string',
      required: false,
      default: 'visa',
      help: [],
      rules: [['must be master or visa']],
      expects: 'text',
      choices: [{ value: 'master' }, { value: 'visa' }],
    },
  ])
})

test('the words of the app follow the language', async () => {
  const spec = param
    .new('pay')
    .withCheckers(param.valueIsOneOf({ visa: { en: 'card', de: 'Karte' } }))
    .withHelp({ en: 'how', de: 'wie' })
    .withLabel({ en: 'Payment', de: 'Zahlung' })
    .inGroup({ en: 'Money', de: 'Geld' })
    .deprecated({ en: 'old', de: 'alt' })
  const args = param.set(spec).withNote({ en: 'note', de: 'Hinweis' })
  const schema = { summary: 'pay.summary', description: 'As written.', deprecated: true }
  const resources = { de: { 'pay.summary': 'Zahlen' } }
  expect(await routesOf(args, { schema }, 'lang=de', { resources })).toMatchObject([
    {
      summary: 'Zahlen',
      description: 'As written.',
      deprecated: true,
      notes: ['Hinweis'],
      params: [
        {
          help: ['wie'],
          label: 'Zahlung',
          group: 'Geld',
          deprecated: 'alt',
          choices: [{ value: 'visa', description: 'Karte' }],
        },
      ],
    },
  ])
})

test.each([
  ['/orders/:ident', order, 'GET /orders/:ident?amount=<uint16>[&payment=visa]'],
  ['/orders/:ident', order, 'POST /orders/:ident [form:payment=visa] form:amount=<uint16>'],
  ['/', param.set(param.new('q').from('query'), param.new('f')), 'POST /?q=<string> form:f=<string>'],
  ['/', param.set(param.new('q'), param.new('s').secret()), 'DELETE /?q=<string> form:s=<string>'],
  [
    '/',
    param.set(param.new('q'), param.new('b', 'int').list().from('body')),
    'PUT /?q=<string> body:b=<int>...',
  ],
  ['/a/:id(^\\d+)/b::c/*', param.set(param.new('id')), 'GET /a/:id/b:c/*'],
  ['/a/:id?', param.set(param.new('id').optional()), 'GET /a[/:id]'],
  ['/', param.set(param.new('a b').withDefault('x&y')), 'GET /[?a%20b=x%26y]'],
  ['/', param.set(param.new('a').withDefault('')), 'GET /[?a=<string>]'],
  ['/', param.set(param.new('n', 'int').list().withDefault([1, 2])), 'GET /[?n=<int>...]'],
  ['/', param.set(param.new('n', 'int').list({ separator: ',' })), 'GET /?n=<int>,...'],
  [
    '/',
    param.set(
      param.new('f', 'file'),
      param.new('x-k').from('header'),
      param.new('c').from('cookie').optional(),
    ),
    'POST / form:f=<file> header:x-k=<string> [cookie:c=<string>]',
  ],
])('usage line %#: %s', async (url, args, usage) => {
  expect((await routesOf(args, { method: usage.split(' ')[0], url }))[0].usage).toBe(usage)
})

describe('choices', () => {
  const oneOf = param.valueIsOneOf('a', 'b')
  const both = [{ value: 'a' }, { value: 'b' }]
  const lookup = param.newChecker(() => param.replace('a'))

  test.each([
    ['before a replacement', param.new('k').withCheckers(oneOf, lookup), both],
    ['after a replacement', param.new('k').withCheckers(lookup, oneOf), undefined],
    ['that respell', param.new('k').withCheckers(param.textIsOneOf('a', 'b')), both],
    ['of items', param.new('k').withCheckers(oneOf).list(), both],
    ['of a secret', param.new('k').withCheckers(oneOf).secret(), undefined],
    ['of a file’s text', param.new('k', param.types.file({ as: 'text' })).withCheckers(oneOf), undefined],
  ])('%s', async (_, spec, choices) => {
    const described = await paramOf(spec)
    expect(described.choices).toEqual(choices)
    expect(described.accept).toBeUndefined()
  })

  test('of a file are the media types it accepts', async () => {
    const described = await paramOf(param.new('k', 'file').withCheckers(param.fileTypeIsOneOf('image/*')))
    expect(described).toMatchObject({ in: ['form'], accept: ['image/*'] })
    expect(described.choices).toBeUndefined()
  })
})

test('see-also names keys on the wire, and examples show a request', async () => {
  const args = order
    .merge(
      param.set(param.new('tags', 'keyValue').optional().seeAlso('quantity', 'n', 'https://example.com/t')),
    )
    .withExample('ident=a/b&n=3&tags[x]=y z', 'Three of them')
  const [route] = await routesOf(args, { url: '/orders/:ident' })
  expect(route.params[3].seeAlso).toEqual(['amount', 'https://example.com/t'])
  expect(route.examples).toEqual([
    {
      request: 'GET /orders/a%2Fb?amount=3&tags%5Bx%5D=y%20z',
      values: [
        { name: 'ident', value: 'a/b' },
        { name: 'amount', value: '3' },
        { name: 'tags[x]', value: 'y z' },
      ],
      description: 'Three of them',
    },
  ])
})

test('GET shows nothing of the form that its POST twin reads', async () => {
  const args = param
    .set(param.new('q').seeAlso('note'), param.new('note').from('form').optional())
    .withExample('q=1')
    .withExample('q=1&note=2')
  const [get, post] = await routesOf(args, { method: ['GET', 'POST'] })
  expect(JSON.stringify(get)).not.toMatch(/form|note/)
  expect(get.examples).toHaveLength(1)
  expect(post.params.map((one) => one.in)).toEqual([['query', 'form'], ['form']])
  expect(post.examples[1].request).toBe('POST / form:q=1 form:note=2')
})

describe('an example for a path, a header or a cookie', () => {
  const { types } = param
  const size = param.set({ width: param.new('w', 'int'), h: param.new('h', 'int').optional() })
  const exampleOf = async (spec, example) =>
    (await routesOf(param.set(spec).withExample(example)))[0].examples?.[0].request

  test.each([
    ['an object', param.new('v', size.exactJson()), 'v={"w":1,"h":2}'],
    ['an object with one member', param.new('v', size), 'v[w]=1'],
    ['rows', param.new('v', size).list(), 'v[0][w]=1&v[1][w]=2'],
    ['a record', param.new('v', types.record('int')), 'v[a]=1&v[b]=2'],
    ['a tuple', param.new('v', types.tuple(['int', 'int'], { separator: ',' })), 'v=1,2'],
    ['a map', param.new('v', 'keyValue'), 'v[a]=1&v[b]=2'],
    ['a map with a comma in a value', param.new('v', 'keyValue'), 'v[a]=1,b:2'],
    ['a list', param.new('v', 'int').list({ separator: ',' }), 'v=1&v=2'],
  ])('has %s as one text, which the route reads back', async (_, spec, example) => {
    const args = param.set(spec).withExample(example)
    let seen
    const handler = (request) => {
      seen = request.args
      return ''
    }
    const app = await appWith(args, { url: '/x/:v', handler })
    const [{ request }] = (await app.inject('/help')).json().routes[0].examples
    await app.inject(request.replace('GET ', ''))
    expect(seen).toEqual(args.parseSync(example).value)
  })

  test('has no keys with brackets, and shows nothing hidden or secret', async () => {
    const cookie = (set) => param.new('v', size.merge(set)).from('cookie')
    const [hidden, secret] = [param.new('x').hidden(), param.new('x').secret()]
    expect(await exampleOf(cookie(param.set(hidden)), 'v[w]=1&v[x]=a')).toBe('GET / cookie:v=%7B%22w%22:1%7D')
    expect(await exampleOf(cookie(param.set(secret)), 'v[w]=1&v[x]=a')).toBe('GET / cookie:v=<object>')
    const list = param.new('v').list().from('header')
    expect(await exampleOf(list, 'v[0]=a&v[1]=b')).toBe('GET / header:v=a header:v=b')
  })

  test('is left out if no text can stand for it', async () => {
    const either = param.new('v', types.either('int', size)).from('header')
    expect(await exampleOf(either, 'v=1')).toBe('GET / header:v=1')
    expect(await exampleOf(either, 'v[w]=1')).toBeUndefined()
    const list = param.new('v', 'int').list().optional()
    expect(await exampleOf(list.from('header'), { v: [] })).toBeUndefined()
    const args = param
      .set(list)
      .withExample({ v: [1, 2] })
      .withExample({ v: [3] })
    const [{ examples }] = (await (await appWith(args, { url: '/:v' })).inject('/help')).json().routes
    expect(examples.map(({ request }) => request)).toEqual(['GET /3'])
  })
})

test('an example leaves out a value that ignoreInvalid drops', async () => {
  const object = param
    .new('v', param.set(param.new('a')))
    .optional()
    .ignoreInvalid()
  const [route] = await routesOf(param.set(param.new('q'), object).withExample('q=1&v=x'))
  expect(route.examples[0].request).toBe('GET /?q=1')
})

test.each(['json', 'text', 'html'])('%s has no hidden parameter and no secret value', async (format) => {
  const args = param
    .set({
      open: param.new('open').optional().seeAlso('unlisted', 'UNLISTED-alias'),
      unlisted: param.new('UNLISTED').withAliases('UNLISTED-alias').optional().inGroup('UNLISTED').hidden(),
      token: param
        .new('token')
        .withCheckers(param.valueIsOneOf('PRIVATE1', 'PRIVATE2'))
        .withAliases('t')
        .withDefault('PRIVATE1')
        .withExample('PRIVATE2')
        .secret(),
      pins: param.new('pins', 'keyValue').optional().secret(),
    })
    .withRules(param.requires('unlisted', 'open'))
    .withExample('open=1&UNLISTED-alias=x&t=PRIVATE2&pins[PRIVATE3]=PRIVATE4')
  const { body } = await (await appWith(args)).inject(`/help?format=${format}`)
  expect(body).not.toMatch(/unlisted|private/i)
  expect(body).toMatch(/open=1(&|&#38;)token=(<|&#60;)string/)
})

test('help shows the one range that holds', async () => {
  const described = await paramOf(param.new('n', 'uint32').withCheckers(param.valueBetween(1, 10)))
  expect(described).toMatchObject({ expects: 'a whole number', rules: [[expect.stringContaining('10')]] })
})

test('each flag is described once', async () => {
  const described = await paramOf(param.new('f', param.types.flags({ allowed: { a: 'First', b: 'Second' } })))
  expect(described.choices).toEqual([
    { value: 'a', description: 'First' },
    { value: 'b', description: 'Second' },
  ])
  expect(described.expects).toMatch(/a and b/)
})

describe('nested parameters', () => {
  const names = ({ params }) => params.map(({ name }) => name)

  test('hold their members, entries and branches', async () => {
    const [{ params, usage }] = await routesOf(nested, { method: 'POST' })
    expect(usage).toBe(
      'POST / form:address=<object> form:items=<object>... [form:limits=<record>] [form:payment=<object>] [form:size=<int|object>] [form:note=<string>]',
    )
    const branches = [
      { value: 'card', params: [{ name: 'number', secret: true }] },
      {
        value: 'sepa',
        params: [{ name: 'iban' }, { name: 'bic' }],
        rules: [expect.stringContaining('iban')],
      },
    ]
    expect(params).toMatchObject([
      {
        object: {
          params: [{ name: 'city' }, { name: 'zip' }],
          strict: true,
          notes: ['We deliver within Germany.'],
        },
      },
      { list: { max: 5 }, object: { params: [{ name: 'sku', in: ['query', 'form'] }, { default: '1' }] } },
      { type: 'record', entry: { name: '*', type: 'int' } },
      { object: { params: [{ name: 'type', branches }] } },
      { type: 'either', object: { params: [{ name: 'max' }] } },
      { nullable: true },
    ])
  })

  test.each([event, event.from('form')])('what all branches share is listed once', async (args) => {
    const [route] = await routesOf(args.strict(), { method: 'POST', url: '/:id' })
    expect([names(route), route.strict]).toEqual([['id', 'kind'], true])
    expect(route.usage).toBe('POST /:id form:kind=<click|key>')
    expect(route.params[1].branches.map((branch) => [branch.usage, names(branch), branch.notes])).toEqual([
      ['POST /:id form:kind=click form:x=<int>', ['x'], ['In pixels.']],
      ['POST /:id form:kind=key form:code=<string>', ['code'], undefined],
    ])
  })

  test('a variant within a variant has the usage line of both tags', async () => {
    const [route] = await routesOf(param.variant('v', { one: event, two: param.set({}) }), { url: '/:v' })
    const [one] = route.params[0].branches
    expect(one.params[1].branches[1].usage).toBe('GET /one?id=<string>&kind=key&code=<string>')
  })

  test('a check is a rule of its parameter', async () => {
    const inner = param
      .set(param.new('a'), param.new('b'))
      .withCheck('b', ['a'], (b, { a }) => a === b, { help: 'must match a' })
    expect((await paramOf(param.new('o', inner))).object.params[1].rules).toEqual([['must match a']])
  })

  test('null is a default like any other', async () => {
    const spec = param.new('n', 'int').nullable().list().nullable().withDefault(null)
    expect(await paramOf(spec)).toMatchObject({ nullable: true, nullableItems: true, default: 'null' })
  })

  test('an example is in bracket form, however it was written', async () => {
    const args = nested.withExample('address={"city":"Ulm"}&items[][sku]=a&items[][sku]=b&size=3&note=')
    expect((await routesOf(args, { method: 'POST' }))[0].examples[0].request).toBe(
      'POST / form:address[city]=Ulm form:items[0][sku]=a form:items[1][sku]=b form:size=3 form:note=',
    )
  })

  test.each(['json', 'text', 'html'])(
    '%s has no hidden field and no secret value at any depth',
    async (format) => {
      const unlisted = param.new('UNLISTED').optional().hidden()
      const open = param.set(param.new('open'), unlisted).withRules(param.requires('UNLISTED', 'open'))
      const login = param.set(param.new('user'), param.new('pin').secret())
      const args = param
        .set(
          param
            .new('rows', open)
            .list()
            .withDefault([{ open: 'shown', UNLISTED: 'PRIVATE' }]),
          param
            .new('map', param.types.record(open))
            .optional()
            .withExample({ a: { open: 'b', UNLISTED: 'c' } }),
          param
            .new('login', login)
            .withDefault({ user: 'u', pin: 'PRIVATE' })
            .withExample({ user: 'u', pin: 'PRIVATE' }),
          param
            .new('keys', param.set(param.new('k').withDefault('PRIVATE')))
            .optional()
            .secret(),
          param
            .new(
              'v',
              param.variant(param.new('UNLISTED_TAG').withDefault('a').hidden(), {
                a: login,
                UNLISTED: open,
              }),
            )
            .optional(),
        )
        .withExample('rows=[{"open":"x","UNLISTED":"y"}]&login={"user":"u","pin":"PRIVATE"}&keys.k=PRIVATE')
        .withExample('map.a.open=1&map.a.UNLISTED=2&v[user]=u&v[pin]=PRIVATE')
      const { body } = await (await appWith(args)).inject(`/help?format=${format}`)
      expect(body).not.toMatch(/unlisted|private/i)
      expect(body).toContain('shown')
    },
  )
})
