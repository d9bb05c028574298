import type { FastifyInstance } from 'fastify'
import { DeclarationError } from '../../errors/declaration-error.js'
import { UsageError } from '../../errors/usage-error.js'
import { argsRoutesOf } from '../../plugin/routes/discovery.js'
import type { ArgsRoute } from '../../plugin/routes/route.js'
import { optionsFault } from '../../types/contract.js'
import { derive } from '../cases/derive.js'
import { caseName } from '../cases/plan.js'
import type { TestReply } from '../client/reply.js'
import { TestRequest } from '../client/test-request.js'
import { clip } from '../client/transcript.js'
import { byInject, type Injectable } from '../client/transport.js'
import { type BodyRules, bodyRulesOf } from './body-rules.js'
import { wrongTypeCases } from './body-type-cases.js'
import { type Coverage, fallsShort } from './coverage.js'
import { describeSent, load, pathValues, type RouteCase } from './delivery.js'
import { observe } from './observe.js'
import { outcomeOf } from './outcome.js'
import { arrives, fillPath } from './path.js'
import { describeReport, newReport, RouteCheckError, type RouteReport } from './report.js'
import { routeDestination } from './route-destination.js'

type HeaderValues = Readonly<Record<string, string>>

/** One method of a route, with its URL as declared: `/orders/:ident`. */
export interface RouteInfo {
  readonly method: string
  readonly url: string
}

/** Options of {@link checkRoutes}. */
export interface CheckRoutesOptions {
  /** Chooses the routes to check. Default: all that have `args`. */
  select?: ((route: RouteInfo) => boolean) | undefined
  /** Headers for every request, such as credentials; a function is called once for each route. */
  headers?: HeaderValues | ((route: RouteInfo) => HeaderValues | Promise<HeaderValues>) | undefined
  /** Values for the segments of a URL that no parameter reads. Default `1`. */
  pathParams?: Readonly<Record<string, string>> | undefined
  /** Runs before each case, to restore the data that examples rely on. */
  beforeEach?: ((route: RouteInfo) => unknown) | undefined
  /** Adds to each request what the route needs beside `args`, such as a body for `schema.body`. */
  prepare?: ((request: TestRequest, route: RouteInfo) => void) | undefined
  /** Whether a reply is the app's way of refusing parameters. Default: its status is 400 or 422. */
  isRefusal?: ((reply: TestReply) => boolean) | undefined
  /** Fails the run unless a case reached each route's handler, or with `'all'`, unless nothing is left uncovered. */
  mustCover?: Coverage | undefined
  /** Gets the text that says what was not covered; `false` prints nothing. Default `console.warn`. */
  print?: ((text: string) => void) | false | undefined
}

const FUNCTION = [(value: unknown) => typeof value === 'function', 'a function'] as const
const OPTIONS = {
  select: FUNCTION,
  headers: [(value: unknown) => Object(value) === value, 'headers by name, or a function'],
  pathParams: [(value: unknown) => typeof value === 'object', 'texts by name'],
  beforeEach: FUNCTION,
  prepare: FUNCTION,
  isRefusal: FUNCTION,
  mustCover: [(value: unknown) => value === 'handlers' || value === 'all', "'handlers' or 'all'"],
  print: [(value: unknown) => value === false || typeof value === 'function', 'a function or false'],
} as const

/** One method of one route, with all that its cases need. */
interface Target {
  readonly app: Injectable
  readonly route: ArgsRoute
  readonly info: RouteInfo
  readonly headers: HeaderValues
  readonly body: BodyRules
  readonly options: CheckRoutesOptions
}

const hasRefusalStatus = ({ status }: TestReply): boolean => status === 400 || status === 422

async function headersFor(
  route: ArgsRoute,
  info: RouteInfo,
  { headers }: CheckRoutesOptions,
): Promise<HeaderValues> {
  const { host, version } = route.options.constraints ?? {}
  const given = typeof headers === 'function' ? await headers(info) : headers
  return {
    host: typeof host === 'string' ? host : 'localhost',
    ...(typeof version === 'string' && { 'accept-version': version }),
    ...Object.fromEntries(Object.entries(given ?? {}).map(([name, value]) => [name.toLowerCase(), value])),
  }
}

