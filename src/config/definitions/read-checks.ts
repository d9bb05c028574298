import { valueIsOneOf } from '../../checkers/builtin/values/choice.js'
import type { AnyChecker } from '../../checkers/core/checker.js'
import type { DeclarationCode } from '../../errors/declaration-error.js'
import { addCheckers, toList } from '../../param/declare/bind-checkers.js'
import type { Declaration, ListOptions } from '../../param/declare/declaration.js'
import { errorAt } from '../config-error.js'
import { locating, type Node, placeWithin, refuse, type ScalarNode } from '../document/node.js'
import { buildCheckers, type Written } from '../expression/build.js'
import { type Fail, MAX_LENGTH } from '../expression/syntax.js'
import type { Context } from './context.js'
import { itemsOf, scalarOf, wordsOf } from './fields.js'
import { readValue } from './read-value.js'
import type { Version } from './version.js'

/** The texts of calls in a field, each with the function that reports a place in it. */
export function callTexts(
  node: Node | undefined,
  field: string,
  code: DeclarationCode,
  key?: string,
): { node: ScalarNode; fail: Fail }[] {
  let scalars = itemsOf(node).map((item) => {
    if (item.kind === 'map') refuse(item, `"${field}" needs text here; put text that holds ": " in quotes`)
    return scalarOf(item, field)
  })
  const [first, last] = [scalars[0], scalars.at(-1)]
  // An alias stands for a scalar from earlier in the text.
  const standsBare = (item: ScalarNode, at: number): boolean =>
    item.plain && item.start > (scalars[at - 1] ?? (node as Node)).start
  // In [charLengthBetween(1, 16)], YAML sees two items.
  if (node?.kind === 'list' && node.flow && first && last && scalars.every(standsBare)) {
    scalars = [{ ...first, end: last.end, text: node.origin.text.slice(first.start, last.end) }]
  }
  // Every checker is run on the default, so without a bound on their sum the work would be quadratic.
  if (first && scalars.reduce((sum, { text }) => sum + text.length, 0) > MAX_LENGTH)
    refuse(first, `"${field}" is longer than the limit of ${MAX_LENGTH} characters`)
  return scalars.map((scalar) => ({
    node: scalar,
    fail(at, cause) {
      const mend = cause
        .replace('put it after .list()', 'set "list: true" and put it in listChecks')
        .replace('put it before .list()', 'put it in checks')
      throw errorAt(code, placeWithin(scalar, at), mend, key)
    },
  }))
}

function readChoices(declaration: Declaration, node: Node, version: Version): AnyChecker {
  if (declaration.type.structure) refuse(node, `the type ${declaration.type.name} cannot have "choices"`)
  const read = (item: Node): never =>
    readValue({ ...declaration, emptyAsMissing: false, nullable: false }, item, 'choice', version) as never
  if (node.kind !== 'map') return valueIsOneOf(itemsOf(node).map(read))
  const { kind, name, format } = declaration.type
  if (kind === 'unknown') refuse(node, `the choices of the type ${name} can only be a list`)
  const described = Array.from(node.fields.values(), ({ key, value }) => [
    format(read(key)),
    wordsOf(value, 'choices'),
  ])
  const choices = Object.fromEntries(described)
  if (Object.keys(choices).length < described.length) refuse(node, '"choices" describes one value twice')
  return valueIsOneOf(choices)
}

/** The declaration with its choices, its checks, and if it is a list the checks on the whole. */
export function withChecks(
  bare: Declaration,
  { choices, checks, listChecks }: { choices?: Node; checks?: Node; listChecks?: Node },
  list: ListOptions | undefined,
  { names, version }: Context,
): Declaration {
  const written = (node: Node | undefined, field: string): Written[] =>
    callTexts(node, field, 'FST_PARAM_BAD_CHECKER', bare.key).flatMap(({ node: scalar, fail }) => {
      const all = buildCheckers(scalar.text, names.checkers, bare.target, fail)
      for (const { checker } of all) version.checkChecker(scalar, checker, bare)
      return all
    })
  const chosen = choices
    ? locating(choices, () => addCheckers(bare, [readChoices(bare, choices, version)]))
    : bare
  let { target } = chosen
  const onItems: AnyChecker[] = []
  const onList: Written[] = []
  for (const one of written(checks, 'checks')) {
    // A checker of lists can only mean the whole, unless the items may be lists themselves.
    if (list !== undefined && one.isForLists && !['list', 'unknown'].includes(target.shape.kind))
      onList.push(one)
    else {
      target = one.fit(target)
      onItems.push(one.checker)
    }
  }
  const single = addCheckers(chosen, onItems)
  if (list === undefined) return listChecks ? refuse(listChecks, '"listChecks" needs "list: true"') : single
  const whole = toList(single, list)
  const all = [...onList, ...written(listChecks, 'listChecks')]
  target = whole.target
  for (const one of all) target = one.fit(target)
  return addCheckers(
    whole,
    all.map((one) => one.checker),
  )
}
