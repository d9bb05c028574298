import { BindError } from '../../checkers/core/bind-error.js'
import { type AnyChecker, bindChecker, bindInner, Checker } from '../../checkers/core/checker.js'
import type { Behaviour, Overrides } from '../../checkers/core/contract.js'
import { type Target, UNKNOWN } from '../../checkers/core/target.js'
import { causeOf } from '../../errors/catching.js'
import { Failure } from '../../i18n/failure.js'
import { hint, nearest } from '../../i18n/nearest.js'
import { isPlainObject } from '../../json/plain.js'
import { isAlteredAsNumber } from '../../json/source.js'
import { DEFAULT_LIMITS } from '../../limits/limits.js'
import { type AnyRule, Rule } from '../../param/declare/rules.js'
import { NAMED_TYPES } from '../../types/registry.js'
import { quote } from '../config-error.js'
import { CHARSETS, type Lexicon, type Made, type Meaning, signatureOf } from './lexicon.js'
import { type Call, type Expression, type Fail, parseCalls } from './syntax.js'

/** The method that sets each override. */
export const MODIFIERS = { withHelp: 'help', withCode: 'code', withStatus: 'status' } as const

/** The call in a text that made one of the app's own checkers or rules. */
export interface AppCall {
  readonly name: string
  readonly meaning: Meaning
  /** Absent for a ready one. */
  readonly args: readonly unknown[] | undefined
  /** The overrides that it came with. */
  readonly overrides: Overrides
}

/** By recipe, which modifiers keep. It lets what was read from text be written as text again. */
export const appCalls: WeakMap<object, AppCall> = new WeakMap()

/** The kinds of argument that have one form. Each checker judges the others when it is bound. */
const FORMS: Readonly<Record<string, readonly [test: (value: unknown) => boolean, expected: string]>> = {
  checker: [(value) => value instanceof Checker, 'a checker'],
  number: [(value) => typeof value === 'number', 'a number below 2^53'],
  bool: [(value) => typeof value === 'boolean', 'true or false'],
  name: [(value) => typeof value === 'string', 'a name in quotes'],
  values: [(value) => !isPlainObject(value) && !(value instanceof Rule), 'a value or a list of values'],
  object: [isPlainObject, 'an object in braces'],
  function: [() => false, 'a function, which text cannot hold; make it in code and pass it in "checkers"'],
}

/** Makes the checkers or rules of one text. */
class Builder {
  readonly #lexicon: Lexicon
  readonly #fail: Fail
  readonly #target: Target
  /** The offset of the innermost checker that did not fit. */
  #bindError: number | undefined

  constructor(lexicon: Lexicon, fail: Fail, target: Target) {
    this.#lexicon = lexicon
    this.#fail = fail
    this.#target = target
  }

  make(call: Call, isArgument = false): Made {
    const { name, at } = call
    const { own, builtIn, noun, isMade } = this.#lexicon
    const apps = call.qualified ? undefined : own.get(name)
    const meaning = apps ?? builtIn.get(name) ?? this.#unknown(call, isArgument)
    const args = (call.args ?? []).map((arg) => this.#value(arg))
    this.#checkArguments(call, args, typeof meaning === 'function' ? signatureOf(meaning)?.parameters : [])
    let made: unknown
    try {
      made = typeof meaning === 'function' ? meaning(...(args as never[])) : meaning
    } catch (error) {
      this.#fail(at, `${name} refused its arguments: ${causeOf(error)}`)
    }
    if (!isMade(made)) return this.#fail(at, `the function given as ${name} did not return a ${noun}`)
    const overrides = { ...made.overrides, ...this.#overrides(call.modifiers) }
    const result =
      made instanceof Rule ? new Rule({ ...made.recipe }, overrides) : this.#traced(made, overrides, at)
    if (apps !== undefined) {
      const written = typeof meaning === 'function' ? args : undefined
      appCalls.set(result.recipe, { name, meaning, args: written, overrides: made.overrides })
    }
    return result
  }

  /** What the next checker sees, if this one fits. */
  fit(checker: AnyChecker, target: Target, { at, name }: Call): Target {
    try {
      return bindChecker(checker, target).behaviour.output ?? target
    } catch (error) {
      const cause = error instanceof TypeError ? `${name} has an argument of the wrong kind` : causeOf(error)
      return this.#fail(this.#bindError ?? at, cause)
    }
  }

  #traced({ recipe }: AnyChecker, overrides: Overrides, at: number): AnyChecker {
    const bind = (target: Target): Behaviour => {
      try {
        return recipe.bind(target)
      } catch (error) {
        this.#bindError ??= at
        throw error
      }
    }
    return new Checker({ ...recipe, bind }, overrides)
  }

  #unknown({ name, at, args }: Call, isArgument: boolean): never {
    const { own, builtIn, noun } = this.#lexicon
    const isWord = isArgument && args === undefined
    const names = [...own.keys(), ...builtIn.keys(), ...(isWord ? CHARSETS.keys() : [])]
    const near = nearest(name, names)
    const mends = [near && `did you mean "${near}"?`, isWord && 'text goes in quotes'].filter(Boolean)
    const mend =
      mends.reverse().join(', or ') || (noun === 'rule' ? hint(name, names) : 'listCheckers() lists them')
    return this.#fail(at, `there is no ${noun}${isWord ? ' or charset' : ''} ${quote(name)}; ${mend}`)
  }

