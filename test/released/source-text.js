// Both builds evaluate the same source text, and a reproduction prints it.
import { SCALARS } from './scalars.js'

const quote = JSON.stringify
const chain = (start, calls) => [start, ...calls].join('.')

function schemaOfType(type) {
  if (type.kind === 'scalar') return SCALARS[type.name].schema
  if (type.kind === 'record') return { type: 'object', additionalProperties: schemaOfParam(type.of) }
  if (type.kind === 'variant') {
    const oneOf = type.branches.map(({ tag, set }) => {
      const { properties, required, ...rest } = schemaOfType(set)
      return { ...rest, properties: { kind: { const: tag }, ...properties }, required: ['kind', ...required] }
    })
    return { oneOf }
  }
  return {
    type: 'object',
    properties: Object.fromEntries(type.params.map((spec) => [spec.key, schemaOfParam(spec)])),
    required: type.params.filter(({ isOptional }) => !isOptional).map(({ key }) => key),
    ...(type.isStrict && { additionalProperties: false }),
  }
}

function schemaOfParam({ type, keywords, isList, isNullable }) {
  const one = Object.assign({}, schemaOfType(type), ...keywords)
  const whole = isList ? { type: 'array', items: one } : one
  return isNullable ? { anyOf: [whole, { type: 'null' }] } : whole
}

const paramText = ({ key, type, calls }) => chain(`param.new(${quote(key)}, ${typeText(type)})`, calls)
const paramsText = (params) =>
  `{ ${params.map((spec) => `${quote(spec.name)}: ${paramText(spec)}`).join(', ')} }`

/** The expression that declares a type or a set, in terms of `param` and of `own` from own-code.js. */
export function typeText(type) {
  if (type.kind === 'scalar') return SCALARS[type.name].type
  if (type.kind === 'record') return `param.types.record(${paramText(type.of)})`
  if (type.kind === 'either') return `param.types.either(${SCALARS[type.name].type}, ${typeText(type.set)})`
  if (type.kind === 'variant') {
    const branches = type.branches.map(({ tag, set }) => `${quote(tag)}: ${typeText(set)}`)
    return chain(
      `param.variant(${chain("param.new('kind')", type.tag.calls)}, { ${branches.join(', ')} })`,
      type.calls,
    )
  }
  const start = type.isSchema
    ? `param.setFromSchema(${quote(schemaOfType(type))})`
    : `param.set(${paramsText(type.params)})${type.isStrict ? '.strict()' : ''}`
  const extension = type.extension?.length > 0 ? [`extend(${paramsText(type.extension)})`] : []
  return chain(start, [...type.calls, ...extension])
}
