import { param } from 'fastify-param'
import { loadDefinitions, toDefinitions } from 'fastify-param/config'
import { expect, test } from 'vitest'
import { makeApp } from '../support/app.js'

const password = { type: 'string', format: 'password', minLength: 7 }
const object = (properties, more = {}) => ({ type: 'object', properties, ...more })
const listOf = (items, more = {}) => ({ type: 'array', items, ...more })
const recordOf = (additionalProperties, more = {}) => ({ type: 'object', additionalProperties, ...more })
const setOf = (v) => param.setFromSchema(object({ v }), { loose: true, exactJson: true })

test.each([
  [listOf(password), 'v=hunter22', 'v=***'],
  [listOf(password), 'v[]=hunter22', 'v[]=***'],
  [listOf({ anyOf: [password, { type: 'null' }] }), 'v=hunter22', 'v=***'],
  [listOf(listOf(password)), 'v[0][0]=hunter22', 'v[0][0]=***'],
  [recordOf(password), 'v[ci]=hunter22', 'v[ci]=***'],
  [recordOf(listOf(password)), 'v[ci][0]=hunter22', 'v[ci][0]=***'],
  [listOf([{ type: 'string' }, password], { maxItems: 2 }), 'v[0]=al&v[1]=hunter22', 'v[0]=al&v[1]=***'],
  [listOf({ type: 'string' }), 'v=open', 'v=open'],
])('%j takes %s, and logs %s', async (schema, query, logged) => {
  const lines = []
  const app = await makeApp({}, { logger: { stream: { write: (line) => lines.push(JSON.parse(line)) } } })
  app.get('/', { schema: { args: setOf(schema) } }, (request) => request.args)
  const { statusCode, body } = await app.inject(`/?${query}`)
  expect([statusCode, lines[0].req.url]).toEqual([200, `/?${logged}`])
  expect(body).toContain(query.split('=').at(-1))
})

test('an error keeps its code and place, and lists no allowed password', () => {
  const { errors } = setOf(recordOf({ ...password, enum: ['hunter22', 'hunter33'] })).parseSync(
    'v[ci]=hunter44',
  )
  expect(errors).toMatchObject([{ code: 'valueIsOneOf', path: ['v', 'ci'] }])
  expect(JSON.stringify(errors)).not.toContain('hunter')
})

test('a keyword that Ajv judges keeps its code', () => {
  const { errors } = setOf(listOf({ ...password, pattern: '^(?=.*\\d)' })).parseSync('v=hunters')
  expect(errors).toMatchObject([{ code: 'textMatches' }])
})

test.each([
  listOf(password, { default: [] }),
  listOf(password, { examples: [['hunter22']] }),
  recordOf(password, { default: { ci: 'hunter22' } }),
  object({ all: listOf(password) }, { default: { all: ['hunter22'] } }),
])('%j is written without revealSecrets, and is read back as a secret', (schema) => {
  const text = toDefinitions(setOf(schema))
  expect(JSON.stringify(loadDefinitions(text).toSchema())).toContain('"writeOnly":true')
})

test.each([
  setOf(listOf(password, { format: 'password', default: ['hunter22'] })),
  setOf(object({ all: listOf(password), one: { ...password, default: 'hunter22' } })),
  param.set(param.new('outer', setOf(listOf(password, { default: ['hunter22'] }))).secret()),
])('any other secret beside or around them needs revealSecrets: %#', (set) => {
  expect(() => toDefinitions(set)).toThrow('revealSecrets')
})
