import type { Problem } from '../../param/report/report.js'
import { OVER_LIMIT } from '../cases/not-covered.js'
import type { ExpectedError } from '../cases/predict/prediction.js'
import type { TestReply } from '../client/reply.js'
import type { Observation } from './observe.js'

/** How a case came out. */
export type Outcome =
  { readonly kind: 'passed' } | { readonly kind: 'failed' | 'notCovered'; readonly reason: string }

/** All that is known of one request. */
export interface Exchange extends Observation {
  readonly reply: TestReply
  /** Whether the reply is the app's way of refusing parameters. */
  readonly isRefusal: boolean
  /** Whether the route leaves refusals to its handler. */
  readonly attaches: boolean
}

const PASSED: Outcome = { kind: 'passed' }
const LIMITED: Outcome = { kind: 'notCovered', reason: OVER_LIMIT }

const failed = (reason: string): Outcome => ({ kind: 'failed', reason })
const isLimit = ({ failure }: Problem): boolean => failure.code === 'limit' && failure.status < 500
const isWithin = (param: string, outer: string): boolean =>
  param === outer || param.startsWith(`${outer}[`) || outer.startsWith(`${param}[`)
const list = (problems: readonly Problem[]): string =>
  problems.map(({ param, failure }) => `${failure.code} for "${param}"`).join(', ')

function withHint(reason: string, status: number): Outcome {
  return failed(
    status === 401 || status === 403 ? `${reason}; give checkRoutes the headers it needs` : reason,
  )
}

function compareAcceptance(
  problems: readonly Problem[],
  { reply, reachedHandler, isRefusal }: Exchange,
): Outcome {
  const { status } = reply
  if (problems.length > 0)
    return problems.every(isLimit) ? LIMITED : failed(`the check refused it with ${list(problems)}`)
  if (reachedHandler === 'no')
    return withHint(`it was answered with ${status} before the handler ran`, status)
  if (isRefusal) return failed(`the declaration allows it, but the route refused it with ${status}`)
  if (status >= 500) return failed(`the declaration allows it, but the route failed with ${status}`)
  if (reachedHandler === 'yes') return PASSED
  const reason = `the ${status} may have been thrown by a hook before the handler ran`
  return status === 401 || status === 403 ? withHint(reason, status) : { kind: 'notCovered', reason }
}

function compareRefusal(
  { param, failure }: ExpectedError,
  problems: readonly Problem[],
  exchange: Exchange,
): Outcome {
  const { reply, isRefusal, attaches } = exchange
  const { status } = reply
  if (!problems.some((problem) => problem.param === param && problem.failure.code === failure.code)) {
    if (
      problems.some((problem) => isLimit(problem) && (problem.param === '' || isWithin(param, problem.param)))
    )
      return LIMITED
    const found = problems.length === 0 ? 'accepted it' : `gave ${list(problems)}`
    return failed(`expected ${failure.code} for "${param}", but the check ${found}`)
  }
  // A handler that ignores the error may answer 404 or 409 for reasons of its own.
  const isDeclared = problems.some((problem) => problem.failure.status === status)
  if (isRefusal || isDeclared || (!attaches && status >= 400 && status < 500)) return PASSED
  const cause = attaches ? '; with attachValidation, the handler must act on request.validationError' : ''
  return failed(`the check refused it, but the route answered ${status}${cause}`)
}

/** Compares what a route did with what its declaration says. `error` is absent for a case that must be accepted. */
export function outcomeOf(error: ExpectedError | undefined, exchange: Exchange): Outcome {
  const { reply, problems, reachedCheck } = exchange
  const { status, errors } = reply
  if (problems !== undefined)
    return error ? compareRefusal(error, problems, exchange) : compareAcceptance(problems, exchange)
  if (reachedCheck) return failed(`a checker threw, and the route answered ${status}`)
  if (status === 413 || errors.some(({ code }) => code === 'limit')) return LIMITED
  return withHint(`it was answered with ${status} before its parameters were checked`, status)
}
