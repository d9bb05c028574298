import type { Choice } from '../../checkers/core/contract.js'
import type { Failure } from '../../i18n/failure.js'
import { appText, clause, Message, prefer, say, series, type Vars } from '../../i18n/message.js'
import type { DatetimeOptions } from '../../types/time/date.js'
import { toWallTime } from '../../types/time/wall-time.js'
import type { Declaration } from '../declare/declaration.js'
import { fileKind } from './file-kinds.js'

// A label says that a person reads the error, so a programmer's words are exchanged here for plain ones.

/** What a person does to give a field its value. */
export type Gesture = 'enter' | 'choose' | 'tick' | 'upload' | 'addRow'

/** The variables in which checkers show values of the parameter's own type. */
const VALUES = ['bound', 'min', 'max', 'values', 'suggestion']

/** An end of a range from here on is that of a machine's integer, and no limit that a person would meet. */
const MACHINE_END = 2 ** 31 - 1

/** The messages that have a plain twin with no variables. */
const TWINS: Readonly<Record<string, Message>> = {
  'types.object': say('labelled.group'),
  'types.record': say('labelled.group'),
  'types.rows': say('types.list'),
  'type.null': say('not.valueIsEmpty'),
  'type.upload': say('type', { type: say('types.file') }),
  'ambiguous.gap': say('labelled.clockChange'),
  'ambiguous.overlap': say('labelled.clockChange'),
  'types.datetimeInZone': say('labelled.datetime', { example: '2024-03-01 08:00' }),
  textIsEmail: say('labelled.email', { example: 'name@example.com' }),
}

const NO_ROWS = clause('labelled.noRows')

/** A message's key and variables, which are empty for any but a catalogue's. */
export function partsOf(message: unknown): { key: string; vars: Vars } {
  return message instanceof Message && message.content.kind === 'key'
    ? message.content
    : { key: '', vars: {} }
}

function choicesOf({ itemSteps, steps }: Declaration): readonly Choice[] {
  return [...itemSteps, ...steps].flatMap((step) => step.behaviour.choices ?? [])
}

/** How a form asks for a parameter. */
export function gestureOf(declaration: Declaration): Gesture {
  const { type, list } = declaration
  if (type.upload) return 'upload'
  if (type.structure !== undefined) return list === undefined ? 'enter' : 'addRow'
  const choices = choicesOf(declaration)
  if (type.name !== 'bool') return choices.length > 0 ? 'choose' : 'enter'
  return choices.length > 0 && choices.every(({ value }) => value === 'true') ? 'tick' : 'choose'
}

/** A value as its form shows it: a choice by its description, and a time by the clock of the field's zone. */
export function plainValue(declaration: Declaration, text: string): Message | string {
  const { type } = declaration
  const description = choicesOf(declaration).find(({ value }) => value === text)?.description
  if (description !== undefined) return say('quoted', { text: appText(description) })
  if (type.name === 'bool' && /^(?:true|false)$/.test(text))
    return say('quoted', { text: say(text === 'true' ? 'localized.yes' : 'localized.no') })
  if (type.name === 'time') return text.replace(/^(\d\d:\d\d):00$/, '$1')
  const hasZone =
    type.name === 'datetime' && (type.options as DatetimeOptions | undefined)?.zone !== undefined
  const wall = hasZone && /^[\d-]{10}T/.test(text) ? toWallTime(text, type) : text
  return wall === text ? text : wall.replace('T', ' ')
}

/** A value, or each of a series, changed. It is the same object if nothing changes. */
function mapped(value: unknown, change: (text: string) => Message | string): unknown {
  if (typeof value === 'string') return change(value)
  if (!(value instanceof Message) || value.content.kind !== 'series') return value
  const { joint, items } = value.content
  const changed = items.map((item) => (typeof item === 'string' ? change(item) : item))
  return changed.every((item, at) => item === items[at]) ? value : series(joint, [...new Set(changed)])
}

