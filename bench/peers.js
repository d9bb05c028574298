// Each entry loads its library and gives `declare(fields, isJson)`. For a peer that is a function from a
// parsed query to `{ value }` or `{ error }`, which is what Fastify asks of a validator.

const ALPHANUMERIC = '^[A-Za-z0-9]*$'

const byKey = (fields, kinds, option) =>
  Object.fromEntries(fields.map((field) => [field.key, kinds[field.kind](field, option)]))

/** The JSON Schema that Fastify's stock validation takes. */
export function jsonSchemaOf(fields) {
  const properties = byKey(fields, {
    alphanumeric: ({ max }) => ({ type: 'string', minLength: 1, maxLength: max, pattern: ALPHANUMERIC }),
    integer: ({ below, fallback }) => ({
      type: 'integer',
      minimum: 0,
      exclusiveMaximum: below,
      ...(fallback && { default: fallback }),
    }),
    choice: ({ choices }) => ({ type: 'string', enum: choices }),
    pattern: ({ pattern }) => ({ type: 'string', pattern }),
    fraction: () => ({ type: 'number', minimum: 0, maximum: 1 }),
    bool: () => ({ type: 'boolean' }),
    texts: ({ max }) => ({ type: 'array', items: { type: 'string', maxLength: max } }),
    text: ({ max }) => ({ type: 'string', maxLength: max }),
    rows: ({ row }) => ({ type: 'array', maxItems: 1000, items: jsonSchemaOf(row) }),
  })
  return {
    type: 'object',
    properties,
    required: fields.filter((field) => !field.fallback).map((field) => field.key),
  }
}

/** Gives a function from fields, and lookups by the key of a field at any depth, to our set. */
export async function loadOurs() {
  const { param: p } = await import('fastify-param')
  const kinds = {
    alphanumeric: ({ key, max }) =>
      p.new(key).withCheckers(p.charLengthBetween(1, max), p.textConsistsOf(p.AlphaNumeric)),
    integer({ key, below, fallback }) {
      const spec = p.new(key, 'uint16').withCheckers(p.valueLessThan(below))
      return fallback ? spec.withDefault(fallback) : spec
    },
    choice: ({ key, choices }) => p.new(key).withCheckers(p.valueIsOneOf(...choices)),
    pattern: ({ key, pattern }) => p.new(key).withCheckers(p.textMatches(pattern)),
    fraction: ({ key }) => p.new(key, 'float').withCheckers(p.valueBetween(0, 1)),
    bool: ({ key }) => p.new(key, 'bool'),
    texts: ({ key, max }) => p.new(key).withCheckers(p.charLengthAtMost(max)).list(),
    text: ({ key, max }) => p.new(key).withCheckers(p.charLengthAtMost(max)),
    rows: ({ key, row }, lookups) => p.new(key, setOf(row, lookups)).list({ max: 1000 }),
  }
  function setOf(fields, lookups = {}) {
    const specs = byKey(fields, kinds, lookups)
    for (const key in lookups) if (key in specs) specs[key] = specs[key].withCheckers(lookups[key])
    return p.set(specs)
  }
  return setOf
}

const toArray = (value) => (typeof value === 'string' ? [value] : value)

