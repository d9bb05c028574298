import { amend } from '../../param/declare/bind-checkers.js'
import { csv } from '../../param/declare/csv.js'
import type { Declaration, ListOptions } from '../../param/declare/declaration.js'
import { asItem } from '../../param/declare/list-type.js'
import { either, record } from '../../param/declare/nested-types.js'
import { newParam } from '../../param/declare/new-param.js'
import { Param } from '../../param/declare/param.js'
import { ParamSet } from '../../param/declare/set.js'
import { verifyValues } from '../../param/declare/startup-check.js'
import { tuple } from '../../param/declare/tuple.js'
import { ParamType } from '../../types/contract.js'
import { quote } from '../config-error.js'
import { locating, type Node, refuse } from '../document/node.js'
import { MAX_NESTING } from './budget.js'
import type { Context } from './context.js'
import { countOf, entriesOf, fieldsOf, isBlank, scalarOf, truthOf } from './fields.js'
import { FIELDS } from './format.js'
import { withChecks } from './read-checks.js'
import { type ParameterFields, withModifiers } from './read-modifiers.js'
import { readType } from './read-type.js'
import { readValue } from './read-value.js'

/** The fields of a parameter that belong to the set in it. */
const OF_SET = [
  'parameters',
  'variant',
  'strict',
  'loose',
  'partial',
  'rules',
  'crossChecks',
  'named',
  'notes',
  'setExamples',
] as const

const NEEDS = {
  object: '"parameters" or "variant"',
  record: '"values"',
  either: '"plain" and "parameters"',
  tuple: '"positions"',
  list: '"items"',
  csv: '"parameters", "variant" or "set"',
}

/** The fields that each say all about what is inside a parameter. */
const INSIDES = ['set', 'items', 'positions', 'values', 'parameters', 'variant'] as const

/** The fields that the inner list of a list of lists leaves to the parameter around it. */
const OF_OUTER_LIST = ['source', 'required', 'nullable', 'default', 'aliases', 'help', 'examples'] as const

/** The context for what stands inside a set, a record or a variant. */
export function deeper(node: Node, context: Context): Context {
  if (context.depth === MAX_NESTING)
    refuse(node, `sets, records and variants are nested more than ${MAX_NESTING} deep`)
  return { ...context, depth: context.depth + 1 }
}

function parameterFields(node: Node, what: string, { version }: Context): ParameterFields {
  const fields = fieldsOf(node, what, FIELDS.parameter)
  version.checkFields(node, 'parameter')
  return fields
}

/** What stands under `values`, `items` or `positions`: the name of a type, or a parameter without a name. */
function readInner(node: Node, field: string, usualKey: string, outer: Context): Param<unknown> {
  const context = deeper(node, outer)
  const fields = node.kind === 'map' ? parameterFields(node, `"${field}"`, context) : { type: node }
  if (fields.name !== undefined)
    refuse(
      fields.name,
      field === 'values'
        ? 'the values of a record have no "name", since the client chooses it'
        : `"${field}" have no "name", since they are counted`,
    )
  const key = fields.key === undefined ? usualKey : scalarOf(fields.key, 'key').text
  const declaration = locating(node, () => readDeclaration(node, key, fields, context))
  context.budget.countParts(node, 1 + declaration.steps.length)
  return new Param(declaration)
}

function readTuple(node: Node, options: Node | undefined, context: Context): ParamType<unknown> {
  if (node.kind !== 'list' || node.items.length === 0)
    refuse(node, '"positions" must be a list, as in [float, float]')
  const positions = entriesOf(node, 'positions').map((one, at) =>
    readInner(one, 'positions', String(at), context),
  )
  const { separator } = options ? fieldsOf(options, '"typeOptions" of tuple', ['separator']) : {}
  return tuple(positions as [Param<unknown>], {
    separator: separator && scalarOf(separator, 'separator').text,
  })
}

