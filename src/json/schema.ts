import type { Ajv, Options, ValidateFunction } from 'ajv'
import { clause, computed, echo, type Message } from '../i18n/message.js'
import lazy from '../lazy/modules.cjs'
import { compileJavaScriptPattern, fromJavaScriptPattern } from '../regex/from-javascript.js'
import { mend, respelt } from './ajv-mends.js'
import { type KnownHashes, useOwnEquality } from './equality.js'
import { asJsonSchema } from './foreign.js'
import { type InnerFault, InnerFaults } from './inner-faults.js'
import { type Listing, newListing } from './listing.js'
import { stepsOf, toFaults } from './schema-errors.js'
import { fromDraft2020, hasLinks, laterKeywords, mapInner, withoutValues } from './subschemas.js'

/** JSON Schema keywords. */
export type JsonSchema = Readonly<Record<string, unknown>>

/** A TypeBox 0.34 schema, which carries its type as `static`. */
export interface TypedSchema<T = unknown> {
  readonly static: T
}

/** The places where a value departs from a schema; there is at least one. */
export type Mismatch = readonly InnerFault[]

/** Judges a value, and gives nothing if it fits. Once `listing` is used up, it finds only the first fault. */
export type SchemaCheck = (value: unknown, listing?: Listing) => Mismatch | undefined

/** A compiled schema. `plain` is its JSON Schema, where it is one and has no references. */
export interface Validator {
  readonly check: SchemaCheck
  readonly plain: JsonSchema | undefined
  /** Its JSON Schema, where that has references or an `$id`. */
  readonly linked?: JsonSchema
  /** Applies the schema's `Type.Transform`s to a value that fits; absent if it has none. */
  readonly decode: ((value: unknown) => unknown) | undefined
}

/** How Ajv reads a schema: as Fastify does, or as draft 2019-09, perhaps filling in defaults. */
export type Mode = 'draft-07' | '2019-09' | '2019-09 with defaults'

/** In a schema's JSON text, one of TypeBox's types that JSON lacks. */
const JAVASCRIPT_ONLY = /"type":"(Date|bigint|Uint8Array|undefined|symbol|RegExp|void)"/

/** The most faults that are kept of one value. */
const MAX_FAULTS = 100

/**
 * Listing every fault costs more than finding the first: with references it is quadratic in a value's size,
 * and with recursive alternatives exponential in its depth. A larger value is told only its first fault.
 */
const LISTED_UP_TO = { values: 2000, depth: 8, textLength: 8192 } as const

const instances = new Map<string, Ajv>()

/** Whether the schema that is being compiled has a pattern that RE2 lacks. */
let backtracks = false

function compilePattern(pattern: string): { test(text: string): boolean } {
  const matcher = fromJavaScriptPattern(pattern)
  backtracks ||= matcher === undefined
  return matcher ?? compileJavaScriptPattern(pattern)
}

function ajvFor(mode: Mode, allErrors: boolean): Ajv {
  let ajv = instances.get(`${mode} ${allErrors}`)
  if (ajv === undefined) {
    const options: Options = {
      strict: false,
      strictSchema: 'log',
      logger: false,
      ownProperties: true,
      multipleOfPrecision: 9,
      verbose: true,
      passContext: true,
      allErrors,
      validateSchema: !allErrors,
      useDefaults: mode === '2019-09 with defaults',
      // Ajv asks for `code` only to write standalone validators.
      code: { regExp: Object.assign(compilePattern, { code: 'compilePattern' }) },
    }
    ajv = mode === 'draft-07' ? new (lazy.ajv().Ajv)(options) : new (lazy.ajv2019().Ajv2019)(options)
    useOwnEquality(ajv)
    mend(ajv, allErrors)
    lazy.ajvFormats().default(ajv)
    instances.set(`${mode} ${allErrors}`, ajv)
  }
  return ajv
}

function compileOn(ajv: Ajv, schema: JsonSchema): ValidateFunction {
  try {
    return ajv.compile(schema)
  } finally {
    // Ajv would otherwise keep every schema, and refuse a second use of one `$id`.
    ajv.removeSchema()
  }
}

/** Whether every fault of a value is to be listed, which is then taken from `listing`. */
function isListed(whole: unknown, listing: Listing = newListing()): boolean {
  let count = 0
  const fits = (value: unknown, depth: number): boolean => {
    if (++count > LISTED_UP_TO.values || depth > LISTED_UP_TO.depth) return false
    if (typeof value === 'string') return value.length <= LISTED_UP_TO.textLength
    return typeof value !== 'object' || Object.values(value ?? {}).every((item) => fits(item, depth + 1))
  }
  if (listing.left <= 0 || !fits(whole, 0)) return false
  listing.left -= count
  return true
}

