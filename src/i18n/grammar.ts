// What a language needs that no template can say. All of it is read from the `grammar.*` keys of its catalogue.
import { DeclarationError } from '../errors/declaration-error.js'

/** The direction in which a language is written. */
export type Direction = 'ltr' | 'rtl'

type Rewrite = readonly [pattern: RegExp, replacement: string]

const RIGHT_TO_LEFT = ['Adlm', 'Arab', 'Hebr', 'Nkoo', 'Rohg', 'Syrc', 'Thaa']

/** A noncharacter, which stands between the letters of a text so that no rewrite finds its words. */
const SHIELD = '\uFDD0'

function directionOfScript(language: string): Direction {
  // English is answered without `Intl.Locale`, whose first use loads data.
  const script = language === 'en' ? 'Latn' : new Intl.Locale(language).maximize().script
  return RIGHT_TO_LEFT.includes(script ?? '') ? 'rtl' : 'ltr'
}

function readRewrite(language: string, key: string, text: string, flags: string): Rewrite {
  const [, pattern, replacement = ''] = /^\/(.+)\/([^/]*)\/$/s.exec(text) ?? []
  try {
    if (pattern !== undefined) return [new RegExp(pattern, flags), replacement]
  } catch {
    // A pattern that does not compile gets the same error as a text of the wrong form.
  }
  const cause = `the message "${key}" of "${language}" must be /pattern/replacement/ with a valid regular expression, not ${text}`
  throw new DeclarationError('FST_PARAM_BAD_OPTION', undefined, cause)
}

/** Throws if one of an app's messages is a rewrite that cannot be read, so that this shows at startup. */
export function checkGrammar(language: string, messages: readonly [key: string, text: string][]): void {
  for (const [key, text] of messages)
    if (/^grammar\.(?:joint|rewrite)\.\d+$/.test(key)) readRewrite(language, key, text, 'u')
}

function rewritten(text: string, rewrites: readonly Rewrite[]): string {
  return rewrites.reduce((done, [pattern, replacement]) => done.replace(pattern, replacement), text)
}

/** The grammar of one language. */
export class Grammar {
  readonly direction: Direction
  readonly #language: string
  readonly #read: (key: string) => string | undefined
  readonly #joints: readonly Rewrite[]
  readonly #rewrites: readonly Rewrite[]

  /** `read` gives the language's text for a key, if it has one. */
  constructor(language: string, read: (key: string) => string | undefined) {
    this.#language = language
    this.#read = read
    const stated = read('grammar.direction')
    this.direction = stated === 'ltr' || stated === 'rtl' ? stated : directionOfScript(language)
    this.#joints = this.#numbered('grammar.joint', 'u')
    this.#rewrites = this.#numbered('grammar.rewrite', 'gu')
  }

  /** Two rules that `joined.and` or `joined.or` has put side by side, as one sentence. */
  smoothJoint(text: string): string {
    return rewritten(text, this.#joints)
  }

  /** A filled message with the words settled that depend on their neighbours, such as Korean particles. */
  settle(text: string): string {
    return rewritten(text, this.#rewrites)
  }

  /** A text that is not ours, made safe from rewrites until {@link unshield}. They still see its first and last letter. */
  shield(text: string): string {
    return this.settle(text) === text ? text : [...text].join(SHIELD)
  }

  /** A finished message with each shielded text as it was written. */
  unshield(text: string): string {
    return this.#rewrites.length === 0 ? text : text.replaceAll(SHIELD, '')
  }

  /** A text with its first letter in upper case. */
  capitalize(text: string): string {
    return text.replace(
      /^\p{Ll}/u,
      (letter) => this.#read(`grammar.capital.${letter}`) ?? letter.toUpperCase(),
    )
  }

  #numbered(stem: string, flags: string): Rewrite[] {
    const rewrites: Rewrite[] = []
    for (;;) {
      const key = `${stem}.${rewrites.length + 1}`
      const text = this.#read(key)
      if (text === undefined) return rewrites
      rewrites.push(readRewrite(this.#language, key, text, flags))
    }
  }
}
