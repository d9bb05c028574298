import swagger from '@fastify/swagger'
import { Type } from '@sinclair/typebox'
import Fastify from 'fastify'
import fastifyParam, { param } from 'fastify-param'
import { describe, expect, onTestFinished, test } from 'vitest'
import { parse } from 'yaml'
import { NAMED_TYPES } from '../../src/types/registry.js'
import { openApiValidator } from '../support/judges.js'

const p = param
const search = p
  .set({
    id: p.new('id', 'uint8').withCheckers(p.valueLessThan(100)).withExample(7).withHelp('the shelf'),
    tags: p
      .new('tag')
      .list()
      .withCheckers(p.listAny(p.textHasPrefix('a')))
      .optional(),
    ids: p.new('ids', 'int').list({ separator: ',' }).optional(),
    pipes: p.new('pipes').list({ separator: '|' }).optional(),
    attributes: p
      .new('attr', 'keyValue')
      .withCheckers(p.not(p.mapKeys(p.textHasPrefix('_'))))
      .optional(),
    where: p
      .new(
        'where',
        p.types.json(Type.Object({ at: Type.Tuple([Type.Number(), Type.Null()]), k: Type.Literal('a') })),
      )
      .optional(),
    token: p.new('x-token').from('header').withDefault('hunter2').secret(),
    theme: p.new('theme').from('cookie').optional().deprecated('use skin'),
    debug: p.new('debug', 'bool').optional().hidden(),
  })
  .withRules(p.atMostOneOf('tags', 'ids'))
const gone = p.newChecker(async () => false).withStatus(404)
const everyType = p.set(
  ...Object.keys(NAMED_TYPES)
    .filter((type) => !NAMED_TYPES[type].definition.settingsOnly)
    .flatMap((type) => [p.new(type, type).optional(), p.new(`${type}s`, type).list().optional()]),
)

async function document(options, order = 'before') {
  const app = Fastify()
  onTestFinished(() => app.close())
  const plugins = [
    [swagger, options],
    [fastifyParam, { resources: { en: { 'route.search': 'Search' } } }],
  ]
  for (const [plugin, given] of order === 'before' ? plugins : plugins.reverse())
    await app.register(plugin, given)
  const handler = (request) => request.args
  app.get('/shelves/:id', { schema: { args: search, summary: 'route.search' } }, handler)
  app.post(
    '/orders',
    {
      schema: {
        args: p.set(p.new('n', 'int').withCheckers(gone), p.new('dry', 'bool').from('query').optional()),
      },
    },
    handler,
  )
  app.post('/photos', { schema: { args: p.set(p.new('photo', 'file'), p.new('note').optional()) } }, handler)
  app.post(
    '/notes',
    { schema: { args: p.set(p.new('n', 'int')), body: Type.Object({ text: Type.String() }) } },
    handler,
  )
  app.route({ method: ['GET', 'POST'], url: '/all', schema: { args: everyType }, handler })
  app.get('/secret', { schema: { args: p.set(p.new('n')), hide: true } }, handler)
  await app.ready()
  return { app, paths: app.swagger().paths }
}

const named = (operation, name) => operation.parameters.find((parameter) => parameter.name === name)

test.each([[{}], [{ openapi: {} }], [{ openapi: { openapi: '3.1.0' } }]])(
  'an independent validator accepts the document for %j',
  async (options) => {
    const { app } = await document(options)
    const text = JSON.stringify(app.swagger())
    expect(await openApiValidator.validate(JSON.parse(text))).toEqual({ valid: true })
    expect(text).not.toMatch(/hunter2|debug|x-fastify-param|\/secret|\/help/)
    expect(parse(app.swagger({ yaml: true }))).toEqual(JSON.parse(text))
  },
)

describe.each(['before', 'after'])('with swagger registered %s', (order) => {
  test('parameters are in their places, with their styles', async () => {
    const { get } = (await document({ openapi: {} }, order)).paths['/shelves/{id}']
    expect(get.parameters.map((one) => [one.name, one.in, one.required, one.style, one.explode])).toEqual([
      ['id', 'path', true, undefined, undefined],
      ['tag', 'query', false, 'form', true],
      ['ids', 'query', false, 'form', false],
      ['pipes', 'query', false, 'pipeDelimited', false],
      ['attr', 'query', false, 'deepObject', true],
      ['where', 'query', false, undefined, undefined],
      ['x-token', 'header', false, undefined, undefined],
      ['theme', 'cookie', false, undefined, false],
    ])
    expect(named(get, 'id')).toMatchObject({
      description: 'the shelf',
      schema: { type: 'integer', minimum: 0, maximum: 100, exclusiveMaximum: true, example: 7 },
    })
    expect(named(get, 'tag').description).toContain('at least one item must start with “a”')
    expect(named(get, 'attr').schema.not).toBeUndefined()
    expect(get).toMatchObject({ summary: 'Search', description: '- at most one of tag and ids may be given' })
  })
})

test('bodies and refusals are described', async () => {
  const { app, paths } = await document({ openapi: { openapi: '3.1.0' } })
  const order = paths['/orders'].post
  expect(order.parameters.map((one) => one.name)).toEqual(['dry'])
  expect(Object.keys(order.requestBody.content)).toEqual([
    'application/x-www-form-urlencoded',
    'application/json',
    'multipart/form-data',
  ])
  expect(Object.keys(order.responses)).toEqual(['200', '400', '404'])
  expect(order.responses[400].content['application/problem+json'].schema.$ref).toMatch(/\/ParamProblem$/)
  expect(app.swagger().components.schemas.ParamProblem.required).toEqual([
    'title',
    'status',
    'detail',
    'errors',
  ])
  expect(paths['/photos'].post.requestBody.content).toMatchObject({
    'multipart/form-data': { schema: { required: ['photo'], properties: { photo: { format: 'binary' } } } },
  })
  expect([
    named(paths['/notes'].post, 'n').in,
    paths['/notes'].post.requestBody.content['application/json'].schema.required,
  ]).toEqual(['query', ['text']])
  expect([paths['/all'].get.requestBody, named(paths['/all'].get, 'file')]).toEqual([undefined, undefined])
})

test("the app's transform still runs, and nothing is validated twice", async () => {
  const transform = ({ schema, url }) => ({ schema: { ...schema, tags: ['mine'] }, url: `/v1${url}` })
  const { app, paths } = await document({ openapi: {}, transform })
  expect(paths['/v1/orders'].post).toMatchObject({ tags: ['mine'], parameters: [{ name: 'dry' }] })
  expect((await app.inject('/shelves/%D9%A4?ids=1,2')).json()).toMatchObject({ id: 4, ids: [1, 2] })
})
