import { type Failure, failure } from '../../i18n/failure.js'
import { describeJsonType } from '../../json/schema-errors.js'
import { JsonSource } from '../../json/source.js'
import type { DeclaredType } from '../declare/declaration.js'

/** The kinds of JSON value that are a type's own. A number that a double cannot hold may be text too. */
function kindsOf({ schema, kind, min, ordering, pairs, structure }: DeclaredType): string[] | undefined {
  if (structure?.kind === 'either') return kindsOf(structure.plain)?.concat('object')
  if (structure !== undefined || pairs !== undefined) return [schema.type as string]
  if (typeof min === 'bigint' || ordering?.as === 'number') return ['number', 'string']
  if (kind === 'list') return ['string']
  const named = [schema.type ?? []].flat() as string[]
  return named.length === 0 ? undefined : named.map((name) => (name === 'integer' ? 'number' : name))
}

/** The failure of a JSON value that is none of these kinds. `null` is judged elsewhere. */
export function notOfKind(value: unknown, kinds: readonly string[] | undefined): Failure | undefined {
  if (
    !(value instanceof JsonSource) ||
    kinds === undefined ||
    value.kind === 'null' ||
    kinds.includes(value.kind)
  )
    return undefined
  return failure('type.exactJson', {
    type: describeJsonType(kinds[0] as string),
    sent: describeJsonType(value.kind),
  })
}

/** For `exactJson`, the failure of a JSON value that only stands for one of the type. */
export function inexact(type: DeclaredType, value: unknown): Failure | undefined {
  return type.readJson !== undefined && type.kind === 'unknown' ? undefined : notOfKind(value, kindsOf(type))
}
