import type { JsonSchema } from '../../json/schema.js'
import lazy from '../../lazy/modules.cjs'
import { SOURCES } from '../../param/declare/declaration.js'
import { type Dialect, translate } from './dialect.js'

/** The schema of a refusal's body. */
export function problemSchema(dialect: Dialect): JsonSchema {
  const { Type } = lazy.typebox()
  const issue = Type.Object({
    param: Type.String(),
    path: Type.Optional(Type.Array(Type.Union([Type.String(), Type.Integer()]))),
    in: Type.String({ enum: [...SOURCES] }),
    code: Type.String(),
    message: Type.String(),
    index: Type.Optional(Type.Integer()),
    limit: Type.Optional(Type.String()),
    params: Type.Optional(Type.Array(Type.String())),
  })
  const problem = Type.Object({
    title: Type.String(),
    status: Type.Integer(),
    detail: Type.String(),
    errors: Type.Array(issue),
  })
  return translate(JSON.parse(JSON.stringify(problem)), dialect).schema
}
