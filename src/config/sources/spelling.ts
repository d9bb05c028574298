import { CONCEALED } from '../../checkers/core/wording.js'
import { nearest } from '../../i18n/nearest.js'
import type { Declaration, Member, SetModel } from '../../param/declare/declaration.js'
import { branchesOf } from '../../param/describe/tree.js'
import { keysOf } from '../../param/intake/key-index.js'
import { canonicalIndex, isIndex } from '../../param/intake/key-path.js'
import { ConfigError } from '../config-error.js'
import {
  declaredAt,
  distinct,
  hasSecretName,
  insideOf,
  isSecretRecord,
  keyOf,
  masked,
  type Path,
  type Step,
  stepTo,
} from './path.js'
import type { UnusedKey } from './source.js'

/** The words in a key, in lower case and joined: `pageSize`, `page_size` and `page[size]` have the same. */
export function joinWords(key: string, joint: string): string {
  const spaced = key.replace(/(?<=[\p{Ll}\p{N}])(?=\p{Lu})|(?<=\p{Lu})(?=\p{Lu}\p{Ll}{2})/gu, ' ')
  return (spaced.match(/[\p{L}\p{M}\p{N}]+/gu)?.join(joint) ?? key).toLowerCase()
}

/** How one kind of source writes the name of a setting. */
export interface Naming {
  spell(key: string): string
  /** What may stand between two steps, the least ambiguous first. */
  readonly joints: readonly [string, ...string[]]
  /** Whether the names of a record's entries lose their letter case, as in a variable. */
  readonly isLoose?: boolean
}

type OnClash = (one: Path, other: Path) => void

/** What one source calls each setting: by its key, its aliases or its name, after those of the objects around it. */
export class Spellings {
  readonly #sets: readonly SetModel[]
  readonly #naming: Naming
  readonly #spelt = new Map<Member, string[]>()

  constructor(sets: readonly SetModel[], naming: Naming) {
    this.#sets = sets
    this.#naming = naming
  }

  /** The settings with this name. Each branch of a variant, and each set, may have one. */
  owners(name: string, onClash?: OnClash): Path[] {
    return this.#sets.flatMap((set) => this.#inSet(set, name, onClash))
  }

  has(name: string): boolean {
    return this.owners(name).length > 0
  }

  /** As {@link owners}, but it throws if two settings of one branch have the name. */
  find(name: string, origin: string): Path[] {
    return this.owners(name, (...rivals) => {
      const names = rivals.map(
        (path) =>
          `"${masked(path)
            .map((step) => step.name)
            .join('.')}"`,
      )
      const cause = `${origin}: this could set ${names.join(' or ')}; give one of them another name`
      throw new ConfigError('FST_PARAM_CLASH', cause)
    })
  }

