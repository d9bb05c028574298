import type { ParamIssue } from '../../param/run/report.js'

/** What a server answered. */
export interface TestReply {
  readonly status: number
  /** By name in lower case. Only `set-cookie` is a list. */
  readonly headers: Readonly<Record<string, string | string[] | undefined>>
  readonly text: string
  /** The parsed body if it is JSON, else `undefined`. */
  readonly body: unknown
  /** The issues that a refusal lists under `errors` or `validation`; empty for any other reply. */
  readonly errors: readonly ParamIssue[]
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
