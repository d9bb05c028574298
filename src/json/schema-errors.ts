import type { ErrorObject } from 'ajv'
import { joinRules, type Message, say, series } from '../i18n/message.js'
import { describeFormat, isTextFormat } from './formats.js'
import type { InnerFault } from './inner-faults.js'

// Words Ajv's errors from our catalogues, with the codes that our own checkers have for the same rules.

type Wording = readonly [code: string, message: Message]

/** A fault, with what is needed to find the alternative of an `anyOf` or `oneOf` that it belongs to. */
interface Found extends InnerFault {
  readonly error: ErrorObject
  /** The position of that error in Ajv's list. */
  readonly at: number
  /** The alternative that it was found in is meant for another type or tag. */
  readonly isMiss: boolean
}

const TYPES: Readonly<Record<string, string>> = {
  string: 'types.string',
  integer: 'types.int',
  number: 'types.float',
  boolean: 'types.bool',
  object: 'types.object',
  array: 'types.list',
  null: 'types.null',
}

const BOUNDS: Readonly<Record<string, string>> = {
  minimum: 'valueAtLeast',
  maximum: 'valueAtMost',
  exclusiveMinimum: 'valueGreaterThan',
  exclusiveMaximum: 'valueLessThan',
}

const COUNTS: Readonly<Record<string, readonly [code: string, key: string]>> = {
  minLength: ['charLengthAtLeast', 'charLengthAtLeast'],
  maxLength: ['charLengthAtMost', 'charLengthAtMost'],
  minItems: ['listLength', 'schema.minItems'],
  maxItems: ['listLength', 'limit.listItems'],
  items: ['listLength', 'limit.listItems'],
  additionalItems: ['listLength', 'limit.listItems'],
  unevaluatedItems: ['listLength', 'limit.listItems'],
  minProperties: ['mapSize', 'schema.minFields'],
  maxProperties: ['mapSize', 'schema.maxFields'],
}

const FORMAT_CODES: Readonly<Record<string, string>> = {
  email: 'textIsEmail',
  uuid: 'textIsUuid',
  uri: 'textIsUrl',
  hostname: 'textIsHostname',
}

const plain = (key: string, code = key): Wording => [code, say(key)]

/** One of JSON's types in words. */
export function describeJsonType(type: string): Message {
  return say(TYPES[type] ?? 'types.json')
}

function oneOf(values: readonly unknown[]): Wording {
  const shown = values.map((value) => (typeof value === 'string' && value ? value : JSON.stringify(value)))
  return ['valueIsOneOf', say('valueIsOneOf', { values: series('or', shown) })]
}

function ofType(types: readonly string[]): Wording {
  return ['type', say('type', { type: series('or', [...new Set(types)].map(describeJsonType)) })]
}

function allowedValues({ keyword, params }: ErrorObject): unknown[] | undefined {
  return keyword === 'const' ? [params.allowedValue] : params.allowedValues
}

function word(error: ErrorObject): Wording {
  const { keyword, params } = error
  const [bound, count, values] = [BOUNDS[keyword], COUNTS[keyword], allowedValues(error)]
  if (bound) return [bound, say(bound, { bound: String(params.limit) })]
  if (count) return [count[0], say(count[1], { count: params.limit })]
  if (values) return oneOf(values)
  if (params.missingProperty !== undefined) return plain('required')
  if (/^(?:additionalProperties|unevaluatedProperties|false schema)$/.test(keyword)) return plain('unknown')
  if (keyword === 'type') return ofType([params.type].flat().flatMap((type) => type.split(',')))
  if (keyword === 'format' && isTextFormat(params.format)) {
    const code = FORMAT_CODES[params.format]
    return code ? plain(code) : ['textHasFormat', describeFormat(params.format)]
  }
  if (keyword === 'format' || keyword === 'pattern') return plain('textMatches.format', 'textMatches')
  if (keyword === 'multipleOf')
    return ['valueIsMultipleOf', say('valueIsMultipleOf', { value: String(params.multipleOf) })]
  if (keyword === 'uniqueItems') return plain('listHasNoDuplicates')
  if (keyword === 'propertyNames') return plain('schema.fieldName', 'mapKeys')
  if (keyword === 'contains') return plain('schema.contains', 'fromSchema')
  if (params.passingSchemas) return plain('schema.severalAlternatives', 'fromSchema')
  if (isUnion(error)) return plain('schema.noAlternative', 'fromSchema')
  return plain(keyword === 'not' ? 'not.valid' : 'fromSchema', 'fromSchema')
}

function isUnion({ keyword }: ErrorObject): boolean {
  return keyword === 'anyOf' || keyword === 'oneOf'
}

/** The steps of a JSON pointer into a value. Those into an array are numbers. */
export function stepsOf(pointer: string, value: unknown): (string | number)[] {
  let at = value
  return pointer
    .split('/')
    .slice(1)
    .map((escaped) => {
      const name = escaped.replaceAll('~1', '/').replaceAll('~0', '~')
      const step = Array.isArray(at) ? Number(name) : name
      at = (at as Record<string, unknown> | undefined)?.[name]
      return step
    })
}

