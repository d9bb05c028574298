import swagger from '@fastify/swagger'
import { Ajv } from 'ajv'
import addFormats from 'ajv-formats'
import fc from 'fast-check'
import { param as p } from 'fastify-param'
import { makeApp } from '../support/app.js'
import { compilerOn, UNTIDIED } from '../support/judges.js'

export const DIALECTS = { '2.0': {}, '3.0': { openapi: {} }, 3.1: { openapi: { openapi: '3.1.0' } } }

/** An app with these routes, given as `'POST /url': set or route options`, and its document as a client gets it. */
export async function documented(dialect, routes, options = {}, swaggerOptions = {}) {
  const app = await makeApp(options)
  await app.register(swagger, { ...structuredClone(DIALECTS[dialect]), ...swaggerOptions })
  const seen = []
  for (const [label, route] of Object.entries(routes)) {
    const [method, url] = label.split(' ')
    const handler = (request) => ({ at: seen.push(request.args) - 1 })
    app.route({ method, url, handler, ...('parseSync' in route ? { schema: { args: route } } : route) })
  }
  await app.ready()
  return { app, seen, document: JSON.parse(JSON.stringify(app.swagger())) }
}

const compile = compilerOn(
  addFormats(new Ajv({ ...UNTIDIED, strict: false, validateSchema: false, logger: false })),
)

/** Ajv's check for a schema of a document. Ajv knows `nullable`, but wants a bound itself as `exclusiveMinimum`. */
export function checkFor(schema, components = {}) {
  const text = JSON.stringify({ ...schema, components }, (_, part) => {
    if (part?.['x-nullable']) return { anyOf: [{ type: 'null' }, { ...part, 'x-nullable': undefined }] }
    if (part?.exclusiveMinimum === true) return { ...part, exclusiveMinimum: part.minimum }
    return part
  })
  return compile(JSON.parse(text))
}

// Each generated shape is a way to declare a parameter, with JSON values of its type that its checkers may refuse.
const words = fc.constantFrom('a', 'b', 'ab', 'abc')
const numbers = fc.integer({ min: 0, max: 5 })
const leaf = (type, values, checkers) =>
  fc.subarray(checkers).map((chain) => ({
    make: (key) => p.new(key, type).withCheckers(...chain),
    values,
  }))
const leaves = fc.oneof(
  leaf('string', words, [p.toUpperCase(), p.valueIsOneOf('a', 'ab', 'A'), p.not(p.textHasPrefix('b'))]),
  leaf('int', numbers, [
    p.valueGreaterThan(0),
    p.anyOf(p.valueEquals(1), p.valueAtLeast(3)),
    p.valueNotEquals(4),
  ]),
  leaf('bool', fc.boolean(), [p.valueEquals(true)]),
)
const orNull = (shape) => ({
  make: (key) => shape.make(key).nullable(),
  values: fc.oneof(fc.constant(null), shape.values, shape.values),
})
const listOf = (shape, isBounded) => ({
  make: (key) =>
    shape
      .make(key)
      .list()
      .withCheckers(...(isBounded ? [p.listLength(p.valueAtMost(1))] : [])),
  values: fc.array(shape.values, { maxLength: 2 }),
})
const typed = (type, values) => ({ make: (key) => p.new(key, type), values })

function setOf(fields, isStrict, rule) {
  const keys = fields.map(([, mode], at) => `${mode === 'hidden' ? 'h' : 'k'}${at}`)
  const specs = fields.map(([shape, mode], at) => {
    const spec = shape.make(keys[at])
    return [
      `name${at}`,
      mode === 'required' ? spec : mode === 'hidden' ? spec.optional().hidden() : spec.optional(),
    ]
  })
  const optional = specs.filter((_, at) => fields[at][1] !== 'required').map(([name]) => name)
  let set = p.set(Object.fromEntries(specs))
  if (rule && optional.length > 1) set = set.withRules(rule(...optional))
  const values = fc.record(Object.fromEntries(fields.map(([shape], at) => [keys[at], shape.values])), {
    requiredKeys: keys.filter((_, at) => fields[at][1] === 'required'),
  })
  return { set: isStrict ? set.strict() : set, values }
}

function variantOf(key, one, two, hasDefault) {
  const tagged = (tag, { values }) => values.map((value) => ({ ...value, [key]: tag }))
  return {
    set: p.variant(hasDefault ? p.new(key).withDefault('one') : key, { one: one.set, two: two.set }),
    values: fc.oneof(tagged('one', one), tagged('two', two), hasDefault ? one.values : tagged('one', one)),
  }
}

function setsOfDepth(depth) {
  const inner = depth === 0 ? undefined : setsOfDepth(depth - 1)
  const bare =
    inner === undefined
      ? leaves
      : fc.oneof(
          leaves,
          inner.map(({ set, values }) => typed(set, values)),
          inner.map(({ set, values }) => typed(p.types.either('int', set), fc.oneof(numbers, values))),
          inner.map(({ set, values }) =>
            typed(p.types.record(set), fc.dictionary(words, values, { maxKeys: 2 })),
          ),
          leaves
            .map(orNull)
            .map(({ make, values }) => typed(p.types.record(make('v')), fc.dictionary(words, values))),
        )
  const single = fc.oneof(bare, bare.map(orNull))
  const list = fc.tuple(single, fc.boolean()).map((args) => listOf(...args))
  const field = fc.tuple(
    fc.oneof(single, single, list, list.map(orNull)),
    fc.constantFrom('required', 'optional', 'optional', 'optional', 'hidden'),
  )
  const rule = fc.constantFrom(undefined, p.exactlyOneOf, p.atLeastOneOf, p.atMostOneOf, p.requires)
  const plain = fc
    .tuple(fc.array(field, { minLength: 1, maxLength: 3 }), fc.boolean(), rule)
    .map((args) => setOf(...args))
  const variant = (key, first) => fc.tuple(first, plain, fc.boolean()).map((args) => variantOf(key, ...args))
  return fc.oneof(plain, plain, variant('type', fc.oneof(plain, plain, variant('kind', plain))))
}

/** A nested set, with JSON values by wire key. The set accepts some of them. */
export const nestedCases = setsOfDepth(2).chain(({ set, values }) =>
  fc.record({ set: fc.constant(set), values: fc.array(values, { minLength: 20, maxLength: 20 }) }),
)
