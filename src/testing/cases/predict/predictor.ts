import { Failure, MISSING } from '../../../i18n/failure.js'
import { JsonSource } from '../../../json/source.js'
import {
  copyValue,
  type Declaration,
  type Member,
  type SetModel,
} from '../../../param/declare/declaration.js'
import { jsonText } from '../../../param/describe/json-text.js'
import { Input } from '../../../param/run/input.js'
import { nameOf, type Place, placeOf, problemsAt } from '../../../param/run/place.js'
import { Children, chosenBranch, read, readSent } from '../../../param/run/read.js'
import { unknownProblems } from '../../../param/run/unknown-keys.js'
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

/** The position after the leading checkers that only count rows or entries. These run whatever is inside. */
function endOfCounting({ steps, list, itemSteps, checkers, listCheckers }: Declaration): number {
  const all = [...checkers, ...listCheckers]
  let at = list === undefined ? 0 : itemSteps.length
  while (/^(?:listLength|mapSize)$/.test(all[at]?.recipe.name ?? '') && !steps[at]?.behaviour.volatile) at++
  return at
}

/** Predicts what a request's check will make of an input, at any depth, without calling the app's checkers. */
export class Predictor {
  readonly knownGood: KnownGood = new KnownGood()

  /** The prediction for one parameter of an input. `parent` is the object that it is in. */
  member(member: Member, input: Input, parent: Place | undefined): Prediction {
    const place = placeOf(parent, member, 'form')
    try {
      return this.#value(read(member, input).value, input, place)
    } catch {
      // The app's own type may throw on text that it does not expect.
      const reason = `only what "${nameOf(place)}" has in withExample is known to pass the type ${member.declaration.type.name}`
      return unknown(UNREADABLE, -1, reason)
    }
  }

  /** The prediction for a whole object, whose value holds what was sent by name. */
  object(sent: Input, place: Place | undefined): Prediction {
    const input = chosenBranch(sent)
    const { tag, set } = input.keyIndex
    if (tag !== undefined) return refused(UNREADABLE, -1, this.member(tag, input, place).errors)
    const { members } = set as SetModel
    const parts = members.map((member) => this.member(member, input, place))
    const { broken, reason, outputs } = predictRules(set as SetModel, parts, place, this.knownGood)
    const given = members
      .map(({ name }, at) => [name, parts[at]?.value] as const)
      .filter(([, value]) => value !== undefined)
    const whole = accepted(Object.fromEntries(given), `{${parts.map(({ id }) => id)}}`)
    const inner = combined(parts, whole, () => outputs)
    const errors = [...inner.errors, ...broken.values(), ...unknownProblems(input, place)]
    if (errors.length > 0) return refused(whole, -1, errors)
    if (inner.kind === 'accepted' && reason !== undefined) return unknown(whole, 0, reason)
    return members.every(({ name }) => Object.hasOwn(outputs, name)) ? inner : { ...inner, output: undefined }
  }

  #value(value: unknown, input: Input, place: Place): Prediction {
    const { declaration } = place
    const { presence, nullable } = declaration
    if (value === MISSING && presence === 'optional') return NOT_SENT
    if (value === MISSING && presence === 'default')
      return { ...this.knownGood.learn(() => this.#default(input, place)), value: undefined, id: '' }
    if (value instanceof Failure)
      return refused(value === MISSING ? NOT_SENT : UNREADABLE, -1, problemsAt(place, value))
    if (value === null && nullable) return accepted(null, 'null')
    if (value instanceof Children) return this.#children(value, input, place)
    const inner =
      value instanceof Input ? this.object(value, place) : accepted(value, idOf(declaration, value))
    return this.#steps(inner, place, 0)
  }

  #default(input: Input, place: Place): Prediction {
    const { declaration } = place
    const { key, type, default: value } = declaration
    if (type.structure === undefined || value === null) return this.#value(value, input, place)
    const json = new JsonSource(jsonText(declaration, value))
    const result = readSent(declaration, [{ value: json, source: 'form', key, rest: '' }], input.apart())
    return this.#value(result.value, input, place)
  }

  #children({ declaration, isList, items }: Children, input: Input, parent: Place): Prediction {
    const parts = items.map(({ step, position, value }) => {
      const place = {
        ...parent,
        parent,
        declaration,
        member: undefined,
        step,
        position: isList ? position : -1,
      }
      return this.#value(value, input, place)
    })
    const gather = (values: unknown[]): unknown =>
      isList ? values : Object.fromEntries(items.map(({ step }, at) => [step, values[at]]))
    const id = `[${parts.map((part, at) => `${isList ? '' : JSON.stringify(items[at]?.step)}${part.id}`)}]`
    const whole = accepted(gather(parts.map(({ value }) => value)), id)
    const inner = combined(parts, whole, () => gather(parts.map(({ output }) => output?.value)))

    const first = isList ? parent.declaration.itemSteps.length : 0
    const end = endOfCounting(parent.declaration)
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
