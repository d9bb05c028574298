import { keysOf } from '../../param/run/key-index.js'
import type { ArgsRoute } from '../../plugin/routes/route.js'
import { showFields, toInput } from '../cases/field.js'
import type { Placed } from '../cases/plan.js'
import type { TestRequest } from '../client/test-request.js'
import { segmentsOf } from './path.js'

/** The values of a route's URL: the case's, and for segments that no parameter reads, the given ones. */
export function pathValues(
  route: ArgsRoute,
  placed: readonly Placed[],
  others: Readonly<Record<string, string>>,
): Map<string, string> {
  const entries = segmentsOf(route).flatMap(({ name, isOptional, takes }): [string, string][] => {
    const own = placed.find(
      ({ member, source }) => source === 'path' && member && keysOf(member.declaration).includes(name),
    )
    if (own !== undefined) return [[name, own.fields[0]?.[1] as string]]
    if (isOptional && (route.keyIndex.keys.path?.has(name) || others[name] === undefined)) return []
    return [[name, others[name] ?? (takes('1') ? '1' : 'a')]]
  })
  return new Map(entries)
}

/** Puts all of a case's fields into a request, but those of the path. */
export function load(request: TestRequest, placed: readonly Placed[]): void {
  for (const { fields, source } of placed) {
    const input = toInput(fields)
    if (source === 'query' || source === 'form') request[source](input)
    else if (source === 'cookie') for (const [key, text] of input) request.cookie(key, text as string)
    else if (source === 'header') {
      request.header(
        input[0]?.[0] as string,
        input.map(([, text]) => text as string),
      )
    }
  }
}

/** What a case sends, a line for each parameter. The URL itself is not shown, since it may hold a secret. */
export function describeSent(placed: readonly Placed[]): string[] {
  return placed.map(
    ({ member, fields, source }) =>
      `> ${source} ${fields[0]?.[0]}: ${showFields(fields, member?.declaration.secret === true)}`,
  )
}
