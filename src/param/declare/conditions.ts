import { type Scalar, valueIsOneOf } from '../../checkers/builtin/values/choice.js'
import { demand } from '../../checkers/core/bind-error.js'
import { bindInner } from '../../checkers/core/checker.js'
import { type Behaviour, passes, type Step } from '../../checkers/core/contract.js'
import { coerce, show } from '../../checkers/core/target.js'
import { CONCEALED } from '../../checkers/core/wording.js'
import { Failure } from '../../i18n/failure.js'
import { type Message, say, series } from '../../i18n/message.js'
import type { JsonSchema } from '../../json/schema.js'
import { localeFormatOf } from '../read/localized.js'
import { plainValue } from '../report/labelled.js'
import type { Declaration, Member, RuleInput } from './declaration.js'
import { Rule } from './rules.js'

/** The values that a rule needs where no set is there to infer them from. */
type Assumed<Name extends string, Other extends string> = { readonly [Key in Name | Other]: unknown }

type Choices<Value> = unknown extends Value ? Scalar : Extract<Value, Scalar>

/** The form of `requiredIf` and `onlyIf`. Inside `withRules`, the names and values are held to the set's. */
export type ConditionalRule = <Name extends string, Other extends string, A = Assumed<Name, Other>>(
  name: Name & NoInfer<keyof A>,
  other: Other & NoInfer<keyof A>,
  values: NoInfer<Choices<A[Other & keyof A]> | readonly Choices<A[Other & keyof A]>[]>,
) => Rule<A>

/** The condition as a schema of the object, if the value that it compares is the one that was sent. */
function conditionSchema(
  declaration: Declaration,
  match: Step,
  holdsUnsent: boolean,
): JsonSchema | undefined {
  const { key, steps, defaultFrom } = declaration
  const isAsSent =
    !match.behaviour.loose &&
    defaultFrom === undefined &&
    steps.every(({ behaviour }) => behaviour.output === undefined)
  const values = isAsSent ? match.keywords() : undefined
  return values && { properties: { [key]: values }, ...(!holdsUnsent && { required: [key] }) }
}

function conditional(rule: 'requiredIf' | 'onlyIf'): ConditionalRule {
  const behave = (members: readonly Member[], given: unknown, surplus: number): Behaviour<RuleInput> => {
    const [own, other] = members as [Member, Member]
    const { key, presence, nullable } = own.declaration
    const { target } = other.declaration
    demand(surplus === 0, `takes several values as a list, as in ${rule}(name, other, [a, b])`)
    demand(presence !== 'required' || nullable, `needs "${own.name}" to be optional(), but it is required`)
    demand(
      ['text', 'number', 'date', 'bool', 'unknown'].includes(target.shape.kind),
      `compares a text, number, date or bool, which "${other.name}" is not; use newRule`,
    )
    const listed = [given].flat() as Scalar[]
    demand(
      listed.length > 0 && listed.every((one) => one instanceof Date || (one != null && Object(one) !== one)),
      `needs one or more values of "${other.name}"`,
    )
    const match = bindInner(valueIsOneOf(listed), target)
    const values = listed.map((value) => coerce(target, value))
    const shown = (value: unknown): Message | string =>
      other.declaration.label === undefined
        ? show(target, value)
        : plainValue(other.declaration, show(target, value))
    const words = say(rule, {
      other: say('fieldName', { name: other.title }),
      values: series('or', target.secret ? [CONCEALED] : values.map(shown)),
      hasLocaleFormat: localeFormatOf(other.declaration.type) !== undefined,
    })
    const broken = new Failure(rule === 'requiredIf' ? 'required' : rule, words).inside([own.name])
    broken.vars = { other: other.declaration.key, ...(!target.secret && { values: listed }) }
    return {
      test(input, scope) {
        const value = input.values[other.name] ?? null
        const holds = value !== null && passes(match.test(value, scope) as boolean)
        const hasValue = input.isGiven(own) && input.values[own.name] !== null
        return (rule === 'requiredIf' ? !holds || hasValue : holds || !hasValue) || broken
      },
      rule: () =>
        say('sentence.predicate', { param: say('fieldName', { name: own.title }), rule: words }, 'whole'),
      keywords() {
        const holds = conditionSchema(other.declaration, match, values.includes(other.declaration.default))
        if (holds === undefined) return undefined
        const isSent = { required: [key] }
        if (rule === 'requiredIf') return { anyOf: [{ not: holds }, isSent] }
        return nullable ? undefined : { anyOf: [holds, { not: isSent }] }
      },
      samples: () => match.behaviour.samples?.(values[0]) ?? [],
    }
  }
  return (name, other, values, ...surplus: unknown[]) =>
    new Rule({
      name: rule,
      needs: 'values',
      names: [name, other],
      args: [name, other, values],
      reportsOn: 0,
      behave: (members) => behave(members, values, surplus.length),
    })
}

/**
 * `name` is `required` if `other` has this value, or one of these. Neither a default nor `null` will do for it.
 * @example company.withRules(param.requiredIf('vat', 'business', true))
 */
export const requiredIf: ConditionalRule = conditional('requiredIf')

/** `name` may have a value only if `other` has this value, or one of these. It may always be `null`. */
export const onlyIf: ConditionalRule = conditional('onlyIf')
