const TEMPLATE = /\{([^{}]+)\}/g

/** What Fastify's router does not take in the name of a path parameter. */
const NOT_IN_NAME = /[/:().?*-]+(.?)/g

/** The name that a route's URL has for each parameter of a document's path: its own, or else that in camel case. */
export function segmentNames(path: string): Map<string, string> {
  const keys = Array.from(path.matchAll(TEMPLATE), (match) => match[1] as string)
  const names = new Map<string, string>()
  for (const key of keys) {
    let name = key.replace(NOT_IN_NAME, (_, next: string) => next.toUpperCase()) || '_'
    while (name !== key && [...keys, ...names.values()].includes(name)) name += '_'
    names.set(key, name)
  }
  return names
}

/** The router matches a URL after `decodeURI`, so it would never find a route that has escapes. */
function unescaped(text: string): string {
  try {
    return decodeURI(text)
  } catch {
    return text
  }
}

/**
 * The URL of a Fastify route for a path of an OpenAPI document. The set from `setFromOperation` finds its values in it.
 * @example routeUrl('/users/{user-id}') // '/users/:userId'
 */
export function routeUrl(path: string): string {
  const names = segmentNames(path)
  const parts = path.split(TEMPLATE)
  return parts
    .map((part, at) => {
      if (at % 2 === 0) return unescaped(part).replaceAll(':', '::')
      // The router reads a name up to one of these, or up to a pattern.
      const endsByItself = /^(?:[/.-]|$)/.test(parts[at + 1] as string)
      return `:${names.get(part)}${endsByItself ? '' : '(.+)'}`
    })
    .join('')
}