  /** The name of a setting, with this joint between its steps. */
  write(path: Path, joint: string): string {
    return masked(path)
      .map((step) => (step.kind === 'member' ? this.#naming.spell(keyOf(step)) : step.name))
      .join(joint)
  }

  /** A name as messages show it. After that of a secret record the rest is masked, unless it names another setting. */
  shown(name: string): string {
    if (this.owners(name).some((path) => !hasSecretName(path))) return name
    for (let end = 1; end < name.length; end++) {
      // A name that is unused may have a query's brackets, another letter case, or the "no-" of a switch.
      const joint = [...this.#naming.joints, '['].find((one) => name.startsWith(one, end))
      if (joint === undefined) continue
      const start = name.slice(0, end)
      const meant = [start, this.#naming.spell(start), start.replace(/^no-/, '')]
      if (meant.some((one) => this.owners(one).map(declaredAt).some(isSecretRecord)))
        return start + (joint === '[' ? `[${CONCEALED}]` : joint + CONCEALED)
    }
    return name
  }

  /** The report for a key that is none of these. `lead` is a prefix that all spellings go without. */
  unused(key: string, lead = '', where = ''): UnusedKey {
    const visible = this.#naming.joints.flatMap((joint) =>
      this.#sets.flatMap((set) => this.#visible(set, joint)),
    )
    const near = nearest(key.slice(lead.length), visible)
    const suggestion = near === undefined ? undefined : lead + near
    const mend = suggestion === undefined ? '' : `; did you mean "${suggestion}"?`
    const shown = key.slice(0, lead.length) + this.shown(key.slice(lead.length))
    return {
      key,
      suggestion,
      message: `${where}"${shown}" is unused, since no parameter has that name${mend}`,
    }
  }

  #spellingsOf(member: Member): string[] {
    const known = this.#spelt.get(member)
    if (known !== undefined) return known
    const spellings = [...new Set([...keysOf(member.declaration), member.name].map(this.#naming.spell))]
    this.#spelt.set(member, spellings)
    return spellings
  }

  #visible(set: SetModel, joint: string, isInTree = false): string[] {
    return set.members
      .filter(({ declaration }) => !declaration.hidden)
      .flatMap((member) => {
        const inside = insideOf(member.declaration)
        // A tree has no end, so only its first level is offered.
        const isLazy = member.declaration.type.structure?.isLazy === true
        const isOffered = inside?.kind === 'member' && !(isLazy && isInTree)
        const inner = isOffered ? this.#visible(inside.set, joint, isInTree || isLazy) : []
        return this.#spellingsOf(member).flatMap((own) => [own, ...inner.map((name) => own + joint + name)])
      })
  }

  #inSet(set: SetModel, name: string, onClash: OnClash | undefined): Path[] {
    const inBranch = ({ members }: SetModel): Path[] => {
      const exact = members.filter((member) => this.#spellingsOf(member).includes(name))
      // As in a request, a key that is declared literally wins over a nested reading.
      const found =
        exact.length > 0
          ? exact.map((member): Path[] => [[stepTo(member)]])
          : members.map((member) => this.#through(member, name, onClash))
      const [one, other] = found.flatMap((paths) => paths.slice(0, 1))
      if (one !== undefined && other !== undefined) onClash?.(one, other)
      return found.flat()
    }
    return distinct(branchesOf(set).flatMap(inBranch))
  }

  #through(member: Member, name: string, onClash: OnClash | undefined): Path[] {
    if (member.declaration.type.structure === undefined) return []
    const { joints, isLoose } = this.#naming
    // With "-" as a joint, a record would take every option that starts with its name.
    const allowed = isLoose || insideOf(member.declaration)?.kind === 'member' ? joints : joints.slice(0, 1)
    return this.#spellingsOf(member).flatMap((spelling) => {
      const joint = allowed.find((one) => name.startsWith(spelling + one))
      if (joint === undefined) return []
      return this.#below(stepTo(member), name.slice(spelling.length + joint.length), onClash)
    })
  }

  #below(step: Step, rest: string, onClash: OnClash | undefined): Path[] {
    const inside = insideOf(step.declaration)
    if (inside === undefined) return []
    const paths =
      inside.kind === 'member'
        ? this.#inSet(inside.set, rest, onClash)
        : this.#inItems(inside.kind, inside.declaration, rest, onClash)
    return paths.map((path) => [step, ...path])
  }

  /** The name of an entry ends at the first joint after which the rest names a setting. */
  #inItems(
    kind: 'entry' | 'row',
    declaration: Declaration,
    rest: string,
    onClash: OnClash | undefined,
  ): Path[] {
    const { joints, isLoose = false } = this.#naming
    const stepFor = (name: string): Step | undefined => {
      if (kind === 'row') return isIndex(name) ? { kind, name: canonicalIndex(name), declaration } : undefined
      return name === ''
        ? undefined
        : { kind, name: isLoose ? name.toLowerCase() : name, declaration, isLoose }
    }
    const { structure } = declaration.type
    for (const joint of structure === undefined ? [] : joints) {
      for (let end = rest.indexOf(joint); end !== -1; end = rest.indexOf(joint, end + 1)) {
        const step = stepFor(rest.slice(0, end))
        const paths = step === undefined ? [] : this.#below(step, rest.slice(end + joint.length), onClash)
        if (paths.length > 0) return paths
      }
    }
    // Where an entry must be an object, a name with a joint in it is a slip in the name of a member.
    const isSlip =
      structure !== undefined && structure.kind !== 'either' && joints.some((one) => rest.includes(one))
    const whole = isSlip ? undefined : stepFor(rest)
    return whole === undefined ? [] : [[whole]]
  }
}
