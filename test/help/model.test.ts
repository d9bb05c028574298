import { Value } from '@sinclair/typebox/value'
import { param } from 'fastify-param'
import { describe, expect, test } from 'vitest'
import { documentSchema } from '../../src/help/model/document.js'
import { makeApp } from '../support/app.js'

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
  ['/orders/:ident', order, 'POST /orders/:ident?amount=<uint16>[&payment=visa]'],
  ['/a/:id(^\\d+)/b::c/*', param.set(param.new('id')), 'POST /a/:id/b:c/*'],
  ['/a/:id?', param.set(param.new('id').optional()), 'POST /a[/:id]'],
  ['/', param.set(param.new('a b').withDefault('x&y')), 'POST /[?a%20b=x%26y]'],
  ['/', param.set(param.new('a').withDefault('')), 'POST /[?a=<string>]'],
  ['/', param.set(param.new('n', 'int').list().withDefault([1, 2])), 'POST /[?n=<int>...]'],
  ['/', param.set(param.new('n', 'int').list({ separator: ',' })), 'POST /?n=<int>,...'],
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
  expect((await routesOf(args, { method: 'POST', url }))[0].usage).toBe(usage)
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
  expect(post.examples[1].request).toBe('POST /?q=1 form:note=2')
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
