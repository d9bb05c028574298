import swagger from '@fastify/swagger'
import { Type } from '@sinclair/typebox'
import { Value } from '@sinclair/typebox/value'
import { Ajv } from 'ajv'
import { Ajv2020 } from 'ajv/dist/2020.js'
import fastifyParam, { param as p } from 'fastify-param'
import { describe, expect, test } from 'vitest'
import { z } from 'zod'
import { makeApp } from '../support/app.js'
import { compilerOn, openApiValidator, UNTIDIED } from '../support/judges.js'
import { checkFor, DIALECTS, documented } from './openapi-support.js'

const ref = (name) => ({ $ref: `#/components/schemas/${name}` })
const bodyOf = ({ requestBody, parameters }) =>
  requestBody?.content['application/json'].schema ?? parameters.find((one) => one.in === 'body').schema
const treeOf = (...fields) => {
  const tree = p.set(
    ...fields,
    p
      .new(
        'replies',
        p.lazy(() => tree),
      )
      .list()
      .withDefault([]),
  )
  return tree
}
const comment = treeOf(p.new('text'))
const filter = p.variant('op', {
  and: p.set(
    p
      .new(
        'of',
        p.lazy(() => filter),
      )
      .list(),
  ),
  eq: p.set(p.new('value', 'int')),
})
const TYPEBOX_0 = Type.Recursive((node) => Type.Object({ n: Type.Integer(), next: Type.Optional(node) }), {
  $id: 'Chain',
})
// This is how TypeBox 1 writes `Type.Cyclic`.
const TYPEBOX_1 = {
  $ref: 'Knot',
  $defs: {
    Knot: { $id: 'Knot', type: 'object', properties: { n: { type: 'integer' }, next: { $ref: 'Knot' } } },
  },
}
const ZOD = z.object({ n: z.int(), next: z.lazy(() => ZOD).optional() })
const BY_POINTER = {
  type: 'object',
  properties: { n: { $ref: '#/definitions/a~1b' }, next: { $ref: '#' } },
  definitions: { 'a/b': { type: 'integer' } },
}
const chain = [[{ n: 1, next: { n: 2, next: { n: 3 } } }], [{ n: 1, next: { n: 2, next: { n: 'x' } } }]]
const empty = p.set({})
const options = { ...UNTIDIED, strict: false, formats: { date: /^\d{4}-/ } }
const compile07 = compilerOn(new Ajv(options))
const compile2020 = compilerOn(new Ajv2020(options))

/** A type, values that it takes, values that every schema refuses, and those that take positions or `oneOf` to refuse. */
const SHAPES = {
  tree: [
    comment,
    [{ text: 'a', replies: [{ text: 'b', replies: [{ text: 'c' }] }] }],
    [{ text: 'a', replies: [{ text: 'b', replies: [{}] }] }],
  ],
  deepPartial: [p.set(p.new('c', comment)).partial({ deep: true }), [{ c: {} }], [{ c: { replies: [{}] } }]],
  filter: [
    filter,
    [{ op: 'and', of: [{ op: 'and', of: [{ op: 'eq', value: 1 }] }] }],
    [{ op: 'and', of: [{ op: 'or' }] }],
  ],
  matrix: [
    p.set(
      p
        .new('m', 'int')
        .list()
        .withCheckers(p.listLength(p.valueAtMost(2)))
        .list(),
    ),
    [{ m: [[1, 2], []] }],
    [{ m: [1] }, { m: [[1, 2, 3]] }],
  ],
  tuple: [
    p.types.tuple(['int', 'date', p.new('c', 'bool').optional()]),
    [
      [1, '2026-01-02'],
      [1, '2026-01-02', true],
    ],
    [[1], [1, '2026-01-02', true, 2]],
    [[true, '2026-01-02']],
  ],
  boolTag: [
    p.variant(p.new('firm', 'bool').withDefault(false), { true: p.set(p.new('vat')), false: empty }),
    [{}, { firm: true, vat: 'a' }],
    [{ firm: 'maybe' }],
    [{ firm: true }],
  ],
  intTag: [
    p.variant(p.new('v', 'int'), { 1: p.set(p.new('a')), '-1': empty }),
    [{ v: 1, a: 'a' }, { v: -1 }],
    [{ v: 2 }],
    [{ v: 1 }],
  ],
  otherwise: [
    p.variant('type', { paid: p.set(p.new('sum', 'int')) }, { otherwise: empty }),
    [{ type: 'paid', sum: 1 }, { type: 'new' }],
    [{}],
    [{ type: 'paid' }],
  ],
  loose: [p.set(p.new('a', 'int')).loose().exactJson(), [{ a: 1, b: [] }], [{ a: '1' }]],
  typebox0: [p.types.json(TYPEBOX_0), ...chain],
  typebox1: [p.types.json(TYPEBOX_1), ...chain],
  zod: [p.types.json(ZOD), ...chain],
  pointers: [p.types.json(BY_POINTER), ...chain],
}
const setFor = (name) => p.set(p.new('v', SHAPES[name][0]))

