import { execFileSync } from 'node:child_process'
import { param } from 'fastify-param'
import { routeUrl } from 'fastify-param/config'
import { Type } from 'typebox'
import { describe, expect, test } from 'vitest'
import { z } from 'zod'
import { checkFor, documented } from '../help/openapi-support.js'
import { integer, json, listOf, object, operation, outcome, refused, string } from './outcome.js'

const typed = (schema) => param.new('v', param.types.json(schema))
const checked = (checker) => param.new('v', 'json').withCheckers(checker)
const ref = (name) => ({ $ref: `#/components/schemas/${name}` })
const fieldsOf = (document) =>
  document.paths['/'].post.requestBody.content['application/json'].schema.properties

describe.each([
  ['json', typed],
  ['fromSchema', (schema) => checked(param.fromSchema(schema))],
])('%s', (_, declare) => {
  test.each([
    [{ type: 'array', prefixItems: [integer], items: false }, [1], ['a']],
    [listOf({ prefixItems: [integer], items: string }), [[1, 'a']], [[1, 2]]],
    [{ dependentRequired: { a: ['b'] } }, { a: 1, b: 1 }, { a: 1 }],
    [{ dependencies: { a: ['b'] } }, { a: 1, b: 1 }, { a: 1 }],
    [{ contains: integer, maxContains: 1 }, [1], [1, 2]],
    [
      Type.Intersect([Type.Object({ a: Type.Number() })], { unevaluatedProperties: false }),
      { a: 1 },
      { a: 1, b: 1 },
    ],
    [z.toJSONSchema(z.tuple([z.number()])), [1], ['a']],
    [object({ prefixItems: integer }), { prefixItems: 1 }, { prefixItems: 'a' }],
    [{ const: { type: 'Date' } }, { type: 'Date' }, {}],
  ])('judges by the keywords of any draft: %j', (schema, good, bad) => {
    const set = param.set(declare(schema))
    expect(set.parseSync({ v: JSON.stringify(good) })).toEqual({ ok: true, value: { v: good } })
    expect(set.parseSync({ v: JSON.stringify(bad) }).ok).toBe(false)
  })

  test.each([
    [{ content: z.string(), maxAge: z.number() }],
    [{ minAge: integer }],
    [{ propertyNames: z.string() }],
    [listOf({ $dynamicRef: '#item' })],
    [Type.Object({ a: Type.BigInt() })],
  ])('%#: does not start with a schema that it cannot apply', (schema) => {
    expect(() => declare(schema)).toThrow('needs a valid schema')
  })

  test('gives OpenAPI a schema that holds itself', async () => {
    const tree = z.object({
      text: z.string(),
      get replies() {
        return z.array(tree)
      },
    })
    const plain = { $id: 'V', ...object({ text: string, replies: listOf({ $ref: 'V' }) }) }
    for (const schema of [tree, plain]) {
      const { document } = await documented('3.1', { 'POST /': param.set(declare(schema)) })
      expect(fieldsOf(document).v).toMatchObject(ref('V'))
      expect(document.components.schemas.V.properties.replies.items).toEqual(ref('V'))
    }
  })
})

test('OpenAPI does not demand a schema that a checker forbids', async () => {
  const set = param.set(checked(param.not(param.fromSchema({ $id: 'V', ...integer }))))
  const { document } = await documented('3.1', { 'POST /': set })
  expect(fieldsOf(document).v).not.toHaveProperty('$ref')
})

test('OpenAPI 3.0 takes the positions of a tuple of draft 2020-12', async () => {
  const set = param.set(typed({ type: 'array', prefixItems: [integer], items: string }))
  const { document } = await documented('3.0', { 'POST /': set })
  expect(checkFor(fieldsOf(document).v)([1, 'a'])).toBe(true)
})

test('a Date in a Zod object leaves the other fields their types', () => {
  const spec = typed(z.object({ n: z.number(), day: z.coerce.date() }))
  expect(spec.parseSync('v[n]=1&v[day]=1970-01-01').value).toEqual({ n: 1, day: new Date(0) })
})

test.each([[Promise.resolve(integer)], [new Map()], [object({ a: Promise.resolve(integer) })]])(
  '%#: setFromSchema does not take an object of some class for an empty schema',
  (schema) => expect(() => param.setFromSchema(schema)).toThrow('no keyword'),
)

test('a schema from addSchema has its name in OpenAPI', async () => {
  const root = { Address: { $id: 'Address', ...object({ city: string }) } }
  const set = param.setFromSchema(object({ home: { $ref: 'Address#' }, work: { $ref: 'Address#' } }), {
    root,
  })
  const { document } = await documented('3.1', { 'POST /': set })
  expect(fieldsOf(document)).toEqual({ home: ref('Address'), work: ref('Address') })
  expect(document.components.schemas.Address).toEqual(object({ city: string }))
})

test.each([
  ['label', false, string],
  ['matrix', true, listOf(string)],
  ['label', true, object({ w: string })],
])('OpenAPI keeps the style %s (explode: %s) of %j', async (style, explode, schema) => {
  const parameter = { name: 'v', in: 'path', required: true, style, explode, schema }
  const { document } = await documented('3.1', { 'POST /:v': operation({ parameters: [parameter] }) })
  expect(document.paths['/{v}'].post.parameters).toMatchObject([parameter])
})

test('a path with escapes is served', async () => {
  const path = '/caf%C3%A9%20menu/{v}'
  const args = operation({ parameters: [{ name: 'v', in: 'path', schema: integer }] }, {}, path)
  expect(await outcome(args, '/caf%C3%A9%20menu/1', routeUrl(path))).toEqual({ v: 1 })
})

test('the source loads its libraries under tsx, as `npm start` runs it', () => {
  const file = JSON.stringify(new URL('../../src/lazy/modules.cts', import.meta.url))
  const script = `import lazy from ${file}; console.log(typeof lazy.ajv().Ajv, typeof lazy.lruCache().LRUCache)`
  const output = execFileSync(process.execPath, ['--import', 'tsx', '--input-type=module', '-e', script])
  expect(String(output).trim()).toBe('function function')
})

test('the source loads its catalogues under tsx', () => {
  const file = JSON.stringify(new URL('../../src/i18n/catalogues.cts', import.meta.url))
  const script = `import catalogues from ${file}; console.log(catalogues.en().required)`
  const output = execFileSync(process.execPath, ['--import', 'tsx', '--input-type=module', '-e', script])
  expect(String(output).trim()).toBe('is required')
})

test('in exact JSON, a name with a dot or brackets leads into no field', async () => {
  const fields = { m: object({ x: string }), l: listOf(string) }
  const setOf = (more) => param.setFromSchema(object(fields, more), { loose: true, exactJson: true })
  const sent = { m: { x: 'a' }, 'm.x': 'b', 'm[x]': 'c', 'l[]': 'd' }
  expect(await outcome(setOf({}), json(sent))).toEqual(sent)
  expect(await outcome(setOf({}), json({ 'm.x': 'b' }))).toEqual({ 'm.x': 'b' })
  expect(await outcome(setOf({ additionalProperties: false }), json({ 'm.x': 'b' }))).toEqual(
    refused('m.x unknown'),
  )
  expect(await outcome(setOf({}), '/?m.x=b')).toEqual({ m: { x: 'b' } })
})
