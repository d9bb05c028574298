import { DeclarationError } from '../../errors/declaration-error.js'
import { toLocalized, withEmptyAsMissing, withExactJson } from '../../param/declare/bind-checkers.js'
import { CompiledSet, type NamedDeclaration } from '../../param/declare/compiled-set.js'
import { type Declaration, type Member, OTHERWISE } from '../../param/declare/declaration.js'
import { Param } from '../../param/declare/param.js'
import { ParamSet } from '../../param/declare/set.js'
import {
  compileSet,
  inEachBranch,
  mapDeclarations,
  partial,
  type SetParts,
  withSources,
} from '../../param/declare/set-parts.js'
import { variant } from '../../param/declare/variant.js'
import { type Example, faultOfExample } from '../../param/describe/example.js'
import { declarationsAt } from '../../param/describe/tree.js'
import { keysOf } from '../../param/intake/key-index.js'
import { NO_PARTS } from '../../schemas/declare/object.js'
import { errorAt, quote } from '../config-error.js'
import { locating, type Node, placeOf, refuse } from '../document/node.js'
import type { Cost } from './budget.js'
import type { Context, SetFields } from './context.js'
import { entriesOf, fieldsOf, isBlank, itemsOf, scalarOf, truthOf, wordsOf } from './fields.js'
import { FIELDS } from './format.js'
import { readCrossChecks } from './read-cross-checks.js'
import { readSetSources } from './read-modifiers.js'
import { deeper, readParameter } from './read-parameter.js'
import { readRules } from './read-rules.js'

const sizeOf = ([, { checkers, listCheckers }]: NamedDeclaration): number =>
  1 + checkers.length + listCheckers.length

/** The parameters that stand beside the variants around a branch, which every branch has. */
interface Shared {
  readonly entries: readonly NamedDeclaration[]
  readonly costs: readonly Cost[]
}

/** Reads one set: at the top level, nested, or a branch. `tags` are those of the variants that it is a branch of. */
class SetReader {
  readonly #context: Context
  readonly #tags: readonly NamedDeclaration[]
  /** Where each key is declared, for the errors that only the whole set can show. */
  readonly #places = new Map<string, Node>()
  /** The parameters whose key an earlier one has too. */
  readonly #twins: Node[] = []

  constructor(context: Context, tags: readonly NamedDeclaration[]) {
    this.#context = context
    this.#tags = tags
  }

