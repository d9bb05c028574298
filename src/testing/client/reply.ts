import { nestedKey } from '../../param/intake/key-path.js'
import type { ParamIssue } from '../../param/report/report.js'

/** What a server answered. */
export interface TestReply {
  readonly status: number
  /** By name in lower case. Only `set-cookie` is a list. */
  readonly headers: Readonly<Record<string, string | string[] | undefined>>
  readonly text: string
  /** The parsed body if it is JSON, else `undefined`. */
  readonly body: unknown
  /** The issues that a refusal lists under `errors` or `validation`, or that `readErrors` finds; empty for any other reply. */
  readonly errors: readonly ParamIssue[]
}

/** The steps to a nested field, such as `['items', 1, 'qty']`. */
export type Path = readonly (string | number)[]

/** An error in an app's own format, as `readErrors` gives it. It needs a `param` or a `path`. */
export interface ReadError extends Partial<Pick<ParamIssue, 'in' | 'index'>> {
  readonly param?: string | undefined
  readonly path?: Path | undefined
  readonly code?: string | undefined
  readonly message?: string | undefined
}

/** Finds the errors in a reply that has the app's own format. */
export type ErrorReader = (reply: Omit<TestReply, 'errors'>) => readonly ReadError[] | undefined

/** A path as the key that errors use: `items[1][qty]`. */
export function bracketForm([first = '', ...steps]: Path): string {
  return steps.reduce<string>((key, step) => nestedKey(key, String(step)), String(first))
}

/** A reply whose errors come from the app's reader. That is only called when they are asked for, since it may not expect a 404 page. */
export function withErrorReader(reply: TestReply, read: ErrorReader): TestReply {
  const { errors: _, ...rest } = reply
  if (reply.status < 400) return reply
  const toIssue = (error: ReadError): ParamIssue => {
    const { path = [], param = bracketForm(path), code = '', message = '' } = error
    return { ...error, param, code, message } as ParamIssue
  }
  return Object.defineProperty(rest as TestReply, 'errors', { get: () => (read(rest) ?? []).map(toIssue) })
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text)
  } catch {
    return undefined
  }
}

function issuesIn(body: unknown): ParamIssue[] {
  const { errors, validation } = Object(body) as Record<string, unknown>
  const listed: unknown[] = [errors, validation].find(Array.isArray) ?? []
  return listed.filter((issue): issue is ParamIssue => typeof Object(issue).param === 'string')
}

/** A reply that looks the same whether it came by `inject` or over a socket. */
export function toReply(status: number, given: Readonly<Record<string, unknown>>, text: string): TestReply {
  const entries = Object.entries(given).map(([name, value]) => {
    const lines = [value].flat().map(String)
    return [name, name === 'set-cookie' ? lines : lines.join(', ')] as const
  })
  const headers = Object.fromEntries(entries)
  const body = /\bjson\b/i.test(String(headers['content-type'])) ? parseJson(text) : undefined
  return { status, headers, text, body, errors: status >= 400 ? issuesIn(body) : [] }
}
