import { describeGaps, type Gaps, SHOWN_PER_ROUTE } from './coverage.js'

/** A case that was sent to a route. */
export interface CaseResult {
  /** The method and the URL as declared, such as `POST /orders/:ident`. */
  readonly route: string
  readonly name: string
  readonly param: string
  /** The code that the case expects; `undefined` if it must be accepted. */
  readonly code: string | undefined
  /** The status that the route answered. */
  readonly status: number
}

/** A case that a route did not treat as its declaration says. */
export interface CaseFailure extends CaseResult {
  readonly reason: string
  /** The parameters sent, without secrets, and the reply. */
  readonly transcript: string
}

/** What `checkRoutes` found. */
export interface RouteReport extends Gaps {
  readonly passed: CaseResult[]
  readonly failed: CaseFailure[]
}

/** A report with nothing in it yet. */
export function newReport(): RouteReport {
  const report = { passed: [], failed: [], notCovered: [], unreached: [] }
  // A test that compares a whole report knows only the other three.
  return Object.defineProperty(report, 'unreached', { enumerable: false })
}

/** The failures of a run, or else what it did not cover. */
export function describeReport(report: RouteReport): string {
  const { passed, failed, notCovered } = report
  const counts = `${passed.length} passed, ${notCovered.length} not covered`
  if (failed.length === 0) return [`checkRoutes: ${counts}`, ...describeGaps(report)].join('\n\n')
  const blocks = [...new Set(failed.map(({ route }) => route))].flatMap((route) => {
    const failures = failed.filter((failure) => failure.route === route)
    const left = failures.length - SHOWN_PER_ROUTE
    return [
      ...failures
        .slice(0, SHOWN_PER_ROUTE)
        .map(
          ({ name, reason, transcript }) =>
            `${route}: ${name}\n${`${reason}\n${transcript}`.replace(/^/gm, '  ')}`,
        ),
      ...(left > 0 ? [`${route}: ${left} more in error.report.failed`] : []),
    ]
  })
  return [`${failed.length} ${failed.length === 1 ? 'case' : 'cases'} failed (${counts})`, ...blocks].join(
    '\n\n',
  )
}

/** What `checkRoutes` rejects with when a case fails, or when it covered less than it must. */
export class RouteCheckError extends Error {
  override readonly name = 'RouteCheckError'
  readonly code = 'FST_PARAM_ROUTE_CHECK'
  declare readonly report: RouteReport

  /** @internal */
  constructor(report: RouteReport) {
    super(describeReport(report))
    // Test runners print an error's enumerable properties, which would bury the message.
    Object.defineProperty(this, 'report', { value: report })
  }
}
