import type { Behaviour } from '../../checkers/core/contract.js'
import { Failure, MISSING } from '../../i18n/failure.js'
import { say, series } from '../../i18n/message.js'
import { describeAsFields, type Mismatch } from '../../json/schema.js'
import type { Member, RuleInput } from '../../param/declare/declaration.js'
import { type AnyRule, atLeastOneOf, exactlyOneOf, Rule, requires } from '../../param/declare/rules.js'
import { holdsSecret } from '../../param/declare/secrets.js'
import type { Context } from '../context.js'
import { compileNode } from '../judged/compile.js'
import { describeNode } from '../judged/write-schema.js'
import type { Flat } from '../read/flatten.js'
import type { SchemaNode } from '../read/node.js'

/**
 * When the demands of an object hold. Those of an optional body hold only if one is sent, and those of an
 * optional object that is spread over the query only if one of its fields is.
 */
export type Condition = 'always' | 'withBody' | 'withAnyField'

function holds(condition: Condition, input: RuleInput, members: readonly Member[]): boolean {
  if (condition === 'always' || (condition === 'withBody' && input.hasBody)) return true
  return members.some((member) => input.isGiven(member))
}

/** The key that a schema requires, if that is all that it says. */
function onlyRequired({ keywords: { type, required, ...others } }: SchemaNode): string | undefined {
  const keys = (required ?? []) as string[]
  return keys.length === 1 && Object.keys(others).length === 0 ? keys[0] : undefined
}

/** Takes the constraints that our own rules can enforce. `nameOf` knows the optional parameters only. */
export function takeRules(
  flat: Flat,
  nameOf: (key: string | undefined) => string | undefined,
  condition: Condition,
): AnyRule[] {
  const namesOf = (keys: readonly (string | undefined)[]): [string, string, ...string[]] | undefined => {
    const names = keys.map(nameOf)
    const isFit = names.length > 1 && !names.includes(undefined) && new Set(names).size === names.length
    return isFit ? (names as [string, string]) : undefined
  }
  return flat
    .take('dependentRequired', ...(condition === 'always' ? ['anyOf', 'oneOf'] : []))
    .flatMap((one) => {
      const rule = { anyOf: atLeastOneOf, oneOf: exactlyOneOf }[one.name] ?? requires
      const groups =
        rule === requires
          ? Object.entries(one.value as Record<string, string[]>).map((keys) => namesOf(keys.flat()))
          : [namesOf((one.value as SchemaNode[]).map(onlyRequired))]
      if (groups.every((names) => names !== undefined)) return groups.map((names) => rule(...names))
      flat.constraints.push(one)
      return []
    })
}

/** The rule that some fields are required whenever their optional object is sent at all. */
export function requiredWhenSent(
  condition: Condition,
  required: readonly string[],
  all: readonly string[],
): AnyRule {
  const behave = (members: readonly Member[]): Behaviour<RuleInput> => {
    const needed = members.filter(({ name }) => required.includes(name))
    const params = series(
      'and',
      needed.map(({ title }) => title),
    )
    return {
      test(input) {
        const faults = needed
          .filter((member) => !input.isGiven(member) && member.declaration.presence === 'optional')
          .map(({ declaration }) => ({ path: [declaration.key], code: 'required', message: MISSING.message }))
        const passes = faults.length === 0 || !holds(condition, input, members)
        return passes || new Failure('required', describeAsFields(faults))
      },
      rule: () =>
        say(condition === 'withBody' ? 'schema.requiredWithBody' : 'schema.rule', { params }, 'whole'),
    }
  }
  const names = condition === 'withBody' ? required : all
  return new Rule({ name: 'required', needs: 'presence', names, takesAnyNames: true, reportsOn: -1, behave })
}

/** A field as it was sent, before any checker could replace it. Of a nested one only the checked value is known. */
function sentValue(input: RuleInput, member: Member): unknown {
  return member.declaration.type.structure || !input.read ? input.values[member.name] : input.read(member)
}

/** A rule by which Ajv judges some fields of an object together. A default does not count as sent. */
export function judgedRule(
  node: SchemaNode,
  names: readonly string[],
  condition: Condition,
  context: Context,
): AnyRule {
  const check = compileNode(node, context, false)
  const behave = (members: readonly Member[]): Behaviour<RuleInput> => {
    const isOnField = ({ path: [key, ...steps] }: Mismatch[number]): boolean =>
      members.some(
        ({ declaration }) => declaration.key === key && !(steps.length > 0 && holdsSecret(declaration)),
      )
    return {
      test(input, scope) {
        if (!holds(condition, input, members)) return true
        const kept = input.undeclared ?? []
        const given = members.filter((member) => input.isGiven(member))
        const mismatch = check(
          Object.fromEntries([...kept, ...given.map((one) => [one.declaration.key, sentValue(input, one)])]),
          scope.listing,
        )
        if (mismatch === undefined) return true
        const faults = mismatch.filter(isOnField)
        if (faults.length > 0) return new Failure('fromSchema', describeAsFields(faults))
        const whole = mismatch.find(
          ({ path: [key] }) => key === undefined || input.undeclared?.has(String(key)),
        )
        return (
          whole !== undefined &&
          new Failure('fromSchema', say('schema.ruleBroken', { rule: whole.message }, 'whole'))
        )
      },
      rule: () => say('schema.rule', {}, 'whole'),
      keywords: () => (condition === 'always' ? describeNode(node, context) : undefined),
    }
  }
  return new Rule({ name: 'fromSchema', needs: 'values', names, takesAnyNames: true, reportsOn: -1, behave })
}
