import { identity } from '../../checkers/core/identity.js'
import { JSON_TYPES, type JsonType, KEYWORDS } from './keywords.js'
import { type Annotations, allOfNodes, IN_PLACE, reachable, SchemaNode } from './node.js'

/** One keyword, with the schema that has it. */
export interface Constraint {
  readonly name: string
  readonly value: unknown
  readonly node: SchemaNode
}

/** The narrowest type of a JSON value. */
function typeOfValue(value: unknown): JsonType {
  if (value === null) return 'null'
  if (Array.isArray(value)) return 'array'
  return Number.isInteger(value) ? 'integer' : (typeof value as JsonType)
}

function fits(actual: JsonType, wanted: JsonType): boolean {
  return actual === wanted || (actual === 'integer' && wanted === 'number')
}

/** Whether a schema may pass a value whose narrowest type is this. It is exact for `null` only. */
function mayPass(node: SchemaNode, type: JsonType): boolean {
  const { type: named, enum: values, anyOf, oneOf, not, if: condition } = node.keywords
  const count = (name: string): number => node.children([name]).filter((one) => mayPass(one, type)).length
  const passesAll = (name: string): boolean => node.children([name]).every((one) => mayPass(one, type))
  if (named !== undefined && ![named].flat().some((one) => fits(type, one as JsonType))) return false
  if (Array.isArray(values) && !values.some((value) => typeOfValue(value) === type)) return false
  if (node.isFalse || !passesAll('allOf') || (anyOf && count('anyOf') === 0)) return false
  if (type !== 'null') return !oneOf || count('oneOf') > 0
  if ((oneOf && count('oneOf') !== 1) || (not && count('not') === 1)) return false
  return condition === undefined || passesAll(count('if') === 1 ? 'then' : 'else')
}

/** Whether a schema may pass a value of this type, where `number` includes `integer`. */
export function allows(node: SchemaNode, type: JsonType): boolean {
  return mayPass(node, type) || (type === 'number' && mayPass(node, 'integer'))
}

/** Whether a schema passes every value. */
export function allowsAnything(node: SchemaNode): boolean {
  return [...reachable([node], ['allOf'])].every(({ keywords }) =>
    Object.keys(keywords).every((name) => name === 'allOf'),
  )
}

/** The types that a schema may pass. It has `number` or `integer`, never both. */
export function typesOf(node: SchemaNode): JsonType[] {
  const types = JSON_TYPES.filter((type) => mayPass(node, type))
  return types.includes('number') ? types.filter((type) => type !== 'integer') : types
}

/** Whether a schema takes nothing but values of this type, and perhaps `null`. */
export function isOnly(node: SchemaNode, type: JsonType): boolean {
  return String(typesOf(node).filter((one) => one !== 'null')) === type
}

/** Several alternatives as one `enum`, if each is no more than that, as in a TypeBox union of literals. */
function asChoices(name: string, alternatives: readonly SchemaNode[], type: JsonType): unknown[] | undefined {
  const values: unknown[] = []
  for (const alternative of alternatives) {
    const flat = new Flat(alternative, type)
    const own = flat.takeChoices()
    if (own === undefined || flat.constraints.length > 0) return undefined
    values.push(...own)
  }
  return name === 'anyOf' || new Set(values.map(identity)).size === values.length ? values : undefined
}

/** Whether a schema leaves its own `unevaluatedProperties` nothing to judge. */
function evaluatesEveryKey(node: SchemaNode): boolean {
  return [...reachable([node], ['allOf'])].some(
    (one) =>
      'additionalProperties' in one.keywords || (one !== node && 'unevaluatedProperties' in one.keywords),
  )
}

/**
 * What a schema demands of values of one type, as a list: `allOf` and references are unfolded, and so is an
 * `anyOf` or `oneOf` of which only one alternative takes that type. Each constraint is taken off the list by
 * the code that enforces it, and Ajv gets the rest, so none can be lost.
 */
export class Flat {
  readonly type: JsonType
  readonly node: SchemaNode
  /** The alternatives that a variant's tag has chosen. */
  readonly chosen: readonly SchemaNode[]
  constraints: Constraint[] = []
  /** The schemas that were unfolded, outer ones first. */
  readonly nodes: SchemaNode[] = []

  constructor(node: SchemaNode, type: JsonType, chosen: readonly SchemaNode[] = []) {
    this.type = type
    this.node = node
    this.chosen = chosen
    this.#add(node)
  }