describe.each(Object.entries(SHAPES))('the shape %s', (name, [, good, bad, subtle = []]) => {
  const set = setFor(name)
  const expectVerdicts = (check, refused = [...bad, ...subtle]) =>
    expect([...good, ...refused].map((v) => check({ v }))).toEqual([
      ...good.map(() => true),
      ...refused.map(() => false),
    ])

  test('has a JSON Schema that agrees with the set', () => {
    const { input } = set.standard()['~standard'].jsonSchema
    expectVerdicts((value) => set.parseSync(value).ok)
    expectVerdicts(compile07(JSON.parse(JSON.stringify(set.toSchema()))))
    expectVerdicts(compile07(input({ target: 'draft-07' })))
    expectVerdicts(compile2020(input({ target: 'draft-2020-12' })))
  })

  test.each(Object.keys(DIALECTS))('has a valid %s document that agrees with the set', async (dialect) => {
    const json = { schema: { args: set }, config: { param: { bodyTypes: ['json'] } } }
    const { document } = await documented(dialect, { 'PUT /': json, 'POST /': set, 'GET /': set })
    const { components, definitions, paths } = document
    expect(await openApiValidator.validate(structuredClone(document))).toEqual({ valid: true })
    const body = bodyOf(paths['/'].put)
    if (dialect === '3.1') expectVerdicts(compile2020({ ...body, components }))
    else
      expectVerdicts(
        checkFor({ ...body, definitions }, components),
        dialect === '3.0' && name !== 'tuple' ? undefined : bad,
      )
  })
})

test("TypeBox's checker reads a tree from its $defs, a tuple and tags that are not text", () => {
  const pair = p.types.tuple(['int', p.new('b').optional()])
  const schema = p.set(p.new('v', comment), p.new('pair', pair), p.new('tag', SHAPES.intTag[0])).toSchema()
  const good = { v: SHAPES.tree[1][0], pair: [1], tag: { v: -1 } }
  const changes = [{}, { pair: [1, 'a'] }, { v: SHAPES.tree[2][0] }, { pair: ['a'] }, { tag: { v: 1 } }]
  const verdicts = changes.map((change) =>
    Value.Check(schema, Object.values(schema.$defs), { ...good, ...change }),
  )
  expect(verdicts).toEqual([true, true, false, false, false])
})

describe('components', () => {
  const task = p.set(p.new('id', 'int'), p.new('title')).named('Task')
  const namesIn = ({ components }) => Object.keys(components.schemas).sort()

  test.each([
    ['3.0', { allOf: [ref('Task')], description: 'the next' }],
    ['3.1', { ...ref('Task'), description: 'the next' }],
  ])('a named set is one in %s, wherever it is used', async (dialect, described) => {
    const board = p.set(
      p.new('all', task).list(),
      p.new('next', task).withHelp('the next'),
      p.new('last', task).nullable(),
    )
    const routes = {
      'POST /tasks': task.from('form'),
      'PUT /tasks/:id': task,
      'PATCH /tasks': task.partial(),
      'POST /board': board,
    }
    const { document } = await documented(dialect, routes)
    const { paths, components } = document
    expect(namesIn(document)).toEqual(['ParamProblem', 'Task', 'TaskBody'])
    expect(bodyOf(paths['/tasks'].post)).toEqual(ref('Task'))
    expect(bodyOf(paths['/tasks/{id}'].put)).toEqual(ref('TaskBody'))
    expect([components.schemas.Task.required, components.schemas.TaskBody.required]).toEqual([
      ['id', 'title'],
      ['title'],
    ])
    const { all, next, last } = bodyOf(paths['/board'].post).properties
    expect([all.items, next, last.anyOf[0]]).toEqual([ref('Task'), described, ref('Task')])
  })

  test('trees of one name are one if they are alike, and are numbered if they differ at any depth', async () => {
    const holding = (type) => {
      const leaf = p.set(p.new('n', type)).named('Leaf')
      const node = p
        .set(
          p.new('leaf', leaf),
          p
            .new(
              'next',
              p.lazy(() => node),
            )
            .optional(),
        )
        .named('Node')
      return node
    }
    const { document } = await documented('3.1', {
      'POST /a': holding('int'),
      'POST /b': holding('bool'),
      'POST /c': holding('int'),
    })
    expect(namesIn(document)).toEqual(['Leaf', 'Leaf2', 'Node', 'Node2', 'ParamProblem'])
    expect(Object.values(document.paths).map(({ post }) => bodyOf(post))).toEqual(
      ['Node', 'Node2', 'Node'].map(ref),
    )
    expect(document.components.schemas.Node2.properties).toEqual({ leaf: ref('Leaf2'), next: ref('Node2') })
  })

  test("a schema's $id, a variant's name and a branch's name are kept", async () => {
    const payment = p
      .variant('type', { card: p.set(p.new('number')).named('Card'), cash: empty })
      .named('Payment')
    const { document } = await documented('3.0', {
      'POST /a': setFor('typebox0'),
      'POST /b': setFor('typebox1'),
      'POST /c': payment,
    })
    expect(namesIn(document)).toEqual(['Card', 'Chain', 'Knot', 'ParamProblem', 'Payment', 'PaymentCash'])
  })

  test('two registrations share them', async () => {
    const app = await makeApp()
    await app.register(swagger, { openapi: {} })
    app.post('/a', { schema: { args: task } }, () => '')
    await app.register(async (scope) => {
      await scope.register(fastifyParam, { help: false })
      scope.post('/b', { schema: { args: task } }, () => '')
    })
    await app.ready()
    expect(namesIn(app.swagger())).toEqual(['ParamProblem', 'Task'])
  })
})

