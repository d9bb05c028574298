import fc from 'fast-check'
import { param as p } from 'fastify-param'

const KEYS = ['a', 'b', 'city', 'qty', 'é', 'valueOf', 'two words']
const text = fc.stringMatching(/^[a-z&=+%[\]. é"\\]{0,5}[a-z]$/)

/** A type for `param.new`, with an arbitrary of its values. */
const plain = fc.constantFrom(
  ['string', text],
  ['int', fc.integer()],
  ['float', fc.integer({ min: -999, max: 999 }).map((n) => n / 8)],
  ['bool', fc.boolean()],
)

const objectOf = (fields) =>
  fc.record(Object.fromEntries(fields.map(({ key, values }) => [key, values])), {
    requiredKeys: fields.filter(({ isOptional }, at) => at === 0 || !isOptional).map(({ key }) => key),
    noNullPrototype: true,
  })
const setOf = (fields) => p.set(...fields.map(({ spec }) => spec))

function typeOf(depth) {
  if (depth === 0) return plain
  const inner = fieldsOf(depth - 1)
  const name = fc.constantFrom('x', 'y1', 'é', 'type')
  return fc.oneof(
    plain,
    inner.map((fields) => [setOf(fields), objectOf(fields)]),
    typeOf(depth - 1).map(([type, values]) => [
      p.types.record(type),
      fc.dictionary(name, values, { minKeys: 1, maxKeys: 2, noNullPrototype: true }),
    ]),
    fc.tuple(inner, inner).map(([one, two]) => [
      p.variant('kind', { one: setOf(one), two: setOf(two) }),
      fc.oneof(
        objectOf(one).map((value) => ({ ...value, kind: 'one' })),
        objectOf(two).map((value) => ({ kind: 'two', ...value })),
      ),
    ]),
    inner.map((fields) => [p.types.either('int', setOf(fields)), fc.oneof(fc.integer(), objectOf(fields))]),
  )
}

function fieldsOf(depth) {
  const field = fc
    .tuple(fc.constantFrom(...KEYS), typeOf(depth), fc.boolean(), fc.boolean())
    .map(([key, [type, item], isList, isOptional]) => {
      const spec = isList ? p.new(key, type).list() : p.new(key, type)
      const values = isList ? fc.array(item, { minLength: 1, maxLength: 3 }) : item
      return { key, spec: isOptional ? spec.optional() : spec, values, isOptional }
    })
  return fc.uniqueArray(field, { minLength: 1, maxLength: 3, selector: ({ key }) => key })
}

/** A set up to four levels deep, with a value of it that every client can write: nothing in it is empty or null. */
export const nestedCase = fieldsOf(3).chain((fields) =>
  objectOf(fields).map((value) => ({ set: setOf(fields), value })),
)

/** A value without prototypes and absent members, as JSON would carry it. */
export const asJson = (value) => JSON.parse(JSON.stringify(value))

/** One of everything that can be nested, for tests that send it odd input. */
export function kitchenSink() {
  const row = p.set({
    code: p.new('sku').withCheckers(p.trim(), p.charLengthAtMost(3)).withAliases('s'),
    qty: p
      .new('qty', 'uint8')
      .withCheckers(p.newChecker((n) => n !== 7 && p.replace(-n)))
      .withDefault(1),
    id: p.new('id', 'int64').optional(),
    tags: p.new('tags').nullable().list({ max: 2 }).optional(),
    ratio: p.new('ratio', 'float').nullable().optional(),
    price: p.new('price', 'decimal').optional(),
    on: p.new('on', p.types.bool({ invert: true })).optional(),
  })
  const pay = p.variant('type', {
    a: row.strict(),
    b: p.set(p.new('qty', 'int').list({ separator: ',' }).withDefault([])),
  })
  return row.omit('code').extend({
    rows: p
      .new('rows', row.withRules(p.atMostOneOf('id', 'ratio')))
      .list({ max: 2 })
      .optional(),
    row: p.new('row', row.partial()).nullable().withDefault({ code: 'x' }),
    pay: p.new('pay', pay).optional(),
    map: p.new('map', p.types.record(row)).optional(),
    any: p.new('any', p.types.either('int', row)).list().optional(),
    raw: p.new('raw', 'json').optional(),
  })
}

/** The keys that `kitchenSink` has at some level, and some that it has not. */
export const SINK_KEYS = 'sku s qty id tags ratio price on rows row pay type map any raw z __proto__'.split(
  ' ',
)
