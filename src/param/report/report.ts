import { Failure } from '../../i18n/failure.js'
import { clause, computed, echo, type Message, prefer, say, type Vars } from '../../i18n/message.js'
import type { Translator } from '../../i18n/translator.js'
import type { WireFault } from '../../wire/fault.js'
import type { Source } from '../declare/declaration.js'
import type { Place } from '../intake/tree.js'
import { concealed, type Exposed } from './conceal.js'
import { varsOf } from './issue-vars.js'
import { shortForm } from './short.js'

/** One reason for a refusal, as clients and `parse` see it. */
export interface ParamIssue {
  /** The key on the wire, in bracket form for a nested field. It is empty when the request as a whole is at fault. */
  param: string
  /** The steps to a nested field, such as `['items', 1, 'qty']`. A top-level parameter has none. */
  path?: (string | number)[]
  in: Source
  /** The same in every language: a checker's or rule's name, `custom`, or a code such as `required`. */
  code: string
  message: string
  /** The position of the failing item in a list. */
  index?: number
  /** With the code `limit`, the name of the option that sets it, such as `fileSize`. */
  limit?: string
  /** All the keys that a rule across parameters concerns. */
  params?: string[]
  /** The rule's own figures, such as `{ max: 3 }`, and never a secret. It is not enumerable, so no reply has it. */
  readonly vars?: Vars
  /** The message as it stands beside its field, such as "Enter a value". It is not enumerable either. */
  readonly short?: string
}

/** An issue before it has a language. */
export interface Problem {
  /** The position of its parameter in the set; rules and unknown keys come after all. */
  readonly order: number
  readonly param: string
  /** Where it is, if that is one declared place. */
  readonly place?: Place | undefined
  /** Whether it is in a CSV file, where no field shows which line is meant. */
  readonly isInFile?: boolean | undefined
  /** Set for a nested field. Its title then holds a client's index or name, so no sentence about it may be cached. */
  readonly path?: readonly (string | number)[] | undefined
  readonly title: Message | string
  readonly source: Source
  readonly failure: Failure
  readonly params?: readonly string[] | undefined
  /** Whether the request could not be read to its end. */
  readonly isFault?: boolean | undefined
  /** What the checker or rule was shown, where that holds a secret. */
  readonly exposed?: readonly Exposed[] | undefined
}

/** A refusal in one language. */
export interface Report {
  readonly status: number
  readonly detail: string
  readonly errors: ParamIssue[]
  /** The problem behind each error. */
  readonly listed: readonly Problem[]
}

/** The `order` of a problem that belongs to no one parameter. */
export const LAST = Number.MAX_SAFE_INTEGER

/** The problem of a request that could not be read to its end. */
export function faultProblem({ failure, param }: WireFault, source: Source): Problem {
  return { order: LAST, param: echo(param), title: echo(param), source, failure, isFault: true }
}

/** The server's trouble outranks the client's, and a malformed request outranks a 404. */
function statusOf(problems: readonly Problem[]): number {
  const rank = (status: number): number => (status >= 500 ? 2 : Number(status === 400))
  return problems.reduce(
    (best, { failure }) => (rank(failure.status) > rank(best) ? failure.status : best),
    problems[0]?.failure.status ?? 400,
  )
}

/** What a message calls the failing item of a list. */
function itemTitle({ title, failure }: Problem): Message {
  const list = typeof title === 'string' ? computed(() => title) : title
  return prefer(say('nested.item', { list: title, position: (failure.index as number) + 1 }), list)
}

/** A problem in words, which show no secret. */
function sentenceOf(
  { path, failure, exposed }: Problem,
  title: Message | string,
  translator: Translator,
): string {
  const { message } = failure
  const safe = exposed && concealed(translator, title, message, exposed)
  if (safe !== undefined) return safe
  return path === undefined && !failure.isOfItem
    ? translator.sentence(title, message)
    : translator.compose(title, message)
}

/** The short form of a problem's sentence. One that no single field shows, or that may hold a secret, stays whole. */
export function shortOf(problem: Problem, sentence: string, translator: Translator): string {
  const { place, title, failure, exposed, isInFile } = problem
  if (place === undefined || isInFile || failure.isOfItem) return sentence
  if (exposed && concealed(translator, title, failure.message, exposed) !== undefined) return sentence
  return shortForm(translator, title, failure.message, place.declaration)
}

const SEPARATOR = say('separator')

/** Sentences in one line. A full-width mark has its space built in, and none follows another. */
function joinLines(lines: readonly string[], translator: Translator): string {
  if (lines.length < 2) return lines[0] ?? ''
  const mark = translator.say(SEPARATOR)
  const isFullWidth = /[。；]/.test(mark)
  return lines.reduce((text, line) => {
    if (text === '') return line
    if (!isFullWidth) return `${text}${mark} ${line}`
    return /[。？！]$/.test(text) ? text + line : text + mark + line
  })
}

/** Words the problems as a reply has them. Past `max`, the last issue says that more were left out. */
export function plainReport(problems: readonly Problem[], translator: Translator, max: number): Report {
  let listed = problems.length === 1 ? problems : problems.toSorted((a, b) => a.order - b.order)
  if (listed.length > max) {
    const more = {
      order: LAST,
      param: '',
      title: '',
      source: listed[max]?.source as Source,
      failure: new Failure('limit', clause('limit.errors', { max })),
    }
    listed = [...listed.slice(0, Math.max(1, max - 1)), more]
  }
  const errors: ParamIssue[] = []
  const lines: string[] = []
  for (const problem of listed) {
    const { param, path, source, failure, params } = problem
    const title = failure.isOfItem ? itemTitle(problem) : problem.title
    const sentence = sentenceOf(problem, title, translator)
    // The app's own words may not say which line or parameter they are about.
    const isAppsSentence = failure.message.form === 'whole' && failure.message.content.kind === 'app'
    const lacksLine = isAppsSentence && problem.isInFile && !sentence.includes(translator.say(problem.title))
    const message = lacksLine
      ? translator.say(say('nested.rule', { place: title, rule: sentence }))
      : sentence
    const issue: ParamIssue = {
      param,
      ...(path && { path: [...path] }),
      in: source,
      code: failure.code,
      message,
    }
    if (failure.index !== undefined) issue.index = failure.index
    if (failure.limit !== undefined) issue.limit = failure.limit
    if (params !== undefined) issue.params = [...params]
    errors.push(issue)
    const isBare = isAppsSentence && !lacksLine && params === undefined && param !== ''
    const lacksTitle = isBare && !message.startsWith(`${translator.say(title)} `)
    lines.push(lacksTitle ? `${translator.say(title)}: ${message}` : message)
  }
  return { status: statusOf(problems), detail: joinLines(lines, translator), errors, listed }
}

/** As {@link plainReport}, with the `short` and `vars` of each issue. */
export function report(problems: readonly Problem[], translator: Translator, max: number): Report {
  const plain = plainReport(problems, translator, max)
  for (const [at, issue] of plain.errors.entries()) {
    const problem = plain.listed[at] as Problem
    const { message } = issue
    Object.defineProperty(issue, 'short', { get: () => shortOf(problem, message, translator) })
    Object.defineProperty(issue, 'vars', { value: varsOf(problem.failure, problem.exposed) })
  }
  return plain
}
