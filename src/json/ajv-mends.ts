import type { Ajv, CodeKeywordDefinition, KeywordErrorDefinition } from 'ajv'
import lazy from '../lazy/modules.cjs'

/** Each Ajv has definitions of its own. Changing one in place keeps the order of keywords, and so of errors. */
export function definitionOf(ajv: Ajv, keyword: string): CodeKeywordDefinition {
  return ajv.getKeyword(keyword) as CodeKeywordDefinition
}

/**
 * Has the error of an `anyOf` or `oneOf` tell, as `params.starts`, how many errors before it those of each
 * alternative start. Their paths in the schema do not show that behind a reference.
 */
function countByAlternative(definition: CodeKeywordDefinition): void {
  const { _, Name } = lazy.ajv()
  const { code, error } = definition as Required<CodeKeywordDefinition>
  const errors = new Name('errors')
  const startsOf = new WeakMap<object, InstanceType<typeof Name>>()
  definition.code = (cxt) => {
    const starts = cxt.gen.const('starts', _`[]`)
    const subschema = cxt.subschema.bind(cxt)
    startsOf.set(cxt, starts)
    cxt.subschema = (applied, valid) => {
      cxt.gen.code(_`${starts}[${applied.schemaProp}] = ${errors}`)
      return subschema(applied, valid)
    }
    code(cxt)
  }
  const params: KeywordErrorDefinition['params'] = (cxt) =>
    _`{ passingSchemas: ${cxt.params.passing ?? null}, starts: ${startsOf.get(cxt)}.map((start) => ${errors} - start) }`
  definition.error = { ...error, params }
}

/** Where alternatives decide how many items were judged, Ajv takes its own `true` and `undefined` for numbers. */
function countEvaluatedItems(definition: CodeKeywordDefinition): void {
  const { _, Name } = lazy.ajv()
  const { code } = definition
  definition.code = (cxt) => {
    const { items } = cxt.it
    if (items instanceof Name)
      cxt.it.items = cxt.gen.const('items', _`${items} === true ? Infinity : ${items} || 0`)
    code(cxt)
  }
}

/** Ajv passes over a property named `__proto__`, so a pattern judges it. */
function withProto(schema: Readonly<Record<string, unknown>>): object {
  const proto = Object.getOwnPropertyDescriptor(schema.properties ?? 0, '__proto__')
  if (proto === undefined) return schema
  return {
    ...schema,
    patternProperties: { ...(schema.patternProperties as object), '^__proto__$': proto.value },
  }
}

/** A schema in a spelling that Ajv reads as the specification says. */
export function respelt<Schema>(schema: Schema, text: string): Schema {
  return text.includes('"__proto__":')
    ? JSON.parse(text, (_, part) => (part?.properties ? withProto(part) : part))
    : schema
}

/** Corrects an Ajv where it departs from the specification. One that lists `allErrors` also tells alternatives apart. */
export function mend(ajv: Ajv, allErrors: boolean): void {
  if (ajv.getKeyword('unevaluatedItems')) countEvaluatedItems(definitionOf(ajv, 'unevaluatedItems'))
  if (allErrors) for (const keyword of ['anyOf', 'oneOf']) countByAlternative(definitionOf(ajv, keyword))
}
