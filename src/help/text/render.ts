import { say } from '../../i18n/message.js'
import type { Translator } from '../../i18n/translator.js'
import type { HelpParam, HelpRoute } from '../model/document.js'
import { demandsOf, describedChoicesOf, factsOf, groupsOf, jointDemandsOf, word } from '../model/outline.js'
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

function cellsOf(param: HelpParam, translator: Translator): string[] {
  const marks = [
    param.required ? 'required' : 'optional',
    ...(param.secret ? ['secret'] : []),
    ...(param.deprecated ? ['deprecated'] : []),
  ]
  const words = (keys: string[]): string => keys.map((key) => word(translator, key)).join(', ')
  return [param.name, words(param.in.map((source) => `in.${source}`)), words(marks)].map(printable)
}

function detailsOf(param: HelpParam, indent: string, translator: Translator): string[] {
  const { label, help, deprecated } = param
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
  ]
}

/** One block for each group. The columns line up across all of a route's groups. */
function paramBlocks(route: HelpRoute, translator: Translator): string[][] {
  if (route.params.length === 0) return [hang('  ', word(translator, 'noParameters'))]
  const rows = route.params.map((param) => cellsOf(param, translator))
  const widths = [0, 1, 2].map((column) => widest(rows.map((row) => row[column] as string)) + 2)
  const indent = ' '.repeat(4 + (widths[0] as number))
  const linesOf = (param: HelpParam): string[] => {
    const cells = cellsOf(param, translator).map((cell, column) => pad(cell, widths[column] as number))
    return [...hang(`    ${cells.join('')}`, param.expects), ...detailsOf(param, indent, translator)]
  }
  return groupsOf(route).map(([heading, params]) => [
    ...hang('  ', heading ?? word(translator, 'parameters')),
    ...params.flatMap(linesOf),
  ])
}

function routeText(route: HelpRoute, translator: Translator): string {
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
      jointDemandsOf(route, translator).flatMap((demand) => hang('    - ', demand)),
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

/** Help for a terminal. */
export function renderText(routes: readonly HelpRoute[], translator: Translator): string {
  if (routes.length === 0) return `${printable(word(translator, 'noRoutes'))}\n`
  return routes.map((route) => routeText(route, translator)).join('\n\n')
}
