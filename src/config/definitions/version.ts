import { Checker } from '../../checkers/core/checker.js'
import type { Declaration } from '../../param/declare/declaration.js'
import { quote } from '../config-error.js'
import { type Node, refuse } from '../document/node.js'
import { appCalls } from '../expression/build.js'
import { scalarOf } from './fields.js'
import { VERSION } from './format.js'

// A file that says "version: 1" must open in every release that reads version 1. So these lists are
// what the first of them knew, and never grow: whatever is added to the library needs a later version.

const wordsIn = (text: string): ReadonlySet<string> => new Set(text.trim().split(/\s+/))

const FIRST_FIELDS = {
  file: wordsIn('$schema version notes strict parameters rules examples'),
  parameter: wordsIn(`name key type typeOptions list source required default choices checks listChecks aliases
    onRepeat emptyAsMissing secret help label group examples seeAlso hidden deprecated`),
  list: wordsIn('separator max'),
}

const FIRST_TYPES = wordsIn(`string bool int uint int8 int16 int32 int64 uint8 uint16 uint32 uint64 float date
  datetime duration timezone bytes regexp pathname keyValue flags json file`)

const FIRST_OPTIONS =
  wordsIn(`bool.invert float.decimal date.order date.relative datetime.zone datetime.relative
  regexp.maxLength regexp.maxProgramSize flags.allowed json.schema file.as`)

const FIRST_CHECKERS =
  wordsIn(`allOf anyOf byteLengthAtLeast byteLengthAtMost byteLengthBetween charLengthAtLeast
  charLengthAtMost charLengthBetween fileName fileSize fileTypeIsOneOf lengthBetween listAll listAny listByPosition
  listCount listHasNoDuplicates listIsSorted listLength mapCount mapKeys mapSize mapValues normalize not
  textConsistsOf textContains textHasPrefix textHasSuffix textIsEmail textIsHostname textIsIp textIsOneOf textIsUrl
  textIsUuid textMatches timeIsFuture timeIsInLeapYear timeIsNthWeekdayOfMonth timeIsOnWeekday timeIsPast toLowerCase
  toUpperCase trim valueAtLeast valueAtMost valueBetween valueDivides valueEquals valueGreaterThan valueIsMultipleOf
  valueIsOneOf valueLessThan valueNotEquals`)

/** A sign, a unit below the millisecond, "and", or days before a clock. */
const LATER_DURATION = /^[+-]|[\d ](?:[uµμn]s|micro|nano|mons?\b)|\band\b|(?:\d[. ]|days?,? )\d+:\d\d:\d\d/i
const RELATIVE_AMOUNT = /^(?:now[ +\u2212-]+(.+)|(.+) ago|in (.+))$/i
const CALENDAR_AMOUNT = /^an? |[1-9][\d.]* *(?:mo|y)|^P[^T]*[1-9][\d.,]*M/i

/** Whether a type only learnt to read this text after version 1. */
function isLaterSpelling({ type }: Declaration, written: string): boolean {
  const text = written.trim()
  // The app's own type may have the name of a built-in one.
  if (type.description.content.kind === 'app') return false
  if (type.name === 'duration') return LATER_DURATION.test(text)
  if (type.kind !== 'date') return false
  const amount = RELATIVE_AMOUNT.exec(text)?.slice(1).find(Boolean) ?? ''
  const isCalendar = CALENDAR_AMOUNT.test(amount) || /^[0. ]*[1-9][\d. ]*M$/.test(amount)
  return isCalendar || LATER_DURATION.test(amount) || /^(?:last|next) /i.test(text)
}

/** What in a checker or its arguments came after version 1. `around` is the checker that it is an argument of. */
function laterIn(value: unknown, declaration: Declaration, around: readonly string[]): string | undefined {
  const firstIn = (values: readonly unknown[], names: readonly string[]): string | undefined =>
    values.map((one) => laterIn(one, declaration, names)).find(Boolean)
  if (Array.isArray(value)) return firstIn(value, around)
  if (typeof value === 'string') {
    if (!around.at(-1)?.startsWith('value')) return undefined
    const isSize = around.includes('fileSize')
    return isSize || isLaterSpelling(declaration, value) ? `the value ${quote(value)}` : undefined
  }
  if (!(value instanceof Checker)) return undefined
  const call = appCalls.get(value.recipe)
  if (call !== undefined) return firstIn(call.args ?? [], [...around, ''])
  const { name, args = [] } = value.recipe
  if (!FIRST_CHECKERS.has(name)) return `the checker ${name}`
  if (name === 'textIsEmail' && args.length > 0) return 'an option of textIsEmail'
  if (name === 'fileSize' && !(args[0] instanceof Checker)) return 'a size as the argument of fileSize'
  return firstIn(args, [...around, name])
}

/** The version that a file states, and the lowest that holds what has been read of it. */
export class Version {
  readonly stated: number
  needed = 1

  /** It is judged first, since a later version's fields would otherwise look like slips. */
  constructor(node: Node | undefined) {
    const text = node === undefined ? String(VERSION) : scalarOf(node, 'version').text
    this.stated = Number(text)
    if (this.stated === 1 || this.stated === VERSION) return
    const mend = this.stated > VERSION ? 'update fastify-param to read it' : `write "version: ${VERSION}"`
    refuse(node as Node, `this release reads versions 1 and ${VERSION}, not version ${quote(text)}; ${mend}`)
  }

  /** Notes something that version 1 cannot say. It throws if the file states that version. */
  demandSecond(node: Node, what: string): void {
    if (this.stated < 2)
      refuse(node, `${what} needs "version: 2", since releases that only read version 1 lack it`)
    this.needed = 2
  }

  checkFields(node: Node, part: keyof typeof FIRST_FIELDS): void {
    for (const [name, { key }] of node.kind === 'map' ? node.fields : [])
      if (!FIRST_FIELDS[part].has(name)) this.demandSecond(key, `the field ${quote(name)}`)
  }

  checkType(node: Node, name: string): void {
    if (!FIRST_TYPES.has(name)) this.demandSecond(node, `the type ${name}`)
  }

  checkOption(node: Node, type: string, name: string): void {
    if (!FIRST_OPTIONS.has(`${type}.${name}`)) this.demandSecond(node, `the option ${quote(name)} of ${type}`)
    else if (node.kind === 'map' && type !== 'json') this.demandSecond(node, `a map as ${quote(name)}`)
  }

  checkChecker(node: Node, checker: unknown, declaration: Declaration): void {
    const later = laterIn(checker, declaration, [])
    if (later !== undefined) this.demandSecond(node, later)
  }

  checkValue(node: Node, declaration: Declaration, text: string): void {
    const { separator } = declaration.list ?? {}
    const items = separator === undefined ? [text] : text.split(separator)
    if (items.some((item) => isLaterSpelling(declaration, item)))
      this.demandSecond(node, 'this way to write a value')
  }
}