  /** The constraints with one of these names. */
  find(...names: string[]): Constraint[] {
    return this.constraints.filter(({ name }) => names.includes(name))
  }

  /** Whether this format is among the constraints. */
  hasFormat(format: string): boolean {
    return this.find('format').some(({ value }) => value === format)
  }

  /** Takes the constraints with one of these names off the list. */
  take(...names: string[]): Constraint[] {
    const found = this.find(...names)
    this.constraints = this.constraints.filter((one) => !found.includes(one))
    return found
  }

  /** Takes every `enum` off the list, and gives the values of the type that all of them have. */
  takeChoices(): unknown[] | undefined {
    const [first, ...others] = this.take('enum').map(({ value }) => value as unknown[])
    const sets = others.map((values) => new Set(values.map(identity)))
    if (first === undefined) return undefined
    return [...new Set(first)].filter(
      (value) => fits(typeOfValue(value), this.type) && sets.every((set) => set.has(identity(value))),
    )
  }

  /** The schemas of an object's properties, by key. */
  properties(): Map<string, SchemaNode[]> {
    const found = new Map<string, SchemaNode[]>()
    for (const [key, node] of this.nodes.flatMap(({ properties }) => Object.entries(properties)))
      found.set(key, [...(found.get(key) ?? []), node])
    return found
  }

  /** The keys that an object must have. */
  required(): Set<string> {
    return new Set(this.nodes.flatMap(({ keywords }) => (keywords.required ?? []) as string[]))
  }

  /** The name of the schema that says all of this, if it has one. */
  get name(): string | undefined {
    const saying = this.nodes.filter(({ keywords }) =>
      Object.keys(keywords).some((name) => !/^(?:type|(?:all|any|one)Of)$/.test(name)),
    )
    return this.nodes.find((node) => {
      const own = node.name === undefined ? undefined : reachable([node], IN_PLACE)
      return own !== undefined && saying.every((one) => own.has(one))
    })?.name
  }

  /** The constraints that are still on the list, as a schema. */
  rest(): SchemaNode | undefined {
    const parts = this.nodes.flatMap((node) => {
      const own = this.constraints.filter((one) => one.node === node)
      if (own.length === 0) return []
      return [new SchemaNode(node.pointer, Object.fromEntries(own.map((one) => [one.name, one.value])))]
    })
    return parts.length === 0 ? undefined : allOfNodes(parts)
  }

  #add(node: SchemaNode): void {
    if (this.nodes.includes(node)) return
    this.nodes.push(node)
    for (const [name, value] of Object.entries(node.keywords)) {
      const judges = KEYWORDS.get(name)?.judges
      if (name === 'unevaluatedProperties' && evaluatesEveryKey(node)) continue
      if (name === 'type') {
        const isWhole = this.type === 'number' && ![value].flat().includes('number')
        if (isWhole) this.constraints.push({ name, value, node })
      } else if (name === 'allOf') for (const part of value as SchemaNode[]) this.#add(part)
      else if (name === 'anyOf' || name === 'oneOf') this.#addUnion(name, node)
      else if (judges === undefined || fits(this.type, judges)) this.constraints.push({ name, value, node })
    }
  }

  #addUnion(name: string, node: SchemaNode): void {
    const alternatives = node.children([name]).filter((one) => allows(one, this.type))
    const only = alternatives.find((one) => alternatives.length === 1 || this.chosen.includes(one))
    if (only !== undefined) {
      this.#add(only)
      return
    }
    const choices = asChoices(name, alternatives, this.type)
    if (choices?.length && node.keywords.enum === undefined)
      this.constraints.push({ name: 'enum', value: choices, node })
    else this.constraints.push({ name, value: alternatives, node })
  }
}

/** The schemas that describe a value: the schema itself, those that it refers to, and the one beside `null`. */
function describing(node: SchemaNode): SchemaNode[] {
  const alternatives = node.children(['anyOf', 'oneOf']).filter((one) => String(typesOf(one)) !== 'null')
  const inner = [...node.children(['allOf']), ...(alternatives.length === 1 ? alternatives : [])]
  return [node, ...inner.flatMap(describing)]
}

/** The outermost annotation of this name, with the schema that has it. */
export function noteOf<Name extends keyof Annotations>(
  node: SchemaNode,
  name: Name,
): { readonly value: Annotations[Name]; readonly node: SchemaNode } | undefined {
  const holder = describing(node).find(({ notes }) =>
    name === 'examples' ? notes.examples?.length : notes[name] !== undefined,
  )
  return holder && { value: holder.notes[name], node: holder }
}
