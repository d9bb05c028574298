import type { Checker } from '../checkers/core/checker.js'
import { listOf, reshape, type Target } from '../checkers/core/target.js'
import { causeOf } from '../errors/catching.js'
import { newParam } from '../param/declare/new-param.js'
import type { ParamType } from '../types/contract.js'
import type { TypeName, ValueOf } from '../types/registry.js'
import { ConfigError, demandOption, demandOptions, errorAt, type Place } from './config-error.js'
import { buildCheckers } from './expression/build.js'
import { type AppCheckers, checkerLexicon, signatureOf } from './expression/lexicon.js'
import { TypeNames } from './type-names.js'

/** Options of `parseCheckers` and `listCheckers`. */
export interface CheckerOptions {
  /** The app's own checkers by name: each ready, or a function that makes one from the arguments. */
  checkers?: AppCheckers | undefined
  /** The checkers are for a whole list of the type, as after `.list()`. */
  list?: boolean | undefined
}

/** A checker that text can use. */
export interface CheckerInfo {
  readonly name: string
  /** Each as `name: kind`; `?` marks an optional one, and `...` any number. */
  readonly parameters: readonly string[]
  /** The name with the parameters: `charLengthBetween(min: number, max: number)`. */
  readonly usage: string
  /** The kinds of value that it fits, such as `text`, `number` or `list`. Empty means any. */
  readonly kinds: readonly string[]
}

type TypeGiven = TypeName | (string & {}) | ParamType<unknown>
type Item<Type> = Type extends TypeName ? ValueOf<Type> : Type extends ParamType<infer T> ? T : unknown
type Input<Type, Options> = Options extends { list: true } ? readonly Item<Type>[] : Item<Type>
/** The app's own checkers may change the value's type, and with it what the next one is given. */
type Parsed<Type, Options> = 'checkers' extends keyof Options
  ? Checker<unknown, unknown>
  : Checker<Input<Type, Options>>

/** One value of the type, and what the first checker sees. */
function targetsOf(given: TypeGiven, isList: boolean | undefined): [item: Target, first: Target] {
  const found = typeof given === 'string' ? new TypeNames().find(given) : ([given?.name, given] as const)
  try {
    if (typeof found === 'string') throw new Error(found)
    const { target } = newParam('value', found[1]).declaration
    return [target, isList ? reshape(target, listOf(target.shape)) : target]
  } catch (error) {
    throw new ConfigError('FST_PARAM_BAD_TYPE', causeOf(error))
  }
}

function placeIn(text: string, offset: number): Place {
  const lines = text.slice(0, offset).split(/\r\n?|\n/)
  return { line: /[\r\n]/.test(text) ? lines.length : undefined, column: (lines.at(-1) as string).length + 1 }
}

/**
 * Builds checkers from text, and makes sure that they fit the type. Nothing in the text is run as code.
 * @example param.new('name').withCheckers(...parseCheckers('charLengthBetween(1, 16), not(textHasPrefix("x"))'))
 */
export function parseCheckers<
  Type extends TypeGiven = 'string',
  const Options extends CheckerOptions = Record<never, never>,
>(text: string, type?: Type, options?: Options): Parsed<Type, Options>[]
export function parseCheckers(
  text: string,
  type: TypeGiven = 'string',
  options: CheckerOptions = {},
): unknown[] {
  demandOption(typeof text === 'string', 'parseCheckers takes text')
  demandOptions('parseCheckers', options, ['checkers', 'list'])
  let [item, target] = targetsOf(type, options.list)
  const fail = (at: number, cause: string): never => {
    const mend = cause.replace('put it after .list()', 'pass { list: true } and $&')
    throw errorAt('FST_PARAM_BAD_CHECKER', placeIn(text, at), mend)
  }
  return buildCheckers(text, checkerLexicon(options.checkers), item, fail).map((written) => {
    target = written.fit(target)
    return written.checker
  })
}

/** The checkers that text can use, in order of name; with a type, those that fit it. */
export function listCheckers(type?: TypeGiven, options: CheckerOptions = {}): CheckerInfo[] {
  demandOptions('listCheckers', options, ['checkers', 'list'])
  const { builtIn, own } = checkerLexicon(options.checkers)
  const kind = type === undefined ? 'unknown' : targetsOf(type, options.list)[1].shape.kind
  return Array.from(new Map([...builtIn, ...own]), ([name, meaning]): CheckerInfo => {
    const isReady = typeof meaning !== 'function'
    const { parameters = isReady ? [] : ['...args: value'], kinds = [] } = signatureOf(meaning) ?? {}
    const usage = isReady ? name : `${name}(${parameters.join(', ')})`
    return { name, parameters: [...parameters], usage, kinds: [...kinds] }
  })
    .filter(({ kinds }) => kind === 'unknown' || kinds.length === 0 || kinds.includes(kind))
    .filter(({ parameters }) => !parameters.some((parameter) => parameter.endsWith(': function')))
    .sort((a, b) => a.name.localeCompare(b.name, 'en'))
}