  read(node: Node, fields: SetFields, shared: Shared): SetParts {
    const { budget } = this.#context
    const [entries, cost] = budget.measure(fields.parameters, () =>
      this.#parameters(fields.parameters, shared.entries),
    )
    let parts = fields.variant
      ? this.#variant(fields.variant, { entries, costs: [...shared.costs, cost] })
      : { ...NO_PARTS, entries }
    if (!fields.variant && this.#context.depth > 0)
      budget.countParts(node, 1 + [...this.#tags, ...entries].reduce((sum, one) => sum + sizeOf(one), 0))
    if (fields.source) parts = withSources(parts, readSetSources(fields.source, 'source'))
    if (truthOf(fields.emptyAsMissing, 'emptyAsMissing')) parts = mapDeclarations(parts, withEmptyAsMissing)
    if (truthOf(fields.exactJson, 'exactJson')) parts = mapDeclarations(parts, withExactJson)
    if (truthOf(fields.localized, 'localized')) parts = mapDeclarations(parts, toLocalized)
    parts = this.#across(fields.parameters ?? node, fields, parts)
    parts = this.#opened(fields, parts)
    const notes = itemsOf(fields.notes).map((note) => wordsOf(note, 'notes'))
    const written = entriesOf(fields.examples, 'examples')
    // No page shows the examples of a branch, and they lack its tag, so they are kept but not tried.
    const compiled = written.length > 0 && this.#tags.length === 0 ? compileSet(parts) : undefined
    const name = fields.named && this.#name(fields.named)
    return { ...parts, name, notes, examples: written.map((example) => this.#example(example, compiled)) }
  }

  #name(node: Node): string {
    this.#context.version.demand(3, node, 'the field "named"')
    const { text } = scalarOf(node, 'named')
    return locating(node, () => new ParamSet(NO_PARTS).named(text)).parts.name as string
  }

  /** The parts after `partial`, `strict` and `loose`. */
  #opened(fields: SetFields, whole: SetParts): SetParts {
    const { version } = this.#context
    const isDeep = fields.partial?.kind === 'scalar' && fields.partial.text === 'deep'
    if (isDeep) version.demand(3, fields.partial as Node, '"partial: deep"')
    for (const field of ['loose', 'exactJson', 'localized'] as const) {
      const node = fields[field]
      if (node !== undefined) version.demand(3, node, `the field "${field}"`)
    }
    const parts = isDeep || truthOf(fields.partial, 'partial') ? partial(whole, isDeep) : whole
    const [strict = false, loose = false] = [truthOf(fields.strict, 'strict'), truthOf(fields.loose, 'loose')]
    if (strict && loose)
      refuse(fields.loose as Node, 'a set cannot be both strict and loose; leave one of the two out')
    return strict || loose ? inEachBranch(parts, (plain) => ({ ...plain, strict, loose })) : parts
  }

  #parameters(node: Node | undefined, shared: readonly NamedDeclaration[]): NamedDeclaration[] {
    if (node?.kind === 'scalar')
      refuse(node, '"parameters" must be a list of parameters, or a map of them by name')
    const written =
      node?.kind === 'map'
        ? [...node.fields.values()]
        : itemsOf(node).map((value) => ({ key: undefined, value }))
    const entries = new Map<string, Declaration>(shared)
    for (const { key, value } of written) {
      const [name, declaration] = locating(value, () => readParameter(value, key, this.#context))
      if (entries.has(name) || this.#tags.some(([tag]) => tag === name))
        refuse(value, `two parameters have the name ${quote(name)}; rename one`)
      for (const wireKey of keysOf(declaration)) {
        if (this.#places.has(wireKey) && this.#context.version.needed === 1) this.#twins.push(key ?? value)
        this.#places.set(wireKey, key ?? value)
      }
      entries.set(name, declaration)
    }
    return [...entries]
  }

  #variant(node: Node, shared: Shared): SetParts {
    const context = deeper(node, this.#context)
    const { tag, branches, otherwise } = fieldsOf(node, '"variant"', FIELDS.variant)
    if (tag === undefined || branches === undefined) refuse(node, '"variant" needs a "tag" and "branches"')
    if (branches.kind !== 'map' || branches.fields.size === 0)
      refuse(
        branches,
        '"branches" must map each value of the tag to its fields, as in card: { parameters: … }',
      )
    const [[name, declared], cost] = context.budget.measure(tag, () =>
      locating(tag, () =>
        tag.kind === 'map' ? readParameter(tag, undefined, context) : readParameter(undefined, tag, context),
      ),
    )
    const inner = { ...shared, costs: [...shared.costs, cost] }
    if (name !== declared.key) refuse(tag, 'a tag goes by its key, so it has only a "name"')
    if ([...this.#tags, ...shared.entries].some(([other]) => other === name))
      refuse(tag, `two parameters have the name ${quote(name)}; rename one`)
    if (otherwise) context.version.demand(3, otherwise, 'the field "otherwise"')
    if (declared.type.kind !== 'text')
      context.version.demand(
        3,
        tag,
        `a tag must be one string in version 2, so the type ${declared.type.name}`,
      )
    // With empty branches, `variant` judges the tag and gives it its choices.
    const nothing = new ParamSet(NO_PARTS)
    const choices = Object.fromEntries(Array.from(branches.fields.keys(), (choice) => [choice, nothing]))
    const { entries } = locating(tag, () =>
      variant(new Param(declared) as never, choices, { otherwise: otherwise && nothing }),
    ).parts
    const all = [...branches.fields, ...(otherwise ? [[OTHERWISE, { value: otherwise }] as const] : [])]
    const sets = all.map(([choice, { value }]): [string, SetParts] => {
      context.budget.countBranch(value, inner.costs)
      const fields = isBlank(value) ? {} : fieldsOf(value, 'a branch', FIELDS.set)
      return [choice, new SetReader(context, [...this.#tags, ...entries]).read(value, fields, inner)]
    })
    return { ...NO_PARTS, entries, branches: new Map(sets) }
  }

  /** The parts with their rules and cross checks, each tried alone in every branch, so that an error has its line. */
  #across(node: Node, fields: SetFields, parts: SetParts): SetParts {
    const { budget, depth } = this.#context
    const checks = readCrossChecks(fields.crossChecks, this.#context)
    const rules = readRules(
      fields.rules,
      checks.map(({ check }) => check),
      this.#context,
    )
    const unused = new Set(checks)
    const add = (set: SetParts, tags: readonly NamedDeclaration[]): SetParts => {
      const entries = [...tags, ...set.entries]
      if (set.branches !== undefined)
        return {
          ...set,
          branches: new Map(Array.from(set.branches, ([tag, branch]) => [tag, add(branch, entries)])),
        }
      if (depth > 0 || fields.variant) budget.countParts(node, rules.length + checks.length)
      const members = this.#members(node, entries)
      for (const { rule, node: place } of rules) locating(place, () => rule.bind(members))
      // As with `withCheck`, a check holds in those branches that have its parameter.
      const own = checks.filter(({ check }) => entries.some(([name]) => name === check.name))
      for (const one of own) {
        one.bind(members)
        unused.delete(one)
      }
      const allChecks = [...(set.checks ?? []), ...own.map(({ check }) => check)]
      return { ...set, rules: [...set.rules, ...rules.map(({ rule }) => rule)], checks: allChecks }
    }
    const isSettled = fields.variant && !fields.source && rules.length + checks.length === 0
    const result = isSettled ? parts : add(parts, this.#tags)
    for (const one of unused) one.bind(compileSet(result, this.#tags).members)
    return result
  }

  #members(node: Node, entries: readonly NamedDeclaration[]): readonly Member[] {
    try {
      const { members } = new CompiledSet(entries, [], false)
      for (const twin of this.#twins) this.#context.version.demand(2, twin, 'a key that two parameters share')
      return members
    } catch (error) {
      const reportedOn =
        error instanceof DeclarationError ? this.#places.get(error.param as string) : undefined
      return locating(reportedOn ?? node, () => {
        throw error
      })
    }
  }

  #example(node: Node, compiled: CompiledSet | undefined): Example {
    const { version, budget } = this.#context
    const { query, description } =
      node.kind === 'map'
        ? fieldsOf(node, 'an example', FIELDS.example)
        : { query: node, description: undefined }
    const { text } = scalarOf(query ?? refuse(node, 'an example needs a "query"'), 'query')
    const example = {
      pairs: [...new URLSearchParams(text)],
      description: description && wordsOf(description, 'description'),
    }
    if (compiled === undefined) return example
    budget.countRequest(node, compiled, example.pairs)
    const fault = locating(node, () => faultOfExample(compiled, example))
    if (fault !== undefined) {
      const cause = `an example of the set is refused: ${fault.cause}`
      throw errorAt('FST_PARAM_BAD_EXAMPLE', placeOf(node), cause, fault.key || undefined)
    }
    for (const [key, value] of version.needed === 1 ? example.pairs : []) {
      for (const declaration of declarationsAt(compiled, key)) {
        version.checkValue(node, declaration, value)
        if (!keysOf(declaration).some((own) => key === own || key.startsWith(`${own}[`)))
          version.demand(2, node, `the key ${quote(key)}`)
      }
    }
    return example
  }
}

/** The set that these fields describe. */
export function readSet(node: Node, fields: SetFields, context: Context): SetParts {
  return new SetReader(context, []).read(node, fields, { entries: [], costs: [] })
}
