import type { FastifyReply, FastifyRequest } from 'fastify'
import type { Failure } from '../../i18n/failure.js'
import { type Message, say } from '../../i18n/message.js'
import type { Translator } from '../../i18n/translator.js'
import { type Problem, plainReport, report, shortOf } from '../../param/report/report.js'
import type { Settings } from '../options.js'
import { fieldErrors, wantsFieldErrors } from '../precognition/field-errors.js'
import { type ArgsRequest, REFUSAL } from '../request/state.js'
import { ParamError } from './param-error.js'

const INVALID = say('title')
const TITLES: Readonly<Record<number, Message>> = {
  413: say('title.tooLarge'),
  415: say('title.mediaType'),
  503: say('title.timeout'),
}

interface Answer {
  readonly status: number
  readonly body: string
}

/** The last answer to each failure that came alone, by language. Most refusals are one checker's fixed failure. */
const answers = new WeakMap<
  Failure,
  WeakMap<Translator, Answer & Pick<Problem, 'param' | 'title' | 'source'>>
>()

function write(
  problems: readonly Problem[],
  translator: Translator,
  maxErrors: number,
  withShort = false,
): Answer {
  const { status, detail, errors, listed } = plainReport(problems, translator, maxErrors)
  if (withShort)
    for (const [at, issue] of errors.entries())
      Object.assign(issue, { short: shortOf(listed[at] as Problem, issue.message, translator) })
  const title = translator.sentence('', TITLES[status] ?? INVALID)
  return { status, body: JSON.stringify({ title, status, detail, errors }) }
}

function answerTo(problems: readonly Problem[], translator: Translator, maxErrors: number): Answer {
  const problem = problems[0]
  // The words of any other depend on what the request has sent.
  const isFixed = problem !== undefined && (problem.params ?? problem.path ?? problem.exposed) === undefined
  if (!isFixed || problems.length > 1) return write(problems, translator, maxErrors)
  const { failure, param, title, source } = problem
  const byTranslator = answers.get(failure) ?? new WeakMap()
  const last = byTranslator.get(translator)
  if (last?.param === param && last.title === title && last.source === source) return last
  const answer = write(problems, translator, maxErrors)
  answers.set(failure, byTranslator.set(translator, { ...answer, param, title, source }))
  return answer
}

/** Adds names, such as `Accept, Origin`, to a header that lists some, keeping what other hooks put there. */
export function addToHeader(reply: FastifyReply, header: string, names: string): void {
  const present = reply.getHeader(header)
  if (present === undefined) return void reply.header(header, names)
  const listed = String(present)
    .split(',')
    .map((name) => name.trim())
  const missing = names
    .split(', ')
    .filter((name) => !listed.some((one) => one.toLowerCase() === name.toLowerCase()))
  reply.header(header, [...listed, ...missing].join(', '))
}

/** Adds header names to `Vary`, unless it has `*`. */
export function vary(reply: FastifyReply, names: string): void {
  if (!String(reply.getHeader('vary') ?? '').includes('*')) addToHeader(reply, 'vary', names)
}

/** A refusal as an error object, for the error handler or `attachValidation`. */
export function toParamError(
  problems: readonly Problem[],
  translator: Translator,
  { limits }: Settings,
): ParamError {
  return new ParamError(report(problems, translator, limits.errors), translator.language)
}

/**
 * Refuses a request: sends problem+json, or with `errors: 'throw'` passes a `ParamError` to `fail`.
 * `link` is the Link header that points at the route's help.
 */
export function refuse(
  request: FastifyRequest,
  reply: FastifyReply,
  problems: readonly Problem[],
  settings: Settings,
  link: string | undefined,
  fail: (error: ParamError) => void,
): void {
  const translator = settings.translatorOf(request)
  vary(reply, 'Accept-Language')
  reply.header('content-language', translator.language)
  if (link !== undefined)
    reply.header('link', reply.hasHeader('link') ? `${reply.getHeader('link')}, ${link}` : link)
  if (settings.precognition) vary(reply, 'Accept')
  // A page that shows errors beside their fields, as help does, asks for their short forms.
  const wantsShort = request.headers['param-messages'] === 'short'
  if (wantsShort) vary(reply, 'Param-Messages')
  if (wantsFieldErrors(request, problems, settings)) {
    const body = fieldErrors(problems, translator, settings.limits.errors, wantsShort)
    return void reply.code(422).header('content-type', 'application/json; charset=utf-8').send(body)
  }
  if (settings.errors === 'throw') {
    ;(request as ArgsRequest)[REFUSAL] = problems
    fail(toParamError(problems, translator, settings))
    return
  }
  const { status, body } = wantsShort
    ? write(problems, translator, settings.limits.errors, true)
    : answerTo(problems, translator, settings.limits.errors)
  // Text bypasses the route's own response schema, which would strip these fields.
  reply.code(status).header('content-type', 'application/problem+json; charset=utf-8').send(body)
}