/** Sends a case and adds its outcome to the report. It says whether the handler took a valid request. */
async function runCase(
  { app, route, info, headers, body, options }: Target,
  planned: RouteCase,
  report: RouteReport,
): Promise<boolean> {
  const { param, placed, error } = planned
  const target = { route: `${info.method} ${info.url}`, name: caseName(planned), param }
  const values = pathValues(route, placed, options.pathParams ?? {})
  if (!arrives(route, info.method, values)) {
    report.notCovered.push({ ...target, reason: 'the router does not give its path to this route' })
    return false
  }
  await options.beforeEach?.(info)
  const [reply, observation] = await observe(route, (identify) => {
    const request = new TestRequest(byInject(app, identify), info.method, fillPath(route.url, values))
    load(request.header(headers), planned, body)
    options.prepare?.(request, info)
    return request
  })
  const isRefusal = (options.isRefusal ?? hasRefusalStatus)(reply)
  const outcome = outcomeOf(error, {
    ...observation,
    reply,
    isRefusal,
    attaches: route.options.attachValidation === true,
  })
  const result = { ...target, code: error?.failure.code, status: reply.status }
  if (outcome.kind === 'passed') report.passed.push(result)
  else if (outcome.kind === 'notCovered') report.notCovered.push({ ...target, reason: outcome.reason })
  else {
    const transcript = [...describeSent(placed), `< ${reply.status} ${clip(reply.text, 400)}`].join('\n')
    report.failed.push({ ...result, reason: outcome.reason, transcript })
  }
  // A request over a limit that is thrown or attached ends like one that the handler took.
  return error === undefined && observation.problems?.length === 0 && observation.reachedHandler === 'yes'
}

/**
 * Sends each `args` route the cases derived from its declaration, one at a time. Accepted cases reach
 * the real handlers. It rejects with a {@link RouteCheckError} if a route treats a case otherwise.
 * @example const { notCovered } = await checkRoutes(app, { headers: { authorization: 'Bearer test' } })
 */
export async function checkRoutes(
  app: Injectable & { ready(): PromiseLike<unknown> },
  options: CheckRoutesOptions = {},
): Promise<RouteReport> {
  // A misspelt `select` would send requests to the very routes that it was meant to spare.
  const fault = optionsFault(options, OPTIONS)
  if (fault !== undefined)
    throw new DeclarationError('FST_PARAM_BAD_OPTION', undefined, `checkRoutes ${fault}`)
  if (typeof app?.inject !== 'function')
    throw new UsageError('FST_PARAM_BAD_INPUT', 'checkRoutes takes a Fastify app')
  await app.ready()
  const routes = argsRoutesOf(app as FastifyInstance)
  const chosen = routes
    .filter((route) => !route.isTwin)
    .flatMap((route) => route.methods.map((method) => ({ route, info: { method, url: route.url } })))
    .filter(({ info }) => options.select?.(info) ?? true)
  if (chosen.length === 0) {
    const cause =
      routes.length === 0 ? 'the app has no route with schema.args' : 'select chose none of the routes'
    throw new UsageError('FST_PARAM_BAD_INPUT', `checkRoutes has nothing to check: ${cause}`)
  }

  const report = newReport()
  for (const { route, info } of chosen) {
    const headers = await headersFor(route, info, options)
    const body = bodyRulesOf(route, info.method)
    const { cases, notCovered, fullest, example } = derive(route.set, routeDestination(route, body, headers))
    const name = `${info.method} ${info.url}`
    report.notCovered.push(...notCovered.map((gap) => ({ route: name, ...gap })))
    let isReached = false
    for (const planned of [...cases, ...fullest(), ...wrongTypeCases(cases, body)])
      if (await runCase({ app, route, info, headers, body, options }, planned, report)) isReached = true
    if (!isReached) report.unreached.push({ route: name, example })
  }
  if (report.failed.length > 0 || fallsShort(report, options.mustCover)) throw new RouteCheckError(report)
  const { print = console.warn } = options
  if (print && fallsShort(report, 'all')) print(describeReport(report))
  return report
}
