import type { Scope } from '../../checkers/core/scope.js'
import { FAILED } from '../check/later.js'
import { type Checked, Run } from '../check/run.js'
import { StepRunner } from '../check/step-runner.js'
import { isOutsideForm } from '../declare/sources.js'
import { type Budget, Node, type Tree } from '../intake/tree.js'
import { Elements } from '../read/read.js'
import type { Exposed } from '../report/conceal.js'
import type { Problem } from '../report/report.js'
import type { FieldNames } from './field-names.js'
import { Focus } from './focus.js'

/** A problem with the field that it is shown on. Without one, it is the request's as a whole. */
export interface FieldProblem extends Problem {
  readonly field?: string | undefined
}

/** Whether a problem is that of a list or record with more rows than its checkers allow. */
function isOverlong({ place }: Problem): boolean {
  if (!(place instanceof Node && place.value instanceof Elements)) return false
  const { length } = place.value.nodes
  return place.declaration.steps.some(({ behaviour }) => {
    const keywords = behaviour.onlyCounts ? behaviour.keywords?.() : undefined
    return length > Number(keywords?.maxItems ?? keywords?.maxProperties)
  })
}

/** Keeps only the problems of the named fields, and lets lookups start in spite of them. */
class FocusedStepRunner extends StepRunner {
  readonly #focus: Focus
  #isBarred = false

  constructor(scope: Scope, budget: Budget, focus: Focus) {
    super(scope, budget, true)
    this.#focus = focus
  }

  override get mayLookUp(): boolean {
    return !this.#isBarred
  }

  protected override keep(problems: readonly Problem[], exposed: readonly Exposed[]): typeof FAILED {
    const kept = problems.flatMap((problem): FieldProblem[] => {
      const isCostly = isOverlong(problem)
      const bars = isCostly || problem.failure.status >= 500 || isOutsideForm(problem.source)
      const field = this.#focus.fieldOf(problem, isCostly)
      this.#isBarred ||= bars
      // Lookups that are barred must not pass for ones that found nothing wrong.
      return bars || field !== undefined ? [{ ...problem, field }] : []
    })
    return kept.length === 0 ? FAILED : super.keep(kept, exposed)
  }
}

/** A walk that judges only some fields of a request that is within its limits. It gives no values. */
export class FocusedRun extends Run {
  readonly #focus: Focus

  constructor(tree: Tree, scope: Scope, names: FieldNames) {
    const focus = new Focus(names, tree)
    super(tree, new FocusedStepRunner(scope, tree.budget, focus))
    this.#focus = focus
  }

  /** A node that is left out counts as failed, so that no checker or rule is shown a value that is not whole. */
  protected override checkNode(node: Node, budget: Budget): unknown {
    return this.#focus.skipped.has(node) ? FAILED : super.checkNode(node, budget)
  }

  protected override finished(): Checked {
    return this
  }
}
