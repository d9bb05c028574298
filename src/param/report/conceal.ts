import { Answer } from '../../checkers/core/answer.js'
import { CONCEALED } from '../../checkers/core/wording.js'
import type { Failure } from '../../i18n/failure.js'
import { appText, Message, type Vars } from '../../i18n/message.js'
import { Printed } from '../../i18n/printf.js'
import type { Translator } from '../../i18n/translator.js'
import { InnerFaults } from '../../json/inner-faults.js'
import { isPlainObject } from '../../json/plain.js'
import { mismatch } from '../../types/contract.js'
import type { Declaration } from '../declare/declaration.js'
import { secretsOf } from '../declare/secrets.js'
import { REPEATED } from '../intake/faults.js'
import { textOf } from '../intake/sent.js'
import { Fields, Node, type Place } from '../intake/tree.js'

// All concealing of secrets in errors is here. Checkers and types word their refusals without knowing of it.

/** A place with the value that a checker or rule was shown for it. */
export type Exposed = readonly [place: Pick<Place, 'declaration'>, value: unknown]

/** A shorter secret is only looked for as a word, since "a" is in most sentences by chance. */
const LONG_SECRET = 4

/** A client can choose secrets that take quadratic time to find. After this many characters, the whole text is masked. */
const MOST_SCANNED = 2 ** 23

/** What one search costs beside its characters. */
const SCAN_OVERHEAD = 32

/** The values inside a value, with the names that a client may have chosen. */
function partsOf(value: unknown, found = new Set<unknown>()): Set<unknown> {
  if (value === null || value === undefined || found.has(value)) return found
  found.add(value)
  if (value instanceof Printed) return partsOf(value.value, found)
  const parts = Array.isArray(value)
    ? value
    : value instanceof Map
      ? [...value]
      : isPlainObject(value)
        ? Object.entries(value)
        : []
  for (const part of parts) partsOf(part, found)
  return found
}

/** Whether a message may hold words that neither a catalogue nor a declaration gave. */
function mayQuote(value: unknown): boolean {
  if (!(value instanceof Message)) return false
  const { content } = value
  if (value instanceof Answer || value instanceof InnerFaults || content.kind === 'computed') return true
  return (content.kind === 'series' ? content.items : Object.values(content.vars)).some(mayQuote)
}

/** The secrets that one message could show. */
class Secrets {
  /** What is concealed wherever it stands in the sentence. */
  readonly #texts = new Set<string>()
  /** What is concealed as a variable. That takes in the parts of a row that has replaced a secret. */
  readonly #values = new Set<unknown>()
  #scanned = 0

  /** Nothing if the message is ours alone. */
  static of(message: Message, exposed: readonly Exposed[]): Secrets | undefined {
    if (!mayQuote(message)) return undefined
    const secrets = new Secrets()
    for (const [place, value] of exposed) {
      if (place instanceof Node) secrets.#addSent(place)
      for (const secret of secretsOf(place.declaration, value)) secrets.#add(secret, false)
    }
    const first = exposed[0]?.[0].declaration
    if (message instanceof Answer && first?.secret && !first.type.structure)
      secrets.#add(message.about(), false)
    return secrets
  }

  /** The message with the mask in place of each variable that is or holds a secret. */
  inVars(message: Message): Message {
    const { content, form } = message
    if (content.kind !== 'app') return message
    const isSecret = (part: unknown): boolean =>
      this.#values.has(part) || (typeof part === 'string' && this.inText(part) !== part)
    const vars = Object.entries(content.vars).map(([name, value]) => [
      name,
      [...partsOf(value)].some(isSecret) ? CONCEALED : value,
    ])
    return appText(content.text, Object.fromEntries(vars), form)
  }

