/** Words of the app's own: plain text, a key in its catalogues, or one text per language. */
export type Text = string | Readonly<Record<string, string>>

/** Values for a text's `{{placeholders}}`. They are inserted as text and never interpreted. */
export type Vars = Readonly<Record<string, unknown>>

/** Whether a value has the form of a {@link Text}. */
export function isText(value: unknown): value is Text {
  if (typeof value === 'string') return true
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return false
  const texts = Object.values(value)
  return texts.length > 0 && texts.every((text) => typeof text === 'string')
}

/** What a message is made of. */
export type Content =
  | { readonly kind: 'key'; readonly key: string; readonly vars: Vars }
  | { readonly kind: 'app'; readonly text: Text; readonly vars: Vars }
  | { readonly kind: 'series'; readonly joint: 'and' | 'or'; readonly items: readonly (Message | string)[] }
  | { readonly kind: 'computed'; readonly render: (language: string) => string; readonly key?: string }

/**
 * How a message joins a parameter's name: a `predicate` follows it ("must be…"), a `clause` has a
 * subject of its own and follows a colon, and a `whole` message stands alone.
 */
export type Form = 'predicate' | 'clause' | 'whole'

/** Something to say, held as data until the language is known. */
export class Message {
  readonly content: Content
  readonly form: Form
  /** The wording that this one improves on; see {@link prefer}. */
  readonly older: Message | undefined

  constructor(content: Content, form: Form, older: Message | undefined = undefined) {
    this.older = older
    this.content = content
    this.form = form
  }
}

const NO_VARS: Vars = Object.freeze({})

/** A message from our catalogues. A variable may be another message; `count` picks the plural. */
export function say(key: string, vars: Vars = NO_VARS, form: Form = 'predicate'): Message {
  return new Message({ kind: 'key', key, vars }, form)
}

/** A message from our catalogues that has a subject of its own. */
export function clause(key: string, vars: Vars = NO_VARS): Message {
  return say(key, vars, 'clause')
}

/** The app's own words. */
export function appText(text: Text, vars: Vars = NO_VARS, form: Form = 'whole'): Message {
  return new Message({ kind: 'app', text, vars }, form)
}

/** Words that need no catalogue, such as those `Intl` or another library supplies. */
export function computed(render: (language: string) => string, form: Form = 'clause'): Message {
  return new Message({ kind: 'computed', render }, form)
}

/** A word that `Intl` supplies. Under `key`, a catalogue may give it a gender and other forms. */
export function inflected(key: string, render: (language: string) => string): Message {
  return new Message({ kind: 'computed', render, key }, 'clause')
}

/** "a, b or c" in the reader's language. */
export function series(joint: 'and' | 'or', items: readonly (Message | string)[]): Message {
  return new Message({ kind: 'series', joint, items }, 'clause')
}

/** A rule without brackets that add nothing: "and" binds more tightly than "or", and a joint repeated needs none. */
function withoutIdleBrackets(rule: Message, joint: 'and' | 'or'): Message {
  const { content } = rule
  if (content.kind !== 'key' || content.key !== 'bracketed') return rule
  const inner = content.vars.rule as Message
  const isAnd = inner.content.kind === 'key' && inner.content.key === 'joined.and'
  return joint === 'or' || isAnd ? prefer(inner, rule) : rule
}

/** Whole rules joined by "and" or "or". `Intl` joins only nouns well, so the catalogues do this. */
export function joinRules(joint: 'and' | 'or', rules: readonly Message[]): Message {
  const form = rules.every((rule) => rule.form === 'predicate') ? 'predicate' : 'clause'
  return rules
    .map((rule) => withoutIdleBrackets(rule, joint))
    .reduce((first, second) => say(`joined.${joint}`, { first, second }, form))
}

/** Whether a message is several rules joined. */
export function isJoined({ content }: Message): boolean {
  return content.kind === 'key' && content.key.startsWith('joined.')
}

/**
 * A more specific wording in place of a released one. The released one is still used where the app has
 * overridden its keys and not the newer ones, and in a language that has only its keys.
 */
export function prefer(newer: Message, older: Message): Message {
  return new Message(newer.content, newer.form, older)
}

/** Text in the quotation marks of the reader's language. */
export function quoted(text: string): Message {
  return say('quoted', { text })
}

/** A client's text, cut to a length that is safe to repeat in an error. */
export function echo(text: string): string {
  return (text.length > 100 ? `${text.slice(0, 100)}…` : text).toWellFormed()
}

/** `String(value)`, which by itself throws for a record and for a client's `{"toString":1}`. */
export function textOf(value: unknown): string {
  try {
    return String(value)
  } catch {
    return Array.isArray(value) ? value.map((item) => textOf(item ?? '')).join() : String({})
  }
}
