import type { FastifyRequest } from 'fastify'
import type { Translator } from '../../i18n/translator.js'
import { isOutsideForm } from '../../param/declare/sources.js'
import { stepsToProblem } from '../../param/focus/focus.js'
import type { FieldProblem } from '../../param/focus/focused-run.js'
import { type ParamIssue, plainReport, shortOf } from '../../param/report/report.js'
import type { Settings } from '../options.js'

/** Whether a request wants to be checked and not carried out. A repeated header must not undo that. */
export function asksPrecognition({ raw }: FastifyRequest): boolean {
  const { precognition } = raw.headers
  return precognition !== undefined && /\btrue\b/i.test(String(precognition))
}

/** Whether a problem is none that a person could mend in a form, so that it keeps its own status. */
export function isOfRequest({ failure, field, source, isFault, param }: FieldProblem): boolean {
  return (
    failure.status >= 500 || (field === undefined && isOutsideForm(source)) || (!!isFault && param === '')
  )
}

function prefersJson({ headers: { accept = '' } }: FastifyRequest): boolean {
  return /^application\/json\s*(?:,|$)/i.test(accept) && !/problem\+json/i.test(accept)
}

/**
 * Whether a refusal is sent as 422 with errors by field. A Precognition client submits its form with no
 * sign but an `Accept` that starts with JSON, and shows the errors of no other reply.
 */
export function wantsFieldErrors(
  request: FastifyRequest,
  problems: readonly FieldProblem[],
  { precognition, errors }: Settings,
): boolean {
  if (!precognition || problems.some(isOfRequest)) return false
  if (asksPrecognition(request)) return true
  const isInvalid = problems.some(({ failure }) => failure.status === 400)
  return errors === 'reply' && isInvalid && prefersJson(request)
}

/** The body of that 422. */
export function fieldErrors(
  problems: readonly FieldProblem[],
  translator: Translator,
  max: number,
  areShort: boolean,
): string {
  const { detail, errors, listed } = plainReport(problems, translator, max)
  const byField = new Map<string, string[]>()
  for (const [at, problem] of (listed as readonly FieldProblem[]).entries()) {
    // The note that more errors were left out is no field's, and a client would never clear it.
    if (!problems.includes(problem)) continue
    const own = stepsToProblem(problem).join('.')
    const field = problem.field ?? own
    // An error of something inside the field keeps the sentence that says what that is.
    const isShort = areShort && (field === own || field === problem.param)
    const { message } = errors[at] as ParamIssue
    const text = isShort ? shortOf(problem, message, translator) : message
    byField.set(field, [...(byField.get(field) ?? []), text])
  }
  return JSON.stringify({ message: detail, errors: Object.fromEntries(byField) })
}
