import { Failure, MISSING } from '../../../i18n/failure.js'
import { mayBeIgnored } from '../../../param/check/ignoring.js'
import { countingSteps } from '../../../param/check/run.js'
import { type Row, Table } from '../../../param/csv/table.js'
import { copyValue, type Declaration, type Member } from '../../../param/declare/declaration.js'
import { jsonText } from '../../../param/describe/json-text.js'
import { takeInDeclared } from '../../../param/intake/take-in.js'
import { Budget, Fields, type Node, type Place } from '../../../param/intake/tree.js'
import { Elements, read } from '../../../param/read/read.js'
import { nameOf, placeOf, problemsAt } from '../../../param/report/place.js'
import { unknownProblems } from '../../../param/report/unknown-keys.js'
import { KnownGood } from '../values/known-good.js'
import { dryRun } from './dry-run.js'
import { predictRules } from './predict-rules.js'
import { accepted, combined, type Prediction, refused, unknown } from './prediction.js'

const NOT_SENT = accepted(undefined, '')
const UNREADABLE = accepted(undefined, '?')

function idOf(declaration: Declaration, value: unknown): string {
  if (declaration.type.kind !== 'file') return jsonText(declaration, value)
  return JSON.stringify(
    ([value].flat() as (File | null)[]).map((file) => [file?.name, file?.type, file?.size]),
  )
}

function toTuple(values: object): unknown[] {
  return Object.assign(
    [],
    Object.fromEntries(Object.entries(values).filter(([, value]) => value !== undefined)),
  )
}

/** Predicts what a request's check will make of an input, at any depth, without calling the app's checkers. */
export class Predictor {
  readonly knownGood: KnownGood = new KnownGood()

  /** The prediction for one parameter of an object. `parent` is the object that it is in. */
  member(member: Member, fields: Fields, parent: Place | undefined, budget: Budget): Prediction {
    const place = placeOf(parent, member, 'form')
    try {
      return this.#node(fields.at(member), place, budget)
    } catch {
      // The app's own type may throw on text that it does not expect.
      const reason = `only what "${nameOf(place)}" has in withExample is known to pass the type ${member.declaration.type.name}`
      return unknown(UNREADABLE, -1, reason)
    }
  }

  /** The prediction for a whole object, whose value holds what was sent by name. */
  object(fields: Fields, place: Place | undefined, budget: Budget): Prediction {
    const { tag, set } = fields.keyIndex
    if (tag !== undefined) return refused(UNREADABLE, -1, this.member(tag, fields, place, budget).errors)
    const { members } = set
    const parts = members.map((member) => this.member(member, fields, place, budget))
    const { broken, reason, outputs } = predictRules(set, parts, place, this.knownGood)
    const given = members
      .map(({ name }, at) => [name, parts[at]?.value] as const)
      .filter(([, value]) => value !== undefined)
    const gather = (values: object): unknown =>
      place?.declaration.type.structure?.kind === 'tuple' ? toTuple(values) : values
    const whole = accepted(gather(Object.fromEntries(given)), `{${parts.map(({ id }) => id)}}`)
    const inner = combined(parts, whole, () => gather(outputs))
    const errors = [
      ...inner.errors,
      ...broken.values(),
      ...unknownProblems(fields, place, budget.limits.errors),
    ]
    if (errors.length > 0) return refused(whole, -1, errors)
    if (inner.kind === 'accepted' && reason !== undefined) return unknown(whole, 0, reason)
    return members.every(({ name }) => Object.hasOwn(outputs, name)) ? inner : { ...inner, output: undefined }
  }

  #value(value: unknown, node: Node, place: Place, budget: Budget): Prediction {
    const { declaration } = place
    const { presence, nullable } = declaration
    if (value === MISSING && presence === 'optional')
      return declaration.defaultFrom ? { ...NOT_SENT, output: undefined } : NOT_SENT
    if (value === MISSING && presence === 'default')
      return { ...this.knownGood.learn(() => this.#default(node, place, budget)), value: undefined, id: '' }
    if (value instanceof Failure)
      return refused(value === MISSING ? NOT_SENT : UNREADABLE, -1, problemsAt(place, value))
    if (value === null && nullable) return accepted(null, 'null')
    if (value instanceof Table) {
      const rows = [...value.rows(node, budget)].filter((row) => row !== undefined)
      const fault = rows.find((row) => row instanceof Failure)
      if (fault !== undefined) return refused(UNREADABLE, -1, problemsAt(place, fault))
      return this.#elements(
        new Elements(
          true,
          rows.map((row) => (row as Row).node),
        ),
        place,
        budget,
      )
    }
    if (value instanceof Elements) return this.#elements(value, place, budget)
    const inner =
      value instanceof Fields ? this.object(value, place, budget) : accepted(value, idOf(declaration, value))
    return this.#steps(inner, place, 0)
  }

  #default(node: Node, place: Place, { limits }: Budget): Prediction {
    const { type, default: value } = node.declaration
    const budget = Budget.endless(limits)
    if (type.structure === undefined || value === null) return this.#value(value, node, place, budget)
    const declared = takeInDeclared(node, value, budget)
    return this.#value(read(declared, budget), declared, place, budget)
  }

  #node(node: Node, place: Place, budget: Budget): Prediction {
    const value = read(node, budget)
    const found = this.#value(value, node, place, budget)
    const isInvalid = value !== MISSING && found.kind === 'refused'
    if (
      !isInvalid ||
      !place.declaration.ignoresInvalid ||
      !found.errors.every(({ failure }) => mayBeIgnored(failure))
    )
      return found
    const { errors, id, output } = this.#value(MISSING, node, place, budget)
    return { ...found, errors, id, output, ignored: found.errors }
  }

  #elements({ isList, nodes: items }: Elements, parent: Place, budget: Budget): Prediction {
    const parts = items.map((node) => {
      const { declaration, step, position } = node
      return this.#node(
        node,
        { parent, declaration, member: undefined, step, position, source: parent.source },
        budget,
      )
    })
    const gather = (values: unknown[]): unknown =>
      isList ? values : Object.fromEntries(items.map(({ step }, at) => [step, values[at]]))
    const id = `[${parts.map((part, at) => `${isList ? '' : JSON.stringify(items[at]?.step)}${part.id}`)}]`
    const whole = accepted(gather(parts.map(({ value }) => value)), id)
    const inner = combined(parts, whole, () => gather(parts.map(({ output }) => output?.value)))

    const first = isList ? parent.declaration.itemSteps.length : 0
    const end = first + countingSteps(parent.declaration, first)
    const count = dryRun(parent.declaration.steps.slice(first, end), whole.value)
    if (count.kind === 'refused')
      return refused(whole, first + count.at, [...problemsAt(parent, count.failure), ...inner.errors])
    return this.#steps(inner, parent, end)
  }

  /** Takes a prediction through the steps of its place, from the one at `from`. */
  #steps(before: Prediction, place: Place, from: number): Prediction {
    const { steps } = place.declaration
    if (before.kind === 'unknown') return { ...before, at: from }
    if (before.kind === 'refused' || from === steps.length) return before
    const result = before.output && dryRun(steps.slice(from), copyValue(before.output.value))
    if (result?.kind === 'accepted') return { ...before, output: result.output }
    const at = from + (result?.at ?? 0)
    if (result?.kind === 'refused') return refused(before, at, problemsAt(place, result.failure))
    if (this.knownGood.passes(steps, before.id)) return { ...before, output: undefined }
    return unknown(
      before,
      at,
      `only what "${nameOf(place)}" has in withExample is known to pass ${steps[at]?.code}`,
    )
  }
}
