import { Failure, MISSING } from '../../i18n/failure.js'
import { series } from '../../i18n/message.js'
import { describeAsFields, type SchemaCheck } from '../../json/schema.js'
import { describeJsonType } from '../../json/schema-errors.js'
import { JsonSource } from '../../json/source.js'
import { DEFAULT_LIMITS, type Limits } from '../../limits/limits.js'
import { amend, declare } from '../../param/declare/bind-checkers.js'
import type { Declaration, DeclaredType } from '../../param/declare/declaration.js'
import type { TypeLimits } from '../../types/contract.js'
import { NAMED_TYPES } from '../../types/registry.js'
import type { Written } from '../../wire/encoded.js'
import type { Context } from '../context.js'
import { allows, allowsAnything, typesOf } from '../read/flatten.js'
import { allOfNodes, type SchemaNode } from '../read/node.js'
import { compileNode } from './compile.js'
import { toValue } from './from-text.js'
import { readJsonText, toTree } from './sent-tree.js'
import { describeNode, linkNode } from './write-schema.js'

/** How a part is written in a query or form, where the schema alone does not say. */
interface Spelling {
  /** What stands between the items of a list. */
  readonly separator?: string | undefined
  /** Whether its text is always JSON. */
  readonly isJsonText?: boolean
  /** The schema that gives its text a type, if that is not the one that judges it. */
  readonly typedBy?: SchemaNode
}

const JSON_TYPE = NAMED_TYPES.json.definition

/** All that was sent for a part as one JSON value, in the types that its schema names; or a failure, or `MISSING`. */
function toJson(all: readonly Written[], node: SchemaNode, limits: Limits, spelling: Spelling): unknown {
  const { separator, isJsonText = false } = spelling
  const tree = toTree(all, limits)
  if (tree instanceof Failure) return tree
  const [first] = tree.values
  const isOneText = typeof first === 'string' && tree.values.length === 1 && !tree.hasSteps
  if (first === undefined && !tree.hasSteps) return MISSING
  const isBlank = isOneText && first.trim() === ''
  if (isBlank && (isJsonText || !allows(node, 'string')) && !allows(node, 'null')) return MISSING
  return isOneText && isJsonText ? readJsonText(first, limits) : toValue(tree, node, limits, separator)
}

/** The same, as the reader would have got it from a JSON body. */
export function asJsonSource(...args: Parameters<typeof toJson>): Written[] | Failure {
  const value = toJson(...args)
  return value instanceof Failure ? value : [{ value: new JsonSource(JSON.stringify(value)), rest: '' }]
}

/** The type of a part that has no counterpart: any JSON value, in any spelling, which Ajv then judges whole. */
export function judgedType(node: SchemaNode, context: Context, spelling: Spelling = {}): DeclaredType {
  const { separator, isJsonText = false, typedBy = node } = spelling
  const check: SchemaCheck | undefined = allowsAnything(node) ? undefined : compileNode(node, context, true)
  const types = typesOf(typedBy)
  const isAny = types.length === 0 || types.length === typesOf(allOfNodes([])).length
  const takesText = allows(typedBy, 'string') && !isJsonText

  const readAll: NonNullable<DeclaredType['readAll']> = (all, limits) => {
    const value = toJson(all, typedBy, limits, spelling)
    const mismatch = value instanceof Failure ? undefined : check?.(value, limits.listing)
    return mismatch === undefined ? value : new Failure('type', describeAsFields(mismatch))
  }
  const read = (value: unknown, limits: TypeLimits): unknown =>
    readAll([{ value, rest: '' }], { ...DEFAULT_LIMITS, ...limits })

  return {
    // Help and OpenAPI offer JSON text for the type `json`, which would be wrong where plain text is a value.
    name: takesText ? 'any' : 'json',
    kind: 'unknown',
    description: isAny ? JSON_TYPE.description : series('or', types.map(describeJsonType)),
    schema: describeNode(node, context),
    linkedSchema: () => linkNode(node, context),
    // A refusal compiles a second validator, so this waits until the testing kit asks.
    get samples() {
      const texts = [...(takesText ? ['a'] : []), ...JSON_TYPE.samples.valid]
      return { valid: texts.filter((text) => !(read(text, DEFAULT_LIMITS) instanceof Failure)), invalid: [] }
    },
    // A function among the options tells the writer of definitions that the type has no text form.
    options: { read },
    read,
    readAll,
    notation: separator === undefined ? undefined : { separators: [separator] },
    readJson: read,
    format: (value) => (takesText && typeof value === 'string' ? value : JSON.stringify(value)),
    formatJson: (value) => JSON.stringify(value),
    is: (value) => JSON_TYPE.is(value) && check?.(structuredClone(value)) === undefined,
  }
}

/** A parameter that takes what is sent under a key, and never has a value. */
export function keptOut(key: string): Declaration {
  const read = (): Failure => MISSING
  const type = { ...JSON_TYPE, samples: { valid: [], invalid: [] }, options: { read }, read, readAll: read }
  return amend(declare(key, type), { hidden: true })
}