export const PEERS = {
  async Ajv() {
    const { Ajv } = await import('ajv')
    const ajv = new Ajv({ coerceTypes: 'array', useDefaults: true, removeAdditional: true, allErrors: false })
    return (fields) => {
      const validate = ajv.compile(jsonSchemaOf(fields))
      return (value) => (validate(value) ? { value } : { error: new Error(ajv.errorsText(validate.errors)) })
    }
  },

  async Zod() {
    const { z } = await import('zod')
    const kinds = {
      alphanumeric: ({ max }) => z.string().min(1).max(max).regex(new RegExp(ALPHANUMERIC)),
      integer({ below, fallback }) {
        const schema = z.coerce.number().int().min(0).lt(below)
        return fallback ? schema.default(fallback) : schema
      },
      choice: ({ choices }) => z.enum(choices),
      pattern: ({ pattern }) => z.string().regex(new RegExp(pattern)),
      fraction: () => z.coerce.number().min(0).max(1),
      bool: (_, isJson) => (isJson ? z.boolean() : z.stringbool()),
      texts: ({ max }) => z.preprocess(toArray, z.array(z.string().max(max))),
      text: ({ max }) => z.string().max(max),
      rows: ({ row }, isJson) => z.array(z.object(byKey(row, kinds, isJson))).max(1000),
    }
    return (fields, isJson) => {
      const schema = z.object(byKey(fields, kinds, isJson))
      return (query) => {
        const result = schema.safeParse(query)
        return result.success ? { value: result.data } : { error: result.error }
      }
    }
  },

  async Valibot() {
    const v = await import('valibot')
    const kinds = {
      alphanumeric: ({ max }) =>
        v.pipe(v.string(), v.minLength(1), v.maxLength(max), v.regex(new RegExp(ALPHANUMERIC))),
      integer({ below, fallback }) {
        const schema = v.pipe(v.string(), v.transform(Number), v.integer(), v.minValue(0), v.ltValue(below))
        return fallback ? v.optional(schema, String(fallback)) : schema
      },
      choice: ({ choices }) => v.picklist(choices),
      pattern: ({ pattern }) => v.pipe(v.string(), v.regex(new RegExp(pattern))),
      fraction: () => v.pipe(v.string(), v.transform(Number), v.minValue(0), v.maxValue(1)),
      bool: () =>
        v.pipe(
          v.picklist(['true', 'false']),
          v.transform((text) => text === 'true'),
        ),
      texts: ({ max }) =>
        v.pipe(v.unknown(), v.transform(toArray), v.array(v.pipe(v.string(), v.maxLength(max)))),
      text: ({ max }) => v.pipe(v.string(), v.maxLength(max)),
    }
    return (fields) => {
      const schema = v.object(byKey(fields, kinds))
      return (query) => {
        const result = v.safeParse(schema, query)
        return result.success ? { value: result.output } : { error: new Error(result.issues[0].message) }
      }
    }
  },

  // The compiler only checks, so text, but not JSON, is converted first, as Fastify's TypeBox provider does.
  async TypeBox() {
    const [{ Type }, { TypeCompiler }, { Value }] = await Promise.all(
      ['', '/compiler', '/value'].map((path) => import(`@sinclair/typebox${path}`)),
    )
    const kinds = {
      alphanumeric: ({ max }) => Type.String({ minLength: 1, maxLength: max, pattern: ALPHANUMERIC }),
      integer: ({ below, fallback }) =>
        Type.Integer({ minimum: 0, exclusiveMaximum: below, ...(fallback && { default: fallback }) }),
      choice: ({ choices }) => Type.Union(choices.map((choice) => Type.Literal(choice))),
      pattern: ({ pattern }) => Type.String({ pattern }),
      fraction: () => Type.Number({ minimum: 0, maximum: 1 }),
      bool: () => Type.Boolean(),
      texts: ({ max }) => Type.Array(Type.String({ maxLength: max })),
      text: ({ max }) => Type.String({ maxLength: max }),
      rows: ({ row }) => Type.Array(Type.Object(byKey(row, kinds)), { maxItems: 1000 }),
    }
    return (fields, isJson) => {
      const schema = Type.Object(byKey(fields, kinds))
      const compiled = TypeCompiler.Compile(schema)
      const defaulted = fields.filter((field) => field.fallback)
      return (query) => {
        for (const { key, fallback } of defaulted) query[key] ??= fallback
        const value = isJson ? query : Value.Convert(schema, query)
        return compiled.Check(value)
          ? { value }
          : { error: new Error(compiled.Errors(value).First().message) }
      }
    }
  },

  async 'fastest-validator'() {
    const validator = new (await import('fastest-validator')).default()
    const kinds = {
      alphanumeric: ({ max }) => ({ type: 'string', min: 1, max, alphanum: true }),
      integer: ({ below, fallback }) => ({
        type: 'number',
        convert: true,
        integer: true,
        min: 0,
        max: below - 1,
        ...(fallback && { default: fallback }),
      }),
      choice: ({ choices }) => ({ type: 'enum', values: choices }),
      pattern: ({ pattern }) => ({ type: 'string', pattern }),
      fraction: () => ({ type: 'number', convert: true, min: 0, max: 1 }),
      bool: () => ({ type: 'boolean', convert: true }),
      texts: ({ max }) => ({ type: 'array', convert: true, items: { type: 'string', max } }),
      text: ({ max }) => ({ type: 'string', max }),
    }
    return (fields) => {
      const check = validator.compile(byKey(fields, kinds))
      return (value) => {
        const result = check(value)
        return result === true ? { value } : { error: new Error(result[0].message) }
      }
    }
  },
}
