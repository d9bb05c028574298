import { readFileSync } from 'node:fs'
import { Ajv } from 'ajv'
import fc from 'fast-check'
import { param } from 'fastify-param'
import { loadDefinitions, setFromOperation, toDefinitions } from 'fastify-param/config'
import { describe, expect, test } from 'vitest'
import { parse } from 'yaml'
import { makeApp } from '../support/app.js'
import { refusal } from './scratch.js'

const schema = JSON.parse(readFileSync(new URL('../../definitions.schema.json', import.meta.url), 'utf8'))
const validate = new Ajv({ strictTypes: false }).compile(schema)

let seen = []
const own = {
  crossChecks: {
    negate: (value, others) => {
      seen.push([value, others])
      return param.replace(-2 * value)
    },
  },
  rules: { watch: param.newRule((values) => seen.push({ ...values }) > 0) },
}

function written(set) {
  const text = toDefinitions(set, own)
  expect(validate(parse(text)) || validate.errors).toBe(true)
  expect(toDefinitions(loadDefinitions(text, own), own)).toBe(text)
  return text
}

describe('who gets a replaced value', () => {
  const int = (key) => param.new(key, 'int')
  const base = param.set(int('a'), int('b'), int('c').optional(), int('d').optional())
  const negate = (set, name, ...uses) => set.withCheck(name, uses, own.crossChecks.negate)
  const ordered = (set) => set.withRules(param.inOrder('a', 'b'))

  test('a rule that came before the check gets the old value', () => {
    const text = written(negate(ordered(base), 'b'))
    expect(parse(text)).toMatchObject({ version: 3, rules: { rule: 'inOrder("a", "b")', sees: [] } })
    expect(loadDefinitions(text, own).parseSync('a=1&b=2').value).toEqual({ a: 1, b: -4 })
  })

  test('the handler gets the old value after extend', () => {
    const text = written(negate(base, 'b').extend({ b: int('b') }))
    expect(parse(text)).toMatchObject({ version: 3, crossChecks: [{ name: 'b', replaces: false }] })
    expect(loadDefinitions(text, own).parseSync('a=1&b=2').value).toEqual({ a: 1, b: 2 })
  })

  test.each([
    ['a rule after the check', ordered(negate(base, 'b'))],
    ['a rule on other values', negate(ordered(base), 'c')],
    ['a rule on what was sent', negate(base.withRules(param.atMostOneOf('c', 'd')), 'c')],
    ['one check after another', negate(negate(base, 'b'), 'a', 'b')],
    ['extend of another parameter', negate(base, 'b').extend({ a: int('a') })],
  ])('%s stays version 2', (_, set) => {
    expect(parse(written(set)).version).toBe(2)
  })

  test('after any steps, the checks, the rules and the handler get the same once it is read back', () => {
    const name = fc.constantFrom('a', 'b', 'c')
    const steps = fc.array(
      fc.oneof(
        fc.tuple(name, name).map((names) => (set) => negate(set, ...names)),
        name.map((key) => (set) => set.extend({ [key]: int(key) })),
        fc.constantFrom(ordered, (set) => set.withRules(own.rules.watch)),
      ),
      { maxLength: 6 },
    )
    const around = fc.constantFrom(
      (set) => set,
      (set) => set.merge(negate(param.set(int('e')).withRules(own.rules.watch), 'e')),
      (set) => param.variant('t', { x: set, y: base }),
    )
    const outcome = (set) => {
      seen = []
      return [set.parseSync('a=1&b=2&c=3&e=5&t=x'), seen]
    }
    const changed = (set, changes) => changes.reduce((last, change) => change(last), set)
    const property = fc.property(steps, around, steps, (first, wrap, then) => {
      const set = changed(wrap(changed(base, first)), then)
      expect(outcome(loadDefinitions(written(set), own))).toEqual(outcome(set))
    })
    fc.assert(property, { seed: 7, numRuns: 60 })
  })

  test('a rule beside a variant counts the checks beside it', () => {
    const text = `version: 3
parameters: { a: { type: int }, b: { type: int } }
variant: { tag: t, branches: { x: { crossChecks: { name: b, check: negate } } } }
crossChecks: { name: a, check: negate }
rules: [watch, { rule: watch, sees: 1 }]`
    seen = []
    loadDefinitions(text, own).parseSync('t=x&a=1&b=2')
    expect(seen.slice(2)).toEqual([
      { t: 'x', a: -2, b: -4 },
      { t: 'x', a: -2, b: 2 },
    ])
  })
})

