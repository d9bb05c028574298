import type { FastifyRequest } from 'fastify'
import type { PathPart } from '../../help/model/endpoint.js'
import { holdsSecret } from '../../param/declare/secrets.js'
import { keysOf } from '../../param/intake/key-index.js'
import type { HelpLink } from '../request/route-check.js'
import type { ArgsRoute } from '../routes/route.js'
import { isHidden, splitPath } from './endpoints.js'

type Linker = (request: FastifyRequest) => string | undefined

function filterOf(route: ArgsRoute): URLSearchParams {
  const [method, ...others] = route.isTwin ? ['GET'] : route.methods
  return new URLSearchParams({ route: route.url, ...(method && others.length === 0 && { method }) })
}

/** The path of help under a prefix such as `/:tenant`; nothing if the request has no value for a segment. */
function fillPath(path: readonly PathPart[], { params }: FastifyRequest): string | undefined {
  const pieces = path.map((part) => {
    if (typeof part === 'string') return part
    const value = String((params as Readonly<Record<string, unknown>>)[part.key] ?? '')
    // An empty first segment would make the next one read as a host.
    return value === '' ? undefined : encodeURIComponent(value.toWellFormed())
  })
  return pieces.includes(undefined) ? undefined : pieces.join('')
}

function linkerOf(route: ArgsRoute, path: readonly PathPart[]): Linker {
  const segments = path.filter((part) => typeof part !== 'string')
  const secrets = route.compiled.members.flatMap(({ declaration }) =>
    holdsSecret(declaration) ? keysOf(declaration) : [],
  )
  if (isHidden(route) || segments.some(({ key }) => secrets.includes(key))) return () => undefined
  const tail = `?${filterOf(route)}>; rel="help"`
  if (segments.length === 0) {
    const link = `<${path.join('')}${tail}`
    return () => link
  }
  return (request) => {
    const filled = fillPath(path, request)
    return filled && `<${filled}${tail}`
  }
}

/** Gives the Link headers that point at help served on this URL pattern. Each is worked out once. */
export function helpLink(helpUrl: string): HelpLink {
  const path = splitPath(helpUrl)
  const linkers = new Map<ArgsRoute, Linker>()
  return (route, request) => {
    let linker = linkers.get(route)
    if (linker === undefined) {
      linker = linkerOf(route, path)
      linkers.set(route, linker)
    }
    return linker(request)
  }
}