  /** The text with the mask over every secret, overlapping ones as one. `title` is the parameter's own name. */
  inText(text: string, title = ''): string {
    const hidden = new Uint8Array(text.length + 1)
    const isLetter = (at: number): boolean => /[\p{L}\p{N}]/u.test(text[at] ?? '')
    for (const secret of this.#texts) {
      if (!this.#mayScan(text.length)) return CONCEALED
      for (let at = text.indexOf(secret); at !== -1; at = text.indexOf(secret, at + 1)) {
        if (!this.#mayScan(secret.length + title.length)) return CONCEALED
        const end = at + secret.length
        const isInTitle =
          title !== '' && text.slice(Math.max(0, end - title.length), at + title.length).includes(title)
        const isInWord = secret.length < LONG_SECRET && (isLetter(at - 1) || isLetter(end))
        if (isInTitle || isInWord) continue
        hidden.fill(1, at, end)
      }
    }
    let shown = ''
    let from = 0
    for (let at = hidden.indexOf(1); at !== -1; at = hidden.indexOf(1, from)) {
      shown += text.slice(from, at) + CONCEALED
      from = hidden.indexOf(0, at)
    }
    return shown + text.slice(from)
  }

  #mayScan(length: number): boolean {
    this.#scanned += length + SCAN_OVERHEAD
    return this.#scanned <= MOST_SCANNED
  }

  /** `isAsSent` says that all its parts came from the client. */
  #add(value: unknown, isAsSent: boolean): void {
    const parts = partsOf(value)
    for (const part of parts) this.#values.add(part)
    for (const part of isAsSent ? parts : [value].flat()) {
      const text = part instanceof Date ? part.toJSON() : part instanceof URL ? part.href : textOf(part)
      if (typeof text !== 'string' || text.trim() === '') continue
      // Other libraries quote a value as JSON.
      this.#texts.add(text).add(text.trim()).add(JSON.stringify(text).slice(1, -1))
    }
  }

  #addSent(node: Node | undefined): void {
    if (node === undefined) return
    const { declaration, inside, sent, value, step, parent } = node
    if (isSecretName(node)) this.#add(step, true)
    if (declaration.secret && parent?.declaration.secret !== true)
      for (const one of sent) this.#add(textOf(one.value), true)
    if (inside === undefined) this.#add(secretsOf(declaration, value), true)
    else for (const inner of inside instanceof Fields ? inside.nodes : inside) this.#addSent(inner)
  }
}

/** A refusal in words that show none of the exposed secrets; nothing if the message is ours alone, and so cannot. */
export function concealed(
  translator: Translator,
  title: Message | string,
  message: Message,
  exposed: readonly Exposed[],
): string | undefined {
  const secrets = Secrets.of(message, exposed)
  return secrets?.inText(translator.compose(title, secrets.inVars(message)), translator.say(title))
}

/** The variables of an app's message, with the mask for each that is a secret, or is an object and so may hold one. */
export function concealedVars(message: Message, exposed: readonly Exposed[]): Vars {
  const secrets = Secrets.of(message, exposed)
  const { vars } = (secrets?.inVars(message) ?? message).content as { vars: Vars }
  const isSafe = (value: unknown): boolean =>
    Object(value) !== value && (secrets?.inText(String(value)) ?? String(value)) === String(value)
  return Object.fromEntries(
    Object.entries(vars).map(([name, value]) => [name, isSafe(value) ? value : CONCEALED]),
  )
}

/** Whether a place is an entry of a secret record, whose names are the client's too. */
export function isSecretName({ parent, member, position }: Place): boolean {
  return member === undefined && position === -1 && parent?.declaration.secret === true
}

/** The failure of a secret that could not be read, without what its type says of the text or of a part of it. */
export function unreadableSecret({ type }: Declaration, failure: Failure): Failure {
  const { code, index, message } = failure
  const { content } = message
  // The name of a malformed pair is its whole text.
  if (content.kind === 'key' && content.key === 'inEntry') return failure.with(content.vars.rule as Message)
  if (content.kind === 'key' && content.key === 'ambiguous.locale')
    return failure.with(mismatch(type.description).message)
  if (type.kind !== 'unknown' || (code !== 'type' && code !== 'repeated')) return failure
  const plain = code === 'type' ? mismatch(type.description) : REPEATED
  return index === undefined ? plain : plain.ofItem(index)
}
