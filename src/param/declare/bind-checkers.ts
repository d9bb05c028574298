import { eachItem } from '../../checkers/builtin/collections/list.js'
import { type AnyChecker, bindChecker, defer, NO_OVERRIDES } from '../../checkers/core/checker.js'
import { type Behaviour, Step } from '../../checkers/core/contract.js'
import { listOf, reshape, type Shape, type Target, TEXT, UNKNOWN } from '../../checkers/core/target.js'
import { type Declaration, type DeclaredType, type ListOptions, NONE } from './declaration.js'

function shapeOf(type: DeclaredType): Shape {
  const { structure, kind, table } = type
  if (table !== undefined) return listOf(table.row.target.shape)
  if (structure?.kind === 'list') return structure.value.target.shape
  return structure?.kind === 'tuple' ? listOf(UNKNOWN) : kind === 'list' ? listOf(TEXT) : type
}

/** A required parameter with nothing else declared yet. */
export function declare(key: string, type: DeclaredType, secret = false): Declaration {
  return {
    key,
    type,
    list: undefined,
    checkers: NONE,
    listCheckers: NONE,
    itemSteps: NONE,
    steps: NONE,
    target: { key, secret, shape: shapeOf(type) },
    presence: 'required',
    default: undefined,
    defaultFrom: undefined,
    ignoresInvalid: false,
    defaultOrigin: undefined,
    sources: undefined,
    setSources: undefined,
    nullable: false,
    nullableItems: false,
    refusesNull: false,
    omitsKey: false,
    onRepeat: undefined,
    emptyAsMissing: false,
    exactJson: false,
    notation: undefined,
    localized: false,
    secret,
    aliases: NONE,
    help: NONE,
    label: undefined,
    examples: NONE,
    group: undefined,
    seeAlso: NONE,
    hidden: false,
    deprecated: undefined,
  }
}

/** A changed copy. A spread with further fields would take V8's slow way, which shows at start-up. */
export function amend(declaration: Declaration, changes: Partial<Declaration>): Declaration {
  return Object.assign({ ...declaration }, changes)
}

function joined<T>(earlier: readonly T[], later: readonly T[]): readonly T[] {
  return earlier.length === 0 ? later : earlier.concat(later)
}

/** The declaration with more checkers at the end, each bound to the last one's output. */
export function addCheckers(declaration: Declaration, checkers: readonly AnyChecker[]): Declaration {
  const next: { -readonly [Key in keyof Declaration]: Declaration[Key] } = { ...declaration }
  const added = new Array<Step>(checkers.length)
  for (let at = 0; at < checkers.length; at++) {
    const { target } = next
    const checker = checkers[at] as AnyChecker
    const step = bindChecker(checker, target)
    next.target = step.behaviour.output ?? target
    defer(step, checker, target)
    added[at] = step
  }
  next.steps = joined(next.steps, added)
  if (next.list !== undefined) next.listCheckers = joined(next.listCheckers, checkers)
  else {
    next.itemSteps = next.steps
    next.checkers = joined(next.checkers, checkers)
  }
  return next
}

function onEachItem(step: Step, nullable: boolean, target: Target): Step {
  const bind = (): Behaviour => eachItem(nullable ? step.onNull(true) : step, target)
  return new Step(step.code, { bind }, NO_OVERRIDES, target)
}

/** The declaration as a list: its checkers so far apply to each item, and later ones to the whole. */
export function toList(declaration: Declaration, list: ListOptions): Declaration {
  const { target, itemSteps, nullable } = declaration
  const steps = itemSteps.map((step) => onEachItem(step, nullable, target))
  return amend(declaration, {
    list,
    steps,
    target: reshape(target, nullable ? { ...listOf(target.shape), hasNulls: true } : listOf(target.shape)),
    nullable: false,
    nullableItems: nullable,
  })
}

/** Binds all checkers anew, after a change to the type or to what they may say about the value. */
export function rebind(declaration: Declaration): Declaration {
  const { key, type, secret, localized, nullable, nullableItems } = declaration
  const { list, checkers, listCheckers, itemSteps, steps, target } = declare(key, type, secret)
  const single = addCheckers(
    amend(declaration, { list, checkers, listCheckers, itemSteps, steps, target: { ...target, localized } }),
    declaration.checkers,
  )
  if (declaration.list === undefined) return single
  const many = toList(amend(single, { nullable: nullableItems }), declaration.list)
  return addCheckers(amend(many, { nullable }), declaration.listCheckers)
}

/** The type with a change made to each declaration directly inside it. */
function mapInside(type: DeclaredType, change: (declaration: Declaration) => Declaration): DeclaredType {
  return (type.structure ?? type.table)?.map(change) ?? type
}

/** The declaration as a secret, and so all that is nested in it. */
export function toSecret(declaration: Declaration): Declaration {
  const { type } = declaration
  return rebind(amend(declaration, { secret: true, type: mapInside(type, toSecret) }))
}

/** The declaration with an empty string read as no value, at any depth. */
export function withEmptyAsMissing(declaration: Declaration): Declaration {
  const { type } = declaration
  return amend(declaration, { emptyAsMissing: true, type: mapInside(type, withEmptyAsMissing) })
}

/** The declaration with each JSON value held to its own JSON type, at any depth. */
export function withExactJson(declaration: Declaration): Declaration {
  const { type } = declaration
  return amend(declaration, {
    exactJson: true,
    refusesNull: true,
    type: mapInside(type, withExactJson),
  })
}

/** The declaration with its text read by the caller's locale, at any depth. */
export function toLocalized(declaration: Declaration): Declaration {
  const { type } = declaration
  return rebind(amend(declaration, { localized: true, type: mapInside(type, toLocalized) }))
}

/** Keeps what `derive` makes of each declaration, since every request asks again. */
function derived(
  derive: (declaration: Declaration) => Partial<Declaration>,
): (from: Declaration) => Declaration {
  const made = new WeakMap<Declaration, Declaration>()
  return (from) => {
    let declaration = made.get(from)
    if (declaration === undefined) {
      declaration = amend(from, derive(from))
      made.set(from, declaration)
    }
    return declaration
  }
}

/** One item of a list, as a declaration of its own. It is optional, since a blank row is left out. */
export const itemOf: (list: Declaration) => Declaration = derived((list) => {
  const { structure } = list.type
  const own =
    structure?.kind === 'list'
      ? structure.value
      : { list: undefined, steps: list.itemSteps, listCheckers: NONE, nullableItems: false }
  return {
    ...own,
    presence: 'optional',
    default: undefined,
    defaultFrom: undefined,
    ignoresInvalid: false,
    nullable: list.nullableItems,
    refusesNull: true,
  }
})

/** One entry of a record with these values. It is never required, since a blank one is left out. */
export const entryOf: (value: Declaration) => Declaration = derived(({ type, list, presence }) => ({
  refusesNull: true,
  presence: presence === 'default' && (list || !type.structure) ? presence : 'optional',
}))

/** A parameter as it is in a header, where HTTP has spellings of its own for some types. */
export const inHeader: (declaration: Declaration) => Declaration = derived(({ type }) => ({
  type: { ...type, read: type.readHeader ?? type.read },
}))

/** A parameter of the type `either` as it is when one plain value is sent. */
export const plainOf: (either: Declaration) => Declaration = derived(({ type }) => ({
  type: type.structure?.kind === 'either' ? type.structure.plain : type,
}))
