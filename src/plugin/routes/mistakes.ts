import type { RouteOptions } from 'fastify'
import { nearest } from '../../i18n/nearest.js'
import { Param } from '../../param/declare/param.js'
import { ParamSet } from '../../param/declare/set.js'
import { keysOf, sourcesOn } from '../../param/intake/key-index.js'
import { type ArgsRoute, hasArgs } from './route.js'

// Slips in a route's options that Fastify would start with.

const REQUEST_PARTS = ['querystring', 'query', 'body', 'params', 'headers']

const isDeclared = (value: unknown): boolean => value instanceof ParamSet || value instanceof Param

/** Where a route has a set or a parameter that would check nothing, such as `schema.body`. */
export function misplacedSet(options: Pick<RouteOptions, 'schema'>): string | undefined {
  const { schema, args } = options as { schema?: Readonly<Record<string, unknown>>; args?: unknown }
  if (isDeclared(args) && args !== schema?.args) return 'args beside its schema'
  if (schema === undefined || schema === null) return undefined
  if (isDeclared(schema)) return 'its whole schema'
  // Any other name is a slip for `args` where that is absent, but an OpenAPI extension is the app's own.
  const names = hasArgs(options) ? REQUEST_PARTS : Object.keys(schema).filter((one) => !one.startsWith('x-'))
  const name = names.find((one) => isDeclared(schema[one]))
  if (name !== undefined) return `schema.${name}`
  const content = (schema.body as { content?: Record<string, { schema?: unknown }> } | undefined)?.content
  return content && Object.values(content).some((media) => isDeclared(media?.schema))
    ? 'a schema in schema.body.content'
    : undefined
}

function wordsOf(name: string): string[] {
  return name.split(/[\W_]+|(?<=[a-z\d])(?=[A-Z])/).map((word) => word.toLowerCase())
}

/** Whether two names may mean one thing: `taskId` and `id`, `task` or `task_id`, but not `userId`. */
function areAlike(one: string, other: string): boolean {
  const [a, b] = [wordsOf(one), wordsOf(other)]
  const within = (words: string[], all: string[]): boolean => words.every((word) => all.includes(word))
  return (
    within(a, b) ||
    within(b, a) ||
    (one[0] === other[0] && one.length > 4 && nearest(one, [other]) !== undefined)
  )
}

/** Warns of a required parameter that is sought in the query while a segment of a like name goes unread. */
export function warnOfUnreadSegment({ shape, compiled: { members }, schema, isTwin }: ArgsRoute): void {
  if (shape.pathKeys.length === 0 || isTwin || schema.params !== undefined) return
  for (const segment of shape.pathKeys) {
    if (members.some(({ declaration }) => keysOf(declaration).includes(segment))) continue
    const meant = members.find(
      ({ declaration }) =>
        declaration.presence === 'required' &&
        (declaration.sources ?? declaration.setSources) === undefined &&
        areAlike(segment, declaration.key) &&
        sourcesOn(shape, declaration).includes('query'),
    )?.declaration.key
    if (meant === undefined) continue
    process.emitWarning(
      `${shape.label} reads "${meant}" from the query, and nothing in its args reads :${segment}; give both one name, or declare "${meant}" with from('query')`,
      { code: 'FST_PARAM_UNREAD_SEGMENT' },
    )
  }
}