function toFound(error: ErrorObject, at: number, value: unknown, [code, message] = word(error)): Found {
  const { missingProperty, additionalProperty, unevaluatedProperty, propertyName } = error.params
  const name = missingProperty ?? additionalProperty ?? unevaluatedProperty ?? propertyName
  const path = [...stepsOf(error.instancePath, value), ...(name === undefined ? [] : [name])]
  return { path, code, message, error, at, isMiss: code === 'type' || error.keyword === 'const' }
}

/** Takes the faults inside a keyword off the end of the list, by alternative. Ajv lists them just before its own. */
function takeInner(found: Found[], outer: ErrorObject, hasReferences: boolean): Found[][] {
  const prefix = `${outer.schemaPath}/`
  const groups = new Map<string, Found[]>()
  for (let last = found.at(-1); last !== undefined; last = found.at(-1)) {
    const { schemaPath, instancePath } = last.error
    // Behind a reference, Ajv starts the schema's path anew.
    const isInside = schemaPath.startsWith(prefix)
    if (!`${instancePath}/`.startsWith(`${outer.instancePath}/`) || !(isInside || hasReferences)) break
    const alternative = isInside ? (schemaPath.slice(prefix.length).split('/', 1)[0] as string) : ''
    groups.set(alternative, [found.pop() as Found, ...(groups.get(alternative) ?? [])])
  }
  return [...groups.values()].reverse()
}

/** The same by the counts of an Ajv that lists all errors, which hold behind references too. */
function takeCounted(found: Found[], end: number, starts: readonly number[]): Found[][] {
  const take = (start: number): Found[] => found.splice(found.findLastIndex(({ at }) => at < end - start) + 1)
  return starts
    .toReversed()
    .map(take)
    .reverse()
    .filter((group) => group.length > 0)
}

/** The alternative whose first fault lies deepest, and of those the one with the fewest; nothing if that is a tie. */
function furthest(groups: readonly Found[][]): Found[] | undefined {
  // A member that is missing or unknown is a fault of the object, which a wrong member has got past.
  const reach = (group: Found[]): number =>
    Math.min(
      ...group.map(({ path, code }) => path.length - (code === 'required' || code === 'unknown' ? 0.5 : 0)),
    )
  const compare = (a: Found[], b: Found[]): number => reach(b) - reach(a) || a.length - b.length
  const [best, second] = groups.toSorted(compare)
  return best && second && compare(best, second) < 0 ? best : undefined
}

/** The faults of the one alternative that the value was meant for, or else one fault that sums up all. */
function explainUnion(error: ErrorObject, at: number, groups: readonly Found[][], value: unknown): Found[] {
  const own = toFound(error, at, value)
  if (error.params.passingSchemas || groups.length !== (error.schema as unknown[]).length) return [own]
  const depth = own.path.length
  const isMiss = ({ path, isMiss, code }: Found): boolean =>
    isMiss && path.length <= depth + Number(code === 'valueIsOneOf')
  const meant = groups.filter((group) => !group.some(isMiss))
  const faultsOf = (group: Found[]): Found[] => group.map((one) => ({ ...one, error, at, isMiss: false }))
  if (meant.length === 1) return faultsOf(meant[0] as Found[])

  const reasons = (meant.length > 0 ? meant : groups).map(
    (group) => group.findLast(isMiss) ?? (group[0] as Found),
  )
  const [first] = reasons as [Found]
  if (reasons.some(({ path }) => String(path) !== String(first.path))) {
    const best = furthest(meant)
    return best === undefined ? [own] : faultsOf(best)
  }
  const errors = reasons.map((one) => one.error)
  let wording: Wording = ['fromSchema', joinRules('or', [...new Set(reasons.map((one) => one.message))])]
  if (errors.every(allowedValues)) wording = oneOf(errors.flatMap(allowedValues))
  else if (errors.every(({ keyword }) => keyword === 'type'))
    wording = ofType(errors.flatMap(({ params }) => params.type))
  else if (first.path.length > depth && reasons.every(({ code }) => code === 'required'))
    wording = plain('required')
  return [{ ...toFound(error, at, value, wording), path: first.path }]
}

/** Ajv's errors for a value as faults, one for each place. They must come from Ajv's `verbose` mode. */
export function toFaults(
  errors: readonly ErrorObject[],
  value: unknown,
  hasReferences: boolean,
): InnerFault[] {
  const found: Found[] = []
  for (const [at, error] of errors.entries()) {
    if (error.keyword === 'if' || error.propertyName !== undefined) continue
    if (error.keyword === 'contains') takeInner(found, error, false)
    if (isUnion(error)) {
      const { starts } = error.params
      const groups = starts ? takeCounted(found, at, starts) : takeInner(found, error, hasReferences)
      found.push(...explainUnion(error, at, groups, value))
    } else found.push(toFound(error, at, value))
  }
  const byPlace = new Map<string, InnerFault>()
  for (const { path, code, message } of found) {
    const place = JSON.stringify(path)
    if (!byPlace.has(place)) byPlace.set(place, { path, code, message })
  }
  return [...byPlace.values()]
}