  #checkArguments(call: Call, args: readonly unknown[], parameters: readonly string[] | undefined): void {
    if (parameters === undefined) return
    const usage = `${call.name}(${parameters.join(', ')})`
    const rest = parameters.findIndex((parameter) => parameter.startsWith('...'))
    const least = parameters.filter((parameter) => /^\w+:/.test(parameter)).length
    const most = rest === -1 ? parameters.length : Infinity
    if (args.length < least || args.length > most) {
      const count = least === most ? least : args.length < least ? `at least ${least}` : `at most ${most}`
      const noun = /\b1$/.test(String(count)) ? 'argument' : 'arguments'
      this.#fail(call.args?.[most]?.at ?? call.at, `${usage} takes ${count} ${noun}, not ${args.length}`)
    }
    for (const [index, value] of args.entries()) {
      const isRest = rest !== -1 && index >= rest
      const kind = parameters[isRest ? rest : index]?.split(': ')[1] as string
      const isSimple = (): boolean =>
        !(value instanceof Checker) && (isRest || typeof value !== 'object' || value instanceof Date)
      const [test, expected] = FORMS[kind] ?? [isSimple, `a ${kind}`]
      if (!test(value)) this.#fail(call.args?.[index]?.at ?? call.at, `${usage} needs ${expected} here`)
    }
  }

  #overrides(modifiers: readonly Call[]): Overrides {
    let overrides: Overrides = {}
    for (const { name, at, args } of modifiers) {
      if (!Object.hasOwn(MODIFIERS, name))
        this.#fail(at, `there is no modifier ${quote(name)}; ${hint(name, Object.keys(MODIFIERS))}`)
      if (args?.length !== 1) return this.#fail(at, `${name} takes 1 argument`)
      const change = { [MODIFIERS[name as keyof typeof MODIFIERS]]: this.#value(args[0] as Expression) }
      try {
        bindInner(new Checker({ name: 'this', bind: () => ({}) as Behaviour }, change), this.#target)
      } catch (error) {
        if (!(error instanceof BindError)) throw error
        this.#fail(at, error.message.replace('> ', ''))
      }
      overrides = { ...overrides, ...change }
    }
    return overrides
  }

  #value(expression: Expression): unknown {
    if (expression.kind === 'call') return this.#named(expression)
    if (expression.kind === 'literal') {
      const { value, digits } = expression
      // Long digits are a bigint, which a float cannot be compared with.
      return digits !== undefined && this.#target.shape.name === 'float' && !isAlteredAsNumber(digits)
        ? Number(digits)
        : value
    }
    if (expression.kind === 'object')
      return Object.fromEntries(Array.from(expression.fields, ([name, item]) => [name, this.#value(item)]))
    const items = expression.items.map((item) => this.#value(item))
    if (expression.kind === 'list') return items
    const other = expression.items.find((_, index) => typeof items[index] !== 'string')
    return other === undefined ? items.join('') : this.#fail(other.at, '"+" joins only texts and charsets')
  }

  #named(call: Call): unknown {
    const { name, args, modifiers, at } = call
    if (modifiers.length === 0 && args === undefined && CHARSETS.has(name)) return CHARSETS.get(name)
    if (modifiers.length > 0 || name !== 'Date') return this.make(call, true)
    const text = args?.length === 1 ? this.#value(args[0] as Expression) : undefined
    const instant = [NAMED_TYPES.date, NAMED_TYPES.datetime]
      .map((type) => (typeof text === 'string' ? type.definition.read(text, DEFAULT_LIMITS) : undefined))
      .find((read) => !(read instanceof Failure))
    return instant ?? this.#fail(at, 'Date takes one text, such as "2024-03-31" or "2024-03-31T08:00:00Z"')
  }
}

/** A checker made from text. */
export interface Written {
  readonly checker: AnyChecker
  /** Whether it is a built-in checker of whole lists. */
  readonly isForLists: boolean
  /** Throws at the column at fault unless it fits; gives what the next checker sees. */
  fit(target: Target): Target
}

/** Makes the checkers in a text, for a parameter whose single values are `target`. */
export function buildCheckers(text: string, lexicon: Lexicon, target: Target, fail: Fail): Written[] {
  const builder = new Builder(lexicon, fail, target)
  return parseCalls(text, fail).map((call) => {
    const checker = builder.make(call) as AnyChecker
    const factory = lexicon.builtIn.get(checker.recipe.name)
    const isForLists = factory !== undefined && signatureOf(factory)?.kinds[0] === 'list'
    return { checker, isForLists, fit: (seen) => builder.fit(checker, seen, call) }
  })
}

/** Makes the rules in a text. */
export function buildRules(text: string, lexicon: Lexicon, fail: Fail): AnyRule[] {
  const builder = new Builder(lexicon, fail, { key: '', secret: false, shape: UNKNOWN })
  return parseCalls(text, fail).map((call) => builder.make(call) as AnyRule)
}