function readCsv(set: ParamSet<unknown>, options: Node | undefined): ParamType<unknown> {
  const { maxRows, separator } = options
    ? fieldsOf(options, '"typeOptions" of csv', ['maxRows', 'separator'])
    : {}
  return csv(set, {
    maxRows: countOf(maxRows, 'maxRows'),
    separator: separator && scalarOf(separator, 'separator').text,
  }) as never
}

function readInnerList(
  node: Node,
  key: string,
  outer: ParameterFields,
  context: Context,
): ParamType<unknown> {
  if (outer.list === undefined || (outer.list.kind !== 'map' && !truthOf(outer.list, 'list')))
    refuse(node, '"items" needs "list: true" beside it')
  const checks = outer.checks ?? outer.choices
  if (checks !== undefined) refuse(checks, 'beside "items", checks go in "listChecks", or else under "items"')
  for (const field of OF_OUTER_LIST) {
    const stray = node.kind === 'map' && node.fields.get(field)
    if (stray) refuse(stray.key, `"${field}" belongs beside "items", and not under it`)
  }
  const { declaration } = readInner(node, 'items', key, context)
  if (declaration.list === undefined)
    refuse(node, '"items" is the inner list of a list of lists, so it needs "list: true"')
  return new ParamType(asItem(declaration).type)
}

/** Throws if a field that says all about what is inside has another such beside it. */
function refuseRivals(fields: ParameterFields): void {
  const first = INSIDES.slice(0, 3).find((field) => fields[field])
  const rivals = [...INSIDES, ...OF_SET, ...(first === 'set' ? [] : (['plain'] as const))]
  const rival = first && rivals.find((field) => field !== first && fields[field])
  if (rival) refuse(fields[rival] as Node, `"${rival}" cannot stand beside "${first}"`)
}

/** The type of a parameter. Its fields say whether it is nested, so `type` may be left out, but must then agree. */
function readAnyType(
  node: Node,
  key: string,
  fields: ParameterFields,
  context: Context,
): ParamType<unknown> | ParamSet<unknown> {
  const { type, typeOptions, values, plain, parameters, variant, set: named, items, positions } = fields
  const hasSet = (parameters ?? variant) !== undefined
  refuseRivals(fields)
  const inner = (items && 'list') ?? (positions && 'tuple') ?? (values && 'record')
  const kind = inner ?? (plain && 'either') ?? (hasSet || named ? 'object' : undefined)
  const stated = type && scalarOf(type, 'type').text.trim().toLowerCase()
  const stray =
    hasSet && !values ? undefined : (OF_SET.find((field) => fields[field]) ?? (values && plain && 'plain'))
  if (stray)
    refuse(
      fields[stray] as Node,
      values ? `"${stray}" belongs under "values"` : `"${stray}" needs ${NEEDS.object} beside it`,
    )
  if (kind === undefined) {
    const isNested =
      stated !== undefined &&
      Object.hasOwn(NEEDS, stated) &&
      typeof context.names.types.find(stated) === 'string'
    if (isNested) refuse(type as Node, `the type ${stated} needs ${NEEDS[stated as 'object']}`)
    return readType(type, typeOptions, context)
  }
  const isCsv = stated === 'csv' && kind === 'object'
  if (isCsv) context.version.checkType(type as Node, stated)
  else if (stated !== undefined && stated !== kind)
    refuse(
      type as Node,
      `with ${NEEDS[kind]} the type is ${kind}; for one plain value or an object, write "plain"`,
    )
  if (positions !== undefined) return readTuple(positions, typeOptions, context)
  if (typeOptions !== undefined && !isCsv) refuse(typeOptions, `the type ${kind} takes no options`)
  if (values !== undefined) return record(readInner(values, 'values', 'value', context))
  if (items !== undefined) return readInnerList(items, key, fields, context)
  if (!hasSet && !named) refuse(node, `the type either needs ${NEEDS.either}`)
  const { source, emptyAsMissing, exactJson, localized, setExamples, ...rest } = fields
  const set = named
    ? context.sets.find(named)
    : new ParamSet(context.readSet(node, { ...rest, examples: setExamples }, deeper(node, context)))
  if (plain === undefined) return isCsv ? readCsv(set, typeOptions) : set
  const first =
    plain.kind === 'map' ? fieldsOf(plain, '"plain"', FIELDS.plain) : { type: plain, typeOptions: undefined }
  return either(readType(first.type, first.typeOptions, context), set)
}

