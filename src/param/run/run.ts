import { Scope } from '../../checkers/core/scope.js'
import type { Eventually } from '../../checkers/core/sequence.js'
import { Failure, MISSING } from '../../i18n/failure.js'
import { JsonSource } from '../../json/source.js'
import { itemOf } from '../declare/bind-checkers.js'
import { copyValue, type Declaration, type Member } from '../declare/declaration.js'
import { jsonText } from '../describe/json-text.js'
import { completeObject, placeIn } from './across.js'
import type { Evaluator } from './compiled-parser.js'
import type { CompiledSet } from './compiled-set.js'
import { Input } from './input.js'
import { after, allOf, FAILED, fillIn, isUnsettled } from './later.js'
import { type Place, placeOf } from './place.js'
import { Children, chosenBranch, inputOfJson, read, readSent } from './read.js'
import { faultProblem, type Problem } from './report.js'
import { SortedJson } from './sorted-json.js'
import { StepRunner } from './step-runner.js'
import { unknownProblems } from './unknown-keys.js'

const NO_VALUES: Record<string, unknown> = Object.freeze({})

/** A finished check. */
export interface Checked {
  /** Absent if it passed. */
  readonly problems: readonly Problem[] | undefined
  values: Record<string, unknown>
  readonly input: Input
}

/**
 * Checks one request. First, at every depth, each value goes through its checkers up to its first lookup, and
 * each rule that can be judged by then is. Only if all is well do the lookups start, and the rest follows them.
 */
export class Run extends Scope implements Evaluator, Checked {
  readonly compiled: CompiledSet
  readonly input: Input
  values = NO_VALUES
  /** Made on first use: a request whose values all simply pass needs none. */
  protected stepRunner: StepRunner | undefined = undefined
  private readonly canWait: boolean
  /** How many results so far were FAILED or a Later. An object during which it stays the same is complete. */
  private unsettled = 0
  /** How often anything but a generated parser has worked on an object. */
  private detours = 0

  constructor(compiled: CompiledSet, input: Input, request: unknown, canWait: boolean) {
    super(input.limits, request)
    this.canWait = canWait
    this.compiled = compiled
    this.input = input
  }

  get problems(): Problem[] | undefined {
    return this.stepRunner?.problems
  }

  private get runner(): StepRunner {
    this.stepRunner ??= new StepRunner(this, this.canWait)
    return this.stepRunner
  }

  /** Leaves either `problems` or `values`. It throws what a checker threw. */
  check(): Eventually<void> {
    const { input } = this
    try {
      const result = input.fault === undefined ? this.checkObject(input, undefined) : FAILED
      // A limit on the whole request may only be passed while a nested value is read.
      if (input.fault !== undefined)
        return this.runner.refuseAll(faultProblem(input.fault, input.sourceFor()))
      if (this.stepRunner !== undefined || result === FAILED) return this.finish(result)
      this.values = result as Record<string, unknown>
    } catch (error) {
      return this.giveUp(error)
    }
  }

  /** Reads a parameter and runs its checkers. It gives the value, FAILED or a Later. */
  evaluate(member: Member, input: Input, parent: Place | undefined): unknown {
    const { declaration, index } = member
    const sorted =
      declaration.type.structure && input.byMember[index] === undefined && input.json?.values[index]
    const place = sorted ? placeOf(parent, member, 'form') : placeIn(input, member, parent)
    const isQuick =
      sorted instanceof SortedJson ||
      (Array.isArray(sorted) && sorted.length <= (declaration.list?.max ?? this.limits.listItems))
    return this.note(
      isQuick
        ? this.checkSorted(sorted, input, place)
        : this.checkValue(read(member, input).value, input, place),
    )
  }

  /** Runs a parameter's checkers from the one at `from`. */
  advance(member: Member, input: Input, parent: Place | undefined, value: unknown, from: number): unknown {
    return this.note(
      this.runner.runSteps(member.declaration.steps, value, from, placeIn(input, member, parent)),
    )
  }

  /** Reports that one of a parameter's checkers has refused it. */
  refuse(member: Member, input: Input, parent: Place | undefined, failure: Failure): unknown {
    return this.note(this.runner.fail(placeIn(input, member, parent), failure))
  }

  /** Checks a default, or at start-up an example, which is a value of the declared type. */
  checkDeclared(value: unknown, input: Input, place: Place): unknown {
    const { declaration, source } = place
    if (value === null && declaration.nullable) return null
    if (declaration.type.structure === undefined)
      return this.runner.runSteps(declaration.steps, copyValue(value), 0, place)
    const sent = {
      value: new JsonSource(jsonText(declaration, value)),
      source,
      key: declaration.key,
      rest: '',
    }
    // A default is no client's value, so the sources that its members name do not bind it.
    return this.checkValue(readSent(declaration, [sent], input.apart()).value, input, place)
  }

  /** Checks what `read` gave for a place. */
  checkValue(value: unknown, input: Input, place: Place): unknown {
    const { declaration } = place
    if (value === MISSING && declaration.presence !== 'required')
      return declaration.presence === 'default'
        ? this.checkDeclared(declaration.default, input, place)
        : undefined
    if (value instanceof Failure) return this.runner.fail(place, value)
    if (value === null && declaration.nullable) return null
    let inner = value
    if (declaration.type.structure !== undefined) {
      if (value instanceof Children) return this.checkChildren(value, input, place)
      if (value instanceof Input) inner = this.checkObject(value, place)
    }
    return this.checkWhole(inner, place, 0)
  }

  /** The set's own parser, which start-up does without, since it would be compiled for one use. */
  protected parse(set: CompiledSet, input: Input, place: Place | undefined): Record<string, unknown> {
    return set.evaluate(this, input, place)
  }

