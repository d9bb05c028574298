import type { Step } from '../../../checkers/core/contract.js'
import { NOT_RUN } from '../not-covered.js'
import { dryRun, samplesOf } from '../predict/dry-run.js'
import type { Candidate } from './candidates.js'
import { nearby } from './nearby.js'
import type { ValueFinder } from './value-finder.js'

/** Texts that most types and patterns refuse. */
export const ODD_TEXTS: readonly string[] = ['{!', '!', ' ', '']

/** Whether nothing is known to refuse a candidate. */
export function isNotRefused({ kind }: Candidate): boolean {
  return kind !== 'refused'
}

/** A test for candidates that the step at this position refuses, or with -1 the type. */
export function refusedAt(position: number): (candidate: Candidate) => boolean {
  return ({ kind, at }) => kind === 'refused' && at === position
}

/** For a checker whose samples show no refusal, or that has none, such as a pattern. */
function anyRefusedAt(finder: ValueFinder, like: unknown, step: Step, at: number): Candidate[] {
  const { type } = finder.member.declaration
  const vary = (value: unknown): unknown[] => [
    ...nearby(value, 1, type),
    ...(typeof value === 'string' ? ODD_TEXTS.flatMap((odd) => [value + odd, odd]) : []),
  ]
  const candidates = finder.tryValues([
    ...(Array.isArray(like) ? vary(like[0]).map((item) => [item, ...like.slice(1)]) : vary(like)),
    ...finder.distinctLists(like).flatMap((list) => [list, ...samplesOf(step, list)]),
  ])
  const found = [...candidates, ...finder.tried].filter(refusedAt(at))
  return [found.find((candidate) => finder.canSend(candidate)) ?? found[0] ?? []].flat()
}

/** Values just inside and just outside the checker at `at`, which are otherwise like `usual`. */
export function boundaryOf(
  finder: ValueFinder,
  usual: Candidate,
  at: number,
): { inside: Candidate[]; outside: Candidate[] } {
  const step = finder.member.declaration.steps[at] as Step
  const like = usual.value
  const inside: Candidate[] = []
  const outside: Candidate[] = []
  for (const sample of like === undefined ? [] : finder.tryValues(samplesOf(step, like))) {
    const side = sample.value === undefined ? 'unknown' : dryRun([step], sample.value).kind
    if (side === 'unknown') continue
    const isOutside = side === 'refused'
    const candidate = finder.approach(sample, isOutside ? refusedAt(at) : isNotRefused)
    if (candidate !== undefined) (isOutside ? outside : inside).push(candidate)
  }
  if (inside.length === 0 && isNotRefused(usual) && like !== undefined) inside.push(usual)
  return { inside, outside: outside.length > 0 ? outside : anyRefusedAt(finder, like, step, at) }
}

/** Why no value was found that the checker at `at` refuses. */
export function whyNoRefusal({ member }: ValueFinder, { value, output }: Candidate, at: number): string {
  const { steps, type } = member.declaration
  const result = value === undefined ? undefined : dryRun(steps.slice(0, at + 1), value)
  if (result?.kind === 'unknown') {
    return result.at === at
      ? NOT_RUN
      : `it comes after ${steps[result.at]?.code}, which is not run; write this case yourself`
  }
  return type.structure !== undefined && output === undefined
    ? 'it runs after all that is inside has passed, which is not known without running it; write this case yourself'
    : 'no value was found that it refuses while the type and the checkers before it pass'
}