/** The end of its type's range that a number went past, if it did. */
function endPassed(message: Message | undefined): unknown {
  return message && (partsOf(partsOf(message).vars.type).vars.beyond ?? endPassed(message.older))
}

/** A range without the ends that only the size of a machine's integer sets. */
function plainRange({ type }: Declaration, vars: Vars, beyond: unknown): Message | undefined {
  const hides = (end: 'min' | 'max'): boolean =>
    vars[end] === String(type[end]) && Math.abs(Number(vars[end])) >= MACHINE_END
  if ((beyond === 'min' || beyond === 'max') && hides(beyond)) return say('labelled.fewerDigits', vars)
  if (!hides('min') && !hides('max')) return undefined
  const key = !hides('min') ? 'types.integerFrom' : hides('max') ? 'types.int' : 'types.integerUpTo'
  return say('type', { type: say(key, vars) })
}

/** A bound on a list's length as a rule of the list itself. */
function plainLength(declaration: Declaration, rule: unknown, isEmpty: boolean): Message | undefined {
  const { key, vars } = partsOf(rule)
  if (key === 'valueAtMost') return say('limit.listItems', { count: Number(vars.bound) })
  const least = {
    valueAtLeast: Number(vars.bound),
    valueGreaterThan: Number(vars.bound) + 1,
    valueBetween: isEmpty ? Number(vars.min) : undefined,
  }[key]
  if (least === undefined) return undefined
  return least === 1 && gestureOf(declaration) === 'addRow'
    ? NO_ROWS
    : say('schema.minItems', { count: least })
}

/** Other words for the message as a whole, if it has any. */
function twinOf(declaration: Declaration, message: Message): Message | undefined {
  const { key, vars } = partsOf(message)
  if (key === 'required') {
    const twins = { tick: say('valueIsTrue'), choose: say('labelled.choose'), addRow: NO_ROWS }
    return (twins as Partial<Record<Gesture, Message>>)[gestureOf(declaration)]
  }
  if (key === 'sentence.part' && partsOf(vars.param).key === 'part.length')
    return plainLength(declaration, vars.rule, partsOf(vars.param).vars.isEmpty === true)
  if (key !== 'type') return TWINS[key]
  const type = partsOf(vars.type)
  if (type.key === 'types.bool') return say('labelled.yesOrNo')
  return type.key === 'types.integer' ? plainRange(declaration, type.vars, endPassed(message)) : undefined
}

function plainWords(declaration: Declaration, message: Message): Message {
  const twin = twinOf(declaration, message)
  // An app that has reworded "must be provided" keeps its words for every labelled field.
  const { key, vars } = partsOf(message)
  if (twin !== undefined)
    return prefer(twin, key === 'required' ? prefer(say('required.labelled'), message) : message)
  if (key === '' || key === 'type.exactJson') return message
  const plain = (name: string, value: unknown): unknown => {
    if (key.includes('fileTypeIsOneOf')) return name === 'extensions' ? value : mapped(value, fileKind)
    if (/^(?:(?:not\.)?value|suggestion)/.test(key) && VALUES.includes(name))
      return mapped(value, (text) => plainValue(declaration, text))
    return value instanceof Message ? plainWords(declaration, value) : value
  }
  const changed = Object.entries(vars).map(([name, value]) => [name, plain(name, value)] as const)
  if (changed.every(([name, value]) => value === vars[name])) return message
  return prefer(say(key, Object.fromEntries(changed), message.form), message)
}

const known = new WeakMap<Declaration, WeakMap<Failure, Failure>>()

/** A labelled field's failure in plain words. A fixed failure gives one fixed object, since refusals are cached by it. */
export function forPeople(declaration: Declaration, failure: Failure): Failure {
  const failures = known.get(declaration) ?? new WeakMap<Failure, Failure>()
  let plain = failures.get(failure)
  if (plain === undefined) {
    const message = plainWords(declaration, failure.message)
    plain = message === failure.message ? failure : failure.with(message)
    known.set(declaration, failures.set(failure, plain))
  }
  return plain
}
