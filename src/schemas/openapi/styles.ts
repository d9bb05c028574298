import { Failure } from '../../i18n/failure.js'
import { computed, say } from '../../i18n/message.js'
import type { JsonSchema } from '../../json/schema.js'
import { amend } from '../../param/declare/bind-checkers.js'
import type { Declaration, Notation } from '../../param/declare/declaration.js'
import { Members } from '../../param/intake/sent.js'
import { type Piece, splitText, type Written } from '../../wire/encoded.js'
import { isOnly } from '../read/flatten.js'
import { pointerTo, type SchemaNode, schemaError } from '../read/node.js'
import type { Located } from '../read/references.js'

/** For each style: what a value starts with, what stands between items, and what stands there with `explode`. */
const STYLES = new Map<unknown, readonly [prefix: string, plain?: string, exploded?: string]>([
  ['form', ['', ',']],
  ['cookie', ['', ',']],
  ['simple', ['', ',', ',']],
  ['label', ['.', ',', '.']],
  ['matrix', [';', ',', ';']],
  ['spaceDelimited', ['', ' ']],
  ['pipeDelimited', ['', '|']],
  ['deepObject', ['']],
])

/** How a parameter or a form's field is written. */
export interface Style {
  readonly prefix: string
  readonly explodes: boolean
  /** What stands between items or members; nothing if each has a key of its own. */
  readonly between: string | undefined
  /** What splits a list that comes without the prefix. */
  readonly separator: string | undefined
  /** Whether the members of an object are keys beside those of the other parameters. */
  readonly spreads: boolean
}

/** Reads `style` and `explode`. */
export function styleOf(place: Located, usual: 'form' | 'simple'): Style {
  const { style = usual, explode = style === 'form' || style === 'cookie' } = (place.value ??
    {}) as JsonSchema
  const found = STYLES.get(style)
  if (found === undefined) {
    const cause = `the style "${style}" is unknown; use one of ${[...STYLES.keys()].join(', ')}`
    throw schemaError(pointerTo(place.pointer, 'style'), cause)
  }
  const [prefix, plain, exploded] = found
  const explodes = explode === true
  const between = explodes ? exploded : plain
  const spreads = between === undefined && style !== 'deepObject'
  return { prefix, explodes, between, separator: prefix === '' ? between : plain, spreads }
}

type Shape = 'object' | 'array' | 'value'

/** The text before the first separator, and all that follows it. */
function cut(text: Piece, separator: string): [string, Piece] {
  const [first] = splitText(text, separator, 1) as [Piece]
  const value = text.value.slice(first.value.length + separator.length)
  return [first.value, { value, encoded: text.encoded?.after(separator) }]
}

/** The items or members in a text, past its prefix; nothing if it is not in the style. */
function take(
  text: Piece,
  key: string,
  shape: Shape,
  style: Style,
  most: number,
): string[] | Members | undefined {
  const { prefix, explodes, between = '' } = style
  const unnamed = (piece: Piece): Piece | undefined => {
    const [name, value] = prefix === ';' ? cut(piece, '=') : [key, piece]
    return name === key ? value : undefined
  }
  const isNamedOnce = shape === 'value' || !explodes
  const whole = isNamedOnce ? unnamed(text) : text
  if (whole === undefined || shape === 'value') return whole && [whole.value]
  const pieces = whole.value === '' ? [] : splitText(whole, between, most)
  if (shape === 'array') {
    const items = pieces.map((piece) => (isNamedOnce ? piece : unnamed(piece))?.value)
    return items.every((item) => item !== undefined) ? items : undefined
  }
  if (explodes) {
    if (prefix !== ';' && !pieces.every(({ value }) => value.includes('='))) return undefined
    return new Members(
      pieces.map((piece) => cut(piece, '=')).map(([name, { value }]) => [name.trim(), value]),
    )
  }
  if (pieces.length % 2 === 1) return undefined
  return new Members(
    pieces.flatMap(({ value }, at) => (at % 2 ? [] : [[value.trim(), pieces[at + 1]?.value]])),
  )
}

/** The failure of a text that is not in its style, with a pattern of one that is. */
function notInStyle(key: string, shape: Shape, { prefix, explodes, between }: Style): Failure {
  const name = prefix === ';' ? `${key}=` : ''
  const parts = { value: ['…'], array: ['…', '…'], object: ['name', 'value', 'name', 'value'] }[shape]
  const exploded = shape === 'object' ? ['name=value', 'name=value'] : parts.map((part) => name + part)
  const pattern = prefix + (explodes ? exploded.join(between) : name + parts.join(between))
  return new Failure('type', say('type', { type: computed(() => `"${pattern}"`) }))
}

/**
 * A parameter that is read in its style. What our own help writes is taken too: a value without the prefix,
 * and an object as JSON text or as keys with brackets.
 */
export function inStyle(declaration: Declaration, node: SchemaNode, style: Style): Declaration {
  const { prefix, between } = style
  const { key } = declaration
  const shape = (['object', 'array'] as const).find((type) => isOnly(node, type)) ?? 'value'
  if (between === undefined || (prefix === '' && shape !== 'object')) return declaration
  const refusal = notInStyle(key, shape, style)
  const respell = (sent: Written, most: number): Written[] | Failure => {
    const { value, rest, encoded } = sent
    if (typeof value !== 'string' || rest !== '' || !value.startsWith(prefix) || /^\s*(?:\{|$)/.test(value))
      return [sent]
    const text = prefix === '' ? { value, encoded } : cut({ value, encoded }, prefix)[1]
    const found = take(text, key, shape, style, most)
    if (found === undefined) return refusal
    if (!Array.isArray(found)) return [{ value: found, rest }]
    if (shape === 'value') return [{ value: found[0], rest }]
    const isPlainList = declaration.list !== undefined && declaration.type.structure === undefined
    if (isPlainList || found.length === 0) return [{ value: found, rest }]
    return found.map((item) => ({ value: item, rest: '[]' }))
  }
  const notation: Notation = {
    style:
      prefix === '' ? undefined : { style: prefix === '.' ? 'label' : 'matrix', explode: style.explodes },
    separators: [between, '=', ...(style.separator ?? [])],
    respell(all, { keys, listItems }) {
      // So many pieces pass a limit, so the rest need not be cut.
      const most = 2 * (keys + Math.max(listItems, declaration.list?.max ?? 0) + 1)
      const each = all.map((sent) => respell(sent, most))
      return each.find((one) => one instanceof Failure) ?? (each as Written[][]).flat()
    },
  }
  return amend(declaration, { notation })
}

/** An object whose members are sent as keys of their own: these, or else all that no other parameter has. */
export function spread(declaration: Declaration, keys?: ReadonlySet<string>): Declaration {
  const claims = (key: string): boolean => keys?.has(key.split('[', 1)[0] as string) ?? true
  const isMember = ({ value, rest }: Written): boolean =>
    rest === '' && typeof value === 'string' && !/^\s*(?:\{|$)/.test(value) && claims(declaration.key)
  const notation: Notation = {
    claims,
    respell: (all) => all.map((sent) => (isMember(sent) ? { ...sent, rest: `[${declaration.key}]` } : sent)),
  }
  return amend(declaration, { notation })
}
