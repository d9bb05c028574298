/** A field's name as steps, whether it is spelt `items.0.sku` or `items[0][sku]`. */
export function stepsOf(name: string): string[] {
  return name.split(/[[\].]/).filter((step) => step !== '')
}

/** The names that share their first steps. */
interface Branch {
  readonly next: Map<string, Branch>
  /** The first name that ends here or further on. */
  readonly first: string
  /** The name that ends here. */
  name?: string
}

/** The fields that a client asks about. `*` is any one step, and a name covers all that is inside its field. */
export class FieldNames {
  readonly #root: Branch

  constructor(names: readonly string[]) {
    this.#root = { next: new Map(), first: names[0] ?? '' }
    for (const name of names) {
      let branch = this.#root
      for (const step of stepsOf(name)) {
        const next = branch.next.get(step) ?? { next: new Map(), first: name }
        branch.next.set(step, next)
        branch = next
      }
      if (branch !== this.#root) branch.name ??= name
    }
  }

  /** Lets the names that use an alias stand for the member's key too. `object` is the way to its object. */
  addAlias(object: readonly string[], alias: string, key: string): void {
    for (const { next } of this.#follow(object).at(-1) ?? []) {
      const branch = next.get(alias)
      if (branch !== undefined && !next.has(key)) next.set(key, branch)
    }
  }

  /** If the place is named, or inside a field that is, what the client calls it. */
  at(steps: readonly string[]): string | undefined {
    const levels = this.#follow(steps)
    const exact = levels.at(-1)?.find(({ name }) => name !== undefined && !name.includes('*'))
    const isNamed = levels.some((level) => level.some(({ name }) => name !== undefined))
    return exact?.name ?? (isNamed ? steps.join('.') : undefined)
  }

  /** Whether any name leads to the place or further into it. */
  leadsTo(steps: readonly string[]): boolean {
    return this.#follow(steps).at(-1)?.length !== 0
  }

  /** The first single field that is named inside the place. */
  inside(steps: readonly string[]): string | undefined {
    const [branch] = this.#follow(steps).at(-1) ?? []
    if (branch === undefined || branch.next.size === 0) return undefined
    if (!branch.first.includes('*')) return branch.first
    const rest = stepsOf(branch.first).slice(steps.length)
    return rest.includes('*') ? undefined : [...steps, ...rest].join('.')
  }

  /** The branches that fit, before the first step and after each. */
  #follow(steps: readonly string[]): Branch[][] {
    const levels = [[this.#root]]
    for (const step of steps) {
      const choices = step === '*' ? [step] : [step, '*']
      levels.push((levels.at(-1) ?? []).flatMap(({ next }) => choices.flatMap((one) => next.get(one) ?? [])))
    }
    return levels
  }
}
