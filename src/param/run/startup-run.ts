import type { Step } from '../../checkers/core/contract.js'
import type { Scope } from '../../checkers/core/scope.js'
import { type Failure, MISSING } from '../../i18n/failure.js'
import { standardTranslator } from '../../i18n/languages.js'
import { DEFAULT_LIMITS } from '../../limits/limits.js'
import { type Declaration, toMember } from '../declare/declaration.js'
import { interpretedParser } from './compiled-parser.js'
import { CompiledSet } from './compiled-set.js'
import { Input } from './input.js'
import { FAILED } from './later.js'
import { type Place, placeOf } from './place.js'
import type { Problem } from './report.js'
import { Run } from './run.js'
import { StepRunner } from './step-runner.js'

/** Holds back for good each step that would call the app's code or read the clock. */
class StartupStepRunner extends StepRunner {
  private readonly isExample: boolean

  /** An example may leave out files and secrets. */
  constructor(scope: Scope, isExample: boolean) {
    super(scope, false)
    this.isExample = isExample
  }

  override fail(place: Place, failure: Failure): typeof FAILED {
    const { secret, type } = place.declaration
    const isExcused = this.isExample && failure === MISSING && (secret || type.upload)
    return isExcused ? FAILED : super.fail(place, failure)
  }

  protected override holdsBack(step: Step): boolean {
    return step.behaviour.lookup === true || step.behaviour.volatile === true
  }

  protected override startLookups(): void {}
}

/** A run for the values that are checked at start-up. */
export class StartupRun extends Run {
  constructor(compiled: CompiledSet, input: Input, isExample: boolean) {
    super(compiled, input, undefined, false)
    this.stepRunner = new StartupStepRunner(this, isExample)
  }

  /** With steps held back and values excused, it may well end without a verdict. */
  protected override demandVerdict(): void {}

  protected override parse(
    set: CompiledSet,
    input: Input,
    place: Place | undefined,
  ): Record<string, unknown> {
    return interpretedParser(set.members)(this, input, place)
  }
}

/** The first problem of a nested default or example, as far as start-up can tell. */
export function problemAtStartup(
  declaration: Declaration,
  value: unknown,
  isExample: boolean,
): Problem | undefined {
  const compiled = new CompiledSet([], [], false)
  const input = new Input(compiled.keyIndex(), DEFAULT_LIMITS, false)
  const run = new StartupRun(compiled, input, isExample)
  const member = toMember(declaration.key, { ...declaration, presence: 'required' }, 0)
  run.checkDeclared(value, input, placeOf(undefined, member, 'form'))
  return run.problems?.[0]
}

/** A problem as an English sentence, for a start-up error. */
export function describeProblem({ param, failure }: Problem): string {
  return standardTranslator().compose(param, failure.message)
}
