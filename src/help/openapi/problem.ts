import type { JsonSchema } from '../../json/schema.js'
import lazy from '../../lazy/modules.cjs'
import { SOURCES } from '../../param/declare/declaration.js'

/** The schema of a refusal's body. */
export function problemSchema(): JsonSchema {
  const { Type } = lazy.typebox()
  const issue = Type.Object({
    param: Type.String(),
    in: Type.String({ enum: [...SOURCES] }),
    code: Type.String(),
    message: Type.String(),
    index: Type.Optional(Type.Integer()),
    params: Type.Optional(Type.Array(Type.String())),
  })
  const problem = Type.Object({
    title: Type.String(),
    status: Type.Integer(),
    detail: Type.String(),
    errors: Type.Array(issue),
  })
  return JSON.parse(JSON.stringify(problem))
}
