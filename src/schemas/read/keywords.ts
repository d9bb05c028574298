import { compileJavaScriptPattern } from '../../regex/from-javascript.js'
import { isObject } from './node.js'

/** JSON's types. */
export const JSON_TYPES = ['null', 'boolean', 'integer', 'number', 'string', 'array', 'object'] as const

/** One of JSON's types. */
export type JsonType = (typeof JSON_TYPES)[number]

/** What a keyword's value must be, as a test and in words. */
type Form = readonly [test: (value: unknown) => boolean, expected: string]

interface Keyword {
  readonly form: Form
  /** The one type that it judges; values of other types pass it. */
  readonly judges: JsonType | undefined
}

const isNames = (value: unknown): boolean =>
  Array.isArray(value) && value.every((name) => typeof name === 'string')

function isPattern(value: unknown): boolean {
  try {
    return typeof value === 'string' && compileJavaScriptPattern(value) !== undefined
  } catch {
    return false
  }
}

/** The form of a keyword that holds one subschema. */
export const SCHEMA: Form = [(value) => typeof value === 'boolean' || isObject(value), 'a schema']

/** The form of a keyword that holds a list of subschemas. */
export const SCHEMAS: Form = [(value) => Array.isArray(value) && value.length > 0, 'a list of schemas']

const NAMED: Form = [isObject, 'an object of schemas']
const TEXT: Form = [(value) => typeof value === 'string', 'text']
const NUMBER: Form = [Number.isFinite, 'a number']
const COUNT: Form = [(value) => Number.isInteger(value) && Number(value) >= 0, 'a whole number from 0 up']
const TYPE: Form = [
  (value) => [value].flat().every((type) => JSON_TYPES.includes(type as JsonType)),
  `one or more of ${JSON_TYPES.join(', ')}`,
]

const FORMS: readonly (readonly [JsonType | undefined, Form, ...string[]])[] = [
  [undefined, TYPE, 'type'],
  [undefined, [Array.isArray, 'a list of values'], 'enum'],
  [undefined, TEXT, 'format'],
  [undefined, SCHEMAS, 'allOf', 'anyOf', 'oneOf'],
  [undefined, SCHEMA, 'not', 'if', 'then', 'else'],
  ['number', NUMBER, 'minimum', 'maximum', 'exclusiveMinimum', 'exclusiveMaximum'],
  ['number', [(value) => Number.isFinite(value) && Number(value) > 0, 'a number above 0'], 'multipleOf'],
  ['string', COUNT, 'minLength', 'maxLength'],
  ['string', [isPattern, 'a regular expression'], 'pattern'],
  ['string', TEXT, 'formatMinimum', 'formatMaximum', 'formatExclusiveMinimum', 'formatExclusiveMaximum'],
  ['array', COUNT, 'minItems', 'maxItems', 'minContains', 'maxContains'],
  ['array', [(value) => typeof value === 'boolean', 'true or false'], 'uniqueItems'],
  ['array', SCHEMA, 'items', 'additionalItems', 'unevaluatedItems', 'contains'],
  ['array', SCHEMAS, 'prefixItems'],
  ['object', COUNT, 'minProperties', 'maxProperties'],
  ['object', [isNames, 'a list of names'], 'required'],
  [
    'object',
    [(value) => isObject(value) && Object.values(value).every(isNames), 'an object of lists of names'],
    'dependentRequired',
  ],
  ['object', NAMED, 'properties', 'patternProperties', 'dependentSchemas'],
  ['object', SCHEMA, 'additionalProperties', 'unevaluatedProperties', 'propertyNames'],
]

/** Every keyword that judges a value. */
export const KEYWORDS: ReadonlyMap<string, Keyword> = new Map(
  FORMS.flatMap(([judges, form, ...names]) => names.map((name) => [name, { form, judges }] as const)),
)

/** The keywords of JSON Schema, OpenAPI and TypeBox that judge nothing and that help does not show. */
export const INERT =
  /^(?:x-.*|\$(?:id|schema|anchor|dynamicAnchor|recursiveAnchor|comment|defs|vocabulary)|definitions|content(?:Encoding|MediaType|Schema)|externalDocs|xml|summary|static|params)$/s

/** The formats that are no formats of text, but that Fastify's validator knows. */
export const OTHER_FORMATS = ['int32', 'int64', 'float', 'double', 'password', 'binary']
