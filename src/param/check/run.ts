import type { Scope } from '../../checkers/core/scope.js'
import type { Eventually } from '../../checkers/core/sequence.js'
import { Failure, MISSING } from '../../i18n/failure.js'
import { refusesNul } from '../../limits/limits.js'
import type { Steps } from '../../limits/steps.js'
import { nextTurn } from '../../platform/node.js'
import { Table } from '../csv/table.js'
import { copyValue, isCertain } from '../declare/declaration.js'
import { workOutDefault } from '../declare/default-from.js'
import { takeInDeclared } from '../intake/take-in.js'
import { Budget, Fields, type Node, type Tree } from '../intake/tree.js'
import { Elements, read } from '../read/read.js'
import { readUndeclared } from '../read/undeclared.js'
import { faultProblem, type Problem } from '../report/report.js'
import { undeclaredProblems, unknownProblems } from '../report/unknown-keys.js'
import { Ignoring } from './ignoring.js'
import { byName, Judge, type Undeclared } from './judge.js'
import { readLargeJson } from './large-json.js'
import { after, allOf, FAILED, isUnsettled, Later } from './later.js'
import { faultOfNul, HAS_NUL, holdsNul } from './nul.js'
import { StepRunner } from './step-runner.js'

/** The values of a check that has none yet. */
export const NO_VALUES: Record<string, unknown> = Object.freeze({})

/** A finished check. */
export interface Checked {
  /** Absent if it passed. */
  readonly problems: readonly Problem[] | undefined
  values: Record<string, unknown>
  /** All that was sent. After a quick way it is taken in when it is first asked for. */
  sent(): Tree
}

/** How many steps from the one at `first` on only count the rows or entries. */
export function countingSteps({ steps }: Node['declaration'], first: number): number {
  const other = steps.findIndex(({ behaviour }, at) => at >= first && !behaviour.onlyCounts)
  return (other === -1 ? steps.length : other) - first
}

/**
 * The walk that checks one request. First, at every depth, each value goes through its checkers up to its first
 * lookup, and each rule that can be judged by then is. Only if all is well do the lookups start, and the rest follows.
 */
export class Run implements Checked {
  values = NO_VALUES
  private readonly tree: Tree
  private readonly runner: StepRunner

  constructor(tree: Tree, runner: StepRunner) {
    this.tree = tree
    this.runner = runner
  }

  get problems(): Problem[] | undefined {
    return this.runner.problems
  }

  sent(): Tree {
    if (this.tree.whole === undefined) return this.tree
    const tree = this.tree.whole.sent()
    this.runner.ignoring?.dropFrom(tree)
    return tree
  }

  /** Gives itself, with either `problems` or `values`. It throws what a checker threw. */
  check(): Eventually<Checked> {
    const { root, budget } = this.tree
    if (budget.fault !== undefined) {
      this.runner.report([faultProblem(budget.fault, root.sourceFor())])
      return this
    }
    try {
      after(this.checkObject(root, budget), (values) => {
        this.values = values as Record<string, unknown>
      })
      const rest = this.runner.finish()
      if (rest === undefined) return this.finished()
      return rest.then(
        () => this.finished(),
        (error) => this.giveUp(error),
      )
    } catch (error) {
      return this.giveUp(error)
    }
  }

  /** Checks a default, or at start-up an example, in the place of a node. It is a value of the declared type. */
  checkDeclared(node: Node, value: unknown): unknown {
    const { declaration } = node
    if (value === null && declaration.nullable) return null
    if (declaration.type.structure === undefined)
      return this.runner.runSteps(declaration.steps, copyValue(value), 0, node)
    // It is no client's value, so neither the limits nor the sources that its members name bind it.
    const budget = Budget.endless(this.runner.scope.limits)
    return this.checkValue(takeInDeclared(node, value, budget), budget)
  }

  /** Reads a node and runs its checkers. It gives the value, FAILED or a Later. */
  protected checkNode(node: Node, budget: Budget): unknown {
    if (node.isAccepted) return node.value
    if (!node.declaration.ignoresInvalid || read(node, budget) === MISSING)
      return this.checkValue(node, budget)
    this.runner.ignoring ??= new Ignoring()
    const { ignoring } = this.runner
    const conclude = (result: unknown): unknown => {
      const unsent = ignoring.close(node)
      return unsent === undefined ? result : this.checkValue(unsent, budget)
    }
    ignoring.open(node)
    const result = this.checkValue(node, budget)
    if (!(result instanceof Later)) return conclude(result)
    const later = new Later()
    result.listen((value) => later.resolve(conclude(value)))
    return later
  }

  /** Checks the default that the app works out for a node which was not sent. */
  protected checkDefaultFrom(node: Node): unknown {
    return this.checkDeclared(node, workOutDefault(node.declaration, this.runner.scope))
  }

