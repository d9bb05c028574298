import { isKey } from '../../param/declare/param.js'
import { type Context, isReadOnly } from '../context.js'
import { allowsAnything, type Constraint, type Flat } from '../read/flatten.js'
import { allOfNodes, IN_PLACE, pointerTo, reachable, type SchemaNode } from '../read/node.js'

/** Why an object cannot be a set. */
export class Obstacle {
  readonly pointer: string
  readonly cause: string

  constructor(pointer: string, cause: string) {
    this.pointer = pointer
    this.cause = cause
  }
}

/** The fields that an object's schema declares. */
export interface Fields {
  readonly schemas: ReadonlyMap<string, SchemaNode>
  readonly required: ReadonlySet<string>
  /** Whether it refuses every other key. */
  readonly isClosed: boolean
}

/** What the constraints across an object's fields speak of. */
export interface Reach {
  readonly keys: ReadonlySet<string>
  /** Those of the keys whose values they judge, and not only their presence. */
  readonly judged: ReadonlySet<string>
  /** Whether they also count or judge keys that they do not name. */
  readonly isOpenEnded: boolean
}

const OTHER_KEYS = ['additionalProperties', 'unevaluatedProperties']
const OPEN_ENDED = [
  ...OTHER_KEYS,
  'patternProperties',
  'propertyNames',
  'minProperties',
  'maxProperties',
  'enum',
]

/** The obstacle that a keyword is if it gives a type to keys that no schema names. */
function typesOtherKeys({ name, node }: Pick<Constraint, 'name' | 'node'>): Obstacle {
  return new Obstacle(pointerTo(node.pointer, name), 'a set holds only declared keys, and would lose these')
}

/** Whether a key is one of those that `additionalProperties` or `unevaluatedProperties` leaves alone. */
function isExempt({ name, node }: Constraint, key: string, flat: Flat): boolean {
  const holders = name === 'additionalProperties' ? [node] : [...reachable([node], IN_PLACE)]
  return holders.some((one) => flat.nodes.includes(one) && Object.hasOwn(one.properties, key))
}

/**
 * Takes the constraints that declare an object's fields. With `dropsOthers`, a schema that only says that
 * other keys are welcome is no obstacle.
 */
export function takeFields(flat: Flat, context: Context, dropsOthers: boolean): Fields | Obstacle {
  const [patterned] = flat
    .take('patternProperties')
    .filter(({ value }) => Object.keys(value as object).length > 0)
  if (patterned !== undefined) return typesOtherKeys(patterned)
  flat.take('properties', 'required', 'format')
  const others = flat.take(...OTHER_KEYS)
  const isClosed = others.some(({ value }) => (value as SchemaNode).isFalse)
  const open = others.find(({ value }) => !isClosed && !(dropsOthers && allowsAnything(value as SchemaNode)))
  if (open !== undefined) return typesOtherKeys(open)
  const unevaluated = others.find(({ name }) => name === 'unevaluatedProperties')
  const rest = flat.rest()
  if (unevaluated !== undefined && rest !== undefined && reachOf(rest).judged.size > 0)
    return new Obstacle(
      pointerTo(unevaluated.node.pointer, unevaluated.name),
      'its keys depend on the values',
    )

  const properties = flat.properties()
  const required = flat.required()
  const schemas = new Map<string, SchemaNode>()
  for (const key of new Set([...properties.keys(), ...required])) {
    if (!isKey(key))
      return new Obstacle(
        properties.get(key)?.[0]?.pointer ?? flat.node.pointer,
        'a key must not be empty, or have space around it or a control character in it',
      )
    const outer = others.filter((one) => !isExempt(one, key, flat)).map(({ value }) => value as SchemaNode)
    const node = allOfNodes([...(properties.get(key) ?? []), ...outer])
    const isForbidden = outer.some(({ isFalse }) => isFalse) && !required.has(key)
    if (!isForbidden && !isReadOnly(node, context)) schemas.set(key, node)
  }
  return { schemas, required, isClosed }
}

/** What a schema for an object speaks of, in all its alternatives and conditions. */
export function reachOf(node: SchemaNode): Reach {
  const all = [...reachable([node], IN_PLACE)]
  const judged = new Set(all.flatMap(({ properties }) => Object.keys(properties)))
  const named = all.flatMap(
    ({ keywords: { required = [], dependentRequired = {}, dependentSchemas = {} } }) => [
      ...(required as string[]),
      ...Object.entries(dependentRequired as Record<string, string[]>).flat(2),
      ...Object.keys(dependentSchemas as object),
    ],
  )
  const isOpenEnded = all.some(({ keywords }) => OPEN_ENDED.some((name) => name in keywords))
  return { keys: new Set([...judged, ...named]), judged, isOpenEnded }
}

/** An obstacle among the constraints across the fields of a request, which must do without undeclared keys. */
export function obstacleAcross(rest: SchemaNode): Obstacle | undefined {
  for (const node of reachable([rest], IN_PLACE)) {
    if (node.keywords.enum !== undefined)
      return new Obstacle(node.pointer, 'enum and const cannot judge a whole set')
    const name = [...OTHER_KEYS, 'patternProperties'].find((keyword) =>
      node.children([keyword]).some((one) => !one.isFalse && !allowsAnything(one)),
    )
    if (name !== undefined) return typesOtherKeys({ name, node })
  }
  return undefined
}

/** Whether every alternative of an `anyOf` or `oneOf` refuses undeclared keys. */
export function isClosedInEachAlternative(flat: Flat): boolean {
  const isClosed = (alternative: SchemaNode): boolean =>
    [...reachable([alternative], ['allOf'])].some((one) =>
      one.children(OTHER_KEYS).some(({ isFalse }) => isFalse),
    )
  return flat.find('anyOf', 'oneOf').some(({ value }) => (value as SchemaNode[]).every(isClosed))
}
