import { smoothJoint } from './joints.js'
import { KeyChoice } from './key-choice.js'
import { matchLanguage } from './language.js'
import { type Content, Message, prefer, say, series, type Text, textOf, type Vars } from './message.js'
import { capitalize, chooseParticles, isolate, isolateLiterals, isRightToLeft } from './script.js'
import type { Template, TemplateStore } from './template-store.js'

const PLACEHOLDER = /\{\{\s*(\w+)\s*\}\}/g
const NAMES_PARAM = /\{\{\s*param\s*\}\}/
/** The messages whose `first`, `second` and `params` are the names of parameters. */
const RULE_ACROSS = /^(?:exactlyOneOf|atLeastOneOf|atMostOneOf|requires|inOrder|schema\.requiredWithBody)\b/
/** For each title that adds a place to a name, the variable that holds the name. */
const NAME_IN_TITLE: Readonly<Record<string, string>> = { 'nested.field': 'field', 'nested.item': 'list' }
const OPENING_PLACEHOLDER = /^\{\{\s*(\w+)/

/** A language that `Intl` does not know must not fall back to the server's locale. */
function localeOf(language: string): string {
  return Intl.ListFormat.supportedLocalesOf(language)[0] ?? 'en'
}

const listFormats = new Map<string, Intl.ListFormat>()

function listFormat(language: string, joint: 'and' | 'or'): Intl.ListFormat {
  const id = `${language} ${joint}`
  const type = joint === 'and' ? 'conjunction' : 'disjunction'
  const format = listFormats.get(id) ?? new Intl.ListFormat(localeOf(language), { type })
  listFormats.set(id, format)
  return format
}

/** A label may be plural, which "is required" does not fit. */
function afterLabel(message: Message): Message {
  const { content } = message
  return content.kind === 'key' && content.key === 'required'
    ? prefer(say('required.labelled'), message)
    : message
}

/** Puts messages into the words of one language. It holds no request's state. */
export class Translator {
  readonly language: string
  readonly #chain: readonly string[]
  readonly #store: TemplateStore
  readonly #choice: KeyChoice
  readonly #templates = new Map<string, Template>()
  readonly #sentences = new WeakMap<Message, Map<Message | string, string>>()
  #plurals: Intl.PluralRules[] | undefined

  /** `chain` is the language and then the ones that stand in for what it lacks. */
  constructor(chain: readonly [string, ...string[]], store: TemplateStore) {
    this.language = chain[0]
    this.#chain = chain
    this.#store = store
    this.#choice = new KeyChoice(chain, store)
  }

  /** The message alone, as help shows it. `param` fills a `{{param}}` placeholder. */
  say(message: Message | string, param = ''): string {
    return this.#render(message, param, this.language)
  }

  /** The message about a parameter, as an error shows it. A fixed message is rendered once. */
  sentence(subject: Message | string, message: Message): string {
    let bySubject = this.#sentences.get(message)
    if (bySubject === undefined) {
      bySubject = new Map()
      this.#sentences.set(message, bySubject)
    }
    let sentence = bySubject.get(subject)
    if (sentence === undefined) {
      sentence = this.compose(subject, message)
      bySubject.set(subject, sentence)
    }
    return sentence
  }

  /** As {@link sentence}, remembering nothing: for a name that no declaration fixes. */
  compose(subject: Message | string, given: Message): string {
    const param = this.say(subject)
    const chosen = this.#choice.choose(given)
    const message = typeof subject === 'string' ? chosen : this.#choice.choose(afterLabel(chosen))
    const { content, form } = message
    const whole =
      form === 'whole' ||
      ('vars' in content && !('param' in content.vars) && NAMES_PARAM.test(this.#template(content).text))
    if (whole || param === '') {
      const text = this.say(message, param)
      return this.#startsWithCapital() && this.#opensWithOurWords(message) ? capitalize(text) : text
    }
    const key = `sentence.${form}`
    return this.say(say(key, { param: this.#named(subject, key), rule: message }), param)
  }

  /** Whether a message is in a shipped catalogue's words, which read well without the parameter's name. */
  isInOurWords(message: Message): boolean {
    return this.#opensWithOurWords(message)
  }

  /** A label or key as the language marks it within the message `key`, unless the app words that message itself. */
  #named(name: Message | string, key: string): Message | string {
    return this.#choice.prefers(['fieldName'], [key]) ? this.#marked(name) : name
  }

  /** The marks go around the name alone, and leave out the row or parent that a title adds to it. */
  #marked(name: Message | string): Message {
    const content = typeof name === 'string' ? undefined : this.#choice.choose(name).content
    const inner = content?.kind === 'key' ? NAME_IN_TITLE[content.key] : undefined
    if (content?.kind !== 'key' || inner === undefined) return say('fieldName', { name })
    return say(content.key, {
      ...content.vars,
      [inner]: this.#marked(content.vars[inner] as Message | string),
    })
  }

  /** Whether this language's errors start with a capital, as its commonest sentence shows. */
  #startsWithCapital(): boolean {
    return /^\p{Lu}/u.test(this.#template({ kind: 'key', key: 'sentence.predicate', vars: {} }).text)
  }

  /** Only a catalogue's own word may be given a capital: a key, a value or an app's text stays as written. */
  #opensWithOurWords(value: unknown): boolean {
    if (!(value instanceof Message)) return false
    const { content } = this.#choice.choose(value)
    if (content.kind !== 'key') return false
    const { text, language = this.language } = this.#template(content)
    const opening = OPENING_PLACEHOLDER.exec(text)?.[1]
    return opening === undefined
      ? this.#choice.isBuiltIn(content.key, language)
      : this.#opensWithOurWords(content.vars[opening])
  }

  #withNames(key: string, vars: Vars): Vars {
    const mark = (value: unknown): unknown => {
      if (value instanceof Message && value.content.kind === 'series') {
        const { joint, items } = value.content
        return series(
          joint,
          items.map((item) => this.#named(item, key)),
        )
      }
      return value instanceof Message || typeof value === 'string' ? this.#named(value, key) : value
    }
    return Object.fromEntries(Object.entries(vars).map(([name, value]) => [name, mark(value)]))
  }

  /** `language` is that of the sentence around, which may be a stand-in for our own. */
  #render(message: Message | string, param: string, language: string): string {
    if (typeof message === 'string') return message
    const { content } = this.#choice.choose(message)
    if (content.kind === 'computed') return content.render(localeOf(language))
    if (content.kind === 'series') {
      return listFormat(language, content.joint).format(
        content.items.map((item) => this.#inserted(item, param, language, isRightToLeft(language))),
      )
    }
    const template = this.#template(content)
    if (content.kind === 'app') return this.#fill(template, { param, ...content.vars }, param, false)
    const written = template.language ?? language
    const vars = RULE_ACROSS.test(content.key) ? this.#withNames(content.key, content.vars) : content.vars
    const filled = this.#fill(template, { param, ...vars }, param, isRightToLeft(written))
    const text = written !== 'en' && content.key.startsWith('joined.') ? smoothJoint(written, filled) : filled
    return /^ko\b/.test(written) ? chooseParticles(text) : text
  }

  /** A value within a sentence. Our own phrases run with the sentence; anything else may be in another script. */
  #inserted(value: unknown, param: string, language: string, isolates: boolean): string {
    const isDate = value instanceof Date && !Number.isNaN(value.getTime())
    const isMessage = value instanceof Message
    const text = isMessage
      ? this.#render(value, param, language)
      : isDate
        ? value.toISOString()
        : textOf(value)
    const isOurs = isMessage && /^(?:key|series)$/.test(this.#choice.choose(value).content.kind)
    return isolates && !isOurs ? isolate(text) : text
  }

  #template(content: Extract<Content, { vars: Vars }>): Template {
    const text = content.kind === 'key' ? content.key : content.text
    if (typeof text !== 'string') return { text: this.#pick(text) }
    const count = typeof content.vars.count === 'number' ? content.vars.count : undefined
    const id = `${content.kind} ${this.#pluralForm(count)} ${text}`
    const known = this.#templates.get(id)
    if (known !== undefined) return known
    for (const language of this.#chain) {
      const found =
        content.kind === 'key'
          ? this.#store.libraryTemplate(text, language, count)
          : this.#store.appTemplate(text, language, count)
      if (found === undefined) continue
      // Only hits are kept: an app may build any number of different plain texts.
      this.#templates.set(id, found)
      return found
    }
    return { text }
  }

  #pluralForm(count: number | undefined): string {
    if (count === undefined || count === 0) return String(count)
    this.#plurals ??= [...new Set(this.#chain)].map((language) => new Intl.PluralRules(localeOf(language)))
    return this.#plurals.map((rules) => rules.select(count)).join()
  }

  #pick(texts: Exclude<Text, string>): string {
    const written = Object.keys(texts)
    for (const language of this.#chain) {
      const match = matchLanguage(language, written)
      if (match !== undefined) return texts[match] as string
    }
    return Object.values(texts)[0] ?? ''
  }

  /** Variables go in last and in one pass, so that nothing in them is ever read as a placeholder. */
  #fill(template: Template, vars: Vars, param: string, isolates: boolean): string {
    const show = (value: unknown): string =>
      this.#inserted(value, param, template.language ?? this.language, isolates)
    if (template.expand === undefined) {
      return (isolates ? isolateLiterals(template.text) : template.text).replace(PLACEHOLDER, (all, name) => {
        if (Object.hasOwn(vars, name)) return show(vars[name])
        // `{{Rule}}` is `{{rule}}` with a capital, which German wants after a colon.
        if (name !== 'Rule' || !Object.hasOwn(vars, 'rule')) return all
        return this.#opensWithOurWords(vars.rule) ? capitalize(show(vars.rule)) : show(vars.rule)
      })
    }
    // i18next sees numbers and dates, which its formats need, and a marker in place of all else.
    const held: unknown[] = []
    const mark = (value: unknown): unknown => {
      if (typeof value === 'number' || value instanceof Date) return value
      return Array.isArray(value) ? value.map(mark) : `\uE000${held.push(value) - 1}\uE001`
    }
    const marked = Object.fromEntries(Object.entries(vars).map(([name, value]) => [name, mark(value)]))
    return template.expand(marked).replace(/\uE000(\d+)\uE001/g, (_, index) => show(held[Number(index)]))
  }
}
