import { UsageError } from '../../errors/usage-error.js'
import { ParamSet } from '../../param/declare/set.js'
import { derive } from './derive.js'
import type { NotCovered } from './not-covered.js'
import { caseName } from './plan.js'
import { FORM_FIELDS, singleInput } from './requests/destination.js'
import { keyedFields, toInput } from './requests/payload.js'

/** One request, with what its declaration says must become of it. */
export interface TestCase {
  /** Unique in its set, such as `amount: refuses "1000" (valueLessThan)`. It never shows a secret. */
  readonly name: string
  /** The key that the case is about and its error is listed under, such as `items[0][qty]`; empty for a whole request. */
  readonly param: string
  /** The whole request by wire key, as `set.parse` and the client's `query` and `form` take it. */
  readonly input: [key: string, value: string | File][]
  /** The code of the expected error; `undefined` if the request must be accepted. */
  readonly code: string | undefined
  /** The status that this error calls for; `undefined` if the request must be accepted. */
  readonly status: number | undefined
}

/** What {@link casesFor} gives. */
export interface DerivedCases {
  readonly cases: TestCase[]
  readonly notCovered: NotCovered[]
}

/**
 * Derives from a set a valid request and, for each rule, requests just inside and just outside it.
 * It never calls the app's own checkers or rules: what they pass comes from `withExample`.
 * @example for (const { name, input, code } of casesFor(args).cases) test(name, …)
 */
export function casesFor(set: ParamSet<unknown>): DerivedCases {
  if (!(set instanceof ParamSet))
    throw new UsageError('FST_PARAM_BAD_INPUT', 'casesFor takes a set from param.set')
  const { cases, notCovered } = derive(set, singleInput([FORM_FIELDS]))
  return {
    cases: cases.map((planned) => ({
      name: caseName(planned),
      param: planned.param,
      input: toInput(planned.placed.flatMap(({ key, payload }) => keyedFields(key, payload))),
      code: planned.error?.failure.code,
      status: planned.error?.failure.status,
    })),
    notCovered,
  }
}
