import { type AnyChecker, Checker, type Signature, signatures } from '../../checkers/core/checker.js'
import { isAsync } from '../../checkers/core/custom.js'
import { onlyIf, requiredIf } from '../../param/declare/conditions.js'
import {
  type AnyRule,
  atLeastOneOf,
  atMostOneOf,
  exactlyOneOf,
  inOrder,
  Rule,
  requires,
} from '../../param/declare/rules.js'
import * as vocabulary from '../../vocabulary.js'
import { demandOption } from '../config-error.js'
import { isName } from './syntax.js'

/** The app's own checkers by the name that text uses: each ready, or a function that makes one. */
export type AppCheckers = Readonly<Record<string, AnyChecker | ((...args: never[]) => AnyChecker)>>

/** The app's own rules by the name that text uses: each ready, or a function that makes one. */
export type AppRules = Readonly<Record<string, AnyRule | ((...args: never[]) => AnyRule)>>

/** What a call makes. */
export type Made = AnyChecker | AnyRule

/** What a name stands for. */
export type Meaning = Made | ((...args: never[]) => Made)

/** The names that text may use for one kind of thing. The app's hide the built-in ones. */
export interface Lexicon {
  readonly noun: 'checker' | 'rule'
  readonly builtIn: ReadonlyMap<string, Meaning>
  readonly own: ReadonlyMap<string, Meaning>
  isMade(value: unknown): value is Made
}

const exported: [string, unknown][] = Object.entries(vocabulary)

/** The charset constants, such as `AlphaNumeric`. */
export const CHARSETS: ReadonlyMap<string, string> = new Map(
  exported.filter((entry): entry is [string, string] => typeof entry[1] === 'string'),
)

const CHECKERS = new Map(
  exported.filter((entry): entry is [string, Meaning] => signatures.has(entry[1] as object)),
)
const RULES = new Map<string, Meaning>(
  Object.entries({ atLeastOneOf, atMostOneOf, exactlyOneOf, inOrder, onlyIf, requiredIf, requires }),
)

/** What a factory takes, if it is a built-in one. */
export function signatureOf(meaning: Meaning): Omit<Signature, 'name'> | undefined {
  if (![...RULES.values()].includes(meaning)) return signatures.get(meaning)
  if (meaning === requiredIf || meaning === onlyIf)
    return { parameters: ['name: name', 'other: name', 'values: values'], kinds: [] }
  const pair = ['first: name', 'second: name']
  return { parameters: meaning === inOrder ? pair : [...pair, '...more: name'], kinds: [] }
}

function toLexicon(base: Omit<Lexicon, 'own'>, given: object, maker: string): Lexicon {
  const { noun, isMade } = base
  demandOption(
    typeof given === 'object' && given !== null && !(Symbol.iterator in given),
    `${noun}s must be an object with a name for each ${noun}`,
  )
  const own = new Map<string, Meaning>(Object.entries(given))
  for (const [name, meaning] of own) {
    demandOption(isName(name), `"${name}" cannot name a ${noun} in text; use letters, digits and "_"`)
    demandOption(
      isMade(meaning) || (typeof meaning === 'function' && !isAsync(meaning)),
      `${noun}s.${name} must be a ${noun} from ${maker}, or a function that returns one`,
    )
  }
  return { ...base, own }
}

/** The built-in checkers and the app's. */
export function checkerLexicon(given: AppCheckers = {}): Lexicon {
  const isMade = (value: unknown): value is Made => value instanceof Checker
  return toLexicon({ noun: 'checker', builtIn: CHECKERS, isMade }, given, 'param.newChecker')
}

/** The built-in rules and the app's. */
export function ruleLexicon(given: AppRules = {}): Lexicon {
  const isMade = (value: unknown): value is Made => value instanceof Rule
  return toLexicon({ noun: 'rule', builtIn: RULES, isMade }, given, 'param.newRule')
}