test('a tuple in 3.0 has the types of its positions', async () => {
  const args = p.set(p.new('at', p.types.tuple(['float', 'float'], { separator: ',' })).withExample([9, 48]))
  const [at] = (await documented('3.0', { 'GET /': args })).document.paths['/'].get.parameters
  expect(at).toMatchObject({
    style: 'form',
    explode: false,
    schema: { items: { type: 'number' }, minItems: 2, maxItems: 2, example: [9, 48] },
  })
})

test('a tree with files names the part of its first file', async () => {
  const folder = p.set(
    p
      .new(
        'folders',
        p.lazy(() => folder),
      )
      .list(),
    p.new('icon', 'file').optional(),
  )
  const { document } = await documented('3.1', { 'POST /': folder })
  const { folders } = document.paths['/'].post.requestBody.content['multipart/form-data'].schema.properties
  expect(folders.description).toContain('folders[0][icon]')
})

test('no deepObject has two levels', async () => {
  const status = p.set(p.new('in').list({ separator: ',' }))
  const range = p.set(p.new('min', 'int'))
  const args = p.set(
    p.new('filter', p.set(p.new('status', status), p.new('size', range).optional())),
    p.new('by', p.types.record(range)),
    p.new('tree', comment),
  )
  const { parameters } = (await documented('3.1', { 'GET /': args })).document.paths['/'].get
  expect(parameters.map((one) => [one.name, one.required, one.style ?? 'JSON'])).toEqual([
    ['filter[status][in]', true, 'form'],
    ['filter[size]', false, 'deepObject'],
    ['by', true, 'JSON'],
    ['tree', true, 'JSON'],
  ])
})

test('a GET that Fastify was told has a body has one, and a route with a version asks for it', async () => {
  const app = await makeApp()
  app.addHttpMethod('GET', { hasBody: true, overrideExisting: true })
  await app.register(swagger, { openapi: {} })
  app.get(
    '/',
    { schema: { args: p.set(p.new('needle').from('form')) }, constraints: { version: '1.2.0' } },
    () => '',
  )
  await app.ready()
  const { get } = app.swagger().paths['/']
  expect(bodyOf(get).required).toEqual(['needle'])
  expect(get.parameters).toMatchObject([
    { name: 'accept-version', required: true, schema: { enum: ['1.2.0'] } },
  ])
  expect((await app.inject('/help?format=text')).body).toContain('needle')
})

test('flatQuery gives the members of an object that would be JSON text', async () => {
  const args = p.set(p.new('filter', p.set(p.new('tags').list(), p.new('tree', comment).optional())))
  const routes = {
    'GET /json': args,
    'GET /flat': { schema: { args }, config: { param: { flatQuery: true } } },
  }
  const { paths } = (await documented('3.1', routes)).document
  expect(
    Object.values(paths).map(({ get }) => get.parameters.map((one) => [one.name, 'content' in one])),
  ).toEqual([
    [['filter', true]],
    [
      ['filter[tags]', false],
      ['filter[tree][text]', false],
      ['filter[tree][replies]', true],
    ],
  ])
})