/** Compiles plain JSON Schema with Ajv and its formats, never coercing or removing anything. */
export function compileJsonSchema(given: JsonSchema, mode: Mode): SchemaCheck {
  const text = JSON.stringify(given)
  const schema = respelt(given, text)
  backtracks = false
  const validate = compileOn(ajvFor(mode, false), schema)
  // To list every fault, Ajv would also try a pattern on text that `maxLength` is there to keep from it.
  const listsAll = !backtracks
  const hasReferences = text.includes('"$ref":')
  // Only references let unique lists nest deeply. A default that is filled in would change a list's hash.
  const keepsHashes =
    hasReferences &&
    text.includes('"uniqueItems":') &&
    !(mode.endsWith('defaults') && text.includes('"default":'))
  let validateAll: ValidateFunction | undefined
  return (value, listing) => {
    const known: KnownHashes | undefined = keepsHashes ? new Map() : undefined
    if (validate.call(known, value)) return undefined
    let { errors } = validate
    if (listsAll && isListed(value, listing)) {
      validateAll ??= compileOn(ajvFor(mode, true), schema)
      if (!validateAll(value)) errors = validateAll.errors
    }
    return toFaults(errors?.slice(-LISTED_UP_TO.values) ?? [], value, hasReferences).slice(0, MAX_FAULTS)
  }
}

function checkWithTypeBox(schema: object): SchemaCheck {
  return (value) => {
    const error = lazy
      .typeboxValue()
      .Value.Errors(schema as never, value)
      .First()
    return error && [foreignFault(stepsOf(error.path, value), error.message)]
  }
}

/** The types of a schema, at any depth, that only TypeBox can check. */
export function typesThatJsonLacks(schema: JsonSchema): string[] {
  const found = JAVASCRIPT_ONLY.exec(JSON.stringify({ type: schema.type }))?.slice(1) ?? []
  mapInner(schema, (inner) => found.push(...typesThatJsonLacks(inner)))
  return found
}

/** A schema in a draft that Ajv has all its keywords for. That is Fastify's, unless it needs or names a later one. */
function inKnownDraft(schema: JsonSchema): [JsonSchema, Mode] {
  const later = laterKeywords(schema)
  const unsupported = later.find((name) => name.startsWith('$'))
  if (unsupported !== undefined) throw new Error(`${unsupported} is not supported`)
  const { $schema, ...keywords } = schema
  const isLater = later.length > 0 || /\/draft\/(?:2019-09|2020-12)\//.test(String($schema))
  return isLater ? [fromDraft2020(keywords), '2019-09'] : [schema, 'draft-07']
}

/**
 * Compiles a TypeBox schema with Ajv, as Fastify does. Kinds that JSON lacks, such as `Type.Date()`, go to
 * TypeBox's own checker.
 */
export function compileSchema(given: object): Validator {
  const schema = asJsonSchema(given)
  let decode: Validator['decode']
  const text = JSON.stringify(schema, (_, part) => {
    if (Symbol.for('TypeBox.Transform') in Object(part)) {
      decode = (value) => lazy.typeboxValue().TransformDecode(schema as never, [], value)
    }
    return typeof part === 'bigint' ? String(part) : part
  })
  const json: JsonSchema = JSON.parse(text)
  const keywords = JSON.stringify(withoutValues(json))
  if (Symbol.for('TypeBox.Kind') in Object(schema) && JAVASCRIPT_ONLY.test(keywords))
    return { check: checkWithTypeBox(schema), decode, plain: undefined }
  const { formats } = ajvFor('draft-07', false)
  for (const [, format = ''] of keywords.matchAll(/"format":"([^"]*)"/g)) {
    if (!Object.hasOwn(formats, format)) throw new Error(`the format "${format}" is unknown`)
  }
  const [plain, mode] = inKnownDraft(json)
  // Ajv would answer with a promise, which reads as a pass.
  if (plain.$async) throw new Error('$async is not supported')
  try {
    const check = compileJsonSchema(plain, mode)
    return hasLinks(plain) ? { check, decode, plain: undefined, linked: plain } : { check, decode, plain }
  } catch (error) {
    const [lacking] = typesThatJsonLacks(plain)
    throw lacking
      ? new Error(`${lacking} is a type that JSON lacks; it needs a schema made by TypeBox`)
      : error
  }
}

/** A fault in another library's words, which we cannot translate. */
export function foreignFault(path: InnerFault['path'], words: string): InnerFault {
  return { path, message: clause('schema.mismatch', { reason: computed(() => words) }) }
}

function summarize([first]: Mismatch): Message {
  const { path, message } = first as InnerFault
  const { content } = message
  const reason = (content.kind === 'key' && content.vars.reason) || message
  return path.length === 0
    ? message
    : clause('schema.mismatchAt', { path: echo(`/${path.join('/')}`), reason })
}

/** The errors of `json(schema)` and `fromSchema`: one for each fault, with the parameter's own key and code. */
export function describeMismatch(mismatch: Mismatch): Message {
  const faults = mismatch.slice(0, MAX_FAULTS).map(({ path, message }) => ({ path, message }))
  return new InnerFaults(summarize(mismatch), faults, true)
}

/** The errors of a part of a set: one for each fault, as if it were a declared field. */
export function describeAsFields(mismatch: Mismatch): Message {
  return new InnerFaults(summarize(mismatch), mismatch, false)
}
