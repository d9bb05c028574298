import { valueIsOneOf } from '../../checkers/builtin/values/choice.js'
import { amend, declare } from '../../param/declare/bind-checkers.js'
import type { NamedDeclaration } from '../../param/declare/compiled-set.js'
import type { Declaration } from '../../param/declare/declaration.js'
import { newParam } from '../../param/declare/new-param.js'
import { isKey } from '../../param/declare/param.js'
import { inEachBranch, type SetParts } from '../../param/declare/set-parts.js'
import { type Context, isReadOnly } from '../context.js'
import { schemaAt } from '../judged/from-text.js'
import { judgedType, keptOut } from '../judged/judged-type.js'
import { type Flat, noteOf } from '../read/flatten.js'
import { allOfNodes, type SchemaNode } from '../read/node.js'
import { annotate } from './annotate.js'
import { isClosedInEachAlternative, Obstacle, obstacleAcross, reachOf, takeFields } from './fields.js'
import { type Condition, judgedRule, requiredWhenSent, takeRules } from './rules.js'
import { findTagging, type Tagging } from './tags.js'

/** How the fields of an object become parameters. */
export interface ObjectPlan {
  readonly context: Context
  /** Whether its fields are a request's own parameters, so that Ajv cannot take it over as one value. */
  readonly isTop: boolean
  readonly condition: Condition
  nameOf(key: string): string
  /** Declares one field. It is passed in, since objects hold fields and fields hold objects. */
  declareField(key: string, node: SchemaNode): Declaration
}

/** A set with nothing in it. */
export const NO_PARTS: SetParts = { entries: [], rules: [], strict: false, notes: [], examples: [] }

/** A declaration that may be left out. As in JSON Schema, its key is then absent from the values. */
export function asOptional(declaration: Declaration): Declaration {
  return declaration.presence === 'default'
    ? declaration
    : amend(declaration, { presence: 'optional', omitsKey: true })
}

/** A set that passes over other keys, in every branch. */
export function asOpen(parts: SetParts): SetParts {
  return inEachBranch(parts, (plain) => ({ ...plain, strict: false, loose: false }))
}

/** A set that stands for a body's fields. If it refuses or keeps undeclared ones, it must be shown them even if it has none. */
export function withForm(parts: SetParts): SetParts {
  return parts.strict || parts.loose ? { ...parts, readsForm: 'schema' } : parts
}

function plainParts(flat: Flat, plan: ObjectPlan, tags: readonly string[]): SetParts | Obstacle {
  const { context, isTop, condition, nameOf } = plan
  const fields = takeFields(flat, context, isTop || context.sets !== undefined)
  if (fields instanceof Obstacle) return fields
  const { schemas, required, isClosed } = fields
  const isOptional = (key = ''): boolean => schemas.has(key) && !required.has(key) && !tags.includes(key)
  const rules = takeRules(flat, (key) => (isOptional(key) ? nameOf(key as string) : undefined), condition)

  const rest = flat.rest()
  const reach = reachOf(rest ?? allOfNodes([]))
  const properties = flat.properties()
  const undeclared = [...reach.keys].filter(
    (key) => !isClosed && !schemas.has(key) && !properties.has(key) && !tags.includes(key),
  )
  if (rest !== undefined) {
    const needsAllKeys = !isClosed && (reach.isOpenEnded || undeclared.length > 0)
    const obstacle = obstacleAcross(rest)
    if (obstacle !== undefined) return obstacle
    if ((needsAllKeys && !isTop) || !undeclared.every(isKey))
      return new Obstacle(rest.pointer, 'it judges keys that a set cannot have')
  }

  const declarations = new Map<string, Declaration>()
  for (const [key, node] of schemas) {
    if (tags.includes(key)) continue
    const own = plan.declareField(key, node)
    // A nested set drops undeclared keys and adds defaults, but the rule must see the value that was sent.
    const isSeenWhole = reach.judged.has(key) && own.type.structure !== undefined
    declarations.set(
      key,
      isSeenWhole ? annotate(declare(key, judgedType(node, context)), node, context) : own,
    )
  }
  for (const key of undeclared) {
    const typedBy = schemaAt(rest as SchemaNode, key)
    if (!isReadOnly(typedBy, context))
      declarations.set(key, declare(key, judgedType(allOfNodes([]), context, { typedBy })))
  }

  const keys = [...declarations.keys()]
  const needed = keys.filter((key) => required.has(key))
  if (condition !== 'always' && needed.length > 0)
    rules.push(requiredWhenSent(condition, needed.map(nameOf), keys.map(nameOf)))
  const strict = isClosed || isClosedInEachAlternative(flat)
  const loose = context.loose && !strict
  if (rest !== undefined) {
    const seesAll = reach.isOpenEnded || condition === 'withAnyField'
    const seen = [...tags, ...keys].filter((key) => seesAll || reach.keys.has(key))
    rules.push(judgedRule(rest, seen.map(nameOf), condition, context))
  }
  const entries = Array.from(declarations, ([key, declaration]): NamedDeclaration => {
    const isRequired = condition === 'always' && required.has(key)
    return [nameOf(key), isRequired ? declaration : asOptional(declaration)]
  })
  // Left undeclared, a `readOnly` property would reach the handler of a loose set unchecked.
  for (const key of loose ? new Set([...properties.keys(), ...undeclared]) : [])
    if (!declarations.has(key) && !tags.includes(key)) entries.push([nameOf(key), asOptional(keptOut(key))])
  return { ...NO_PARTS, entries, rules, strict, loose }
}

function variantParts(
  { key, branches }: Tagging,
  plan: ObjectPlan,
  outer: readonly string[],
): SetParts | Obstacle {
  const sets = new Map<string, SetParts>()
  const descriptions = new Set<unknown>()
  for (const { flat, tags } of branches) {
    descriptions.add(noteOf(allOfNodes(flat.properties().get(key) ?? []), 'description')?.value)
    const parts = objectParts(flat, plan, [...outer, key])
    if (parts instanceof Obstacle) return parts
    for (const tag of tags) sets.set(tag, parts)
  }
  const [description] = descriptions
  const { declaration } = newParam(key).withCheckers(valueIsOneOf([...sets.keys()]))
  const help = descriptions.size === 1 && typeof description === 'string' ? [description] : []
  const tag = amend(declaration, { refusesNull: true, help, exactJson: plan.context.exactJson === true })
  return { ...NO_PARTS, entries: [[plan.nameOf(key), tag]], branches: sets }
}

/** An object as the parts of a set or variant. `tags` are the keys that have chosen it as a branch. */
export function objectParts(flat: Flat, plan: ObjectPlan, tags: readonly string[] = []): SetParts | Obstacle {
  // A variant cannot do without its tag, so the alternatives of an optional body are left to a rule.
  const tagging = plan.condition === 'always' ? findTagging(flat, tags, plan.context) : undefined
  const parts = tagging === undefined ? plainParts(flat, plan, tags) : variantParts(tagging, plan, tags)
  return parts instanceof Obstacle || tags.length > 0 ? parts : { ...parts, name: flat.name }
}
