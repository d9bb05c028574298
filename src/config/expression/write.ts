import { Checker } from '../../checkers/core/checker.js'
import { identity } from '../../checkers/core/identity.js'
import { isPlainObject } from '../../json/plain.js'
import { Rule } from '../../param/declare/rules.js'
import { type AppCall, appCalls, MODIFIERS } from './build.js'
import { CHARSETS, type Lexicon, type Made, type Meaning, signatureOf } from './lexicon.js'
import { isName } from './syntax.js'

/** Something that text cannot hold. The message names it. */
export class NoTextForm extends Error {}

// Releases differ in which characters `Decimal` names, so the digits are always written as `Numeric`.
const LONGEST_FIRST = [...CHARSETS]
  .filter(([name]) => name !== 'Decimal')
  .sort(([, a], [, b]) => b.length - a.length)

function writeText(text: string): string {
  if (text.includes('\\') && !/[`\p{Cc}\p{Cs}]/u.test(text)) return `\`${text}\``
  // In checker text, \b and \f are left for patterns.
  return JSON.stringify(text).replace(
    /\\./g,
    (pair) => ({ '\\b': '\\u0008', '\\f': '\\u000c' })[pair] ?? pair,
  )
}

function writeNumber(value: number): string {
  // Long digits would be read back as a bigint.
  if (Math.abs(value) > Number.MAX_SAFE_INTEGER) return value.toExponential()
  return Object.is(value, -0) ? '-0' : String(value)
}

function writeCharset(charset: string): string {
  const [name, known] = LONGEST_FIRST.find(([, chars]) => charset.startsWith(chars)) ?? []
  if (known === undefined) return writeText(charset)
  return charset === known ? `${name}` : `${name} + ${writeCharset(charset.slice(known.length))}`
}

/** Writes checkers or rules as the text that makes them again. */
export class CallWriter {
  /** The app's names that the text needs in order to be read back. */
  readonly used: Map<string, Meaning> = new Map()
  readonly #lexicon: Lexicon

  constructor(lexicon: Lexicon) {
    this.#lexicon = lexicon
  }

  /** It throws {@link NoTextForm} for what holds the app's code under no name. */
  write(made: Made): string {
    const app = this.#ready(made) ?? appCalls.get(made.recipe)
    const modifiers = Object.entries(MODIFIERS).map(([method, field]) => {
      const value = made.overrides[field]
      const isOwn = value !== undefined && identity(value) !== identity(app?.overrides[field])
      return isOwn ? `.${method}(${this.#value(value)})` : ''
    })
    return (app === undefined ? this.#builtIn(made) : this.#own(app)) + modifiers.join('')
  }

  /** The ready one among the options that this is, or was made from by modifiers. */
  #ready(made: Made): AppCall | undefined {
    const kin = [...this.#lexicon.own].flatMap(([name, meaning]): AppCall[] => {
      if (typeof meaning === 'function' || meaning.recipe !== made.recipe) return []
      const isBase = Object.keys(meaning.overrides).every((field) => field in made.overrides)
      return isBase ? [{ name, meaning, args: undefined, overrides: meaning.overrides }] : []
    })
    return kin.find(({ meaning }) => meaning === made) ?? kin[0]
  }

  #own({ name, meaning, args }: AppCall): string {
    if ((this.used.get(name) ?? meaning) !== meaning)
      throw new NoTextForm(`two different ${this.#lexicon.noun}s were read under the name ${name}`)
    this.used.set(name, meaning)
    return args === undefined ? name : `${name}(${args.map((arg) => this.#value(arg)).join(', ')})`
  }

  #builtIn({ recipe }: Made): string {
    const { builtIn, own, noun } = this.#lexicon
    const { name } = recipe
    const args = recipe.args ?? ('names' in recipe ? recipe.names : undefined)
    const factory = builtIn.get(name)
    if (factory === undefined || args === undefined || args.some((arg) => typeof arg === 'function')) {
      const what = name === 'custom' ? `a custom ${noun}` : `the ${noun} ${name}`
      throw new NoTextForm(`${what} has no text form; give it a name in the option "${noun}s"`)
    }
    const parameters = signatureOf(factory)?.parameters
    const written = args
      .slice(0, args.findLastIndex((arg) => arg !== undefined) + 1)
      .map((arg, at) =>
        parameters?.[at]?.endsWith(': charset') ? writeCharset(arg as string) : this.#value(arg),
      )
    const isHidden = own.has(name) || this.used.has(name)
    return `${isHidden ? 'param.' : ''}${name}(${written.join(', ')})`
  }

  #value(value: unknown): string {
    if (value instanceof Checker || value instanceof Rule) return this.write(value)
    if (typeof value === 'string') return writeText(value)
    if (typeof value === 'bigint') return `${value}n`
    if (typeof value === 'boolean') return String(value)
    if (typeof value === 'number' && Number.isFinite(value)) return writeNumber(value)
    if (value instanceof Date) return `Date("${value.toISOString().replace('T00:00:00.000Z', '')}")`
    if (Array.isArray(value)) return `[${value.map((item) => this.#value(item)).join(', ')}]`
    if (!isPlainObject(value)) throw new NoTextForm(`the argument ${String(value)} has no text form`)
    const fields = Object.entries(value)
      .filter(([, item]) => item !== undefined)
      .map(([name, item]) => `${isName(name) ? name : writeText(name)}: ${this.#value(item)}`)
    return `{ ${fields.join(', ')} }`
  }
}
