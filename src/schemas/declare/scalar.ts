import { allOf, anyOf } from '../../checkers/builtin/composing/combinators.js'
import {
  textIsEmail,
  textIsHostname,
  textIsIp,
  textIsUrl,
  textIsUuid,
} from '../../checkers/builtin/text/format.js'
import { charLengthAtLeast, charLengthAtMost } from '../../checkers/builtin/text/length.js'
import { textHasFormat } from '../../checkers/builtin/text/schema-format.js'
import { textMatches } from '../../checkers/builtin/text/text.js'
import { valueIsOneOf } from '../../checkers/builtin/values/choice.js'
import {
  valueAtLeast,
  valueAtMost,
  valueGreaterThan,
  valueLessThan,
} from '../../checkers/builtin/values/compare.js'
import { valueIsMultipleOf } from '../../checkers/builtin/values/divisibility.js'
import { type AnyChecker, Checker } from '../../checkers/core/checker.js'
import { worded } from '../../checkers/core/wording.js'
import { unlessRefused } from '../../errors/catching.js'
import { Failure } from '../../i18n/failure.js'
import { isTextFormat } from '../../json/formats.js'
import { describeAsFields } from '../../json/schema.js'
import { addCheckers, declare } from '../../param/declare/bind-checkers.js'
import type { Declaration, DeclaredType } from '../../param/declare/declaration.js'
import { fromJavaScriptPattern } from '../../regex/from-javascript.js'
import { NAMED_TYPES } from '../../types/registry.js'
import type { Context } from '../context.js'
import { compileNode } from '../judged/compile.js'
import { describeNode } from '../judged/write-schema.js'
import { allows, type Constraint, Flat } from '../read/flatten.js'
import type { SchemaNode } from '../read/node.js'

type Factory = (...args: never[]) => AnyChecker

const make = (factory: Factory, ...args: unknown[]): AnyChecker => factory(...(args as never[]))

const FORMATS: Readonly<Record<string, () => AnyChecker>> = {
  email: textIsEmail,
  uuid: textIsUuid,
  uri: textIsUrl,
  hostname: textIsHostname,
  ipv4: () => textIsIp(4),
  ipv6: () => textIsIp(6),
}

/** The keywords that are one checker each, in the order that they run: lengths come before patterns. */
const CHECKERS: Readonly<Record<string, Factory>> = {
  minLength: charLengthAtLeast,
  maxLength: charLengthAtMost,
  minimum: valueAtLeast,
  exclusiveMinimum: valueGreaterThan,
  maximum: valueAtMost,
  exclusiveMaximum: valueLessThan,
  multipleOf: valueIsMultipleOf,
}

/** A pattern on RE2. Help and OpenAPI show it as the schema wrote it. */
function matching(pattern: string): AnyChecker | undefined {
  const source = fromJavaScriptPattern(pattern)?.source
  if (source === undefined) return undefined
  const { recipe } = textMatches(source)
  const rule = worded('textMatches', () => ({ pattern }))
  return new Checker({
    ...recipe,
    bind: (target) => ({ ...recipe.bind(target), rule, keywords: () => ({ pattern }) }),
  })
}

/** A bound on whole numbers, which may have a fraction or lie beyond the type, as the ends of int64 do. */
function integerBound(name: string, bound: number, type: DeclaredType): AnyChecker[] {
  const isLower = /minimum/i.test(name)
  if (isLower ? bound < Number(type.min) : bound > Number(type.max)) return []
  if (Number.isInteger(bound)) return [make(CHECKERS[name] as Factory, bound)]
  return [isLower ? valueAtLeast(Math.ceil(bound)) : valueAtMost(Math.floor(bound))]
}

