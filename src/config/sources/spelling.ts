import { nearest } from '../../i18n/nearest.js'
import type { Member } from '../../param/declare/declaration.js'
import { keysOf } from '../../param/run/key-index.js'
import { ConfigError } from '../config-error.js'
import type { UnusedKey } from './source.js'

/** The words in a key, in lower case and joined: `pageSize`, `page_size` and `page[size]` have the same. */
export function joinWords(key: string, joint: string): string {
  const spaced = key.replace(/(?<=[\p{Ll}\p{N}])(?=\p{Lu})|(?<=\p{Lu})(?=\p{Lu}\p{Ll}{2})/gu, ' ')
  return (spaced.match(/[\p{L}\p{M}\p{N}]+/gu)?.join(joint) ?? key).toLowerCase()
}

/** What one source calls each parameter: its key, its aliases and its name, in that source's spelling. */
export class Spellings {
  readonly #owners = new Map<string, Member[]>()

  constructor(members: readonly Member[], spell: (key: string) => string) {
    for (const member of members) {
      for (const spelling of new Set([...keysOf(member.declaration), member.name].map(spell))) {
        this.#owners.set(spelling, [...this.owners(spelling), member])
      }
    }
  }

  /** Every spelling, with the parameters that have it. */
  entries(): Iterable<readonly [string, readonly Member[]]> {
    return this.#owners
  }

  owners(spelling: string): readonly Member[] {
    return this.#owners.get(spelling) ?? []
  }

  has(spelling: string): boolean {
    return this.#owners.has(spelling)
  }

  /** The parameter with this spelling. It throws if two have it. */
  find(spelling: string, origin: string): Member | undefined {
    const [member, rival] = this.owners(spelling)
    if (rival === undefined) return member
    const cause = `${origin}: this could set "${member?.name}" or "${rival.name}"; give one of them another name`
    throw new ConfigError('FST_PARAM_CLASH', cause)
  }

  /** The report for a key that is none of these. `lead` is a prefix that all spellings go without. */
  unused(key: string, lead = '', where = ''): UnusedKey {
    const visible = [...this.#owners].filter(([, owners]) => owners.some((one) => !one.declaration.hidden))
    const near = nearest(
      key.slice(lead.length),
      visible.map(([spelling]) => spelling),
    )
    const suggestion = near === undefined ? undefined : lead + near
    const mend = suggestion === undefined ? '' : `; did you mean "${suggestion}"?`
    return { key, suggestion, message: `${where}"${key}" is unused, since no parameter has that name${mend}` }
  }
}
