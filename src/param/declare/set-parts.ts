import { DeclarationError } from '../../errors/declaration-error.js'
import type { Text } from '../../i18n/message.js'
import type { BodyTypeName } from '../../wire/body-types.js'
import type { Example } from '../describe/example.js'
import { amend } from './bind-checkers.js'
import { CompiledSet, type NamedDeclaration } from './compiled-set.js'
import { type Declaration, isCertain, type Source } from './declaration.js'
import { noSuchName } from './member-named.js'
import { type AnyRule, Rule } from './rules.js'
import type { CrossCheck } from './with-check.js'

/** All that a set is made of. */
export interface SetParts {
  /** Of a variant, only its tag. */
  readonly entries: readonly NamedDeclaration[]
  readonly rules: readonly AnyRule[]
  readonly checks?: readonly CrossCheck[] | undefined
  readonly strict: boolean
  readonly loose?: boolean | undefined
  /** Its name among a document's components. A character that such a name cannot have is replaced there. */
  readonly name?: string | undefined
  readonly notes: readonly Text[]
  readonly examples: readonly Example[]
  /** The kinds of body that the OpenAPI operation which it was made from takes. */
  readonly bodyTypes?: readonly BodyTypeName[] | undefined
  /** Set if it stands for a body's fields, so that a route reads those even if it declares none. It says who asked. */
  readonly readsForm?: 'schema' | 'definitions' | undefined
  /** Of a variant, what each tag chooses. Its rules, checks and strictness are all in these. */
  readonly branches?: ReadonlyMap<string, SetParts> | undefined
}

/** Makes a set ready to run. `tags` are those of the variants that it is a branch of. */
export function compileSet(parts: SetParts, tags: readonly NamedDeclaration[] = []): CompiledSet {
  const entries = tags.length === 0 ? parts.entries : [...tags, ...parts.entries]
  const branches =
    parts.branches &&
    new Map(Array.from(parts.branches, ([tag, branch]) => [tag, compileSet(branch, entries)]))
  return new CompiledSet(
    entries,
    parts.rules,
    parts.strict,
    parts.checks,
    branches,
    parts.notes,
    parts.loose,
    parts.name,
  )
}

/** Changes a plain set, or each branch of a variant. The result is another set, so it has no name. */
export function inEachBranch(parts: SetParts, change: (plain: SetParts) => SetParts): SetParts {
  if (parts.branches === undefined) return { ...change(parts), name: undefined }
  const branches = Array.from(parts.branches, ([tag, branch]) => [tag, inEachBranch(branch, change)] as const)
  return { ...parts, name: undefined, branches: new Map(branches) }
}

/** Changes every parameter of a set, a variant's tag and branches included. Its name stays. */
export function mapDeclarations(
  parts: SetParts,
  change: (declaration: Declaration) => Declaration,
): SetParts {
  return {
    ...parts,
    entries: parts.entries.map(([name, declaration]) => [name, change(declaration)]),
    branches:
      parts.branches &&
      new Map(Array.from(parts.branches, ([tag, branch]) => [tag, mapDeclarations(branch, change)])),
  }
}

/** The names of a variant's tags, outer ones first. */
export function tagsOf({ entries, branches }: SetParts): string[] {
  return branches ? [...entries.map(([name]) => name), ...[...branches.values()].flatMap(tagsOf)] : []
}

/** Every name of a set, in any branch. */
export function namesOf({ entries, branches }: SetParts): string[] {
  return [...new Set([...entries.map(([name]) => name), ...[...(branches?.values() ?? [])].flatMap(namesOf)])]
}

/** Throws unless the set has each of these names. */
export function demandNames(parts: SetParts, method: string, names: readonly string[]): void {
  const known = namesOf(parts)
  for (const name of names)
    if (!known.includes(name)) throw noSuchName('FST_PARAM_BAD_SET', method, name, known)
}

/** The set without the parameters that `drops` names. A parameter's own checks go with it. */
export function without(parts: SetParts, method: string, drops: (name: string) => boolean): SetParts {
  const tag = tagsOf(parts).find(drops)
  if (tag !== undefined) {
    const cause = `${method} would drop it, but it is the tag that chooses a variant's branch`
    throw new DeclarationError('FST_PARAM_BAD_SET', tag, cause)
  }
  return inEachBranch(parts, (plain) => {
    const dropped = plain.entries.map(([name]) => name).filter(drops)
    const checks = plain.checks?.filter((check) => !drops(check.name))
    const users = [
      ...plain.rules.map(({ recipe }) =>
        recipe.needs === 'all'
          ? { user: 'a rule made by newRule, which sees every value,', names: dropped }
          : { user: `the rule ${recipe.name}`, names: recipe.names },
      ),
      ...(checks ?? []).map(({ name, uses }) => ({ user: `the check of "${name}"`, names: uses })),
    ]
    for (const { user, names } of users) {
      const lost = names.find(drops)
      if (lost === undefined) continue
      const cause = `${method} would drop it, but ${user} needs it; call ${method} before adding that`
      throw new DeclarationError('FST_PARAM_BAD_RULE', lost, cause)
    }
    return { ...plain, checks, entries: plain.entries.filter(([name]) => !drops(name)) }
  })
}

/**
 * A plain set that is about to change which replacements count. Its rules and checks so far go on seeing the
 * values that they see now, since that is what their types say.
 */
