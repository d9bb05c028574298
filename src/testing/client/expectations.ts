import { inspect, isDeepStrictEqual } from 'node:util'
import type { ParamIssue } from '../../param/report/report.js'
import { bracketForm, type Path, type TestReply } from './reply.js'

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

/** The steps of a key in any spelling, as one text that can be compared. */
function stepsOf(name: string | Path): string {
  const steps = [name].flat().flatMap((step) => String(step).match(/[^[\].]+/g) ?? [])
  return JSON.stringify(steps)
}

function isAbout({ param, path, index }: ParamIssue, wanted: string | Path): boolean {
  const names = [param, path ?? param, ...(index === undefined ? [] : [[param, index]])]
  return names.some((name) => stepsOf(name) === stepsOf(wanted))
}

/** The reply is a refusal that lists this issue. */
export function hasIssue(param: string | Path, code?: string, message?: string | RegExp): Expectation {
  const name = typeof param === 'string' ? param : bracketForm(param)
  const kind = code === undefined ? 'an error' : `the error ${code}`
  const wanted = `Expected ${kind} for "${name}"${message === undefined ? '' : ` with the message ${show(message)}`}`
  return (reply) => {
    let errors: TestReply['errors']
    try {
      errors = reply.errors
    } catch (error) {
      return `${wanted}, but readErrors failed on this reply: ${String(error)}`
    }
    const isListed = errors.some(
      (issue) =>
        isAbout(issue, param) &&
        (code === undefined || issue.code === code) &&
        (message === undefined || fits(message, issue.message)),
    )
    if (isListed) return undefined
    const hint =
      ' and a body with no list of errors; for a format of your own, give request the option readErrors'
    const got =
      errors.map((issue) => `${issue.code || 'an error'} for "${issue.param}"`).join(', ') ||
      `the status ${reply.status}${reply.status >= 400 ? hint : ''}`
    return `${wanted}, got ${got}`
  }
}
