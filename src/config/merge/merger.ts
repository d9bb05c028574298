import { branchOf, type Declaration, type SetModel } from '../../param/declare/declaration.js'
import { jsonText } from '../../param/describe/json-text.js'
import { branchesOf } from '../../param/describe/tree.js'
import { compareIndexes } from '../../param/intake/key-path.js'
import { readNested } from '../sources/nested.js'
import {
  declaredAt,
  distinct,
  dotted,
  type Inside,
  insideOf,
  isSameStep,
  type Path,
  type Step,
  stepTo,
} from '../sources/path.js'
import { joinWords } from '../sources/spelling.js'
import type { Fault } from './fault.js'
import { type Layer, type Reading, readLayers } from './layer.js'

/** One place in a set, with what all sources together give it. */
export interface Setting {
  readonly path: Path
  /** The values of a plain setting, or the lists given for rows: the one in force first. */
  readonly readings: readonly Reading[]
  /** The members, entries or rows, where those are in force. */
  readonly children?: readonly Setting[]
  /** Whether an operator gave anything here or further in. */
  readonly isSet: boolean
  /** Whether its own default is among what it was merged from. */
  readonly hasOwnDefault?: boolean
}

/** Where a merge reports what it cannot use. */
export interface Reports {
  fault(layer: Layer, fault: Fault): void
  /** A value is for a branch of a variant that was not chosen. */
  unchosen(layer: Layer, reason: string): void
}

const isOperators = (layer: Layer): boolean => layer.source !== 'default'

/** The default of a nested parameter, value by value, so that an operator can change one and keep the rest. */
function defaultLayers(path: Path, declaration: Declaration): Layer[] {
  const written = { key: dotted(path), origin: declaration.defaultOrigin ?? '' }
  const text = jsonText(declaration, declaration.default)
  const { given } = readNested(path, text.startsWith('"') ? JSON.parse(text) : text, written)
  return given.map((one) => ({ ...one, source: 'default', rank: -1 }))
}

/** The layers by the entry or row that they are for. A name from a variable joins the one that is spelt like it. */
function byItem(layers: readonly Layer[], depth: number): Map<string, Layer[]> {
  const stepOf = (layer: Layer): Step => layer.path[depth] as Step
  const exact = layers.map(stepOf).filter((step) => !step.isLoose)
  const spelt = new Map(exact.map(({ name }) => [joinWords(name, ''), name]))
  const groups = new Map<string, Layer[]>()
  for (const layer of layers) {
    const { name, isLoose } = stepOf(layer)
    const known = (isLoose && spelt.get(joinWords(name, ''))) || name
    const group = groups.get(known) ?? []
    group.push({ ...layer, path: layer.path.with(depth, { ...stepOf(layer), name: known }) })
    groups.set(known, group)
  }
  return groups
}

/**
 * Lays the sources over each other. Objects and records are merged value by value; a list, `null`
 * or the plain value of `either` takes the place of all that earlier sources gave.
 */
export class Merger {
  readonly #reports: Reports
  readonly #isForClients: boolean

  /** With `isForClients` the values are defaults, and each client still chooses its own branch of a variant. */
  constructor(reports: Reports, isForClients: boolean) {
    this.#reports = reports
    this.#isForClients = isForClients
  }

  /** The parameters of a set. Of a variant, they are those of the branch that its tag chooses. */
  members(set: SetModel, path: Path, layers: readonly Layer[]): Setting[] {
    const stepOf = (layer: Layer): Step => layer.path[path.length] as Step
    const merge = (step: Step): Setting =>
      this.#merge(
        [...path, step],
        layers.filter((layer) => isSameStep(stepOf(layer), step)),
      )
    const { tag } = set
    if (tag === undefined || this.#isForClients) {
      const steps = branchesOf(set).flatMap(({ members }) => members.map((member) => [stepTo(member)]))
      return (tag === undefined ? steps : distinct(steps)).flat().map(merge)
    }
    const tags = set.members.slice(0, tag.index + 1).map((member) => merge(stepTo(member)))
    const [reading] = (tags.at(-1) as Setting).readings
    const choice = reading?.value ?? tag.declaration.default
    const branch = branchOf(tag, choice)
    if (branch === undefined) return tags

