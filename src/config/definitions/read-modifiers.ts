import { hint } from '../../i18n/nearest.js'
import { amend, toLocalized, withExactJson } from '../../param/declare/bind-checkers.js'
import { type Declaration, SOURCES, type Source } from '../../param/declare/declaration.js'
import { Param } from '../../param/declare/param.js'
import { faultOfSources } from '../../param/declare/sources.js'
import { readTruth } from '../../types/text/bool.js'
import { quote } from '../config-error.js'
import { locating, type Node, refuse } from '../document/node.js'
import { entriesOf, itemsOf, scalarOf, textsOf, truthOf, wordsOf } from './fields.js'
import type { FieldName } from './format.js'
import type { Version } from './version.js'

type Field = FieldName<'parameter'>
type Spec = Param<unknown>
type Modifier = (spec: Spec, node: Node, field: string, version: Version) => Spec

/** The fields of one parameter. */
export type ParameterFields = Partial<Record<Field, Node>>

function wordOf<Word extends string>(node: Node, field: string, words: readonly Word[], more = ''): Word {
  const { text } = scalarOf(node, field)
  const word = words.find((one) => one === text.trim().toLowerCase())
  return word ?? refuse(node, `"${field}" cannot be ${quote(text)}; ${hint(text, words)}${more}`)
}

function readSource(node: Node, field: string, version: Version): Source {
  if (scalarOf(node, field).text.trim().toLowerCase() !== 'body') return wordOf(node, field, SOURCES)
  const others = SOURCES.filter((source) => source !== 'body')
  if (version.stated === 1) wordOf(node, field, others, ', or for the whole body write "version: 2"')
  version.demand(2, node, 'the source body')
  return 'body'
}

/** The sources that a set gives to its parameters. */
export function readSetSources(node: Node, field: string): Source[] {
  const sources = itemsOf(node).map((item) => wordOf(item, field, SOURCES))
  if (sources.includes('body'))
    refuse(node, `"${field}" cannot be body here; for the fields of a body, write form`)
  return faultOfSources(sources) === undefined
    ? [...new Set(sources)]
    : refuse(node, `"${field}" needs a source`)
}

function deprecate(spec: Spec, node: Node, field: string): Spec {
  const truth = node.kind === 'scalar' && node.plain ? readTruth(scalarOf(node, field).text) : undefined
  if (truth === undefined) return spec.deprecated(wordsOf(node, field))
  return truth ? spec.deprecated() : spec
}

/** What only a method of a set can put into a declaration. */
const amended = (spec: Spec, changes: Partial<Declaration>): Spec =>
  new Param(amend(spec.declaration, changes))

/** The fields that are one modifier each. */
const MODIFIERS: Partial<Record<Field, Modifier>> = {
  secret: (spec, node, field) => (truthOf(node, field) ? spec.secret() : spec),
  hidden: (spec, node, field) => (truthOf(node, field) ? spec.hidden() : spec),
  emptyAsMissing: (spec, node, field) => (truthOf(node, field) ? spec.emptyAsMissing() : spec),
  ignoreInvalid: (spec, node, field) => (truthOf(node, field) ? spec.ignoreInvalid() : spec),
  exactJson: (spec, node, field) =>
    truthOf(node, field) ? new Param(withExactJson(spec.declaration)) : spec,
  localized: (spec, node, field) => (truthOf(node, field) ? new Param(toLocalized(spec.declaration)) : spec),
  required: (spec, node, field) => (truthOf(node, field) ? spec : spec.optional()),
  source: (spec, node, field, version) =>
    spec.from(...(itemsOf(node).map((item) => readSource(item, field, version)) as [Source])),
  defaultSource: (spec, node, field) => amended(spec, { setSources: readSetSources(node, field) }),
  omitIfMissing: (spec, node, field) => amended(spec, { omitsKey: truthOf(node, field) === true }),
  refuseNull: (spec, node, field) =>
    amended(spec, { refusesNull: truthOf(node, field) === true || spec.declaration.exactJson }),
  onRepeat: (spec, node, field) => spec.onRepeat(wordOf(node, field, ['first', 'last'])),
  aliases: (spec, node, field) => spec.withAliases(...textsOf(node, field)),
  seeAlso: (spec, node, field) => spec.seeAlso(...textsOf(node, field)),
  help: (spec, node, field) =>
    entriesOf(node, field).reduce((next, line) => next.withHelp(wordsOf(line, field)), spec),
  label: (spec, node, field) => spec.withLabel(wordsOf(node, field)),
  group: (spec, node, field) => spec.inGroup(wordsOf(node, field)),
  deprecated: deprecate,
}

/** The parameter with those of its fields that are a modifier each. */
export function withModifiers(bare: Spec, fields: ParameterFields, version: Version): Spec {
  return Object.entries(MODIFIERS).reduce((spec, [field, modify]) => {
    const node = fields[field as Field]
    return node === undefined ? spec : locating(node, () => modify(spec, node, field, version))
  }, bare)
}
