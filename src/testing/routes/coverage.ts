import type { NotCovered } from '../cases/not-covered.js'

/** What a run of `checkRoutes` must cover to pass: each route's handler, or all that the routes declare. */
export type Coverage = 'handlers' | 'all'

/** A route whose handler no case reached. */
export interface Unreached {
  /** The method and the URL as declared. */
  readonly route: string
  /** The call that would give it a valid request, such as `.withExample({ uid: … })` on its set, if one would. */
  readonly example: string | undefined
}

/** What a run left out. */
export interface Gaps {
  readonly notCovered: (NotCovered & { readonly route: string })[]
  /** The routes whose handler no case reached. It is not enumerable. */
  readonly unreached: Unreached[]
}

/** One cause, such as a missing header, often fails or rules out every case of a route. */
export const SHOWN_PER_ROUTE: number = 3

/** Whether a report falls short of what it must cover. */
export function fallsShort({ notCovered, unreached }: Gaps, coverage: Coverage | undefined): boolean {
  if (coverage === undefined) return false
  return unreached.length > 0 || (coverage === 'all' && notCovered.length > 0)
}

/** What a run left out, route by route. Routes whose handler never ran come first. */
export function describeGaps({ notCovered, unreached }: Gaps): string[] {
  const routes = new Set([...unreached, ...notCovered].map(({ route }) => route))
  return Array.from(routes, (route) => {
    const missed = unreached.find((one) => one.route === route)
    const gaps = notCovered.filter((gap) => gap.route === route)
    const left = gaps.length - SHOWN_PER_ROUTE
    return [
      missed === undefined ? route : `${route}: no case reached the handler`,
      ...(missed?.example === undefined ? [] : [`add to its set: ${missed.example}`]),
      ...gaps.slice(0, SHOWN_PER_ROUTE).map(({ name, reason }) => `not covered: ${name} (${reason})`),
      ...(left > 0 ? [`${left} more in report.notCovered`] : []),
    ].join('\n  ')
  })
}
