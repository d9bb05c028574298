import { failure } from '../../i18n/failure.js'
import type { Member } from '../../param/declare/declaration.js'
import type { ParamSet } from '../../param/declare/set.js'
import { keysOf } from '../../param/intake/key-index.js'
import { nestedKey } from '../../param/intake/key-path.js'
import { splitBranches } from './branches.js'
import { exampleHint } from './example-hint.js'
import { NOT_RUN, type NotCovered } from './not-covered.js'
import { planParam } from './param-cases.js'
import { type CaseSpec, caseName, Plan, type PlannedCase } from './plan.js'
import { nameIn } from './predict/predict-rules.js'
import { hasError } from './predict/prediction.js'
import { Predictor } from './predict/predictor.js'
import type { Destination } from './requests/destination.js'
import { isAbsent } from './requests/payload.js'
import { type Assignment, type Inside, RequestBuilder } from './requests/request-builder.js'
import { planRule } from './rule-cases.js'
import { isPastCases } from './trees.js'
import type { Candidate } from './values/candidates.js'
import type { ValueFinder } from './values/value-finder.js'

/** The cases of a set, and what they leave out. */
export interface Derived {
  readonly cases: PlannedCase[]
  readonly notCovered: NotCovered[]
  /** Plans, for each branch that has optional parameters, an accepted case that sends them all. */
  readonly fullest: () => PlannedCase[]
  /** If no valid request is known, the `withExample` call that would give the set one. */
  readonly example: string | undefined
}

/** Adds the valid request and the set's examples. Inside a parameter, its own cases do that. */
function planValid(plan: Plan): void {
  const { base, examples } = plan.builder
  const requests = [
    ['a valid request', base] as const,
    ...Array.from(examples, ([number, assignment]) => [`example ${number} of the set`, assignment] as const),
  ]
  for (const [subject, assignment] of requests)
    plan.add({ label: '', sends: subject, param: '', subject, assignment, error: undefined })
}

/** A valid request with every optional value that the rules allow beside the others. */
function planFullest({ builder, cases }: Plan): PlannedCase[] {
  let assignment = builder.base
  const added: Member[] = []
  for (const { member, best } of builder.finders) {
    if (!isAbsent((assignment[member.index] as Candidate).payload) || isAbsent(best.payload)) continue
    const fuller = builder.settle(builder.assign(assignment, member, best), [...added, member])
    if (new Plan(builder).tryAdd(allOptional(fuller)) !== undefined) continue
    assignment = fuller
    added.push(member)
  }
  // With one value added, it is among that parameter's own cases.
  if (added.length < 2 || cases.length === 0) return []
  const plan = new Plan(builder)
  plan.add(allOptional(assignment))
  return plan.cases
}

function allOptional(assignment: Assignment): CaseSpec {
  const sends = 'all optional values together'
  return { label: '', sends, param: '', subject: undefined, assignment, error: undefined }
}

function planStrict(plan: Plan): void {
  const { set, base, level } = plan.builder
  const taken = set.members.flatMap((member) => keysOf(member.declaration))
  let unknownKey = 'undeclared-key'
  while (taken.includes(unknownKey)) unknownKey += '-'
  const owner = nameIn(level.parent)
  const param = owner === '' ? unknownKey : nestedKey(owner, unknownKey)
  const title = owner === '' ? 'strict' : `strict(${owner})`
  plan.add({
    label: title,
    sends: 'a key that no parameter has (unknown)',
    param,
    subject: `${title}: outside`,
    assignment: base,
    error: { param, failure: failure('unknown') },
    unknownKey,
  })
}

/** Makes each case of the sets inside a parameter into a case of the set around it. */
function planInside(plan: Plan, finder: ValueFinder, { nesting, builders }: Inside): void {
  const { builder } = plan
  const { member, best, name: own } = finder
  if (isPastCases(nesting.level)) {
    const { trees } = nesting.level
    if (new Set(trees).size === trees.length)
      plan.skip(`${own}: its fields`, own, 'they are too deep inside sets from param.lazy')
    return
  }
  for (const inner of builders.map(planSet)) {
    for (const { name, param, reason } of inner.notCovered) plan.skip(name, param, reason)
    for (const { placed, ...inherited } of inner.cases) {
      const { error, subject, param } = inherited
      const payload = nesting.wrap(
        placed.map(({ key, payload: part }) => [key, part]),
        best.value,
      )
      // A spelling will only do if the inner values survive it.
      const isKept = (candidate: Candidate): boolean =>
        error
          ? hasError({ ...candidate, errors: candidate.ignored ?? candidate.errors }, error)
          : placed.every(({ id }) => candidate.id.includes(id))
      const candidate =
        finder.trySpellings(
          payload,
          (one) => isKept(one) && (error !== undefined || one.kind === 'accepted'),
        ) ?? finder.trySpellings(payload, isKept)
      if (candidate === undefined) {
        plan.skip(subject, param, `"${own}" cannot be sent with this in it`)
        continue
      }
      const assignment = builder.settle(builder.assign(builder.base, member, candidate), [member])
      const [left] = candidate.errors
      const ifIgnored = candidate.ignored && { isIgnored: true, error: left, param: left?.param ?? param }
      plan.add({ ...inherited, ...ifIgnored, assignment })
    }
  }
}

/** The cases of a plain set, at the top level or at any depth. */
function planSet(builder: RequestBuilder): Plan {
  const { set, branch, level, finders, inside } = builder
  const plan = new Plan(builder)
  const otherBranch = finders.find(
    ({ member, fixed }) => (branch.tags.get(member.name) ?? fixed?.value) !== fixed?.value,
  )
  if (otherBranch !== undefined) {
    plan.skip(
      'every check',
      '',
      `"${otherBranch.name}" is sent with every request, and chooses another branch`,
    )
    return plan
  }
  if (level.parent === undefined) planValid(plan)
  for (const finder of finders) {
    planParam(plan, finder)
    const nested = inside.get(finder.member)
    if (nested !== undefined && !finder.isConstant) planInside(plan, finder, nested)
  }
  for (const { member, step } of set.checks) {
    const { name } = builder.finderOf(member)
    plan.skip(`${name}: outside the check ${step.code}`, name, NOT_RUN)
  }
  for (const rule of set.rules) planRule(plan, rule)
  if (set.strict) planStrict(plan)
  return plan
}

/** All the cases of a set that a destination can deliver, starting with a valid request. */
export function derive(set: ParamSet<unknown>, destination: Destination): Derived {
  const level = { destination, parent: undefined, predictor: new Predictor(), trees: [] }
  const plans = splitBranches(set, []).map((branch) => planSet(new RequestBuilder(branch, level)))
  // Secret values, and long ones, are all shown alike, so a name that repeats gets a number.
  const counts = new Map<string, number>()
  const numbered = (planned: PlannedCase): PlannedCase => {
    const name = caseName(planned)
    const count = (counts.get(name) ?? 0) + 1
    counts.set(name, count)
    return count === 1 ? planned : { ...planned, sends: `${planned.sends} #${count}` }
  }
  const cases = plans.flatMap((plan) => plan.cases).map(numbered)
  const hasValid = cases.some(({ error }) => error === undefined)
  return {
    cases,
    notCovered: plans.flatMap(({ notCovered }) => notCovered),
    fullest: () => plans.flatMap(planFullest),
    example: hasValid ? undefined : plans.map(({ builder }) => exampleHint(builder)).find(Boolean),
  }
}
