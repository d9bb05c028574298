import fc from 'fast-check'

// Each arbitrary gives a schema with an arbitrary of values that lie near it, on either side. The values are
// clean: of the schema's own JSON types or null, and without undeclared keys where a set would leave those out.

const some = (keywords) => fc.record(keywords, { requiredKeys: [], noNullPrototype: true })
const small = (max) => fc.integer({ min: 0, max })
const mostly = (usual, rare) => fc.oneof({ arbitrary: usual, weight: 9 }, { arbitrary: rare, weight: 1 })

const TEXTS = [
  '',
  ' ',
  'a',
  'ab',
  'abc',
  'A1',
  '12',
  'a\rb',
  'a\u00a0b',
  '😀😀',
  'a@example.com',
  '2024-02-29',
]
const text = fc.constantFrom(...TEXTS)
const whole = fc.integer({ min: -2, max: 6 })
const fraction = whole.map((value) => value / 2)
const PATTERNS = ['^a', '^.+$', '^\\S*$', '\\s', '^[a-c]{2}$', '^(?!ab)', '(.)\\1', '^[^\\d]*$']

function typed(type, keywords, values) {
  const usual = some(keywords).map((own) => ({ type, ...own }))
  const choices = fc.uniqueArray(values, { minLength: 1, maxLength: 4 })
  return fc
    .oneof(
      { arbitrary: usual, weight: 8 },
      fc.tuple(usual, choices).map(([schema, list]) => ({ ...schema, enum: list })),
      choices.map((list) => ({ anyOf: list.map((value) => ({ type, const: value })) })),
      fc
        .tuple(fc.constantFrom('allOf', 'anyOf', 'oneOf'), usual, usual)
        .map(([name, ...parts]) => ({ [name]: parts })),
      usual.map((schema) => ({ type, not: schema })),
    )
    .map((schema) => ({ schema, values }))
}

const rarely = (arbitrary) => fc.oneof(fc.constant(undefined), arbitrary)
const bounds = {
  minimum: rarely(fraction.map((value) => value - 1)),
  maximum: rarely(fraction.map((value) => value + 3)),
  exclusiveMinimum: rarely(fc.constantFrom(-2, -0.5)),
  exclusiveMaximum: rarely(fc.constantFrom(5, 5.5)),
  multipleOf: rarely(fc.constantFrom(1, 2, 0.5)),
}
const string = typed(
  'string',
  {
    minLength: rarely(small(2)),
    maxLength: rarely(fc.constantFrom(2, 20)),
    pattern: rarely(fc.constantFrom(...PATTERNS)),
    format: rarely(rarely(fc.constantFrom('email', 'date', 'json-pointer'))),
  },
  text,
)
const integer = typed(
  'integer',
  { ...bounds, format: fc.constantFrom('int32', 'int64') },
  mostly(whole, fraction),
)
const number = typed('number', bounds, fraction)
const boolean = typed('boolean', {}, fc.boolean())

function union(name, parts) {
  return {
    schema: { [name]: parts.map(({ schema }) => schema) },
    values: fc.oneof(...parts.map(({ values }) => values)),
  }
}

function nullable([{ schema, values }, spelling]) {
  const orNull = fc.oneof(values, fc.constant(null))
  if (schema.type === undefined || spelling === 'anyOf')
    return { schema: { anyOf: [schema, { type: 'null' }] }, values: orNull }
  const more = spelling === 'type' ? { type: [...new Set([schema.type, 'null'].flat())] } : { nullable: true }
  return { schema: { ...schema, ...more }, values: orNull }
}

const ACROSS = [
  { anyOf: [{ required: ['a'] }, { required: ['b'] }] },
  { oneOf: [{ required: ['a'] }, { required: ['b'] }] },
  { dependencies: { a: ['b'] } },
  { not: { required: ['a', 'b'] } },
  // biome-ignore lint/suspicious/noThenProperty: `then` is a keyword of JSON Schema.
  { if: { properties: { a: { type: 'string' } }, required: ['a'] }, then: { required: ['b'] } },
  { minProperties: 2 },
]

