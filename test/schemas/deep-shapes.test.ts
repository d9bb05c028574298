import { param } from 'fastify-param'
import { loadDefinitions, toDefinitions } from 'fastify-param/config'
import { checkRoutes } from 'fastify-param/testing'
import { expect, test } from 'vitest'
import { makeApp } from '../support/app.js'
import { integer, json, listOf, object, outcome, refused, string } from './outcome.js'

const self = { $ref: '#/$defs/Tree' }
const Tree = object(
  {
    n: integer,
    tags: listOf(string, { default: [] }),
    kids: listOf(self),
    next: { anyOf: [self, { type: 'null' }] },
  },
  { required: ['n'] },
)
const point = { type: 'array', prefixItems: [integer, string], items: false, minItems: 1 }
const grid = listOf(listOf(integer))
const BOTH = { loose: true, exactJson: true }
const setOf = (properties, options) => param.setFromSchema(object(properties, { $defs: { Tree } }), options)

test.each([
  [self, 'object'],
  [point, 'tuple'],
  [grid, 'list'],
  [{ type: 'array', prefixItems: [integer] }, undefined],
  [listOf({ $ref: '#/properties/v' }), undefined],
  [object({ next: { $ref: '#/properties/v' } }, { patternProperties: { '^x': integer } }), undefined],
])('with loose and exactJson, %j is a structure of the kind %s', (v, kind) => {
  const kindWith = (options) => setOf({ v }, options).compiled.members[0].declaration.type.structure?.kind
  expect([kindWith(BOTH), kindWith({ loose: true })]).toEqual([kind, undefined])
})

test.each([
  [
    self,
    { n: 1, next: null, kids: [{ n: 2, more: [1] }] },
    { n: 1, next: null, tags: [], kids: [{ n: 2, more: [1], tags: [] }] },
  ],
  [self, { n: 1, kids: [{ n: '2' }] }, refused('v[kids][0][n] type')],
  [point, [1], [1]],
  [point, [1, 2], refused('v[1] type')],
  [grid, [[1], []], [[1], []]],
  [grid, [1], refused('v[0] type')],
])('%#: our own types give what Ajv does', async (schema, v, expected) => {
  for (const options of [{}, BOTH])
    expect(await outcome(setOf({ v: schema }, options), json({ v }))).toEqual(
      expected.errors ? expected : { v: expected },
    )
})

test.each([{}, BOTH])('a tree is a named schema that refers to itself, with %j', (options) => {
  const text = JSON.stringify(setOf({ v: self }, options).toSchema())
  expect(text.match(/"\$ref":"[^"]*Tree"/g).length).toBeGreaterThan(2)
})

test('they have a text form, and pass their derived cases', async () => {
  const args = setOf({ a: self, b: point, c: grid }, BOTH)
  const sent = { a: { n: 1, kids: [{ n: 2, x: 1 }] }, b: [1, 'a'], c: [[1]] }
  expect(loadDefinitions(toDefinitions(args)).parseSync(sent)).toMatchObject({ value: sent })
  const app = await makeApp()
  app.post('/', { schema: { args } }, () => ({}))
  expect((await checkRoutes(app)).passed.length).toBeGreaterThan(10)
})
