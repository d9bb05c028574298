import { type ArgsRoute, PATH_PARAMETER } from '../../plugin/routes/route.js'

/** A parameter in a route's URL. */
export interface Segment {
  readonly name: string
  readonly isOptional: boolean
  /** Whether the router could hand this text to the route. */
  takes(text: string): boolean
}

/** The parameters in a route's URL, with the router's limits on them. */
export function segmentsOf({ url, instance }: ArgsRoute): Segment[] {
  const config = instance.initialConfig as {
    maxParamLength?: number
    routerOptions?: { maxParamLength?: number }
  }
  // The option has two places, and the one that the app did not set holds the default.
  const longest =
    [config.routerOptions?.maxParamLength, config.maxParamLength].find(
      (max) => max !== undefined && max !== 100,
    ) ?? 100
  const matches = [...url.matchAll(PATH_PARAMETER)].filter(([all]) => all !== '::')
  return matches.map(([all, name = all]) => {
    const [, source] = /\((.*)\)\??$/.exec(all) ?? []
    const pattern = source === undefined ? undefined : new RegExp(`^(?:${source})$`)
    return {
      name,
      isOptional: all.endsWith('?'),
      takes: (text) =>
        !/^\.{0,2}$/.test(text) && (name === '*' || text.length <= longest) && (pattern?.test(text) ?? true),
    }
  })
}

/** A route's URL with these values in it. An optional segment that has none is left out. */
export function fillPath(url: string, values: ReadonlyMap<string, string>): string {
  const path = url.replace(PATH_PARAMETER, (all, name = all) =>
    all === '::' ? ':' : encodeURIComponent(values.get(name) ?? ''),
  )
  return (url.endsWith('?') ? path.replace(/\/$/, '') : path) || '/'
}

/** Whether the app's router would hand these very values to a route, or give the path to another. */
export function arrives(route: ArgsRoute, method: string, values: ReadonlyMap<string, string>): boolean {
  if (values.size === 0) return true
  const { url, instance, options } = route
  const wanted = { method, url: fillPath(url, values), constraints: options.constraints }
  const params = instance.findRoute(wanted as Parameters<typeof instance.findRoute>[0])?.params ?? {}
  return [...values].every(([name, text]) => params[name] === text)
}
