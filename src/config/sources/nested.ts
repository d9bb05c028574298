import type { Declaration, SetModel } from '../../param/declare/declaration.js'
import { ConfigError, describePlace } from '../config-error.js'
import { isNull, locating, type MapNode, type Node, placeOf, refuse } from '../document/node.js'
import { parseTree } from '../document/parse.js'
import { byPosition, split } from '../document/positions.js'
import { toSent } from '../document/sent.js'
import {
  asPlain,
  declaredAt,
  dotted,
  hasSecretName,
  holdsSecretRecord,
  insideOf,
  type Path,
  separatorOf,
  takesText,
} from './path.js'
import { type Findings, type Given, oneValue, Unusable, type Written } from './source.js'
import { type Naming, Spellings } from './spelling.js'

const AS_WRITTEN: Naming = { spell: String, joints: ['.'] }

/** Sorts the values in a YAML or JSON document by the settings that they are for. */
export class TreeReader {
  readonly given: Given[] = []
  /** The keys that some setting has. What one branch of a variant lacks, another may have. */
  readonly claimed: Set<string> = new Set()
  readonly #strangers = new Map<string, Findings['unused'][number]>()
  readonly #spellings = new Map<SetModel, Spellings>()

  /** The keys that no setting has. */
  unused(): Findings['unused'] {
    return [...this.#strangers.values()].filter(({ key }) => !this.claimed.has(key))
  }

  /** Takes a map of a set's parameters. `outer` is absent at the top of a file. */
  takeMembers(set: SetModel, path: Path, node: MapNode, outer?: Written): void {
    const spellings = this.#spellings.get(set) ?? new Spellings([set], AS_WRITTEN)
    this.#spellings.set(set, spellings)
    for (const [name, { key, value }] of node.fields) {
      const written = within(outer, name, key)
      const paths = spellings.find(name, written.origin)
      for (const rest of paths) this.take([...path, ...rest], value, written)
      if (paths.length > 0) continue
      const lead = outer ? `${hasSecretName(path) ? dotted(path) : outer.key}.` : ''
      const report = spellings.unused(lead + name, lead, `${written.origin}: `)
      this.#strangers.set(written.key, { ...report, key: written.key, place: written.place })
    }
  }

  /** Takes the value of one setting. */
  take(path: Path, whole: Node, written: Written): void {
    const declaration = declaredAt(path)
    const node = split(whole, separatorOf(declaration))
    const inside = insideOf(declaration)
    this.claimed.add(written.key)
    if (inside === undefined || !hasMembers(declaration, node)) {
      const sent = (): unknown[] => [locating(node, () => plainValue(path, node))]
      this.given.push({ ...written, path, form: 'value', sent })
      return
    }
    this.given.push({
      ...written,
      path,
      form: inside.kind === 'row' || node.kind === 'list' ? 'rows' : 'members',
      sent: () => [],
    })
    if (inside.kind === 'member') {
      if (node.kind !== 'scalar')
        this.takeMembers(inside.set, path, node.kind === 'list' ? byPosition(node) : node, written)
      return
    }
    for (const [name, key, value] of itemsIn(node, inside.kind))
      this.take([...path, { ...inside, name }], value, within(written, name, key))
  }
}

/** A document that came in a variable or an option has no lines of its own, so its values keep that origin. */
function within(outer: Written | undefined, name: string, node: Node): Written {
  const key = outer === undefined ? name : `${outer.key}.${name}`
  if (outer !== undefined && outer.place === undefined) return { ...outer, key }
  const place = placeOf(node)
  return { key, place, origin: describePlace({ file: place.file, line: place.line }) }
}

/** How many positions a tuple has; nothing for any other declaration. */
function sizeOf({ list, type: { structure } }: Declaration): number | undefined {
  return list === undefined && structure?.kind === 'tuple' ? structure.set.members.length : undefined
}

function shapeOf(declaration: Declaration): string {
  const { list, type } = declaration
  const size = sizeOf(declaration)
  if (size !== undefined) return `a list of at most ${size} ${size === 1 ? 'value' : 'values'}`
  if (list === undefined) return 'a map of names and values'
  return type.schema.type === 'array' ? 'a list of lists' : 'a list of maps'
}

function hasMembers(declaration: Declaration, node: Node): boolean {
  const { list, nullable } = declaration
  if (node.kind === 'list') return list !== undefined || node.items.length <= (sizeOf(declaration) ?? -1)
  if (node.kind === 'scalar' && !isNull(node)) return list !== undefined && takesText(declaration)
  // A section whose lines have all been commented out is empty, which YAML reads as null.
  return node.kind === 'map' || (isNull(node) && node.text === '' && !nullable && list === undefined)
}

function itemsIn(node: Node, kind: 'entry' | 'row'): [name: string, key: Node, value: Node][] {
  if (kind === 'row')
    return (node.kind === 'list' ? node.items : [node]).map((item, at) => [String(at), item, item])
  return node.kind === 'map' ? Array.from(node.fields, ([name, { key, value }]) => [name, key, value]) : []
}

function plainValue(path: Path, node: Node): unknown {
  const declaration = { ...asPlain(declaredAt(path)), key: dotted(path) }
  const { key, type, nullable } = declaration
  if (type.structure === undefined || (nullable && isNull(node))) return toSent(declaration, node)
  return refuse(node, `"${key}" needs ${shapeOf(declaration)} here`)
}

/** Whether text is meant as the members or the rows of a nested setting. */
export function isDocument(text: string): boolean {
  return /^\s*[[{]/.test(text)
}

/** A value that cannot be used. It is only reported if its branch of a variant is chosen. */
export function unusable(path: Path, written: Written, error: unknown): Findings {
  if (!(error instanceof Unusable || error instanceof ConfigError)) throw error
  return oneValue(path, written, () => {
    throw new Unusable(error.message)
  })
}

/** What the text of a variable or an option gives a nested setting: JSON, `null`, or the plain value of `either`. */
export function readNested(path: Path, text: string, written: Written): Findings {
  const declaration = asPlain(declaredAt(path))
  const { type, list, nullable } = declaration
  const isBlank = text.trim() === ''
  if (isBlank && !nullable) return { given: [], unused: [] }
  const isNone = nullable && (isBlank || text.trim() === 'null')
  try {
    if (isDocument(text) || (!isNone && type.structure !== undefined && takesText(declaration))) {
      const reader = new TreeReader()
      const json = isDocument(text) ? text : JSON.stringify(text)
      reader.take(path, parseTree(json, undefined, holdsSecretRecord(declaredAt(path))) as Node, written)
      return { given: reader.given, unused: reader.unused() }
    }
    if (!isNone && type.structure !== undefined)
      throw new Unusable(
        `${dotted(path)} needs a JSON ${list || sizeOf(declaration) ? 'array' : 'object'}; or set its members one by one`,
      )
    return oneValue(path, written, () => [isNone ? null : text])
  } catch (error) {
    return unusable(path, written, error)
  }
}
