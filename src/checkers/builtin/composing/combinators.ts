import { allFailures } from '../../../i18n/failure.js'
import { isJoined, joinRules, type Message, say } from '../../../i18n/message.js'
import { mergeKeywords } from '../../../json/keywords.js'
import type { JsonSchema } from '../../../json/schema.js'
import { batchesOf, besideBatches } from '../../core/batches.js'
import { demand } from '../../core/bind-error.js'
import type {
  ChainInput,
  Checkers,
  CommonInput,
  DeclaredOutput,
  Fitting,
  Through,
} from '../../core/chain-types.js'
import { type AnyChecker, bindInner, builtIn, type Checker, type Same } from '../../core/checker.js'
import { type Behaviour, type Outcome, passes, type Step } from '../../core/contract.js'
import { costOfAll } from '../../core/cost.js'
import type { Scope } from '../../core/scope.js'
import { andThen, type Eventually, runChain, testItems } from '../../core/sequence.js'
import { reshape, type Target, UNKNOWN } from '../../core/target.js'

/** What a checker takes over from the checkers inside it. */
export function traitsOf(
  steps: readonly Step[],
): Pick<
  Behaviour,
  'lookup' | 'batches' | 'judgesEveryItem' | 'statuses' | 'volatile' | 'onItems' | 'byPosition'
> {
  return {
    lookup: steps.some((step) => step.behaviour.lookup),
    batches: batchesOf(steps),
    judgesEveryItem: steps.some((step) => step.behaviour.judgesEveryItem),
    statuses: steps.flatMap((step) => step.statuses()),
    volatile: steps.some((step) => step.behaviour.volatile),
    onItems: steps.some((step) => step.behaviour.onItems),
    byPosition: steps.some((step) => step.behaviour.byPosition),
  }
}

/** A step's keywords, if they agree with its test on every value. */
function exactKeywords(step: Step): JsonSchema | undefined {
  return step.behaviour.loose ? undefined : step.keywords()
}

/** The keywords of steps in a row, and the steps whose demands those do not state in full. */
export function chainKeywords(steps: readonly Step[]): { keywords: JsonSchema; unstated: Step[] } {
  let keywords: JsonSchema = {}
  const unstated: Step[] = []
  let isAsSent = true
  for (const step of steps) {
    const { behaviour } = step
    const own = isAsSent ? step.keywords() : undefined
    if (own !== undefined) keywords = mergeKeywords(keywords, own)
    if (own === undefined || behaviour.loose) unstated.push(step)
    // After a replacement, checkers speak of a value that the client did not send.
    if (behaviour.output !== undefined && !behaviour.respells) isAsSent = false
  }
  return { keywords, unstated }
}

/** The choices that speak of the value as it is sent, which those after a replacement do not. */
export function sentChoices(steps: readonly Step[]): Behaviour['choices'] {
  return steps.find(({ behaviour }) => behaviour.choices ?? behaviour.output)?.behaviour.choices
}

/** A rule that goes inside a sentence; one with parts of its own is put in brackets. */
export function innerRule(step: Step, negated: boolean): Message {
  return bracketed(step.rule(negated))
}

function bracketed(rule: Message): Message {
  return isJoined(rule) ? say('bracketed', { rule }, rule.form) : rule
}

function joined(
  steps: readonly Step[],
  joint: 'and' | 'or',
): Pick<Behaviour, 'rule' | 'refusal' | 'alternatives' | 'samples'> {
  const isChoice = (negated: boolean): boolean => (joint === 'or') !== negated
  return {
    rule: (negated) =>
      joinRules(
        isChoice(negated) ? 'or' : 'and',
        steps.map((step) => innerRule(step, negated)),
      ),
    refusal: (negated) =>
      joinRules(
        isChoice(negated) ? 'or' : 'and',
        steps.map((step) => bracketed(step.refusal(negated))),
      ),
    alternatives: (negated) =>
      isChoice(negated) ? steps.flatMap((step) => step.alternatives(negated)) : undefined,
    samples(like) {
      // Steps after a replacement take another kind of value.
      const replacing =
        joint === 'and' ? steps.findIndex((step) => step.behaviour.output?.shape.kind === 'unknown') : -1
      return steps
        .slice(0, replacing === -1 ? undefined : replacing)
        .flatMap((step) => step.behaviour.samples?.(like) ?? [])
    },
  }
}

