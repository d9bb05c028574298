import { DeclarationError } from '../../errors/declaration-error.js'
import { type Declaration, type Member, toMember } from '../declare/declaration.js'
import type { AnyRule, BoundRule } from '../declare/rules.js'
import { type CompiledParser, generatedParser, interpretedParser } from './compiled-parser.js'
import { KeyIndex, keysOf } from './key-index.js'

function refuseClashes(members: readonly Member[]): void {
  const owners = new Map<string, Member>()
  const claim = (id: string, key: string, member: Member): void => {
    const rival = owners.get(id) ?? member
    if (rival !== member) {
      const cause = `both "${rival.name}" and "${member.name}" are read from this key; declare it once`
      throw new DeclarationError('FST_PARAM_CLASH', key, cause)
    }
    owners.set(id, member)
  }
  for (const member of members) {
    for (const key of keysOf(member.declaration)) {
      claim(key, key, member)
      if (member.declaration.sources?.includes('header')) claim(`\n${key.toLowerCase()}`, key, member)
    }
  }
}

function compile(members: readonly Member[]): CompiledParser {
  try {
    return generatedParser(members)
  } catch (error) {
    // Node was started with --disallow-code-generation-from-strings.
    if (error instanceof EvalError) return interpretedParser(members)
    throw error
  }
}

/** A set, ready to run. All that only running needs waits for the first request. */
export class CompiledSet {
  readonly members: readonly Member[]
  readonly rules: readonly BoundRule[]
  readonly strict: boolean
  /** The first parameter that has an async checker. */
  readonly firstLookup: Member | undefined
  evaluate: CompiledParser
  private standalone: KeyIndex | undefined = undefined

  constructor(
    entries: readonly (readonly [name: string, declaration: Declaration])[],
    rules: readonly AnyRule[],
    strict: boolean,
  ) {
    this.members = entries.map(([name, declaration], index) => toMember(name, declaration, index))
    refuseClashes(this.members)
    this.rules = rules.map((rule) => rule.bind(this.members))
    this.strict = strict
    this.evaluate = (run, slots) => {
      this.evaluate = compile(this.members)
      return this.evaluate(run, slots)
    }
    this.firstLookup = this.members.find(({ declaration }) =>
      declaration.steps.some((step) => step.behaviour.lookup),
    )
  }

  /** The key index for `parse`, which has one input and no route. */
  keyIndex(): KeyIndex {
    this.standalone ??= new KeyIndex(this.members, undefined)
    return this.standalone
  }
}