  private checkValue(node: Node, budget: Budget): unknown {
    const value = read(node, budget)
    const { presence, nullable, steps, type, itemSteps, list } = node.declaration
    if (value === MISSING && presence === 'default') return this.checkDeclared(node, node.declaration.default)
    if (value === MISSING && presence === 'optional')
      return node.declaration.defaultFrom && this.checkDefaultFrom(node)
    const nul = refusesNul(budget.limits) && value !== MISSING && faultOfNul(node, value)
    if (nul) return this.runner.fail(node, nul)
    if (value instanceof Failure) return this.runner.fail(node, value)
    if (value === null && nullable) return null
    if (value instanceof Table)
      return this.runner.runStepsAfter(
        this.runner.inSteps(this.checkRows(value, node, budget), node),
        steps,
        0,
        node,
      )
    if (type.structure === undefined) return this.runner.runSteps(steps, value, 0, node)
    if (value instanceof Elements) return this.checkElements(value, node, budget)
    const inner = value instanceof Fields ? this.checkObject(value, budget) : value
    return this.runner.runStepsAfter(inner, steps, list === undefined ? 0 : itemSteps.length, node)
  }

  /** Checks the rows of a CSV file as they are taken in, since they may be far more than a request has. */
  private *checkRows(table: Table, node: Node, budget: Budget): Steps<unknown> {
    const results: unknown[] = []
    for (const row of table.rows(node, budget)) {
      if (row instanceof Failure) return this.runner.fail(node, row)
      if (this.runner.isFull) return FAILED
      this.runner.budget.renew()
      if (row !== undefined) results.push(this.checkNode(row.node, row.budget))
      yield
    }
    return allOf(results)
  }

  private checkObject(fields: Fields, budget: Budget): unknown {
    const { members, tag, rules, checks } = fields.keyIndex.set
    if (tag !== undefined) {
      // No branch was chosen, and checking the tag reports why.
      this.checkNode(fields.at(tag), budget)
      return FAILED
    }
    const results = members.map((member) => {
      const accepted = fields.accepted?.[member.index]
      const isSettled = accepted !== undefined || !isCertain(member.declaration)
      return fields.nodes[member.index] === undefined && isSettled
        ? accepted
        : this.checkNode(fields.at(member), budget)
    })
    const kept = fields.unknown && this.checkUndeclared(fields, budget)
    if (rules.length + checks.length > 0) return new Judge(this.runner, fields, results).complete(kept)
    if (kept === FAILED) return FAILED
    if (fields.parent?.declaration.type.structure?.kind !== 'tuple')
      return after(allOf(results), (values) => byName(members, values as unknown[], kept))
    return after(allOf(results), (found) => {
      const values = found as unknown[]
      while (values.length > 0 && values.at(-1) === undefined) values.pop()
      return values
    })
  }

  /** Refuses the members that a strict set lacks, or gives those that a loose one keeps. */
  private checkUndeclared(fields: Fields, budget: Budget): Undeclared | typeof FAILED {
    if (!fields.keyIndex.set.loose)
      return this.runner.report(
        unknownProblems(fields, fields.parent, budget.limits.errors),
        [],
        fields.parent,
      )
    const kept = readUndeclared(fields, budget)
    if (refusesNul(budget.limits)) for (const entry of kept) if (holdsNul(entry)) kept.set(entry[0], HAS_NUL)
    const problems = undeclaredProblems(kept, fields, budget.limits.errors)
    return problems.length === 0 ? kept : this.runner.report(problems, [], fields.parent)
  }

  private checkElements({ isList, nodes }: Elements, parent: Node, budget: Budget): unknown {
    const { declaration } = parent
    const { steps } = declaration
    const results = nodes.map((node) => (this.runner.isFull ? FAILED : this.checkNode(node, budget)))
    const whole = (values: unknown): unknown => {
      if (isList) return values
      const record: Record<string, unknown> = Object.create(null)
      for (const [at, { step }] of nodes.entries()) {
        const value = (values as unknown[])[at]
        // An entry that was ignored has no value.
        if (value !== undefined || !nodes[at]?.declaration.ignoresInvalid) record[step] = value
      }
      return record
    }
    const first = isList ? declaration.itemSteps.length : 0
    // Checkers that only count go first, so that too many rows cost no lookups and are named beside the errors within.
    // The count is not known yet while an entry may still be ignored.
    const countsFirst = results.some(isUnsettled) && !nodes[0]?.declaration.ignoresInvalid
    const end = first + (countsFirst ? countingSteps(declaration, first) : 0)
    if (end > first && this.runner.runSteps(steps.slice(first, end), whole(results), 0, parent) === FAILED)
      return FAILED
    return this.runner.runStepsAfter(after(allOf(results), whole), steps, end, parent)
  }

  /** A check that ended with neither values nor problems is a fault of ours, and must not pass for a success. */
  protected finished(): Checked {
    if (this.problems === undefined && this.values === NO_VALUES)
      throw new Error('fastify-param could not finish checking the request')
    return this
  }

  private giveUp(error: unknown): never {
    this.runner.scope.abort()
    throw error
  }
}

/** Checks a tree by the walk. Unless it `canWait`, it makes no promise. */
export function walk(tree: Tree, scope: Scope, canWait: boolean): Eventually<Checked> {
  const run = new Run(tree, new StepRunner(scope, tree.budget, canWait))
  const waits = canWait && tree.budget.isOnRoute && readLargeJson(tree)
  return waits ? nextTurn().then(() => run.check()) : run.check()
}