/** Passes all of these checkers, in order; each sees the last one's output. The error is the first that fails. */
export const allOf: <const Cs extends Checkers>(
  ...checkers: Cs & NoInfer<Fitting<ChainInput<Cs>, Cs>>
) => Checker<ChainInput<Cs>, Through<Same, Cs>> = builtIn<AnyChecker[], unknown, never>(
  'allOf',
  [],
  ['...checkers: checker'],
  (target, ...checkers) => {
    demand(checkers.length > 0, 'needs at least one checker')
    let output: Target | undefined
    const steps = checkers.map((checker) => {
      const step = bindInner(checker, output ?? target)
      output = step.behaviour.output ?? output
      return step
    })
    const tests = besideBatches(steps)
    return {
      ...joined(steps, 'and'),
      ...traitsOf(steps),
      ...costOfAll(steps),
      test: (value, scope) => runChain(tests, value, scope),
      keywords: () => chainKeywords(steps).keywords,
      loose: output !== undefined || chainKeywords(steps).unstated.length > 0,
      choices: sentChoices(steps),
      output,
    }
  },
) as never

/**
 * Passes all of these checkers. Each judges the same value, and every failure is an error of its own.
 * Replacements are dropped, so put editors before it.
 * @example param.eachOf(param.charLengthAtLeast(12), param.textMatches('[0-9]').withHelp('{{param}} needs a digit'))
 */
export const eachOf: <const Cs extends Checkers>(...checkers: Cs) => Checker<CommonInput<Cs>> = builtIn<
  AnyChecker[],
  unknown
>('eachOf', [], ['...checkers: checker'], (target, ...checkers) => {
  demand(checkers.length > 0, 'needs at least one checker')
  const steps = checkers.map((checker) => bindInner(checker, target))
  const tests = besideBatches(steps)
  const conclude = (outcomes: readonly Outcome[]): Outcome => {
    const failures = outcomes.flatMap((outcome, at) =>
      passes(outcome) ? [] : (steps[at] as Step).explain(outcome),
    )
    return failures.length === 0 || allFailures(failures)
  }
  return {
    ...joined(steps, 'and'),
    ...traitsOf(steps),
    ...costOfAll(steps),
    test(value, scope) {
      const copies = tests.map(() => value)
      return andThen(
        testItems(
          (at) => tests[at],
          copies,
          scope,
          () => false,
        ),
        conclude,
      )
    },
    keywords: () => steps.reduce<JsonSchema>((all, step) => mergeKeywords(all, step.keywords() ?? {}), {}),
    loose: steps.some((step) => exactKeywords(step) === undefined),
    choices: steps.find(({ behaviour }) => behaviour.choices)?.behaviour.choices,
  }
}) as never

function firstPass(steps: readonly Step[], value: unknown, scope: Scope, from: number): Eventually<Outcome> {
  const step = steps[from]
  if (step === undefined) return false
  return andThen(step.test(value, scope), (outcome) =>
    passes(outcome) ? outcome : firstPass(steps, value, scope, from + 1),
  )
}

/** Passes at least one of these checkers. They are tried in order, and the first to pass gives the value. */
export const anyOf: <const Cs extends Checkers>(
  ...checkers: Cs
) => Checker<CommonInput<Cs>, DeclaredOutput<Cs[number]>> = builtIn<AnyChecker[], unknown, never>(
  'anyOf',
  [],
  ['...checkers: checker'],
  (target, ...checkers) => {
    demand(checkers.length > 0, 'needs at least one checker')
    const steps = checkers.map((checker) => bindInner(checker, target))
    const outputs = steps.flatMap((step) => step.behaviour.output ?? [])
    const keepsKind = outputs.every((output) => output.shape.kind === target.shape.kind)
    const tests = besideBatches(steps)
    return {
      ...joined(steps, 'or'),
      ...traitsOf(steps),
      ...costOfAll(steps),
      statuses: undefined,
      test: (value, scope) => firstPass(tests, value, scope, 0),
      keywords() {
        const each = steps.map((step) => step.keywords())
        return each.includes(undefined) ? undefined : { anyOf: each }
      },
      loose: steps.some((step) => step.behaviour.loose),
      output: outputs.length === 0 ? undefined : keepsKind ? target : reshape(target, UNKNOWN),
    }
  },
) as never

/** Fails this checker. A replacement that it would make is dropped. */
export const not: <In>(checker: Checker<In, unknown>) => Checker<In> = builtIn(
  'not',
  [],
  ['checker: checker'],
  (target, checker: AnyChecker): Behaviour => {
    const step = bindInner(checker, target)
    return {
      ...traitsOf([step]),
      ...costOfAll([step]),
      statuses: undefined,
      test: (value, scope) => andThen(step.test(value, scope), (outcome) => !passes(outcome)),
      rule: (negated) => step.rule(!negated),
      refusal: (negated) => step.refusal(!negated),
      alternatives: (negated) => step.alternatives(!negated),
      keywords: () => exactKeywords(step) && { not: exactKeywords(step) },
      samples: step.behaviour.samples,
    }
  },
)
