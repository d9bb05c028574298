import { fileSize } from '../../checkers/builtin/files/file-size.js'
import { unlessRefused } from '../../errors/catching.js'
import { addCheckers, amend, declare } from '../../param/declare/bind-checkers.js'
import type { Declaration, DeclaredType } from '../../param/declare/declaration.js'
import { eitherType } from '../../param/declare/nested-types.js'
import { objectType } from '../../param/declare/object-type.js'
import { ParamSet } from '../../param/declare/set.js'
import { NAMED_TYPES } from '../../types/registry.js'
import type { Context } from '../context.js'
import { judgedType } from '../judged/judged-type.js'
import { describeNode } from '../judged/write-schema.js'
import { Flat, noteOf, typesOf } from '../read/flatten.js'
import type { JsonType } from '../read/keywords.js'
import { SchemaNode, schemaError } from '../read/node.js'
import { annotate } from './annotate.js'
import { declareList, declareRecord, declareTuple, isRecord, isTuple, takeSizes } from './collections.js'
import { declareDeep, oneLevelDown, sharedSet } from './deep-shapes.js'
import { Obstacle } from './fields.js'
import { mixedType } from './mixed-type.js'
import { type ObjectPlan, objectParts } from './object.js'
import { declareScalar } from './scalar.js'

/** The plan for an object whose fields go by their keys. */
export function planFor(context: Context, changes: Partial<ObjectPlan> = {}): ObjectPlan {
  return {
    context,
    isTop: false,
    condition: 'always',
    nameOf: (key) => key,
    declareField: (key, node) => declareField(key, node, context),
    ...changes,
  }
}

function declareFile(key: string, flat: Flat): Declaration {
  flat.take('format')
  const sizes = takeSizes(flat, 'Length').map((size) => fileSize(size))
  const [other] = flat.constraints
  if (other !== undefined) throw schemaError(other.node.pointer, `${other.name} cannot judge a file`)
  return addCheckers(declare(key, NAMED_TYPES.file.definition), sizes)
}

function setFor(flat: Flat, context: Context): ParamSet<unknown> | undefined {
  const parts = objectParts(flat, planFor(context))
  // Some keys cannot stand side by side in a set, such as `a.b` and `a[b]`.
  return parts instanceof Obstacle ? undefined : unlessRefused(() => new ParamSet(parts))
}

function declareObject(key: string, flat: Flat, context: Context): Declaration | undefined {
  if (isRecord(flat))
    return declareRecord(key, flat, (node) => declareValue(key, node, oneLevelDown(context)))
  const set = sharedSet(flat, context, (inner) => setFor(flat, inner))
  return set && declare(key, objectType(set))
}

function declareArray(
  key: string,
  flat: Flat,
  context: Context,
  separator?: string,
): Declaration | undefined {
  const isDeep = context.sets !== undefined
  const inner = oneLevelDown(context)
  return isDeep && isTuple(flat)
    ? declareTuple(key, flat, (node) => declareValue(key, node, inner), separator)
    : declareList(flat, (node) => declareOwn(key, node, inner), separator, isDeep)
}

function declareAs(key: string, flat: Flat, context: Context, separator?: string): Declaration | undefined {
  if (context.sets === undefined && flat.nodes.some(({ isRecursive }) => isRecursive)) return undefined
  if (flat.type === 'object') return declareObject(key, flat, context)
  if (flat.type === 'array') return declareArray(key, flat, context, separator)
  const isFile = context.hasFiles && flat.hasFormat('binary')
  return isFile && flat.type === 'string' ? declareFile(key, flat) : declareScalar(key, flat, context)
}

/** The type of a value that may be of several: any scalars, and perhaps an object with declared fields. */
function unionType(
  node: SchemaNode,
  each: readonly Declaration[],
  context: Context,
): DeclaredType | undefined {
  const scalars = each.filter(({ type }) => type.structure === undefined)
  const object = each.find(({ type }) => type.structure)?.type
  const structure = object?.structure
  if (each.some(({ type }) => type.upload) || (structure !== undefined && 'value' in structure))
    return undefined
  const [first] = scalars as [Declaration]
  const schema = describeNode(withoutObjects(node), context)
  const plain = scalars.length === 1 && first.steps.length === 0 ? first.type : mixedType(scalars, schema)
  return structure === undefined ? plain : eitherType(plain, object as DeclaredType)
}

/** A schema as far as it takes strings, numbers and booleans. */
function withoutObjects(node: SchemaNode): SchemaNode {
  const types = typesOf(node).filter((type) => type !== 'object' && type !== 'null')
  const alternatives = types.map(
    (type) => new SchemaNode(node.pointer, { type, ...new Flat(node, type).rest()?.keywords }),
  )
  return alternatives.length === 1
    ? (alternatives[0] as SchemaNode)
    : new SchemaNode(node.pointer, { anyOf: alternatives })
}

/** A value as our own types and checkers; nothing if it has no counterpart among them. */
function declareOwn(
  key: string,
  node: SchemaNode,
  context: Context,
  separator?: string,
): Declaration | undefined {
  const all = typesOf(node)
  // A discriminator is only for objects, and documents seldom say so.
  const types: JsonType[] =
    all.includes('object') && all.includes('array') && noteOf(node, 'discriminator')
      ? ['object']
      : all.filter((type) => type !== 'null')
  if (types.length === 0 || (types.length > 1 && types.includes('array'))) return undefined
  const each = types.map((type) => declareAs(key, new Flat(node, type), context, separator))
  if (!each.every((one) => one !== undefined)) return undefined
  const type = each.length > 1 ? unionType(node, each, context) : undefined
  const own = each.length > 1 ? type && declare(key, type) : each[0]
  return (
    own &&
    amend(own, { nullable: all.includes('null'), refusesNull: true, exactJson: context.exactJson === true })
  )
}

function declareValue(key: string, node: SchemaNode, context: Context, separator?: string): Declaration {
  return (
    declareOwn(key, node, context, separator) ??
    declareDeep(context, (inner) => declareOwn(key, node, inner, separator)) ??
    declare(key, judgedType(node, context, { separator }))
  )
}

/** A schema as a parameter, which is required unless it has a default. `separator` splits a list's text. */
export function declareField(
  key: string,
  node: SchemaNode,
  context: Context,
  separator?: string,
): Declaration {
  return annotate(declareValue(key, node, context, separator), node, context)
}