describe("an operation's body", () => {
  function operation(body) {
    const requestBody = { content: { 'application/json': { schema: { type: 'object', ...body } } } }
    return setFromOperation({ openapi: '3.1.0', paths: { '/': { post: { requestBody } } } }, 'post', '/')
  }

  async function statusOf(text, type, payload) {
    const app = await makeApp()
    app.post('/', { schema: { args: loadDefinitions(text) } }, () => '')
    const headers = { 'content-type': `application/${type}` }
    return (await app.inject({ method: 'POST', url: '/', headers, payload })).statusCode
  }

  test('keeps its types', async () => {
    const text = written(operation({ properties: { a: { type: 'string' } }, additionalProperties: false }))
    expect(parse(text)).toMatchObject({ version: 3, bodyTypes: ['json'] })
    expect(text).not.toContain('readsForm')
    expect(await statusOf(text, 'json', '{"a":"x"}')).toBe(200)
    expect(await statusOf(text, 'x-www-form-urlencoded', 'a=x')).toBe(415)
  })

  test('still refuses every field if it has none', async () => {
    const text = written(operation({ additionalProperties: false }))
    expect(await statusOf(text, 'json', '{}')).toBe(200)
    expect(await statusOf(text, 'json', '{"a":1}')).toBe(400)
  })
})

describe('readsForm', () => {
  test.each([{}, { from: 'form' }])('a strict schema with a field stays version 2 with %j', (options) => {
    const closed = { type: 'object', properties: { a: { type: 'string' } }, additionalProperties: false }
    expect(parse(written(param.setFromSchema(closed, options))).version).toBe(2)
  })

  test.each(['', 'source: form'])('a file keeps it, for a parameter in the path: %j', async (line) => {
    const set = loadDefinitions(`version: 3\nparameters: { id: }\nstrict: true\nreadsForm: true\n${line}`)
    const app = await makeApp()
    app.post('/:id', { schema: { args: loadDefinitions(written(set)) } }, () => '')
    const statusOf = async (payload) => (await app.inject({ method: 'POST', url: '/7', payload })).statusCode
    expect([await statusOf({}), await statusOf({ a: 1 })]).toEqual([200, 400])
  })
})

test.each([
  [2, 'bodyTypes: json', 'the field "bodyTypes" needs "version: 3"'],
  [2, 'readsForm: true', 'the field "readsForm" needs "version: 3"'],
  [2, 'rules: { rule: watch, sees: [] }', 'a rule with "sees" needs "version: 3"'],
  [2, 'crossChecks: { name: a, check: negate, sees: [] }', 'the field "sees" needs "version: 3"'],
  [2, 'crossChecks: { name: a, check: negate, replaces: false }', 'the field "replaces" needs "version: 3"'],
  [3, 'bodyTypes: jsno', 'there is no body type "jsno"'],
  [3, 'bodyTypes: []', 'must list one or more'],
  [3, 'rules: { sees: [] }', 'needs "rule" and "sees"'],
  [3, 'rules: { rule: watch, sees: 1 }', 'there is no cross check 1 beside these rules'],
  [3, 'crossChecks: { name: a, check: negate, sees: 1 }', 'there is no cross check 1 before this one'],
  [3, 'rules: { rule: watch, sees: }', 'write [] for none'],
  [3, 'crossChecks: { name: a, check: negate, sees: "1, 2" }', 'by number, as in [1, 2]'],
  [3, 'rules: { rule: [watch, watch], sees: [] }', '"rule" needs a single value'],
  [3, 'rules: { rule: inOrder("a", "b"), sees: [] }', 'Missing , or : between flow map items'],
  [3, 'rules: watch.withHelp("a: b")', 'in quotes'],
])('version %i refuses %s', (version, line, cause) => {
  const text = `version: ${version}\nparameters: { a: }\n${line}`
  expect(refusal(() => loadDefinitions(text, own))).toMatchObject({
    line: 3,
    message: expect.stringContaining(cause),
  })
})
