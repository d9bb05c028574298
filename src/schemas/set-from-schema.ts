import type { Static, TSchema } from '@sinclair/typebox'
import { DeclarationError } from '../errors/declaration-error.js'
import type { Static1, TypeBox1 } from '../json/typebox1.js'
import { amend } from '../param/declare/bind-checkers.js'
import type { Source } from '../param/declare/declaration.js'
import type { FieldsFor } from '../param/declare/sent-fields.js'
import { ParamSet } from '../param/declare/set.js'
import { compileSet, type SetParts } from '../param/declare/set-parts.js'
import { optionsFault } from '../types/contract.js'
import { type Context, type ReadingOptions, SHARED_OPTIONS } from './context.js'
import { isRecord } from './declare/collections.js'
import { Obstacle } from './declare/fields.js'
import { asOpen, NO_PARTS, objectParts, withForm } from './declare/object.js'
import { declareField, planFor } from './declare/value.js'
import { allows, Flat, noteOf } from './read/flatten.js'
import { pointerTo, type SchemaNode, schemaError } from './read/node.js'
import { type OnIgnored, SchemaReader } from './read/reader.js'

/** Options of `param.setFromSchema`. */
export interface SchemaOptions extends ReadingOptions {
  /** Where the fields are read from, as in a set's `from`. With `'body'`, the whole body is one parameter, `body`. */
  readonly from?: Source | readonly Source[] | undefined
  /** What `$ref`s are resolved in: a document, or schemas that have an `$id`, as from `app.getSchemas()`. */
  readonly root?: object | undefined
  /** Is told of an unknown format or keyword, or a default that its own schema refuses. Default: a start-up error. */
  readonly onIgnored?: OnIgnored | undefined
}

type StaticOf<Schema, Otherwise> = Schema extends TSchema
  ? Static<Schema>
  : Schema extends TypeBox1
    ? Static1<Schema>
    : Otherwise
type Values<Schema> = StaticOf<Schema, Record<string, unknown>>
type Whole<Schema> = { body: StaticOf<Schema, unknown> }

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
  const flat = new Flat(node, 'object')
  // An object that names no field keeps all its keys, as it does when it is nested.
  const loose = context.loose || isRecord(flat)
  const parts = objectParts(flat, { ...planFor(context, { isTop: true }), context: { ...context, loose } })
  if (parts instanceof Obstacle) throw schemaError(parts.pointer, parts.cause + WHOLE_BODY)
  if (sources.length === 0 || sources.includes('form')) return withForm(parts)
  if (!compileSet(parts).strict) return asOpen(parts)
  if (sources.includes('query')) return parts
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
    ...SHARED_OPTIONS,
  })
  if (fault !== undefined)
    throw new DeclarationError('FST_PARAM_BAD_OPTION', undefined, `setFromSchema ${fault}`)
  if (Object.keys(Object(schema)).some((name) => /^(?:~run|_def|def)$/.test(name)))
    throw schemaError(
      '#',
      'setFromSchema takes JSON Schema; convert a Zod or Valibot schema first, as with z.toJSONSchema',
    )
  const { from = [], root, onIgnored = refuseIgnored, loose, exactJson } = options
  // A builder of fluent-json-schema gives its schema by `valueOf`.
  const whole = { value: Object(schema).isFluentSchema ? schema.valueOf() : schema, pointer: '#' }
  const wholes = root === undefined ? [whole] : [{ value: root, pointer: '#' }, whole]
  const node = new SchemaReader(wholes, onIgnored).read(whole)
  const context = { dropsReadOnly: false, hasFiles: false, onIgnored, loose, exactJson }
  const sources = [from].flat()
  if (String(sources) === 'body') {
    const body = amend(declareField('body', node, context), { sources })
    return new ParamSet({ ...NO_PARTS, entries: [['body', body]] })
  }
  const notes = [noteOf(node, 'description')?.value].filter((note) => typeof note === 'string')
  const set = new ParamSet({ ...fieldParts(node, sources, context), notes })
  return sources.length === 0 ? set : set.from(...(sources as [Source]))
}