function readList(
  spec: Param<unknown>,
  node: Node,
  { version }: Context,
): [ListOptions | undefined, nullableItems: boolean] {
  if (node.kind !== 'map') return [truthOf(node, 'list') ? spec.list().declaration.list : undefined, false]
  const { separator, max, nullableItems } = fieldsOf(node, '"list"', FIELDS.list)
  version.checkFields(node, 'list')
  const { list } = spec.list({
    separator: separator && scalarOf(separator, 'separator').text,
    max: countOf(max, 'max'),
  }).declaration
  return [list, truthOf(nullableItems, 'nullableItems') ?? false]
}

/** Each value is tried alone, so that an error has its line. */
function withValues(
  declaration: Declaration,
  fields: ParameterFields,
  { version, budget }: Context,
): Declaration {
  const read = (node: Node, role: 'default' | 'example'): unknown =>
    locating(node, () => {
      const value = readValue(declaration, node, role, version)
      budget.countValue(node, declaration, value)
      verifyValues(
        amend(
          declaration,
          role === 'example' ? { examples: [value] } : { presence: 'default', default: value },
        ),
      )
      return value
    })
  const examples = entriesOf(fields.examples, 'examples').map((node) => read(node, 'example'))
  const node = fields.default
  if (node === undefined) return amend(declaration, { examples })
  if (truthOf(fields.required, 'required'))
    refuse(node, 'a required parameter cannot have a default; leave one of the two out')
  return amend(declaration, { presence: 'default', default: read(node, 'default'), examples })
}

function readDeclaration(node: Node, key: string, fields: ParameterFields, context: Context): Declaration {
  const bare = locating(fields.typeOptions ?? fields.type ?? node, () =>
    newParam(key, readAnyType(node, key, fields, context)),
  )
  const spec = withModifiers(bare, fields, context.version)
  const listNode = fields.list
  const [list, nullableItems = false] = listNode
    ? locating(listNode, () => readList(spec, listNode, context))
    : []
  // Before it is made a list, it is the items that are nullable.
  const checked = withChecks(amend(spec.declaration, { nullable: nullableItems }), fields, list, context)
  const declaration = amend(checked, { nullable: truthOf(fields.nullable, 'nullable') ?? false })
  const result = withValues(declaration, fields, context)
  if (result.omitsKey && result.presence !== 'optional')
    refuse(fields.omitIfMissing as Node, '"omitIfMissing" needs "required: false", and no default')
  return result
}

/** One parameter with its name. `label` is the key that it stands under, where parameters are a map. */
export function readParameter(
  node: Node | undefined,
  label: Node | undefined,
  context: Context,
): [string, Declaration] {
  const place = (node ?? label) as Node
  const isBare = node === undefined || (label !== undefined && isBlank(node))
  const fields = isBare ? {} : parameterFields(node, 'a parameter', context)
  const nameNode = label ?? fields.name ?? refuse(place, 'a parameter needs a "name"')
  const name = scalarOf(nameNode, 'name').text
  if (fields.name !== undefined && scalarOf(fields.name, 'name').text !== name)
    refuse(fields.name, `this parameter is already named ${quote(name)}; set its name on the wire with "key"`)
  const keyNode = fields.key ?? nameNode
  const key = locating(keyNode, () => newParam(scalarOf(keyNode, 'key').text).name())
  return [name, readDeclaration(place, key, fields, context)]
}
