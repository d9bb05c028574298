import { param as p } from 'fastify-param'
import SwaggerClient from 'swagger-client'
import { describe, expect, test } from 'vitest'
import { documented } from './openapi-support.js'

/** Serves one route on loopback. The function that it gives calls it with swagger-client, and gives what the handler saw. */
async function clientFor(dialect, label, args) {
  const { app, document, seen } = await documented(dialect, {
    [label]: { schema: { args, operationId: 'it' } },
  })
  const url = await app.listen({ port: 0, host: '127.0.0.1' })
  const server = dialect === '2.0' ? { host: new URL(url).host, schemes: ['http'] } : { servers: [{ url }] }
  const spec = { ...document, ...server }
  return async (request) => {
    const { body } = await SwaggerClient.execute({ spec, operationId: 'it', ...request }).catch((error) => {
      throw new Error(error.response?.text ?? error.message)
    })
    return seen[body.at]
  }
}

const FORMS = ['application/x-www-form-urlencoded', 'multipart/form-data']
const BODIES = [...FORMS, 'application/json']
const address = p.set(p.new('city'), p.new('zip', 'int').optional())
const tagged = p.set(p.new('tags').list(), p.new('at', address).optional())
const payment = p.variant('type', {
  card: p.set(p.new('number')),
  sepa: p.set(p.new('iban'), p.new('tags').list()),
})
const tree = p.set(
  p.new('n', 'int'),
  p
    .new(
      'next',
      p.lazy(() => tree),
    )
    .optional(),
)
const ULM = { city: 'Ulm & Neu-Ulm, 100% [süß]', zip: 89073 }
const TAGGED = { tags: ['a,b', 'c'], at: ULM }
const CASES = {
  texts: [(v) => v().list(), ['a,b', 'c d']],
  numbers: [(v) => v('int').list(), [1, 2]],
  commas: [(v) => v().list({ separator: ',' }), ['a', 'b']],
  spaces: [(v) => v().list({ separator: ' ' }), ['a', 'b']],
  pipes: [(v) => v().list({ separator: '|' }), ['a', 'b']],
  semicolons: [(v) => v().list({ separator: ';' }), ['a', 'b']],
  gaps: [(v) => v('int').nullable().list(), [1, null, 2]],
  object: [(v) => v(address), ULM],
  deep: [(v) => v(p.set(p.new('at', address), p.new('rows', address).list())), { at: ULM, rows: [ULM, ULM] }],
  withList: [(v) => v(tagged), TAGGED],
  rows: [(v) => v(tagged).list(), [TAGGED, { tags: ['x'] }]],
  record: [(v) => v(p.types.record('int')), { 'a.b': 1, c: 2 }],
  recordOfLists: [(v) => v(p.types.record(p.new('v').list())), { a: ['x', 'y'] }],
  recordOfObjects: [(v) => v(p.types.record(address)), { home: ULM }],
  variant: [(v) => v(payment), { type: 'sepa', iban: 'DE1', tags: ['a', 'b'] }],
  plainEither: [(v) => v(p.types.either('string', address)), 'Ulm'],
  objectEither: [(v) => v(p.types.either('string', address)), ULM],
  innerEither: [(v) => v(p.set(p.new('at', p.types.either('string', address)))), { at: ULM }],
  innerNull: [(v) => v(p.set(p.new('a').nullable(), p.new('b'))), { a: null, b: 'x' }],
  json: [(v) => v('json'), { a: [1, null] }],
  tuple: [(v) => v(p.types.tuple(['string', 'int'])), ['a,b', 1]],
  box: [(v) => v(p.types.tuple(['int', 'int'], { separator: ',' })), [9, 48]],
  nestedTuple: [(v) => v(p.types.tuple(['int', address])), [1, ULM]],
  innerTuple: [(v) => v(p.set(p.new('at', p.types.tuple(['int', address])))), { at: [1, ULM] }],
  matrix: [
    (v) => v('int').list().list(),
    [
      [1, 2],
      [3, 4],
    ],
  ],
  tree: [(v) => v(tree), { n: 1, next: { n: 2, next: { n: 3 } } }],
}
const specs = Object.entries(CASES).map(([key, [make]]) =>
  make((type = 'string') => p.new(key, type)).optional(),
)
const everything = p.set(...specs, p.new('map', 'keyValue').optional())
const VALUES = Object.fromEntries(Object.entries(CASES).map(([key, [, value]]) => [key, value]))
const SENT = { ...VALUES, map: { a: 'b,c' } }
const READ = { ...VALUES, map: new Map([['a', 'b,c']]) }
const file = (text) => new File([text], `${text}.txt`)

