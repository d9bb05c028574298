import { hint } from '../../i18n/nearest.js'
import { type Declaration, type ListOptions, SOURCES, type Source } from '../../param/declare/declaration.js'
import { newParam } from '../../param/declare/new-param.js'
import type { Param } from '../../param/declare/param.js'
import { verifyValues } from '../../param/declare/startup-check.js'
import { readTruth } from '../../types/bool.js'
import { quote } from '../config-error.js'
import { locating, type Node, refuse } from '../document/node.js'
import type { Context } from './context.js'
import { countIn, entriesOf, fieldsOf, itemsOf, scalarOf, textsOf, truthOf, wordsOf } from './fields.js'
import { FIELDS, type FieldName } from './format.js'
import { withChecks } from './read-checks.js'
import { readType } from './read-type.js'
import { readValue } from './read-value.js'

type Field = FieldName<'parameter'>
type Fields = Partial<Record<Field, Node>>
type Spec = Param<unknown>

function wordOf<Word extends string>(node: Node, field: string, words: readonly Word[]): Word {
  const { text } = scalarOf(node, field)
  const word = words.find((one) => one === text.trim().toLowerCase())
  return word ?? refuse(node, `"${field}" cannot be ${quote(text)}; ${hint(text, words)}`)
}

function deprecate(spec: Spec, node: Node, field: string): Spec {
  const truth = node.kind === 'scalar' && node.plain ? readTruth(scalarOf(node, field).text) : undefined
  if (truth === undefined) return spec.deprecated(wordsOf(node, field))
  return truth ? spec.deprecated() : spec
}

/** The fields that are one modifier each. */
const MODIFIERS: Partial<Record<Field, (spec: Spec, node: Node, field: string) => Spec>> = {
  secret: (spec, node, field) => (truthOf(node, field) ? spec.secret() : spec),
  hidden: (spec, node, field) => (truthOf(node, field) ? spec.hidden() : spec),
  emptyAsMissing: (spec, node, field) => (truthOf(node, field) ? spec.emptyAsMissing() : spec),
  required: (spec, node, field) => (truthOf(node, field) ? spec : spec.optional()),
  source: (spec, node, field) =>
    spec.from(...(itemsOf(node).map((item) => wordOf(item, field, SOURCES)) as [Source])),
  onRepeat: (spec, node, field) => spec.onRepeat(wordOf(node, field, ['first', 'last'])),
  aliases: (spec, node, field) => spec.withAliases(...textsOf(node, field)),
  seeAlso: (spec, node, field) => spec.seeAlso(...textsOf(node, field)),
  help: (spec, node, field) =>
    entriesOf(node, field).reduce((next, line) => next.withHelp(wordsOf(line, field)), spec),
  label: (spec, node, field) => spec.withLabel(wordsOf(node, field)),
  group: (spec, node, field) => spec.inGroup(wordsOf(node, field)),
  deprecated: deprecate,
}

function readList(spec: Spec, node: Node): ListOptions | undefined {
  if (node.kind !== 'map') return truthOf(node, 'list') ? spec.list().declaration.list : undefined
  const { separator, max } = fieldsOf(node, '"list"', FIELDS.list)
  return spec.list({
    separator: separator && scalarOf(separator, 'separator').text,
    max: max && (countIn(scalarOf(max, 'max').text) ?? refuse(max, '"max" must be a whole number')),
  }).declaration.list
}

/** Each value is tried alone, so that an error has its line. */
function withValues(declaration: Declaration, fields: Fields, { version }: Context): Declaration {
  const examples = entriesOf(fields.examples, 'examples').map((node) =>
    locating(node, () => {
      const example = readValue(declaration, node, 'example', version)
      verifyValues({ ...declaration, examples: [example] })
      return example
    }),
  )
  const node = fields.default
  if (node === undefined) return { ...declaration, examples }
  if (truthOf(fields.required, 'required'))
    refuse(node, 'a required parameter cannot have a default; leave one of the two out')
  return locating(node, () => {
    const changed = {
      ...declaration,
      presence: 'default',
      default: readValue(declaration, node, 'default', version),
    } as const
    verifyValues(changed)
    return { ...changed, examples }
  })
}

/** One parameter with its name. `label` is the key that it stands under, where parameters are a map. */
export function readParameter(node: Node, label: Node | undefined, context: Context): [string, Declaration] {
  const isBare = label !== undefined && node.kind === 'scalar' && node.text === ''
  const fields: Fields = isBare ? {} : fieldsOf(node, 'a parameter', FIELDS.parameter)
  const nameNode = label ?? fields.name ?? refuse(node, 'a parameter needs a "name"')
  const name = scalarOf(nameNode, 'name').text
  if (fields.name !== undefined && scalarOf(fields.name, 'name').text !== name)
    refuse(fields.name, `this parameter is already named ${quote(name)}; set its name on the wire with "key"`)

  const keyNode = fields.key ?? nameNode
  const key = locating(keyNode, () => newParam(scalarOf(keyNode, 'key').text).name())
  let spec: Spec = locating(fields.typeOptions ?? fields.type ?? node, () =>
    newParam(key, readType(fields.type, fields.typeOptions, context)),
  )
  for (const [field, modify] of Object.entries(MODIFIERS)) {
    const value = fields[field as Field]
    if (value !== undefined) spec = locating(value, () => modify(spec, value, field))
  }
  const listNode = fields.list
  const list = listNode && locating(listNode, () => readList(spec, listNode))
  return [name, withValues(withChecks(spec.declaration, fields, list, context), fields, context)]
}
