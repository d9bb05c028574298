import { say } from '../../i18n/message.js'
import type { Translator } from '../../i18n/translator.js'
import { nestedKey } from '../../param/intake/key-path.js'
import type { HelpParam, HelpRoute, HelpSet } from '../model/document.js'
import {
  branchHeading,
  demandsOf,
  describedChoicesOf,
  factsOf,
  groupsOf,
  jointDemandsOf,
  marksOf,
  word,
} from '../model/outline.js'
import { pad, printable, widthOf, wrap } from './terminal.js'

const COLUMNS = 100

/** However long a name is, the prose beside it keeps this many columns. */
const NARROWEST = 40

/** Prose after a lead such as a bullet; later lines hang under its first word. */
function hang(lead: string, text: string): string[] {
  const indent = widthOf(lead)
  return wrap(text, Math.max(NARROWEST, COLUMNS - indent)).map((line, at) =>
    ((at === 0 ? lead : ' '.repeat(indent)) + line).trimEnd(),
  )
}

function widest(cells: readonly string[]): number {
  return Math.max(0, ...cells.map(widthOf))
}

/** Where a set is printed: under which key, if it is inside a parameter, and how far in. */
interface Position {
  readonly parent: string | undefined
  readonly margin: string
}

/** A parameter's line, which waits for the widths of the columns, or a finished line. */
type Line = string | { readonly cells: readonly string[]; readonly param: HelpParam }

function remarksOf(set: HelpSet, isNested: boolean, indent: string, translator: Translator): string[] {
  return [
    ...jointDemandsOf(set, isNested, translator).flatMap((demand) => hang(`${indent}- `, demand)),
    ...(set.notes ?? []).flatMap((note) => hang(indent, note)),
  ]
}

function detailsOf(param: HelpParam, indent: string, translator: Translator): string[] {
  const { label, help, deprecated, object } = param
  const prose = [label ?? [], help, typeof deprecated === 'string' ? deprecated : []].flat()
  const choices = describedChoicesOf(param)
  const choiceWidth = widest(choices.map(({ value }) => printable(value)))
  return [
    ...prose.flatMap((text) => hang(indent, text)),
    ...demandsOf(param, translator).flatMap((demand) => hang(`${indent}- `, demand)),
    ...choices.flatMap(({ value, description }) =>
      hang(`${indent}    ${pad(printable(value), choiceWidth)}  `, description),
    ),
    ...factsOf(param).map(({ name, values }) =>
      printable(
        indent +
          translator.say(say('sentence.clause', { param: word(translator, name), rule: values.join(', ') })),
      ),
    ),
    ...(object === undefined ? [] : remarksOf(object, true, indent, translator)),
  ]
}

function setLines(set: HelpSet, position: Position, translator: Translator): Line[] {
  return groupsOf(set.params, (param) => param).flatMap(([heading, params]) => [
    ...(heading === undefined ? [] : hang(position.margin, heading)),
    ...params.flatMap((param) => paramLines(param, position, false, translator)),
  ])
}

/** A parameter and all that is nested in it, each under the key that a form would send. */
function paramLines(
  param: HelpParam,
  { parent, margin }: Position,
  isItem: boolean,
  translator: Translator,
): Line[] {
  const { list, object, entry, item, branches = [] } = param
  const name = parent === undefined ? param.name : nestedKey(parent, param.name)
  const words = (keys: string[]): string => keys.map((key) => word(translator, key)).join(', ')
  const cells = [
    margin + name,
    words(param.in.map((source) => `in.${source}`)),
    words(marksOf(param, isItem)),
  ]
  const inside = { parent: list === undefined ? name : `${name}[0]`, margin: `${margin}  ` }
  const inBranch = { parent, margin: `${margin}    ` }
  return [
    { cells: cells.map(printable), param },
    ...(object === undefined ? [] : setLines(object, inside, translator)),
    ...(entry === undefined ? [] : paramLines(entry, inside, true, translator)),
    ...(item === undefined ? [] : paramLines(item, { ...inside, parent: name }, true, translator)),
    ...branches.flatMap((branch) => [
      ...hang(inside.margin, branchHeading(name, branch.value, translator)),
      ...(branch.usage === undefined ? [] : [inBranch.margin + printable(branch.usage)]),
      ...remarksOf(branch, parent !== undefined, inBranch.margin, translator),
      ...setLines(branch, inBranch, translator),
    ]),
  ]
}

/** One block for each group. The columns line up across all of a route's groups. */
function paramBlocks(route: HelpRoute, translator: Translator): string[][] {
  if (route.params.length === 0) return [hang('  ', word(translator, 'noParameters'))]
  const blocks = groupsOf(route.params, (param) => param).map(([heading, params]): Line[] => [
    ...hang('  ', heading ?? word(translator, 'parameters')),
    ...params.flatMap((param) => paramLines(param, { parent: undefined, margin: '    ' }, false, translator)),
  ])
  const rows = blocks.flat().filter((line) => typeof line !== 'string')
  const widths = [0, 1, 2].map((column) => widest(rows.map(({ cells }) => cells[column] as string)) + 2)
  const indent = ' '.repeat(widths[0] as number)
  const finish = (line: Line): string[] => {
    if (typeof line === 'string') return [line]
    const cells = line.cells.map((cell, column) => pad(cell, widths[column] as number))
    return [...hang(cells.join(''), line.param.expects), ...detailsOf(line.param, indent, translator)]
  }
  return blocks.map((lines) => lines.flatMap(finish))
}

/** One route's help for a terminal. */
export function routeText(route: HelpRoute, translator: Translator): string {
  const { method, url, summary, description, deprecated, usage, notes = [], examples = [] } = route
  const titled = (key: string, lines: string[]): string[] =>
    lines.length === 0 ? [] : [...hang('  ', word(translator, key)), ...lines]
  const blocks = [
    [
      printable(`${method} ${url}${deprecated ? `  (${word(translator, 'deprecated')})` : ''}`),
      ...[summary ?? [], description ?? []].flat().flatMap((text) => hang('  ', text)),
    ],
    [`  ${printable(usage)}`],
    ...paramBlocks(route, translator),
    titled(
      'rules',
      jointDemandsOf(route, false, translator).flatMap((demand) => hang('    - ', demand)),
    ),
    ...notes.map((note) => hang('  ', note)),
    titled(
      'examples',
      examples.flatMap((example) => [
        ...(example.description === undefined ? [] : hang('    # ', example.description)),
        `    ${printable(example.request)}`,
      ]),
    ),
  ]
  return blocks
    .filter((lines) => lines.length > 0)
    .map((lines) => `${lines.join('\n')}\n`)
    .join('\n')
}
