import type { Endpoint, PathPart } from '../../help/model/endpoint.js'
import { isText, type Text } from '../../i18n/message.js'
import { listedTypesOf } from '../body/plan.js'
import { DEFAULT_BODY_TYPES } from '../options.js'
import type { ServedRoute } from '../registration.js'
import { type ArgsRoute, PATH_PARAMETER } from '../routes/route.js'

/** A URL pattern as fixed text and segments. */
export function splitPath(url: string): PathPart[] {
  const parts: PathPart[] = []
  const addFixed = (text: string): void => {
    parts.push(encodeURI(text.replaceAll('::', ':').toWellFormed()).replace(/[?#]/g, encodeURIComponent))
  }
  let from = 0
  for (const { 0: all, 1: key = all, index } of url.matchAll(PATH_PARAMETER)) {
    if (all === '::') continue
    addFixed(url.slice(from, index))
    parts.push({ key, optional: all.endsWith('?') })
    from = index + all.length
  }
  if (from < url.length) addFixed(url.slice(from))
  return parts
}

/** Whether `schema.hide` keeps a route out of help. */
export function isHidden(route: ArgsRoute): boolean {
  return Boolean(route.schema.hide)
}

function textOf(value: unknown): Text | undefined {
  return isText(value) ? value : undefined
}

/** One method of a route, as help and OpenAPI need to know it. */
export function endpointOf({ route, settings }: ServedRoute, method: string): Endpoint {
  const { url, shape, set } = route
  const { summary, description, deprecated, body } = route.schema
  const listed = listedTypesOf(route, settings)
  return {
    method,
    url,
    version: route.options.constraints?.version,
    path: splitPath(url),
    shape,
    hasBody: route.takesBody(method),
    hasBodySchema: body !== undefined,
    bodyTypes: listed ?? DEFAULT_BODY_TYPES,
    takesAnyType: listed === undefined,
    set,
    summary: textOf(summary),
    description: textOf(description),
    deprecated: deprecated === true,
    precognition: settings.precognition === true,
  }
}

/** What help lists of a route: one entry for each method. */
export function endpointsOf(served: ServedRoute): Endpoint[] {
  const { route } = served
  return isHidden(route) || route.isTwin ? [] : route.methods.map((method) => endpointOf(served, method))
}