  private finish(result: unknown): Eventually<void> {
    if (result !== FAILED) {
      after(result, (values) => {
        this.values = values as Record<string, unknown>
      })
    }
    const rest = this.runner.finish()
    return rest === undefined
      ? this.demandVerdict()
      : rest.then(
          () => this.demandVerdict(),
          (error) => this.giveUp(error),
        )
  }

  private checkObject(sent: Input, place: Place | undefined): unknown {
    const input = sent.keyIndex.tag === undefined ? sent : chosenBranch(sent)
    const { tag } = input.keyIndex
    if (tag !== undefined) {
      // No branch was chosen, and checking the tag reports why.
      this.evaluate(tag, input, place)
      return FAILED
    }
    if (input.root.fault !== undefined) return FAILED
    const set = (input.keyIndex.set as CompiledSet | undefined) ?? this.compiled
    const before = this.unsettled
    const values = this.parse(set, input, place)
    if (set.isPlain && this.unsettled === before && input.unknown === undefined) return values
    this.detours++
    if (input.unknown !== undefined)
      for (const problem of unknownProblems(input, place)) this.runner.report(problem)
    if (set.isPlain) return input.unknown === undefined ? fillIn(values) : FAILED
    return completeObject(this.runner, set, input, place, values, input.unknown === undefined)
  }

  /** Runs the checkers on a nested value as a whole, once all that is in it has passed. */
  private checkWhole(result: unknown, place: Place, from: number): unknown {
    const { steps } = place.declaration
    if (from === steps.length) return result
    return this.runner.runStepsAfter(result, steps, from, place)
  }

  /** The short way for an object or rows of a JSON body, which gives what `checkValue` would. */
  private checkSorted(sorted: SortedJson | readonly SortedJson[], input: Input, place: Place): unknown {
    if (sorted instanceof SortedJson)
      return this.checkWhole(this.checkObject(inputOfJson(sorted, input), place), place, 0)
    const declaration = itemOf(place.declaration)
    const rows = new Array(sorted.length)
    let spare:
      | { readonly input: Input; readonly place: { -readonly [Key in keyof Place]: Place[Key] } }
      | undefined
    let areSettled = true
    for (let at = 0; at < sorted.length; at++) {
      const json = sorted[at] as SortedJson
      // A row that simply passed has left no trace in its input and place, so the next row can have them.
      if (spare?.input.keyIndex === json.keyIndex) {
        spare.input.json = json
        spare.place.step = spare.place.position = at
        input.count(json.keyCount || 1)
      } else {
        const row = {
          parent: place,
          declaration,
          member: undefined,
          step: at,
          position: at,
          source: 'form',
        } as const
        spare = { input: inputOfJson(json, input), place: row }
      }
      const { detours } = this
      rows[at] = this.stepRunner?.isFull
        ? FAILED
        : this.checkWhole(this.checkObject(spare.input, spare.place), spare.place, 0)
      if (this.detours === detours && declaration.steps.length === 0 && rows[at] !== FAILED) continue
      spare = undefined
      areSettled &&= !isUnsettled(rows[at])
    }
    return areSettled
      ? this.checkWhole(rows, place, place.declaration.itemSteps.length)
      : this.checkList(rows, place)
  }

  private checkChildren({ declaration, isList, items }: Children, input: Input, parent: Place): unknown {
    const results = items.map(({ step, position, value, sent }) => {
      const source = sent?.source ?? parent.source
      const place = { parent, declaration, member: undefined, step, position: isList ? position : -1, source }
      return this.stepRunner?.isFull ? FAILED : this.checkValue(value, input, place)
    })
    if (isList) return this.checkList(results, parent)
    const toRecord = (values: unknown): unknown => {
      const record: Record<string, unknown> = Object.create(null)
      for (const [at, { step }] of items.entries()) record[step] = (values as unknown[])[at]
      return record
    }
    const from = this.checkSize(results, () => toRecord(results), parent.declaration.checkers, 0, parent)
    return from === FAILED ? FAILED : this.checkWhole(after(allOf(results), toRecord), parent, from)
  }

  private checkList(rows: unknown[], place: Place): unknown {
    const { itemSteps, listCheckers } = place.declaration
    if (!rows.some(isUnsettled)) return this.checkWhole(rows, place, itemSteps.length)
    const from = this.checkSize(rows, () => rows, listCheckers, itemSteps.length, place)
    return from === FAILED ? FAILED : this.checkWhole(allOf(rows), place, from)
  }

  /**
   * Runs the leading checkers that only count the rows or entries, so that too many cost no lookups and are
   * reported beside the errors within. It gives the position of the first step that is left.
   */
  private checkSize(
    results: readonly unknown[],
    whole: () => unknown,
    checkers: Declaration['checkers'],
    first: number,
    place: Place,
  ): number | typeof FAILED {
    if (!results.some(isUnsettled)) return first
    const steps = place.declaration.steps.slice(first)
    const other = steps.findIndex(
      ({ behaviour }, at) =>
        behaviour.volatile || !/^(?:listLength|mapSize)$/.test(checkers[at]?.recipe.name ?? ''),
    )
    const counting = other === -1 ? steps : steps.slice(0, other)
    return this.runner.runSteps(counting, whole(), 0, place) === FAILED ? FAILED : first + counting.length
  }

  private note(result: unknown): unknown {
    this.detours++
    if (isUnsettled(result)) this.unsettled++
    return result
  }

  /** A check that ended with neither values nor problems is a fault of ours, and must not pass for a success. */
  protected demandVerdict(): void {
    if (this.problems === undefined && this.values === NO_VALUES)
      throw new Error('fastify-param could not finish checking the request')
  }

  private giveUp(error: unknown): never {
    this.abort()
    throw error
  }
}
