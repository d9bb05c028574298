import { DeclarationError } from '../../errors/declaration-error.js'
import type { Text } from '../../i18n/message.js'
import { keysOf } from '../intake/key-index.js'
import { amend } from './bind-checkers.js'
import {
  type BoundCheck,
  type BoundRule,
  type Declaration,
  declarationsIn,
  type Member,
  NONE,
  type SetModel,
  toMember,
} from './declaration.js'
import type { AnyRule } from './rules.js'
import { haveSeparateSources, isWholeBody } from './sources.js'
import { bindCheck, type CrossCheck } from './with-check.js'

/** A declaration under the handler's name for its value. */
export type NamedDeclaration = readonly [name: string, declaration: Declaration]

/** Up to this many parameters, comparing each with each is quicker than a search. */
const FEW = 32

/** Whether a glance shows that each parameter has one key, and that it and its name are its own. Most sets are so. */
function areDistinct(members: readonly Member[]): boolean {
  if (members.length > FEW) return false
  for (let at = 0; at < members.length; at++) {
    const { name, declaration } = members[at] as Member
    const { key, aliases, sources, setSources } = declaration
    if (aliases.length > 0 || (sources ?? setSources)?.includes('header')) return false
    for (let before = 0; before < at; before++) {
      const other = members[before] as Member
      if (other.name === name || other.declaration.key === key) return false
    }
  }
  return true
}

function refuseClashes(members: readonly Member[]): void {
  if (areDistinct(members)) return
  const owners = new Map<string, Member[]>()
  const claim = (id: string, key: string, member: Member): void => {
    const others = owners.get(id)
    const rival = others?.find(
      (other) => other !== member && !haveSeparateSources(other.declaration, member.declaration),
    )
    if (rival !== undefined) {
      const cause = `both "${rival.name}" and "${member.name}" are read from this key; declare it once, or give each its own source with from()`
      throw new DeclarationError('FST_PARAM_CLASH', key, cause)
    }
    if (others === undefined) owners.set(id, [member])
    else others.push(member)
  }
  for (const member of members) {
    const { sources, setSources } = member.declaration
    for (const key of keysOf(member.declaration)) {
      claim(key, key, member)
      if ((sources ?? setSources)?.includes('header')) claim(`\n${key.toLowerCase()}`, key, member)
    }
  }
  if (new Set(members.map(({ name }) => name)).size === members.length) return
  const twice = members.find(
    ({ name }, at) => members.findIndex((other) => other.name === name) < at,
  ) as Member
  const cause = `two parameters have the name "${twice.name}"; name them, as in param.set({ a: …, b: … })`
  throw new DeclarationError('FST_PARAM_CLASH', twice.declaration.key, cause)
}

/** Beside a parameter that is the whole body, the others have no form to be read from. */
function aroundWholeBody(entries: readonly NamedDeclaration[]): readonly NamedDeclaration[] {
  const whole = entries.find((entry) => isWholeBody(entry[1]))
  if (whole === undefined) return entries
  return entries.map((entry) => {
    const [name, declaration] = entry
    const { key, type, sources, setSources = ['query'] } = declaration
    const rest = (sources ?? setSources).filter((source) => source !== 'form' && source !== 'body')
    if (entry === whole || rest.length === sources?.length) return entry
    if (sources === undefined && !type.upload && rest.length > 0)
      return [name, amend(declaration, { setSources: rest })]
    throw new DeclarationError(
      'FST_PARAM_CLASH',
      key,
      `it is read from the body, but "${whole[0]}" is the whole body`,
    )
  })
}

/** A body is read before the tag is, so the branches cannot disagree on whether it is a file, bytes, or to be parsed. */
function refuseMixedBodies(members: readonly Member[]): void {
  const wayOf = ({ declaration }: Member): string | undefined => {
    const { type, sources, setSources = ['form'] } = declaration
    if (isWholeBody(declaration)) return type.upload ? 'a file' : type.kind === 'bytes' ? 'bytes' : 'values'
    return (sources ?? setSources).includes('form') ? 'values' : undefined
  }
  const ways = new Set(members.flatMap((member) => wayOf(member) ?? []))
  if (ways.size < 2) return
  const cause = `the branches of a variant read the body as ${[...ways].join(' and as ')}; give each way a route of its own`
  throw new DeclarationError(
    'FST_PARAM_CLASH',
    members.find(({ declaration }) => isWholeBody(declaration))?.declaration.key,
    cause,
  )
}

/** A variant's own members, the last of which is its tag, and then those that its branches add. */
function unite(own: readonly Member[], branches: ReadonlyMap<string, CompiledSet>): Member[] {
  const added = [...branches.values()].flatMap((branch) => branch.members.slice(own.length))
  refuseMixedBodies(added)
  const distinct = new Map(added.map(({ name, declaration }) => [declaration, name]))
  return [
    ...own.with(-1, { ...(own.at(-1) as Member), branches }),
    ...Array.from(distinct, ([declaration, name], at) => toMember(name, declaration, own.length + at)),
  ]
}

/** A set with its rules and checks bound. All that only running needs waits for the first request. */
export class CompiledSet implements SetModel {
  readonly members: readonly Member[]
  readonly rules: readonly BoundRule[]
  readonly checks: readonly BoundCheck[]
  /** Of a variant, whether any branch is. */
  readonly strict: boolean
  readonly loose: boolean
  readonly name: string | undefined
  readonly notes: readonly Text[]
  readonly tag: Member | undefined
  private lookup: Declaration | null | undefined = undefined

  constructor(
    entries: readonly NamedDeclaration[],
    rules: readonly AnyRule[],
    strict: boolean,
    checks: readonly CrossCheck[] = NONE,
    branches: ReadonlyMap<string, CompiledSet> | undefined = undefined,
    notes: readonly Text[] = NONE,
    loose = false,
    name: string | undefined = undefined,
  ) {
    this.name = name
    this.notes = notes
    this.loose = branches === undefined ? loose : [...branches.values()].some((branch) => branch.loose)
    // Every set comes this way at start-up, where taking a pair apart by pattern costs an iterator.
    const own = aroundWholeBody(entries).map((entry, index) => toMember(entry[0], entry[1], index))
    refuseClashes(own)
    this.members = branches === undefined ? own : unite(own, branches)
    this.tag = branches && this.members[own.length - 1]
    this.rules = rules.length === 0 ? NONE : rules.map((rule) => rule.bind(own))
    this.checks = checks.length === 0 ? NONE : checks.map((check) => bindCheck(check, own))
    this.strict = branches === undefined ? strict : [...branches.values()].some((branch) => branch.strict)
  }

  /** The first parameter, at any depth, that has an async checker. */
  get firstLookup(): Declaration | undefined {
    if (this.lookup === undefined) {
      const all = this.members.flatMap(({ declaration }) => declarationsIn(declaration))
      const checked = this.checks.find(({ step }) => step.behaviour.lookup)?.member.declaration
      this.lookup = all.find(({ steps }) => steps.some((step) => step.behaviour.lookup)) ?? checked ?? null
    }
    return this.lookup ?? undefined
  }
}
