import { Type } from '@sinclair/typebox'
import fc from 'fast-check'
import { param as p } from 'fastify-param'
import { describe, expect, test } from 'vitest'
import { SEEDED } from '../support/arbitraries.js'
import { openApiValidator } from '../support/judges.js'
import { checkFor, DIALECTS, documented, nestedCases } from './openapi-support.js'

const JSON_TYPE = 'application/json'
const address = p.set(p.new('city'), p.new('zip').optional())
const payment = p.variant('type', {
  card: p.set(p.new('number'), p.new('fee', 'int').optional()).withNote('Cards cost a fee.'),
  sepa: p.set(p.new('iban'), p.new('fee', 'float').optional()).strict(),
})
const photo = p.set(p.new('title'), p.new('photo', 'file'))
const taken = p.newChecker(() => false).withStatus(409)
const ROUTES = {
  'POST /orders': p.set(
    p.new('payment', payment),
    p.new('refund', payment).nullable().optional(),
    p.new('size').withCheckers(p.valueIsOneOf('s', 'm')).nullable(),
    p.new('items', p.set(p.new('sku').withCheckers(taken))).list(),
  ),
  'POST /pay': payment,
  'GET /pay': payment,
  'POST /pay/:type': payment,
  'GET /search': p.set(
    p.new('near', address),
    p.new('rows', address).list(),
    p.new('h', address).from('header'),
  ),
  'POST /albums': p.set(
    p.new('cover', photo).optional().withHelp('the front'),
    p.new('photos', photo).list().optional(),
    p.new('name'),
  ),
  'POST /scans': p.variant('kind', { photo, pdf: p.set(p.new('pdf', 'file')) }),
  'PUT /tags': p.set(p.new('tags').list().from('body'), p.new('dry', 'bool').optional()),
  'PUT /blob': p.set(p.new('blob', 'file').from('body')),
  'PUT /address': p.set(p.new('address', address).from('body')),
  'PUT /users/:id': p.set({ id: p.new('id', 'int').from('path'), newId: p.new('id').from('form') }),
  'POST /query': address.from('query'),
  'DELETE /form': address.from('form'),
  'POST /json': { schema: { args: address.strict() }, config: { param: { bodyTypes: ['json'] } } },
  'POST /free': p.set(p.new('v', p.types.json(Type.Union([Type.String(), Type.Null()]))).nullable()),
}
const bodyOf = (operation) =>
  operation.requestBody?.content[JSON_TYPE].schema ??
  operation.parameters.find((one) => one.in === 'body').schema
const places = (operation) =>
  operation.parameters?.map((one) => `${one.in} ${one.name}${one.required ? '' : '?'}`)

describe.each(Object.keys(DIALECTS))('in %s', (dialect) => {
  test('the document of every kind of route is valid', async () => {
    const { document } = await documented(dialect, ROUTES)
    expect(await openApiValidator.validate(document)).toEqual({ valid: true })
    expect(Object.keys(document.paths['/orders'].post.responses)).toEqual(['200', '400', '409'])
  })

  test('generated sets give a valid document, which accepts every clean body that they accept', async () => {
    const cases = fc.sample(nestedCases, { ...SEEDED, numRuns: 20 })
    const config = { param: { bodyTypes: ['json'] } }
    const routes = cases.flatMap(({ set }, at) => [
      [`POST /${at}`, { schema: { args: set }, config }],
      [`PUT /${at}`, set],
      [`GET /${at}`, set],
    ])
    const { document } = await documented(dialect, Object.fromEntries(routes))
    expect(await openApiValidator.validate(structuredClone(document))).toEqual({ valid: true })
    let accepted = 0
    for (const [at, { set, values }] of cases.entries()) {
      const { post } = document.paths[`/${at}`]
      if ((post.requestBody ?? post.parameters) === undefined) continue
      const check = checkFor(bodyOf(post), document.components)
      for (const value of values.filter((one) => set.parseSync(one).ok)) {
        accepted++
        expect(check(value), JSON.stringify([value, check.errors, bodyOf(post)])).toBe(true)
      }
    }
    expect(accepted).toBeGreaterThan(60)
  }, 60_000)

  test('null is allowed in the way of the dialect, and listed among the choices', async () => {
    const { document } = await documented(dialect, ROUTES)
    const spelling = {
      '2.0': { 'x-nullable': true },
      '3.0': { nullable: true },
      3.1: { type: ['string', 'null'] },
    }
    expect(bodyOf(document.paths['/orders'].post).properties.size).toEqual({
      type: 'string',
      enum: ['s', 'm', null],
      ...spelling[dialect],
    })
  })

  test('the problem schema describes a real refusal in full', async () => {
    const { app, document } = await documented(dialect, ROUTES)
    const response = document.paths['/orders'].post.responses[400]
    const { $ref } = response.schema ?? response.content['application/problem+json'].schema
    const schema = (document.definitions ?? document.components.schemas)[$ref.split('/').at(-1)]
    schema.properties.errors.items.additionalProperties = false
    const nested = await app.inject({ method: 'POST', url: '/orders', payload: { items: [{}] } })
    const long = await app.inject({ method: 'PUT', url: '/tags', payload: Array(5000).fill('a') })
    expect(nested.json().errors.at(-1).path).toEqual(['items', 0, 'sku'])
    expect(long.json().errors[0]).toMatchObject({ in: 'body', limit: 'listItems' })
    expect([nested.json(), long.json()].map((body) => checkFor(schema)(body))).toEqual([true, true])
  })

  test("refusals that the app answers have the app's format", async () => {
    const format = { type: 'object', properties: { reason: { type: 'string' } } }
    const args = p.set(p.new('n').withCheckers(taken))
    const transform = ({ schema, url }) => ({
      schema: { ...schema, response: { default: format, ...schema?.response } },
      url,
    })
    const routes = { 'GET /own': { schema: { args, response: { '4xx': format } } } }
    for (const given of [
      [routes, { errors: 'throw' }],
      [{ 'GET /own': args }, { errors: 'throw' }, { transform }],
    ]) {
      const { responses } = (await documented(dialect, ...given)).document.paths['/own'].get
      for (const response of [responses[400], responses[409]])
        expect(response.content ?? { [JSON_TYPE]: { schema: response.schema } }).toEqual({
          [JSON_TYPE]: { schema: format },
        })
    }
  })
})

