import { inspect, isDeepStrictEqual } from 'node:util'
import type { TestReply } from './reply.js'

/** Says what is wrong with a reply, or nothing if all is well. */
export type Expectation = (reply: TestReply) => string | undefined

const show = (value: unknown): string => inspect(value, { depth: 6, breakLength: Infinity })

function fits(wanted: string | RegExp, text: string): boolean {
  return typeof wanted === 'string' ? wanted === text : text.search(wanted) !== -1
}

/** The reply has this status. */
export function hasStatus(wanted: number): Expectation {
  return ({ status }) => (status === wanted ? undefined : `Expected the status ${wanted}, got ${status}`)
}

/** The reply's text fits a string or pattern, or its JSON equals any other value. */
export function hasBody(wanted: unknown): Expectation {
  return ({ text, body }) => {
    const isText = typeof wanted === 'string' || wanted instanceof RegExp
    return (isText ? fits(wanted, text) : isDeepStrictEqual(body, wanted))
      ? undefined
      : `Expected the body ${show(wanted)}`
  }
}

/** A line of this header fits. */
export function hasHeader(name: string, wanted: string | RegExp): Expectation {
  return ({ headers }) => {
    const lines = [headers[name.toLowerCase()] ?? []].flat()
    return lines.some((line) => fits(wanted, line))
      ? undefined
      : `Expected the header ${name} to be ${show(wanted)}, got ${lines.map(show).join(', ') || 'none'}`
  }
}

/** The reply is a refusal that lists this issue. */
export function hasIssue(param: string, code?: string, message?: string | RegExp): Expectation {
  return ({ status, errors }) => {
    const isListed = errors.some(
      (issue) =>
        issue.param === param &&
        (code === undefined || issue.code === code) &&
        (message === undefined || fits(message, issue.message)),
    )
    if (isListed) return undefined
    const wanted = `${code === undefined ? 'an error' : `the error ${code}`} for "${param}"`
    const words = message === undefined ? '' : ` with the message ${show(message)}`
    const got =
      errors.map((issue) => `${issue.code} for "${issue.param}"`).join(', ') ||
      `the status ${status}${status >= 400 ? ' and a body with no list of errors' : ''}`
    return `Expected ${wanted}${words}, got ${got}`
  }
}