describe.each(['3.0', '3.1'])('what swagger-client sends by the %s document is read right', (dialect) => {
  test('in a query', async () => {
    const call = await clientFor(dialect, 'GET /', everything)
    expect(await call({ parameters: SENT })).toEqual(READ)
  })

  test.each(BODIES)('as %s', async (requestContentType) => {
    const call = await clientFor(dialect, 'POST /', everything)
    expect(await call({ requestContentType, requestBody: SENT })).toEqual(READ)
  })

  test.each(BODIES)('for a variant and a whole body, as %s', async (requestContentType) => {
    const requestBody = VALUES.variant
    const variant = await clientFor(dialect, 'POST /', payment)
    const whole = await clientFor(dialect, 'POST /', p.set(p.new('all', payment).from('body')))
    expect(await variant({ requestContentType, requestBody })).toEqual(requestBody)
    expect(await whole({ requestContentType, requestBody })).toEqual({ all: requestBody })
  })

  test('for a body that is text, a list or a file', async () => {
    const send = async (spec, requestBody) =>
      (await (await clientFor(dialect, 'PUT /', p.set(spec.from('body'))))({ requestBody })).v
    expect(await send(p.new('v'), 'a "b"')).toBe('a "b"')
    expect(await send(p.new('v', address).list(), [ULM])).toEqual([ULM])
    expect(await (await send(p.new('v', 'file'), Buffer.from('abc'))).text()).toBe('abc')
  })

  test('for null in a query, an object in a header, and an either that holds a list', async () => {
    const args = p.set(
      p.new('note').nullable(),
      p.new('at', address).from('header'),
      p.new('by', p.types.either('string', tagged)),
    )
    const call = await clientFor(dialect, 'GET /', args)
    expect(await call({ parameters: { note: '', at: { city: 'Ulm' }, 'by[tags]': ['a', 'b'] } })).toEqual({
      note: null,
      at: { city: 'Ulm' },
      by: { tags: ['a', 'b'] },
    })
  })

  test.each(FORMS)(
    'for null and for lists whose items can only be text, as %s',
    async (requestContentType) => {
      const args = p.set(
        p.new('at', address).nullable(),
        p.new('maps', 'keyValue').list(),
        p.new('places', p.types.either('string', address)).list(),
      )
      const { document } = await documented(dialect, { 'POST /': args })
      const { at, maps, places } =
        document.paths['/'].post.requestBody.content[requestContentType].schema.properties
      expect([at.type, at.nullable, maps.items, places.items]).toEqual([
        'object',
        undefined,
        { type: 'string' },
        { type: 'string' },
      ])
      const call = await clientFor(dialect, 'POST /', args)
      expect(
        await call({ requestContentType, requestBody: { at: '', maps: ['a:b'], places: ['x', 'y'] } }),
      ).toEqual({
        at: null,
        maps: [new Map([['a', 'b']])],
        places: ['x', 'y'],
      })
    },
  )

  test('for files in a list, an object and a row', async () => {
    const photo = p.set(p.new('title'), p.new('photo', 'file'))
    const args = p.set(p.new('files', 'file').list(), p.new('cover', photo), p.new('rows', photo).list())
    const call = await clientFor(dialect, 'POST /', args)
    const { files, cover, rows } = await call({
      requestBody: {
        files: [file('a'), file('b')],
        'cover[title]': 'front',
        'cover[photo]': file('c'),
        'rows[0][title]': 'first',
        'rows[0][photo]': file('d'),
      },
    })
    const texts = await Promise.all([...files, cover.photo, rows[0].photo].map((one) => one.text()))
    expect([texts, cover.title, rows[0].title]).toEqual([['a', 'b', 'c', 'd'], 'front', 'first'])
  })
})

describe('what swagger-client sends by the 2.0 document is read right', () => {
  const lists = Object.fromEntries(Object.entries(VALUES).slice(0, 6))

  test('in a query', async () => {
    const call = await clientFor('2.0', 'GET /', everything)
    const nested = {
      'withList[tags]': TAGGED.tags,
      'withList[at][city]': 'Ulm',
      rows: JSON.stringify(VALUES.rows),
    }
    expect(await call({ parameters: { ...lists, ...nested } })).toEqual({
      ...lists,
      withList: { tags: TAGGED.tags, at: { city: 'Ulm' } },
      rows: VALUES.rows,
    })
  })

  test.each(FORMS)('as %s', async (requestContentType) => {
    const call = await clientFor('2.0', 'POST /', everything.pick(...Object.keys(lists)))
    expect(await call({ requestContentType, parameters: lists })).toEqual(lists)
  })

  test('as JSON', async () => {
    const call = await clientFor('2.0', 'POST /', everything)
    expect(await call({ parameters: { body: SENT } })).toEqual(READ)
  })
})
