import { Failure } from '../../i18n/failure.js'
import { clause, type Message, say } from '../../i18n/message.js'
import { nearest } from '../../i18n/nearest.js'
import type { Translator } from '../../i18n/translator.js'
import type { WireFault } from '../../wire/fault.js'
import type { Source } from '../declare/declaration.js'
import type { Input } from './input.js'

/** One reason for a refusal, as clients and `parse` see it. */
export interface ParamIssue {
  /** The key on the wire. It is empty when the request as a whole is at fault. */
  param: string
  in: Source
  /** The same in every language: a checker's or rule's name, `custom`, or a code such as `required`. */
  code: string
  message: string
  /** The position of the failing item in a list. */
  index?: number
  /** All the keys that a rule across parameters concerns. */
  params?: string[]
}

/** An issue before it has a language. */
export interface Problem {
  /** The position of its parameter in the set; rules and unknown keys come after all. */
  readonly order: number
  readonly param: string
  readonly title: Message | string
  readonly source: Source
  readonly failure: Failure
  readonly params?: readonly string[] | undefined
}

/** A refusal in one language. */
export interface Report {
  readonly status: number
  readonly detail: string
  readonly errors: ParamIssue[]
}

/** The `order` of a problem that belongs to no one parameter. */
export const LAST = Number.MAX_SAFE_INTEGER

/** Keys that clients made up are echoed no longer than this. */
const MAX_ECHO = 100

function echo(key: string): string {
  return (key.length > MAX_ECHO ? `${key.slice(0, MAX_ECHO)}…` : key).toWellFormed()
}

/** The problem of a request that could not be read to its end. */
export function faultProblem({ failure, param }: WireFault, source: Source): Problem {
  return { order: LAST, param: echo(param), title: echo(param), source, failure }
}

/** The problems of a strict set's unknown keys, each with the nearest visible key. */
export function unknownProblems({ unknown, keyIndex }: Input): Problem[] {
  return Array.from(unknown ?? [], ([key, source]) => {
    const visible = [...(keyIndex.keys[source] ?? [])].filter(([, member]) => !member.declaration.hidden)
    const suggestion = nearest(
      key,
      visible.map(([name]) => name),
    )
    // A new message each time: rendered sentences are remembered by message, and this name is a client's.
    const rule = say('unknown')
    const message = suggestion === undefined ? rule : say('suggestion', { rule, suggestion })
    return {
      order: LAST,
      param: echo(key),
      title: echo(key) || '""',
      source,
      failure: new Failure('unknown', message),
    }
  })
}

/** The server's trouble outranks the client's, and a malformed request outranks a 404. */
function statusOf(problems: readonly Problem[]): number {
  const rank = (status: number): number => (status >= 500 ? 2 : Number(status === 400))
  return problems.reduce(
    (best, { failure }) => (rank(failure.status) > rank(best) ? failure.status : best),
    problems[0]?.failure.status ?? 400,
  )
}

/** Words the problems. Past `max`, the last issue says that more were left out. */
export function report(problems: readonly Problem[], translator: Translator, max: number): Report {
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
  let detail = ''
  for (const { param, title, source, failure, params } of listed) {
    const message = translator.sentence(title, failure.message)
    const issue: ParamIssue = { param, in: source, code: failure.code, message }
    if (failure.index !== undefined) issue.index = failure.index
    if (params !== undefined) issue.params = [...params]
    errors.push(issue)
    // The app's own words may not say which parameter they are about.
    const isBare = failure.message.content.kind === 'app' && params === undefined && param !== ''
    const line =
      isBare && !message.startsWith(`${translator.say(title)} `)
        ? `${translator.say(title)}: ${message}`
        : message
    detail = detail === '' ? line : `${detail}; ${line}`
  }
  return { status: statusOf(problems), detail, errors }
}
