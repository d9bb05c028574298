import type { Step } from '../../checkers/core/contract.js'
import { Scope } from '../../checkers/core/scope.js'
import { type Failure, MISSING } from '../../i18n/failure.js'
import { standardTranslator } from '../../i18n/languages.js'
import { DEFAULT_LIMITS } from '../../limits/limits.js'
import { CompiledSet } from '../declare/compiled-set.js'
import type { Declaration, Member } from '../declare/declaration.js'
import { keyIndexOf } from '../intake/key-index.js'
import { takeInSent } from '../intake/take-in.js'
import { Budget, type Place, type Tree } from '../intake/tree.js'
import { concealed, unreadableSecret } from '../report/conceal.js'
import type { Problem } from '../report/report.js'
import { FAILED, Later } from './later.js'
import { type Checked, Run } from './run.js'
import { StepRunner } from './step-runner.js'

/** Holds back for good each step that would call the app's code or read the clock. */
class StartupStepRunner extends StepRunner {
  private readonly isExample: boolean

  /** An example may leave out files and secrets. */
  constructor(budget: Budget, isExample: boolean) {
    super(new Scope(budget.limits, undefined), budget, false)
    this.isExample = isExample
  }

  override fail(place: Place, failure: Failure, value?: unknown): typeof FAILED {
    const { secret, type } = place.declaration
    const isExcused = this.isExample && failure === MISSING && (secret || type.upload)
    return isExcused ? FAILED : super.fail(place, failure, value)
  }

  protected override holdsBack(step: Step): boolean {
    return step.behaviour.lookup === true || step.behaviour.volatile === true
  }

  protected override startLookups(): void {}
}

/** A run for the values that are checked at start-up. */
export class StartupRun extends Run {
  constructor(tree: Tree, isExample: boolean) {
    super(tree, new StartupStepRunner(tree.budget, isExample))
  }

  /** The app's function is not called, so its value never becomes known. */
  protected override checkDefaultFrom(): unknown {
    return new Later()
  }

  /** With steps held back and values excused, it may well end without a verdict. */
  protected override finished(): Checked {
    return this
  }
}

/** The first problem of a nested default or example, as far as start-up can tell. */
export function problemAtStartup(
  declaration: Declaration,
  value: unknown,
  isExample: boolean,
): Problem | undefined {
  const set = new CompiledSet(
    [[declaration.key, { ...declaration, presence: 'required', aliases: [] }]],
    [],
    false,
  )
  const tree = takeInSent(keyIndexOf(set), [], Budget.endless(DEFAULT_LIMITS))
  const run = new StartupRun(tree, isExample)
  run.checkDeclared(tree.root.at(set.members[0] as Member), value)
  return run.problems?.[0]
}

/** A problem as an English sentence that shows no secret, for a start-up error. */
export function describeProblem({
  param,
  failure,
  exposed = [],
}: Pick<Problem, 'param' | 'failure' | 'exposed'>): string {
  const translator = standardTranslator()
  const declaration = exposed[0]?.[0].declaration
  const { message } = declaration?.secret ? unreadableSecret(declaration, failure) : failure
  return concealed(translator, param, message, exposed) ?? translator.compose(param, message)
}