/** The checkers that say the same as a constraint, if we have them. */
function counterparts({ name, value }: Constraint, flat: Flat, type: DeclaredType): AnyChecker[] | undefined {
  if (name === 'format') {
    if (value === 'int32' && flat.type !== 'string' && flat.type !== 'boolean')
      return type.name === 'int32' ? [] : undefined
    if (value === 'int64' && flat.type === 'number') return undefined
    return flat.type === 'string' && isTextFormat(value) ? [FORMATS[value]?.() ?? textHasFormat(value)] : []
  }
  if (name === 'pattern') {
    const checker = matching(value as string)
    return checker && [checker]
  }
  if (name === 'anyOf') return anyOfCheckers(value as SchemaNode[], flat, type)
  if (name === 'minLength' && value === 0) return []
  if (/m(?:in|ax)imum$/i.test(name) && flat.type === 'integer')
    return integerBound(name, value as number, type)
  return Object.hasOwn(CHECKERS, name) ? [make(CHECKERS[name] as Factory, value)] : undefined
}

function anyOfCheckers(
  nodes: readonly SchemaNode[],
  outer: Flat,
  type: DeclaredType,
): AnyChecker[] | undefined {
  const flats = nodes.map((node) => new Flat(node, outer.type))
  const each = flats.map((flat) => takeCheckers(flat, type))
  if (flats.some(({ constraints }) => constraints.length > 0)) return undefined
  if (each.some((checkers) => checkers.length === 0)) return []
  return [make(anyOf, ...each.map((all) => (all.length === 1 ? all[0] : make(allOf, ...all))))]
}

/** Whether checkers fit a type. They refuse some arguments that a schema may have, such as a bound that nothing passes. */
function canBind(checkers: readonly AnyChecker[], type: DeclaredType): boolean {
  return unlessRefused(() => addCheckers(declare('value', type), checkers)) !== undefined
}

/** Takes the constraints that our own checkers can enforce, and gives those. */
function takeCheckers(flat: Flat, type: DeclaredType): AnyChecker[] {
  const checkers: AnyChecker[] = []
  const enums = flat.find('enum')
  const choices = flat.takeChoices()
  const choice = choices && [make(valueIsOneOf, choices)]
  if (choice && canBind(choice, type)) checkers.push(...choice)
  else flat.constraints.push(...enums)
  for (const name of [...Object.keys(CHECKERS), 'format', 'pattern', 'anyOf']) {
    for (const constraint of flat.take(name)) {
      const own = counterparts(constraint, flat, type)
      if (own !== undefined && canBind(own, type)) checkers.push(...own)
      else flat.constraints.push(constraint)
    }
  }
  return checkers
}

/** The checkers for the names of a record, unless Ajv would be needed. */
export function nameCheckers(node: SchemaNode): AnyChecker[] | undefined {
  const flat = new Flat(node, 'string')
  const checkers = takeCheckers(flat, NAMED_TYPES.string.definition)
  return allows(node, 'string') && flat.constraints.length === 0 ? checkers : undefined
}

/** A checker by which Ajv judges the constraints that are left. */
function judgedByAjv(flat: Flat, context: Context): AnyChecker[] {
  const rest = flat.rest()
  if (rest === undefined) return []
  // The keywords that compare dates need their format beside them.
  const formats = flat.nodes.flatMap(({ keywords: { format } }) => format ?? [])
  for (const { keywords } of [rest, ...rest.children(['allOf'])])
    if (Object.keys(keywords).some((name) => /^format./.test(name))) keywords.format ??= formats[0]
  const check = compileNode(rest, context, false)
  const checker = new Checker({
    name: 'fromSchema',
    bind: ({ secret }) => ({
      test(value, scope) {
        const mismatch = check(value, scope.listing)
        return mismatch === undefined || (!secret && new Failure('fromSchema', describeAsFields(mismatch)))
      },
      rule: worded('fromSchema'),
      keywords: () => (secret ? undefined : describeNode(rest, context)),
    }),
  })
  return [checker]
}

function typeFor(flat: Flat): DeclaredType {
  const isInt32 = flat.hasFormat('int32')
  const name = ({ string: 'string', boolean: 'bool', number: 'float' } as const)[flat.type as string]
  return NAMED_TYPES[(name ?? (isInt32 ? 'int32' : 'int')) as 'int'].definition
}

/** A string, number or boolean with its checkers. */
export function declareScalar(key: string, flat: Flat, context: Context): Declaration {
  const type = typeFor(flat)
  const checkers = takeCheckers(flat, type)
  return addCheckers(declare(key, type), [...checkers, ...judgedByAjv(flat, context)])
}
