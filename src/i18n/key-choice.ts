import catalogues from './catalogues.cjs'
import { Message } from './message.js'
import type { TemplateStore } from './template-store.js'

/** Whose words a language has for a key. */
type Origin = 'app' | 'library' | 'none'

const PLURALS = ['', '_zero', '_one', '_two', '_few', '_many', '_other']

function keysOf(value: unknown): string[] {
  if (!(value instanceof Message)) return []
  const { content } = value
  if (content.kind === 'series') return content.items.flatMap(keysOf)
  return content.kind === 'key' ? [content.key, ...Object.values(content.vars).flatMap(keysOf)] : []
}

/** Chooses between a newer wording and the released one, so that an app's overrides keep their effect. */
export class KeyChoice {
  readonly #chain: readonly string[]
  readonly #store: TemplateStore
  readonly #origins = new Map<string, Origin>()

  constructor(chain: readonly string[], store: TemplateStore) {
    this.#chain = chain
    this.#store = store
  }

  /** The message, or the older one that it improves on. */
  choose(message: Message): Message {
    if (message.older === undefined) return message
    const older = this.choose(message.older)
    const newKeys = keysOf(message)
    const oldKeys = keysOf(older)
    const only = (keys: string[], others: string[]): string[] => keys.filter((key) => !others.includes(key))
    return this.prefers(only(newKeys, oldKeys), only(oldKeys, newKeys)) ? message : older
  }

  /** The nearest language that has either set of keys decides, and within it the app's words come before ours. */
  prefers(newKeys: readonly string[], oldKeys: readonly string[]): boolean {
    for (const [at, language] of this.#chain.entries()) {
      const newer = newKeys.map((key) => this.#origin(key, language))
      const older = oldKeys.map((key) => this.#origin(key, language))
      if (newer.includes('app')) return true
      if (older.includes('app')) return false
      if (!newer.includes('none')) return true
      // With no older key to go by, a variety leaves the choice to its wider language. The last of the chain is English.
      const defers = older.length === 0 && at < this.#chain.length - 2
      if (!defers && !older.includes('none')) return false
    }
    return false
  }

  /** Whether a language's text for a key is the shipped one. */
  isBuiltIn(key: string, language: string): boolean {
    return this.#origin(key, language) === 'library'
  }

  #origin(key: string, language: string): Origin {
    const id = `${language} ${key}`
    let origin = this.#origins.get(id)
    if (origin === undefined) {
      const shipped = PLURALS.map((form) => catalogues[language]?.()[key + form])
      const texts = [undefined, 1, 100].flatMap(
        (count) => this.#store.libraryTemplate(key, language, count)?.text ?? [],
      )
      origin = texts.length === 0 ? 'none' : texts.every((text) => shipped.includes(text)) ? 'library' : 'app'
      this.#origins.set(id, origin)
    }
    return origin
  }
}
