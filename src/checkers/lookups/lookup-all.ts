import { UsageError } from '../../errors/usage-error.js'
import { Rejection } from '../../i18n/failure.js'
import { Pacer, runSteps, type Steps } from '../../limits/steps.js'
import { type Batch, Batches } from '../core/batches.js'
import { demand } from '../core/bind-error.js'
import { Checker } from '../core/checker.js'
import type { Behaviour, Outcome, Overrides } from '../core/contract.js'
import { callApp, isThenable } from '../core/custom.js'
import { type Identity, identity } from '../core/identity.js'
import { type CheckContext, Context, type Scope } from '../core/scope.js'
import type { Eventually } from '../core/sequence.js'
import type { Target } from '../core/target.js'
import { Turns } from '../core/turns.js'
import { BatchCall } from './batch-call.js'
import { type RowOf, rowBehaviour, rowOutcome } from './row.js'

/** Options of `lookupAll`. */
export interface LookupAllOptions extends Overrides {
  /** The most values in one call. Default: all of them. */
  readonly batchSize?: number | undefined
}

/** What the function has answered for each value, or for all of them at once. */
type Answers = Map<Identity, unknown> | Rejection

type Found<Rows> = Rows | Rejection | PromiseLike<Rows | Rejection>

/** One `lookupAll`, as the app has declared it. */
interface Finder {
  readonly batch: Batch
  readonly batchSize: number
  readonly find: (values: never[], context: CheckContext) => unknown
  readonly keyOf: ((row: never) => unknown) | undefined
}

/** The answers for more values than this are sorted with pauses. */
const ROWS_PER_STEP = 2000

/** The function's result by the identity of each value, since a Map would tell two equal Dates apart. */
function* toAnswers(result: unknown, { keyOf }: Finder, key: string): Steps<Answers> {
  if (result instanceof Rejection) return result
  const refuse = (cause: string): never => {
    throw new UsageError('FST_PARAM_BAD_OUTCOME', `The lookupAll of "${key}" ${cause}`)
  }
  const answers = new Map<Identity, unknown>()
  /** It says whether a pause is due. */
  const add = (value: unknown, row: unknown): boolean => {
    if (isThenable(row)) refuse('returned a promise in place of a row; await it')
    return answers.set(identity(value), row).size % ROWS_PER_STEP === 0
  }
  if (result instanceof Map) {
    for (const [value, row] of result) if (add(value, row)) yield
  } else if (!Array.isArray(result) || keyOf === undefined)
    refuse('must return a Map from value to row, or an array of rows together with the option "key"')
  else {
    for (const row of result) {
      if (row instanceof Error) throw row
      if (row instanceof Rejection)
        refuse('returned param.reject among rows; put it in a Map, under its value')
      if (row !== null && row !== undefined && add(keyOf(row as never), row)) yield
    }
  }
  return answers
}

function outcomeOf(value: unknown, { secret }: Target, call: BatchCall<Answers>, answers: Answers): Outcome {
  if (!(answers instanceof Rejection)) return rowOutcome(answers.get(identity(value)), value)
  // Words about the whole call may quote any of its values, and are only searched for secrets at a secret.
  return rowOutcome(call.holdsSecret && !secret ? null : answers, call.values)
}

function awaitOutcome(
  value: unknown,
  target: Target,
  call: BatchCall<Answers>,
  scope: Scope,
): Promise<Outcome> {
  return call.join(scope).then((answers) => outcomeOf(value, target, call, answers))
}

/** The values that one request brings to one `lookupAll`. */
class Gathering {
  private readonly finder: Finder
  private readonly calls = new Map<Identity, BatchCall<Answers>>()
  private readonly turns: Turns
  private unsent: BatchCall<Answers>[] = []

  constructor(finder: Finder, { limits }: Scope) {
    this.finder = finder
    this.turns = new Turns(limits.concurrency)
  }