describe.each(['3.0', '3.1'])('in %s', (dialect) => {
  test('a discriminator maps each tag to a named schema that requires it', async () => {
    const { paths, components } = (await documented(dialect, ROUTES)).document
    const ref = (name) => `#/components/schemas/${name}`
    expect(bodyOf(paths['/orders'].post).properties.payment).toEqual({
      type: 'object',
      oneOf: [{ $ref: ref('PaymentCard') }, { $ref: ref('PaymentSepa') }],
      discriminator: {
        propertyName: 'type',
        mapping: { card: ref('PaymentCard'), sepa: ref('PaymentSepa') },
      },
    })
    expect(components.schemas.PaymentSepa).toMatchObject({
      properties: { type: { type: 'string', enum: ['sepa'] } },
      required: ['type', 'iban'],
      additionalProperties: false,
    })
    expect(components.schemas.PaymentCard.description).toBe('Cards cost a fee.')
    expect(bodyOf(paths['/pay'].post).discriminator.mapping.card).toBe(ref('PostPayCard'))
    expect(bodyOf(paths['/pay/{type}'].post).anyOf.map((one) => one.required)).toEqual([['number'], ['iban']])
  })

  test("a name that the app's own schema has is left to it", async () => {
    const schemas = { PaymentCard: { type: 'string' } }
    const openapi = { openapi: `${dialect}.0`, components: { schemas } }
    const { paths, components } = (await documented(dialect, ROUTES, {}, { openapi })).document
    expect([components.schemas.PaymentCard, Object.keys(schemas)]).toEqual([
      { type: 'string' },
      ['PaymentCard'],
    ])
    expect(bodyOf(paths['/orders'].post).properties.payment.oneOf[0].$ref).toMatch(/PaymentCard2$/)
  })

  test('the branches of a variant share one query', async () => {
    const { get } = (await documented(dialect, ROUTES)).document.paths['/pay']
    expect(places(get)).toEqual(['query type', 'query number?', 'query fee?', 'query iban?'])
    expect(get.parameters[1].description).toBe('- required if type is card')
    expect(get.parameters[2].schema.anyOf.map((one) => one.type)).toEqual(['integer', 'number'])
    expect(get.description).toBe('**If type is card**\n\nCards cost a fee.')
  })

  test('sources and body types decide where a parameter is', async () => {
    const { paths } = (await documented(dialect, ROUTES)).document
    const summary = (operation) => [places(operation), Object.keys(operation.requestBody?.content ?? {})]
    expect(summary(paths['/tags'].put)).toEqual([['query dry?'], [JSON_TYPE]])
    expect(summary(paths['/blob'].put)).toEqual([undefined, ['application/octet-stream']])
    expect(summary(paths['/query'].post)).toEqual([['query city', 'query zip?'], []])
    expect(summary(paths['/json'].post)).toEqual([undefined, [JSON_TYPE]])
    expect(bodyOf(paths['/json'].post).additionalProperties).toBe(false)
    expect(bodyOf(paths['/tags'].put)).toEqual({ type: 'array', items: { type: 'string' } })
    expect(bodyOf(paths['/form'].delete).required).toEqual(['city'])
    const user = paths['/users/{id}'].put
    expect([user.parameters[0].schema.type, bodyOf(user).properties.id.type]).toEqual(['integer', 'string'])
    expect(paths['/search'].get.parameters.map((one) => one.style ?? Object.keys(one.content)[0])).toEqual([
      'deepObject',
      JSON_TYPE,
      JSON_TYPE,
    ])
  })

  test('files inside objects and rows are only in multipart', async () => {
    const { paths } = (await documented(dialect, ROUTES)).document
    const { post } = paths['/albums']
    expect(Object.keys(paths['/scans'].post.requestBody.content)).toEqual(['multipart/form-data'])
    const [[type, { schema }]] = Object.entries(post.requestBody.content)
    expect([type, Object.keys(bodyOf(post).properties)]).toEqual(['multipart/form-data', ['name']])
    expect(schema.properties).toMatchObject({
      'cover[title]': { description: 'the front' },
      'cover[photo]': { format: 'binary' },
      photos: {
        items: { properties: { photo: { format: 'binary' } } },
        description: expect.stringContaining('photos[0][photo]'),
      },
    })
  })
})

test('Swagger 2.0 names the members of an object, and merges the branches of a variant', async () => {
  const { paths } = (await documented('2.0', ROUTES)).document
  expect(places(paths['/search'].get)).toEqual([
    'query near[city]',
    'query near[zip]?',
    'query rows',
    'header h',
  ])
  expect([paths['/json'].post.consumes, places(paths['/json'].post)]).toEqual([[JSON_TYPE], ['body body']])
  expect(bodyOf(paths['/pay'].post)).toMatchObject({
    required: ['type'],
    properties: { type: { enum: ['card', 'sepa'] }, iban: { description: '- required if type is sepa' } },
  })
})