function objectOf(field, isTop) {
  const fields = fc.record({ a: field, b: field, 'c-d': field }, { requiredKeys: ['a', 'b'] })
  const others = isTop
    ? fc.constantFrom(undefined, false)
    : fc.oneof(fc.constantFrom(undefined, false), integer)
  const across = fc.oneof(fc.constant({}), fc.constant({}), fc.constantFrom(...ACROSS))
  return fc.tuple(fields, fc.subarray(['a', 'b']), others, across).map(([own, required, other, rule]) => {
    const each = (change) => Object.fromEntries(Object.entries(own).map(([key, one]) => [key, change(one)]))
    const values = each((one) => mostly(one.values, fc.constant(null)))
    const known = fc.oneof(fc.record(values, { requiredKeys: required }), some(values))
    const withOther = fc.tuple(known, whole).map(([value, z]) => ({ ...value, z }))
    return {
      schema: {
        type: 'object',
        properties: each(({ schema }) => schema),
        required,
        additionalProperties: other?.schema ?? other,
        ...rule,
      },
      values: other === undefined ? known : mostly(known, withOther),
    }
  })
}

function variantOf(object) {
  return fc.tuple(fc.constantFrom('anyOf', 'oneOf'), object, object).map(([name, ...parts]) => {
    const tagged = parts.map(({ schema, values }, at) => ({
      schema: {
        ...schema,
        properties: { ...schema.properties, kind: { type: 'string', const: `k${at}` } },
        required: [...schema.required, 'kind'],
      },
      values: fc
        .tuple(values, mostly(fc.constant(`k${at}`), fc.constant('other')))
        .map(([value, kind]) => ({ ...value, kind })),
    }))
    return union(name, tagged)
  })
}

const scalar = fc.oneof(string, integer, number, boolean)
const unionName = fc.constantFrom('anyOf', 'oneOf')

function anyValue(depth) {
  if (depth === 0) return scalar
  const inner = anyValue(depth - 1)
  const sizes = { minItems: rarely(small(2)), maxItems: rarely(small(3)), uniqueItems: fc.boolean() }
  const list = fc.tuple(inner, some(sizes)).map(([item, own]) => ({
    schema: { type: 'array', items: item.schema, ...own },
    values: fc.array(mostly(item.values, fc.constant(null)), { maxLength: 3 }),
  }))
  const tuple = fc.tuple(scalar, scalar).map((items) => ({
    schema: { type: 'array', items: items.map(({ schema }) => schema), additionalItems: false },
    values: fc.tuple(...items.map(({ values }) => values)),
  }))
  const names = { maxProperties: small(3), propertyNames: fc.constant({ maxLength: 2 }) }
  const record = fc.tuple(inner, some(names)).map(([entry, own]) => ({
    schema: { type: 'object', additionalProperties: entry.schema, ...own },
    values: fc.dictionary(fc.constantFrom('', 'x', 'y.z', 'x[0]'), mostly(entry.values, fc.constant(null))),
  }))
  const object = objectOf(inner, false)
  const mixed = fc
    .tuple(unionName, string, fc.oneof(integer, boolean, object, list))
    .map(([name, ...parts]) => union(name, parts))
  const plain = fc.oneof(scalar, scalar, list, tuple, record, object, variantOf(object), mixed)
  return mostly(plain, fc.tuple(plain, fc.constantFrom('anyOf', 'type', 'nullable')).map(nullable))
}

/** A schema for a request's fields, with some values for it. Some have a default, and some a reference. */
export const schemaWithValues = fc
  .tuple(fc.oneof(objectOf(anyValue(2), true), variantOf(objectOf(anyValue(1), true))), fc.boolean())
  .chain(([{ schema, values }, isReferred]) => {
    const own = JSON.parse(JSON.stringify(schema))
    if (isReferred && own.properties !== undefined) {
      own.definitions = { a: own.properties.a }
      own.properties.a = { $ref: '#/definitions/a' }
      if (own.minProperties === undefined) own.properties.page = { type: 'integer', default: 1 }
    }
    return fc.tuple(fc.constant(own), fc.array(values, { minLength: 100, maxLength: 100 }))
  })