  test(value: unknown, target: Target, scope: Scope): Promise<Outcome> {
    return awaitOutcome(value, target, this.callFor(value, target, scope), scope)
  }

  testAll(values: readonly unknown[], target: Target, scope: Scope): Promise<Outcome[]> {
    const calls = values.map((value) => this.callFor(value, target, scope))
    const first = calls[0] as BatchCall<Answers>
    // Without `batchSize` there is one call for all.
    if (calls.some((call) => call !== first))
      return Promise.all(calls.map((call, at) => awaitOutcome(values[at], target, call, scope)))
    return first
      .join(scope)
      .then((answers) => values.map((value) => outcomeOf(value, target, first, answers)))
  }

  private callFor(value: unknown, { key, secret }: Target, scope: Scope): BatchCall<Answers> {
    scope.throwIfAborted()
    const id = identity(value)
    const known = this.calls.get(id)
    const call = known?.serves(scope) ? known : this.add(id, value, key, scope)
    call.holdsSecret ||= secret
    return call
  }

  private add(id: Identity, value: unknown, key: string, scope: Scope): BatchCall<Answers> {
    const { batch, batchSize } = this.finder
    let call = this.unsent.at(-1)
    if (call === undefined) Batches.of(scope).whenComplete(batch, () => this.send())
    if (call === undefined || call.isCalledOff || call.values.length === batchSize) {
      call = new BatchCall(key, scope)
      this.unsent.push(call)
    }
    call.values.push(value)
    this.calls.set(id, call)
    return call
  }

  private send(): void {
    const { finder, unsent, turns } = this
    this.unsent = []
    for (const call of unsent) {
      const { key, scope, values } = call
      const ask = (): unknown => finder.find([...values] as never[], new Context(key, scope))
      const sort = (result: unknown): Eventually<Answers> => {
        const steps = toAnswers(result, finder, key)
        return values.length > ROWS_PER_STEP ? scope.watch(new Pacer().run(steps)) : runSteps(steps)
      }
      call.send(() => turns.run(() => callApp(ask, scope, sort) as Eventually<Answers>))
    }
  }
}

/**
 * Replaces values with their rows in one call, which gets the distinct values from every place in the request.
 * A value without a row is refused at each of its places, with the code `notFound`.
 * @example const product = param.lookupAll((skus: string[]) => db.products(skus), { key: (row) => row.sku })
 */
export function lookupAll<In, Row>(
  find: (values: In[], context: CheckContext) => Found<readonly (Row | null | undefined)[]>,
  options: LookupAllOptions & { readonly key: (row: Row) => NoInfer<In> },
): Checker<In, RowOf<Row>>
/** As with the option `key`, for a function that gives a `Map` from value to row. */
export function lookupAll<In, R>(
  find: (values: In[], context: CheckContext) => Found<ReadonlyMap<NoInfer<In>, R>>,
  options?: LookupAllOptions,
): Checker<In, RowOf<R>>
export function lookupAll(
  find: Finder['find'],
  options: LookupAllOptions & { readonly key?: Finder['keyOf'] } = {},
): Checker<never, unknown> {
  const { key: keyOf, batchSize = Infinity, ...overrides } = options
  const finder: Finder = { batch: Symbol('lookupAll'), batchSize, find, keyOf }
  const start = (root: Scope): Gathering => new Gathering(finder, root)
  const bind = (target: Target): Behaviour => {
    demand(
      keyOf === undefined || typeof keyOf === 'function',
      'needs a function from a row to its value as key',
    )
    demand(
      batchSize >= 1 && Math.floor(batchSize) === batchSize,
      'needs a whole number from 1 up as batchSize',
    )
    return {
      ...rowBehaviour(target, find),
      batches: [finder.batch],
      test: (value, scope) => scope.root.keep(finder, start).test(value, target, scope),
      testAll: (values, scope) => scope.root.keep(finder, start).testAll(values, target, scope),
    }
  }
  return new Checker({ name: 'lookupAll', bind }, overrides)
}
