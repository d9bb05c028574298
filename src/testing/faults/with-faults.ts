import { type AnyChecker, Checker } from '../../checkers/core/checker.js'
import { isAsync } from '../../checkers/core/custom.js'
import { DeclarationError } from '../../errors/declaration-error.js'
import { amend, rebind } from '../../param/declare/bind-checkers.js'
import type { Declaration, DeclaredType, SetModel } from '../../param/declare/declaration.js'
import { either } from '../../param/declare/nested-types.js'
import { objectType, setOf } from '../../param/declare/object-type.js'
import { type AnyRule, Rule } from '../../param/declare/rules.js'
import { ParamSet } from '../../param/declare/set.js'
import { inEachBranch } from '../../param/declare/set-parts.js'
import { optionsFault, ParamType } from '../../types/contract.js'
import { type FaultOptions, Injector } from './injector.js'

const OPTIONS = {
  probability: [
    (value: unknown) => typeof value === 'number' && value >= 0 && value <= 1,
    'a number from 0 to 1',
  ],
  delay: [(value: unknown) => typeof value === 'number' && value >= 0, 'milliseconds from 0 up'],
  seed: [Number.isSafeInteger, 'a whole number'],
} as const

const trees = new WeakMap<Injector, Map<SetModel, ParamSet<unknown>>>()

/** A set that may hold itself is changed once, and only when it is needed, so that the result closes on itself too. */
function inTree(set: ParamSet<unknown>, injector: Injector): ParamSet<unknown> {
  const known = trees.get(injector) ?? new Map<SetModel, ParamSet<unknown>>()
  const changed = known.get(set.compiled) ?? new ParamSet(() => inSet(set, injector))
  trees.set(injector, known.set(set.compiled, changed))
  return changed
}

function inType(type: DeclaredType, injector: Injector): DeclaredType {
  const { structure, table } = type
  if (table !== undefined) return table.map((row) => inDeclaration(row, injector))
  if (structure === undefined) return type
  if ('value' in structure || structure.kind === 'tuple')
    return structure.map((value) => inDeclaration(value, injector))
  const own = setOf(structure.set)
  const set = structure.isLazy ? inTree(own, injector) : inSet(own, injector)
  return structure.kind === 'object'
    ? objectType(set)
    : either(new ParamType(structure.plain), set).definition
}

function inDeclaration(declaration: Declaration, injector: Injector): Declaration {
  const { type, checkers, listCheckers, steps } = declaration
  const wrap = (some: readonly AnyChecker[], first: number): AnyChecker[] =>
    some.map((checker, at) => (steps[first + at]?.behaviour.lookup ? injector.checker(checker) : checker))
  return rebind(
    amend(declaration, {
      type: inType(type, injector),
      checkers: wrap(checkers, 0),
      listCheckers: wrap(listCheckers, checkers.length),
    }),
  )
}

function inRule({ recipe, overrides, history }: AnyRule, injector: Injector): AnyRule {
  const behave: typeof recipe.behave = (members) => {
    const behaviour = recipe.behave(members)
    return behaviour.lookup ? injector.behaviour(behaviour, 'a rule') : behaviour
  }
  return new Rule({ ...recipe, behave }, overrides, history)
}

function inSet<A, In>({ parts }: ParamSet<A, In>, injector: Injector): ParamSet<A, In> {
  return new ParamSet(
    inEachBranch(parts, (plain) => ({
      ...plain,
      entries: plain.entries.map(([name, declaration]) => [name, inDeclaration(declaration, injector)]),
      rules: plain.rules.map((rule) => inRule(rule, injector)),
      checks: plain.checks?.map((one) => (isAsync(one.check) ? { ...one, check: injector.check(one) } : one)),
    })),
  )
}

/**
 * Makes a checker stall or fail, to test an app's error handling. It keeps the checker's types, code,
 * help and status. A failure answers 500, and a stall past `limits.checkerTimeout` 503.
 * @example param.new('uid', 'uint32').withCheckers(withFaults(loadUser, { probability: 0.2, seed: 7 }))
 */
export function withFaults<In, Out>(checker: Checker<In, Out>, options: FaultOptions): Checker<In, Out>
/** Makes every async checker, check and rule of a set stall or fail, at any depth. */
export function withFaults<A, In, Sent = unknown>(
  set: ParamSet<A, In, Sent>,
  options: FaultOptions,
): ParamSet<A, In, Sent>
export function withFaults(target: AnyChecker | ParamSet<unknown>, options: FaultOptions): unknown {
  const isKnown = target instanceof Checker || target instanceof ParamSet
  const fault = isKnown ? optionsFault(options ?? {}, OPTIONS) : 'needs a checker or a set'
  if (fault !== undefined)
    throw new DeclarationError('FST_PARAM_BAD_OPTION', undefined, `withFaults ${fault}`)
  const injector = new Injector(options ?? {})
  return target instanceof ParamSet ? inSet(target, injector) : injector.checker(target)
}
