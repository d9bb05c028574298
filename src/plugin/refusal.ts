import type { FastifyReply, FastifyRequest } from 'fastify'
import type { Failure } from '../i18n/failure.js'
import { type Message, say } from '../i18n/message.js'
import type { Voice } from '../i18n/voice.js'
import { type Problem, report } from '../param/report.js'
import type { Settings } from './options.js'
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
const answers = new WeakMap<Failure, WeakMap<Voice, Answer & { readonly problem: Problem }>>()

function write(problems: readonly Problem[], voice: Voice, maxErrors: number): Answer {
  const { status, detail, errors } = report(problems, voice, maxErrors)
  const title = voice.sentence('', TITLES[status] ?? INVALID)
  return { status, body: JSON.stringify({ title, status, detail, errors }) }
}

function answerTo(problems: readonly Problem[], voice: Voice, maxErrors: number): Answer {
  const [problem] = problems
  if (problem === undefined || problems.length > 1 || problem.params !== undefined)
    return write(problems, voice, maxErrors)
  const byVoice = answers.get(problem.failure) ?? new WeakMap()
  const last = byVoice.get(voice)
  const { param, title, source } = problem
  if (last?.problem.param === param && last.problem.title === title && last.problem.source === source)
    return last
  const answer = write(problems, voice, maxErrors)
  answers.set(problem.failure, byVoice.set(voice, { ...answer, problem }))
  return answer
}

/** Adds header names to `Vary`, keeping what other hooks put there. */
export function vary(reply: FastifyReply, ...names: string[]): void {
  const present = reply.getHeader('vary')
  if (present === undefined) return void reply.header('vary', names.join(', '))
  const listed = String(present)
    .split(',')
    .map((name) => name.trim())
  const missing = names.filter(
    (name) => !listed.some((one) => one === '*' || one.toLowerCase() === name.toLowerCase()),
  )
  reply.header('vary', [...listed, ...missing].join(', '))
}

/** A refusal as an error object, for the error handler or `attachValidation`. */
export function toParamError(problems: readonly Problem[], voice: Voice, { limits }: Settings): ParamError {
  return new ParamError(report(problems, voice, limits.errors), voice.language)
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
  const voice = settings.voiceOf(request)
  vary(reply, 'Accept-Language')
  reply.header('content-language', voice.language)
  if (link !== undefined)
    reply.header('link', reply.hasHeader('link') ? `${reply.getHeader('link')}, ${link}` : link)
  if (settings.errors === 'throw') {
    fail(toParamError(problems, voice, settings))
    return
  }
  const { status, body } = answerTo(problems, voice, settings.limits.errors)
  // Text bypasses the route's own response schema, which would strip these fields.
  reply.code(status).header('content-type', 'application/problem+json; charset=utf-8').send(body)
}
