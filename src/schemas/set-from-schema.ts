import type { Static, TSchema } from '@sinclair/typebox'
import { DeclarationError } from '../errors/declaration-error.js'
import { amend } from '../param/declare/bind-checkers.js'
import type { Source } from '../param/declare/declaration.js'
import type { FieldsFor } from '../param/declare/sent-fields.js'
import { ParamSet } from '../param/declare/set.js'
import { compileSet, type SetParts } from '../param/declare/set-parts.js'
import { optionsFault } from '../types/contract.js'
import { Obstacle } from './declare/fields.js'
import { asOpen, NO_PARTS, objectParts } from './declare/object.js'
import { declareField, planFor } from './declare/value.js'
import type { Context } from './judged/bundle.js'
import { allows, Flat, noteOf } from './read/flatten.js'
import { pointerTo, type SchemaNode, schemaError } from './read/node.js'
import { type OnIgnored, SchemaReader } from './read/reader.js'

/** Options of `param.setFromSchema`. */
export interface SchemaOptions {
  /** Where the fields are read from, as in a set's `from`. With `'body'`, the whole body is one parameter, `body`. */
  readonly from?: Source | readonly Source[] | undefined
  /** What `$ref`s are resolved in: a document, or schemas that have an `$id`, as from `app.getSchemas()`. */
  readonly root?: object | undefined
  /** Is told of an unknown format or keyword, or a default that its own schema refuses. Default: a start-up error. */
  readonly onIgnored?: OnIgnored | undefined
}

type StaticOf<Schema, Otherwise> = Schema extends TSchema ? Static<Schema> : Otherwise
type Values<Schema> = StaticOf<Schema, Record<string, unknown>>
type Whole<Schema> = { body: StaticOf<Schema, unknown> }

/** The rule for the option `onIgnored`. */
export const ON_IGNORED = [(value: unknown): boolean => typeof value === 'function', 'a function'] as const

const WHOLE_BODY = "; with the option from: 'body', the whole body becomes one parameter"

function refuseIgnored(pointer: string, cause: string): never {
  throw schemaError(
    pointer,
    `${cause}; mend the schema, or pass the option "onIgnored" to go on without that`,
  )
}

function fieldParts(node: SchemaNode, sources: readonly Source[], context: Context): SetParts {
  if (!allows(node, 'object'))
    throw schemaError(node.pointer, `a set needs the schema of an object${WHOLE_BODY}`)
  const parts = objectParts(new Flat(node, 'object'), planFor(context, { isTop: true }))
  if (parts instanceof Obstacle) throw schemaError(parts.pointer, parts.cause + WHOLE_BODY)
  if (
    !compileSet(parts).strict ||
    sources.length === 0 ||
    sources.some((one) => one === 'query' || one === 'form')
  )
    return parts
  // A strict set refuses the keys of the query and the form, which this schema does not speak of.
  if (sources.some((source) => source !== 'path'))
    context.onIgnored(
      pointerTo(node.pointer, 'additionalProperties'),
      'other headers and cookies cannot be refused',
    )
  return asOpen(parts)
}

/**
 * The set for a TypeBox or JSON Schema object, typed by `Static`. Its keywords become our own types and
 * checkers, and Ajv judges only a part that has no counterpart.
 * @example param.setFromSchema(Type.Object({ qty: Type.Integer({ minimum: 1 }) }), { from: 'form' })
 */
export function setFromSchema<Schema extends object>(
  schema: Schema,
  options: SchemaOptions & { readonly from: 'body' },
): ParamSet<Whole<Schema>, Partial<Whole<Schema>>, FieldsFor<Whole<Schema>>>
export function setFromSchema<Schema extends object>(
  schema: Schema,
  options?: SchemaOptions,
): ParamSet<Values<Schema>, Partial<Values<Schema>>, FieldsFor<Values<Schema>>>
export function setFromSchema(schema: object, options: SchemaOptions = {}): ParamSet<unknown> {
  const fault = optionsFault(options, {
    from: [(value) => typeof value === 'string' || Array.isArray(value), 'a source or a list of sources'],
    root: [(value) => typeof value === 'object' && value !== null, 'an object'],
    onIgnored: ON_IGNORED,
  })
  if (fault !== undefined)
    throw new DeclarationError('FST_PARAM_BAD_OPTION', undefined, `setFromSchema ${fault}`)
  if (Object.keys(Object(schema)).some((name) => /^(?:~run|_def|def)$/.test(name)))
    throw schemaError(
      '#',
      'setFromSchema takes JSON Schema; convert a Zod or Valibot schema first, as with z.toJSONSchema',
    )
  const { from = [], root, onIgnored = refuseIgnored } = options
  // A builder of fluent-json-schema gives its schema by `valueOf`.
  const whole = { value: Object(schema).isFluentSchema ? schema.valueOf() : schema, pointer: '#' }
  const wholes = root === undefined ? [whole] : [{ value: root, pointer: '#' }, whole]
  const node = new SchemaReader(wholes, onIgnored).read(whole)
  const context = { dropsReadOnly: false, hasFiles: false, onIgnored }
  const sources = [from].flat()
  if (String(sources) === 'body') {
    const body = amend(declareField('body', node, context), { sources })
    return new ParamSet({ ...NO_PARTS, entries: [['body', body]] })
  }
  const notes = [noteOf(node, 'description')?.value].filter((note) => typeof note === 'string')
  const set = new ParamSet({ ...fieldParts(node, sources, context), notes })
  return sources.length === 0 ? set : set.from(...(sources as [Source]))
}
