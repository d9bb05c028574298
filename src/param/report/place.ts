import { CONCEALED } from '../../checkers/core/wording.js'
import { Failure } from '../../i18n/failure.js'
import { echo, type Message, say } from '../../i18n/message.js'
import { InnerFaults } from '../../json/inner-faults.js'
import type { Member, Source } from '../declare/declaration.js'
import { inContext } from '../describe/wording.js'
import { nestedKey } from '../intake/key-path.js'
import { type Place, stepOf } from '../intake/tree.js'
import { isSecretName, unreadableSecret } from './conceal.js'
import { innerPlace } from './inner-place.js'
import { forPeople } from './labelled.js'
import type { Problem } from './report.js'

/** The place of a parameter in an object, or at the top level. */
export function placeOf(parent: Place | undefined, member: Member, source: Source): Place {
  const { declaration } = member
  return { parent, declaration, member, step: stepOf(parent, member), position: -1, source }
}

function shownStep(place: Place): string | number {
  const { step, member } = place
  if (isSecretName(place)) return CONCEALED
  return typeof step === 'string' && member === undefined ? echo(step) : step
}

/** The steps from the top level to a place. */
export function pathOf(place: Place): (string | number)[] {
  return place.parent === undefined ? [place.step] : [...pathOf(place.parent), shownStep(place)]
}

/** A place's name in bracket form, such as `items[1][qty]`. Only a form's own inputs may have it `asSent`. */
export function nameOf(place: Place, asSent = false): string {
  const { parent, member } = place
  const step = String(asSent ? place.step : shownStep(place))
  if (parent === undefined) return step
  return member === undefined ? `${nameOf(parent, asSent)}[${step}]` : nestedKey(nameOf(parent, asSent), step)
}

function hasLabel(place: Place | undefined): boolean {
  return (
    place !== undefined &&
    ((place.member?.declaration.label ?? place.line) !== undefined || hasLabel(place.parent))
  )
}

/** The way to a place in words, from the outside in: "Items, row 2". */
function trailOf(place: Place): Message | string {
  const { parent, member, position } = place
  if (parent === undefined) return member?.title ?? ''
  if (place.line !== undefined) return say('csv.line', { list: trailOf(parent), line: String(place.line) })
  if (position !== -1) return say('nested.row', { list: trailOf(parent), position: position + 1 })
  return say('nested.trail', { parent: trailOf(parent), field: member?.title ?? shownStep(place) })
}

/** What messages call a place. With no label on the way it is the bracket form, which is what a programmer sent. */
export function titleOf(place: Place): Message | string {
  const { parent, member } = place
  if (parent === undefined) return member?.title ?? ''
  if (!hasLabel(place)) return nameOf(place)
  if (place.position !== -1) return trailOf(place)
  if (typeof place.step === 'number' && member?.declaration.label === undefined)
    return say('nested.item', { list: titleOf(parent), position: place.step + 1 })
  const field = member?.title ?? shownStep(place)
  return say('nested.field', { field, parent: trailOf(parent) })
}

/** The position in its set of the top-level parameter that a place is in. Errors are listed in that order. */
export function orderOf(place: Place): number {
  return place.parent === undefined ? (place.member?.index ?? 0) : orderOf(place.parent)
}

/** Whether a place is in a row of a CSV file. */
export function isInFile(place: Place | undefined): boolean {
  return place !== undefined && (place.line !== undefined || isInFile(place.parent))
}

/** A failure at a place. */
function problemAt(place: Place, failure: Failure): Problem {
  const { parent, source, declaration } = place
  const path = parent && pathOf(place)
  const worded = inContext(declaration, failure)
  return {
    order: orderOf(place),
    param: nameOf(place),
    place,
    isInFile: isInFile(place),
    path,
    title: titleOf(place),
    source,
    failure: hasLabel(place) ? forPeople(declaration, worded) : worded,
  }
}

/** The place one step inside a value that a schema judged as a whole. It follows the declaration as far as that goes. */
function stepInto(parent: Place, step: string | number): Place {
  const { declaration, source } = parent
  const { structure } = declaration.type
  const member =
    structure && 'set' in structure ? structure.set.members.find(({ name }) => name === step) : undefined
  const position = typeof step === 'number' ? step : -1
  return {
    parent,
    declaration: member?.declaration ?? declaration,
    member: undefined,
    step,
    position,
    source,
  }
}

/** The problems of a failure at a place: one for each of its errors, where its steps lead. */
export function problemsAt(place: Place, failure: Failure): Problem[] {
  const all = failure.each()
  if (all.length > 1) return all.flatMap((one) => problemsAt(place, one))
  if (failure.steps.length === 0) return problemsOfOne(place, failure)
  const last = failure.steps.at(-1) as string | number
  const outer = failure.steps.slice(0, -1).reduce(innerPlace, place)
  const { list, type } = outer.declaration
  const here = failure.inside([])
  // An item of a plain list is no place of its own: its errors are the list's, with an index.
  return typeof last === 'number' && list !== undefined && type.structure === undefined
    ? problemsOfOne(outer, here.ofItem(last))
    : problemsOfOne(innerPlace(outer, last), here)
}

/** One problem, or one for each fault that a schema found inside the value. */
function problemsOfOne(place: Place, given: Failure): Problem[] {
  const failure = place.declaration.secret ? unreadableSecret(place.declaration, given) : given
  const { message, index, status } = failure
  if (!(message instanceof InnerFaults) || message.faults.length === 0) return [problemAt(place, failure)]
  const { source } = place
  return message.faults.map(({ path, message: own, code = failure.code }) => {
    if (path.length === 0) return problemAt(place, failure.with(own, code))
    const inner = [...(index === undefined ? [] : [index]), ...path].reduce(stepInto, place)
    const keepsParam = message.keepsParam && place.parent === undefined
    return {
      order: orderOf(place),
      param: nameOf(keepsParam ? place : inner),
      path: pathOf(inner),
      title: titleOf(inner),
      source,
      failure: new Failure(code, own, status, keepsParam ? index : undefined),
    }
  })
}