export function pinned(plain: SetParts): SetParts {
  const { rules, checks = [] } = plain
  const liveIn = (some: readonly CrossCheck[]): symbol[] =>
    some.filter(({ isUndone }) => !isUndone).map(({ id }) => id)
  return {
    ...plain,
    rules: rules.map(
      ({ recipe, overrides, history }) => new Rule(recipe, overrides, { sees: liveIn(checks), ...history }),
    ),
    checks: checks.map((check, at) => ({ sees: liveIn(checks.slice(0, at)), ...check })),
  }
}

/** Rules that remember the parameters of a plain set as they are now, unless they remember earlier ones. */
export function addedTo({ entries }: SetParts, rules: readonly AnyRule[]): AnyRule[] {
  return rules.map((rule) => {
    const { recipe, overrides, history } = rule
    return recipe.needs === 'all' ? new Rule(recipe, overrides, { declared: entries, ...history }) : rule
  })
}

/** The set with more parameters. One whose name the set has takes the old one's place. */
export function extended(parts: SetParts, added: readonly NamedDeclaration[]): SetParts {
  const tag = added.find(([name]) => tagsOf(parts).includes(name))
  if (tag !== undefined)
    throw new DeclarationError('FST_PARAM_BAD_SET', tag[0], "extend cannot replace a variant's tag")
  return inEachBranch(parts, (plain) => {
    const entries = new Map(plain.entries)
    const given = plain.entries.flatMap(([, one]) => (one.sources === undefined ? [one.setSources] : []))
    const shared = given.every((one) => one?.join() === given[0]?.join()) ? given[0] : undefined
    for (const [name, declaration] of added) {
      // One that names no source must not open a set of the body's fields to the query.
      const { sources, setSources = shared } = entries.get(name) ?? {}
      entries.set(
        name,
        declaration.sources === undefined ? amend(declaration, { sources, setSources }) : declaration,
      )
    }
    const isReplaced = (check: CrossCheck): boolean => added.some(([name]) => name === check.name)
    if (!plain.checks?.some(isReplaced)) return { ...plain, entries: [...entries] }
    // An old check still judges, but the value has the new parameter's type.
    const before = pinned(plain)
    const checks = before.checks?.map((check) => (isReplaced(check) ? { ...check, isUndone: true } : check))
    return { ...before, checks, entries: [...entries] }
  })
}

/** Both sets in one. With a variant on either side, each of its branches is joined to the other set. */
export function merged(ours: SetParts, theirs: SetParts): SetParts {
  const names = namesOf(ours)
  const clash = namesOf(theirs).find((name) => names.includes(name))
  if (clash !== undefined) {
    const key = theirs.entries.find(([name]) => name === clash)?.[1].key ?? clash
    throw new DeclarationError(
      'FST_PARAM_CLASH',
      key,
      `both merged sets have the name "${clash}"; rename one`,
    )
  }
  const joined = inEachBranch(ours, (first) =>
    inEachBranch(theirs, (second) => ({
      ...first,
      entries: [...first.entries, ...second.entries],
      rules: [...first.rules, ...second.rules],
      checks: [...(first.checks ?? []), ...(second.checks ?? [])],
      strict: first.strict || second.strict,
      loose: !first.strict && !second.strict && (first.loose || second.loose),
    })),
  )
  return {
    ...joined,
    readsForm: ours.readsForm ?? theirs.readsForm,
    bodyTypes: ours.bodyTypes ?? theirs.bodyTypes,
    notes: [...ours.notes, ...theirs.notes],
    examples: [...ours.examples, ...theirs.examples],
  }
}

const FOR_PATCH: Partial<Declaration> = {
  presence: 'optional',
  default: undefined,
  defaultFrom: undefined,
  defaultOrigin: undefined,
  omitsKey: true,
  // In a PATCH, null asks for a field to be cleared. Passing over it would lose that request in silence.
  refusesNull: true,
}

/** The set for a PATCH. A variant's tag stays as it is, since it chooses the branch. */
export function partial(parts: SetParts, isDeep = false): SetParts {
  return inEachBranch(parts, (plain) => {
    // The checkers of a whole object count on all its members, and so do the checks that see it.
    const seen = plain.checks?.flatMap(({ name, uses }) => [name, ...uses]) ?? []
    const typeOf = (name: string, { type, list, steps }: Declaration): Declaration['type'] =>
      (isDeep && !list && steps.length === 0 && !seen.includes(name) && type.structure?.partial?.()) || type
    const wasCertain = (name: string): boolean =>
      plain.entries.some(([other, declaration]) => other === name && isCertain(declaration))
    return {
      ...plain,
      entries: plain.entries.map(([name, declaration]) => [
        name,
        amend(declaration, { ...FOR_PATCH, type: typeOf(name, declaration) }),
      ]),
      rules: addedTo(plain, plain.rules),
      checks: plain.checks?.map((check) => ({
        ...check,
        needed: [...check.needed, ...check.uses.filter(wasCertain)],
      })),
    }
  })
}

/** The set with these sources for the parameters that name none. */
export function withSources(parts: SetParts, sources: readonly Source[]): SetParts {
  const setSources = [...new Set(sources)]
  return mapDeclarations(parts, (declaration) => amend(declaration, { setSources }))
}
