import type { Ajv } from 'ajv'
import { clause, computed, type Message } from '../i18n/message.js'
import lazy from '../lazy/modules.cjs'

/** JSON Schema keywords. */
export type JsonSchema = Readonly<Record<string, unknown>>

/** A TypeBox 0.34 schema, which carries its type as `static`. */
export interface TypedSchema<T = unknown> {
  readonly static: T
}

/** Where a value departs from a schema, as a JSON pointer, and the validator's own words for how. */
export interface Mismatch {
  readonly path: string
  readonly detail: string
}

/** A compiled schema. `plain` is its JSON Schema, where it is one and has no references. */
export interface Validator {
  check(value: unknown): Mismatch | undefined
  readonly plain: JsonSchema | undefined
  /** Applies the schema's `Type.Transform`s to a value that fits; absent if it has none. */
  readonly decode: ((value: unknown) => unknown) | undefined
}

const JAVASCRIPT_ONLY = /"type":"(?:Date|bigint|Uint8Array|undefined|symbol|RegExp|void)"/

let ajv: Ajv | undefined

/**
 * Compiles a TypeBox schema with Ajv and its formats, as Fastify does, but never coercing or
 * removing anything. Kinds that JSON lacks, such as `Type.Date()`, go to TypeBox's own checker.
 */
export function compileSchema(schema: object): Validator {
  let decode: Validator['decode']
  const text = JSON.stringify(schema, (_, part) => {
    if (Symbol.for('TypeBox.Transform') in Object(part)) {
      decode = (value) => lazy.typeboxValue().TransformDecode(schema as never, [], value)
    }
    return typeof part === 'bigint' ? String(part) : part
  })
  if (JAVASCRIPT_ONLY.test(text)) {
    const check = (value: unknown): Mismatch | undefined => {
      const error = lazy
        .typeboxValue()
        .Value.Errors(schema as never, value)
        .First()
      return error && { path: error.path, detail: error.message }
    }
    return { check, decode, plain: undefined }
  }
  if (ajv === undefined) {
    ajv = new (lazy.ajv().Ajv)({
      strict: false,
      strictSchema: 'log',
      logger: false,
      ownProperties: true,
      multipleOfPrecision: 9,
    })
    lazy.ajvFormats().default(ajv)
  }
  for (const [, format = ''] of text.matchAll(/"format":"([^"]*)"/g)) {
    if (!Object.hasOwn(ajv.formats, format)) throw new Error(`the format "${format}" is unknown`)
  }
  const plain: JsonSchema = JSON.parse(text)
  // Ajv would answer with a promise, which reads as a pass.
  if (plain.$async) throw new Error('$async is not supported')
  try {
    const validate = ajv.compile(plain)
    const check = (value: unknown): Mismatch | undefined => {
      const error = validate(value) ? undefined : validate.errors?.at(-1)
      return error && { path: error.instancePath, detail: error.message ?? error.keyword }
    }
    return { check, decode, plain: /"\$(?:ref|id)":/.test(text) ? undefined : plain }
  } finally {
    // Ajv would otherwise keep every schema, and refuse a second use of one `$id`.
    ajv.removeSchema()
  }
}

/** Words for a mismatch. The detail is the validator's, in the validator's language. */
export function describeMismatch({ path, detail }: Mismatch): Message {
  const reason = computed(() => detail)
  return path === ''
    ? clause('schema.mismatch', { reason })
    : clause('schema.mismatchAt', { path: path.slice(0, 200), reason })
}

/** Keywords that demand both `base` and `more`. */
export function mergeKeywords(base: JsonSchema, more: JsonSchema): JsonSchema {
  const merged: Record<string, unknown> = { ...base }
  const clashes = Object.keys(more).filter((name) => name in base && base[name] !== more[name])
  const tighter = (name: string): boolean => /^(?:min|max|exclusiveM)/.test(name) || name === 'items'
  if (!clashes.every(tighter)) return { ...base, allOf: [...((base.allOf as unknown[]) ?? []), more] }
  for (const [name, value] of Object.entries(more)) {
    if (!clashes.includes(name)) merged[name] = value
    else if (name === 'items') merged.items = mergeKeywords(base.items as JsonSchema, value as JsonSchema)
    else
      merged[name] = (/^min|Minimum/.test(name) ? Math.max : Math.min)(base[name] as number, value as number)
  }
  return merged
}
