import { type Direction, Grammar } from './grammar.js'
import { KeyChoice } from './key-choice.js'
import { FIRST_LANGUAGES, matchLanguage } from './language-tags.js'
import { type Content, Message, prefer, say, series, type Text, textOf, type Vars } from './message.js'
import type { Template } from './message-sources.js'
import { isolate, isolateLiterals } from './right-to-left.js'
import type { TemplateStore } from './template-store.js'

const PLACEHOLDER = /\{\{\s*(\w+)\s*\}\}/g
const NAMES_PARAM = /\{\{\s*param\s*\}\}/
/** The messages whose `first`, `second` and `params` are the names of parameters. */
const RULE_ACROSS = /^(?:exactlyOneOf|atLeastOneOf|atMostOneOf|requires|inOrder|schema\.requiredWithBody)\b/
/** For each title that adds a place to a name, the variable that holds the name. */
const NAME_IN_TITLE: Readonly<Record<string, string>> = { 'nested.field': 'field', 'nested.item': 'list' }
const OPENING_PLACEHOLDER = /^\{\{\s*(\w+)/
const FIRST_REWRITE = 'grammar.rewrite.1'
/** Thrown while a sentence is put together, when the language lacks a part of it. */
const GAP = Symbol('gap')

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

function firstOf<Found>(
  languages: readonly string[],
  find: (language: string) => Found | undefined,
): Found | undefined {
  for (const language of languages) {
    const found = find(language)
    if (found !== undefined) return found
  }
  return undefined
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
  readonly #textChain: readonly string[]
  readonly #standIn: Translator | undefined
  readonly #store: TemplateStore
  readonly #choice: KeyChoice
  readonly #templates = new Map<string, Template>()
  readonly #sentences = new WeakMap<Message, Map<Message | string, string>>()
  #plurals: Intl.PluralRules[] | undefined
  #loadedGrammar: Grammar | undefined
  #spares: boolean | undefined

  /**
   * `chain` is the language and its wider one, and `textChain` the languages to take an app's texts from.
   * A sentence that `chain` has not all the words for comes whole from `standIn`.
   */
  constructor(
    chain: readonly [string, ...string[]],
    textChain: readonly string[],
    store: TemplateStore,
    standIn?: Translator,
  ) {
    this.language = chain[0]
    this.#chain = chain
    this.#textChain = textChain
    this.#store = store
    this.#standIn = standIn
    this.#choice = new KeyChoice([...chain, 'en'], store)
  }

  /** The direction in which the language is written. */
  get direction(): Direction {
    return this.#grammar.direction
  }

  get #grammar(): Grammar {
    this.#loadedGrammar ??= new Grammar(this.language, (key) => this.#own(key)?.text)
    return this.#loadedGrammar
  }

  /** The message alone, as help shows it. `param` fills a `{{param}}` placeholder. */
  say(message: Message | string, param = ''): string {
    return this.#inOneLanguage((translator) =>
      translator.#grammar.unshield(translator.#render(message, param)),
    )
  }

  /** What `write` gives with the first translator that has all the words for it. */
  #inOneLanguage<Result>(write: (translator: Translator) => Result): Result {
    try {
      return write(this)
    } catch (error) {
      if (error !== GAP || this.#standIn === undefined) throw error
      return this.#standIn.#inOneLanguage(write)
    }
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
  compose(subject: Message | string, message: Message): string {
    return this.#inOneLanguage((translator) =>
      translator.#grammar.unshield(translator.#compose(subject, message)),
    )
  }

  #compose(subject: Message | string, given: Message): string {
    const param = this.#render(subject, '')
    const chosen = this.#choice.choose(given)
    const message = typeof subject === 'string' ? chosen : this.#choice.choose(afterLabel(chosen))
    const { content, form } = message
    const whole =
      form === 'whole' ||
      ('vars' in content && !('param' in content.vars) && NAMES_PARAM.test(this.#template(content).text))
    if (whole || param === '') {
      const text = this.#render(message, param)
      return this.#startsWithCapital() && this.#opensWithOurWords(message)
        ? this.#grammar.capitalize(text)
        : text
    }
    const key = `sentence.${form}`
    return this.#render(say(key, { param: this.#named(subject, key), rule: message }), param)
  }

  /** Whether a message is in a shipped catalogue's words, which read well without the parameter's name. */
  isInOurWords(message: Message): boolean {
    return this.#inOneLanguage((translator) => translator.#opensWithOurWords(message))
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

  /** `form` is what the sentence around asks for, as `{{weekday_accusative}}` does. */
  #render(message: Message | string, param: string, form?: string): string {
    if (typeof message === 'string') return message
    const { content } = this.#choice.choose(message)
    if (content.kind === 'computed') {
      const written = form && content.key && this.#own(`${content.key}_${form}`)?.text
      return written || content.render(localeOf(this.language))
    }
    if (content.kind === 'app')
      return this.#fill(this.#template(content), { param, ...content.vars }, param, false)
    const isolates = this.direction === 'rtl'
    if (content.kind === 'series') {
      const items = content.items.map((item) => this.#inserted(item, param, isolates, form))
      return listFormat(this.language, content.joint).format(items)
    }
    const variant = this.#inForm(content, form ?? this.#genderOf(content.vars.weekday))
    const template = this.#template(variant)
    const vars = RULE_ACROSS.test(content.key) ? this.#withNames(content.key, content.vars) : content.vars
    const filled = this.#fill(template, { param, ...vars }, param, isolates)
    const text = content.key.startsWith('joined.') ? this.#grammar.smoothJoint(filled) : filled
    const isKept = this.#sparesAppWords() && !this.#choice.isBuiltIn(variant.key, template.language ?? 'en')
    return isKept ? this.#grammar.shield(text) : this.#grammar.settle(text)
  }

  /**
   * Whether the grammar's rewrites leave an app's wording alone. They do not if the app wrote them, or in the languages
   * of 0.1.0, where an app may rely on them, as for Korean's particles.
   */
  #sparesAppWords(): boolean {
    if (this.#spares === undefined) {
      const language = this.#own(FIRST_REWRITE)?.language
      this.#spares =
        language !== undefined &&
        !FIRST_LANGUAGES.includes(language) &&
        this.#choice.isBuiltIn(FIRST_REWRITE, language)
    }
    return this.#spares
  }

  #genderOf(word: unknown): string | undefined {
    const key = word instanceof Message && word.content.kind === 'computed' ? word.content.key : undefined
    return key === undefined ? undefined : this.#own(`${key}.gender`)?.text
  }

  /** The key's variant for a case or gender, unless the language has none or the app words only the plain key. */
  #inForm(content: Extract<Content, { kind: 'key' }>, form: string | undefined): typeof content {
    if (form === undefined) return content
    const key = `${content.key}_${form}`
    return this.#choice.prefers([key], [content.key]) ? { ...content, key } : content
  }

  /** A value within a sentence. Our own phrases run with the sentence; anything else may be in another script. */
  #inserted(value: unknown, param: string, isolates: boolean, form?: string): string {
    const isDate = value instanceof Date && !Number.isNaN(value.getTime())
    const isMessage = value instanceof Message
    const text = isMessage ? this.#render(value, param, form) : isDate ? value.toISOString() : textOf(value)
    const isOurs = isMessage && /^(?:key|series)$/.test(this.#choice.choose(value).content.kind)
    if (isOurs) return text
    const isAppRule = isMessage && value.content.kind === 'app' && value.form !== 'whole'
    const kept = isAppRule && !this.#sparesAppWords() ? text : this.#grammar.shield(text)
    return isolates ? isolate(kept) : kept
  }

  #template(content: Extract<Content, { vars: Vars }>): Template {
    const text = content.kind === 'key' ? content.key : content.text
    if (typeof text !== 'string') return { text: this.#pick(text) }
    const count = typeof content.vars.count === 'number' ? content.vars.count : undefined
    const id = `${content.kind} ${this.#pluralForm(count)} ${text}`
    const found =
      this.#templates.get(id) ??
      (content.kind === 'key' ? (this.#own(text, count) ?? this.#wordless(text)) : this.#ofApp(text, count))
    // Only hits are kept: an app may build any number of different plain texts.
    if (found !== undefined) this.#templates.set(id, found)
    else if (content.kind === 'key' && this.#standIn !== undefined) throw GAP
    return found ?? { text }
  }

  /** One of our keys in this language or its wider one. */
  #own(key: string, count?: number): Template | undefined {
    return firstOf(this.#chain, (language) => this.#store.libraryTemplate(key, language, count))
  }

  /** An English template that is only placeholders and punctuation fits any language. */
  #wordless(key: string): Template | undefined {
    const template = this.#store.libraryTemplate(key, 'en', undefined)
    return template && !/\p{L}/u.test(template.text.replace(PLACEHOLDER, '')) ? template : undefined
  }

  #ofApp(key: string, count: number | undefined): Template | undefined {
    return firstOf(this.#textChain, (language) => this.#store.appTemplate(key, language, count))
  }

  #pluralForm(count: number | undefined): string {
    if (count === undefined || count === 0) return String(count)
    this.#plurals ??= this.#textChain.map((language) => new Intl.PluralRules(localeOf(language)))
    return this.#plurals.map((rules) => rules.select(count)).join()
  }

  #pick(texts: Exclude<Text, string>): string {
    const written = Object.keys(texts)
    const match = firstOf(this.#textChain, (language) => matchLanguage(language, written)) ?? written[0]
    return texts[match ?? ''] ?? ''
  }

  /** Variables go in last and in one pass, so that nothing in them is ever read as a placeholder. */
  #fill(template: Template, vars: Vars, param: string, isolates: boolean): string {
    const show = (value: unknown, form?: string): string => this.#inserted(value, param, isolates, form)
    if (template.expand === undefined) {
      return (isolates ? isolateLiterals(template.text) : template.text).replace(PLACEHOLDER, (all, name) => {
        if (Object.hasOwn(vars, name)) return show(vars[name])
        const [plain, form] = name.split('_')
        if (vars[plain] instanceof Message) return show(vars[plain], form)
        // `{{Rule}}` is `{{rule}}` with a capital, which German wants after a colon.
        if (name !== 'Rule' || !Object.hasOwn(vars, 'rule')) return all
        return this.#opensWithOurWords(vars.rule)
          ? this.#grammar.capitalize(show(vars.rule))
          : show(vars.rule)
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