    const isInBranch = (layer: Layer): boolean =>
      branchesOf(branch).some(({ members }) => members.some((one) => isSameStep(stepTo(one), stepOf(layer))))
    const chosen = layers.filter(isInBranch)
    const used = new Set(chosen.map(({ rank, key }) => `${rank} ${key}`))
    // What an earlier source gave for another branch is overridden along with its tag.
    for (const layer of layers) {
      if (
        layer.form === 'value' &&
        layer.rank >= (reading?.rank ?? 0) &&
        isOperators(layer) &&
        !used.has(`${layer.rank} ${layer.key}`)
      )
        this.#reports.unchosen(layer, `${dotted([...path, stepTo(tag)])} is ${choice}`)
    }
    return this.members(branch, path, chosen)
  }

  #plain(path: Path, layers: readonly Layer[]): Setting {
    const readings = readLayers(layers, this.#reports.fault)
    return { path, readings, isSet: readings.some(isOperators) }
  }

  #merge(path: Path, given: readonly Layer[]): Setting {
    const declaration = declaredAt(path)
    const inside = insideOf(declaration)
    if (inside === undefined) return this.#plain(path, given)
    // The default of an object further out says all about this one.
    const hasOwnDefault = declaration.presence === 'default' && given.every(isOperators)
    const all = hasOwnDefault ? [...defaultLayers(path, declaration), ...given] : given
    return { ...this.#nested(path, inside, all), hasOwnDefault }
  }

  #nested(path: Path, inside: Inside, all: readonly Layer[]): Setting {
    const wholes = all.filter((layer) => layer.path.length === path.length && layer.form !== 'members')
    const whole = wholes.at(-1)
    const layers = all.filter((layer) => layer.rank >= (whole?.rank ?? -1))
    const inner = layers.filter((layer) => layer.path.length > path.length || layer.form === 'members')
    const rival = whole && wholes.find((layer) => layer.rank === whole.rank && layer.key !== whole.key)
    // These are read even where members take their place, since JSON with a slip in it is among them.
    const plain = this.#plain(
      path,
      wholes.filter(({ form }) => form === 'value'),
    )
    if (whole?.form === 'value') {
      const last = inner.at(-1)
      if (last?.rank === whole.rank && plain.readings[0]?.rank === whole.rank) this.#refuseBoth(last, whole)
      if (last === undefined || last.rank === whole.rank) return plain
    } else if (whole !== undefined && rival !== undefined) this.#refuseBoth(whole, rival)

    // A required object of which nothing is given still has defaults, and members to ask for by name.
    const isImplied =
      inside.kind === 'member' && declaredAt(path).presence === 'required' && !this.#isForClients
    if (layers.length === 0 && !isImplied) return { path, readings: [], isSet: false }
    const below = inner.filter((layer) => layer.path.length > path.length)
    const children =
      inside.kind === 'member' ? this.members(inside.set, path, below) : this.#items(path, below, inside.kind)
    const lists = wholes.filter(({ form }) => form === 'rows').toReversed()
    const readings = whole?.form === 'rows' ? lists.map((list) => ({ ...list, written: [], values: [] })) : []
    const isOpened = layers.some((layer) => layer.path.length === path.length && isOperators(layer))
    return { path, readings, children, isSet: isOpened || children.some((child) => child.isSet) }
  }

  #items(path: Path, layers: readonly Layer[], kind: 'entry' | 'row'): Setting[] {
    const groups = [...byItem(layers, path.length)]
    if (kind === 'row') groups.sort(([a], [b]) => compareIndexes(a, b))
    // The rows are whole values, so a variant in one has its branch chosen here.
    const merger = new Merger(this.#reports, false)
    return groups.flatMap(([, group]) => {
      const item = merger.#merge([...path, group[0]?.path[path.length] as Step], group)
      // Variables that are all empty make no row.
      return item.isSet || !group.every(isOperators) ? [item] : []
    })
  }

  #refuseBoth(layer: Layer, other: Layer): void {
    const { origin, place } = layer
    const message = `${origin}: ${other.origin} sets ${dotted(other.path)} as a whole; keep one`
    this.#reports.fault(layer, { message, path: other.path, place })
  }
}
