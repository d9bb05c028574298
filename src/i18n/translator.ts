import { matchLanguage } from './language.js'
import { type Content, Message, say, type Text, type Vars } from './message.js'
import type { Template, TemplateStore } from './template-store.js'

const PLACEHOLDER = /\{\{\s*(\w+)\s*\}\}/g
const NAMES_PARAM = /\{\{\s*param\s*\}\}/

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

/** Puts messages into the words of one language. It holds no request's state. */
export class Translator {
  readonly language: string
  readonly #chain: readonly string[]
  readonly #store: TemplateStore
  readonly #templates = new Map<string, Template>()
  readonly #sentences = new WeakMap<Message, Map<Message | string, string>>()
  #plurals: Intl.PluralRules[] | undefined

  /** `chain` is the language and then the ones that stand in for what it lacks. */
  constructor(chain: readonly [string, ...string[]], store: TemplateStore) {
    this.language = chain[0]
    this.#chain = chain
    this.#store = store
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
      sentence = this.compose(this.say(subject), message)
      bySubject.set(subject, sentence)
    }
    return sentence
  }

  /** As {@link sentence}, remembering nothing: for a name that no declaration fixes. */
  compose(param: string, message: Message): string {
    const rule = this.say(message, param)
    const { content, form } = message
    const whole =
      form === 'whole' ||
      ('vars' in content && !('param' in content.vars) && NAMES_PARAM.test(this.#template(content).text))
    return whole || param === '' ? rule : this.say(say(`sentence.${form}`, { param, rule }))
  }

  /** `language` is that of the sentence around, which may be a stand-in for our own. */
  #render(message: Message | string, param: string, language: string): string {
    if (typeof message === 'string') return message
    const { content } = message
    if (content.kind === 'computed') return content.render(localeOf(language))
    if (content.kind === 'series') {
      return listFormat(language, content.joint).format(
        content.items.map((item) => this.#render(item, param, language)),
      )
    }
    return this.#fill(this.#template(content), { param, ...content.vars }, param)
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
  #fill(template: Template, vars: Vars, param: string): string {
    const show = (value: unknown): string => {
      if (value instanceof Message) return this.#render(value, param, template.language ?? this.language)
      return value instanceof Date && !Number.isNaN(value.getTime()) ? value.toISOString() : String(value)
    }
    if (template.expand === undefined) {
      return template.text.replace(PLACEHOLDER, (all, name) =>
        Object.hasOwn(vars, name) ? show(vars[name]) : all,
      )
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
