import { Checker } from '../../checkers/core/checker.js'
import type { Declaration } from '../../param/declare/declaration.js'
import type { AnyRule } from '../../param/declare/rules.js'
import type { DateOptions } from '../../types/time/date.js'
import { isWordyRelative } from '../../types/time/relative.js'
import { quote } from '../config-error.js'
import { type Node, refuse } from '../document/node.js'
import { appCalls } from '../expression/build.js'
import { scalarOf } from './fields.js'
import { VERSION } from './format.js'

// A file that states a version must open in every release that reads that version. So these lists are
// what the first of them knew, and never grow: whatever they lack needs the latest version.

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

const FIRST_RULES = wordsIn('atLeastOneOf atMostOneOf exactlyOneOf inOrder requires')

const SECOND_FIELDS = {
  file: wordsIn('partial source emptyAsMissing variant crossChecks'),
  parameter:
    wordsIn(`defaultSource nullable omitIfMissing refuseNull values plain notes strict partial parameters
    variant rules crossChecks setExamples`),
  list: wordsIn('nullableItems'),
}

const SECOND_TYPES = wordsIn('size decimal time month week url localPath object record either')

const SECOND_OPTIONS = wordsIn(`datetime.epoch flags.overDefault file.store decimal.scale decimal.decimal
  url.protocols localPath.exists`)

const SECOND_CHECKERS = wordsIn('textLength textHasFormat listEquals valueIsInEnum normalizeNewlines')

function versionOf(name: string, first: ReadonlySet<string>, second: ReadonlySet<string>): number {
  return first.has(name) ? 1 : second.has(name) ? 2 : VERSION
}

/** The version that something needs, and what to call it in an error. */
type Need = readonly [version: number, what: string]

const DIRECTION_MARK = /[\u061c\u200e\u200f]/

/** A sign, a unit below the millisecond, "and", or days before a clock. */
const LATER_DURATION = /^[+-]|[\d ](?:[uµμn]s|micro|nano|mons?\b)|\band\b|(?:\d[. ]|days?,? )\d+:\d\d:\d\d/i
const RELATIVE_AMOUNT = /^(?:now[ +\u2212-]+(.+)|(.+) ago|in (.+))$/i
const CALENDAR_AMOUNT = /^an? |[1-9][\d.]* *(?:mo|y)|^P[^T]*[1-9][\d.,]*M/i

/** The first version in which a type read this text. */
function spellingVersion({ type }: Declaration, written: string): number {
  const text = written.trim()
  // The app's own type may have the name of a built-in one.
  if (type.description.content.kind === 'app') return 1
  if (DIRECTION_MARK.test(text) && (type.kind === 'number' || type.kind === 'date' || type.ordering)) return 3
  if (type.name === 'duration') return LATER_DURATION.test(text) ? 2 : 1
  if (type.kind !== 'date') return 1
  if ((type.options as DateOptions | undefined)?.relative && isWordyRelative(text)) return 3
  const amount = RELATIVE_AMOUNT.exec(text)?.slice(1).find(Boolean) ?? ''
  const isCalendar = CALENDAR_AMOUNT.test(amount) || /^[0. ]*[1-9][\d. ]*M$/.test(amount)
  return isCalendar || LATER_DURATION.test(amount) || /^(?:last|next) /i.test(text) ? 2 : 1
}

/** What a checker and its arguments need. `around` are the checkers that it is an argument of. */
function needsOf(value: unknown, declaration: Declaration, around: readonly string[]): Need[] {
  const within = (values: readonly unknown[], names: readonly string[]): Need[] =>
    values.flatMap((one) => needsOf(one, declaration, names))
  if (Array.isArray(value)) return within(value, around)
  if (typeof value === 'string') {
    if (!around.at(-1)?.startsWith('value')) return []
    return [
      [around.includes('fileSize') ? 2 : spellingVersion(declaration, value), `the value ${quote(value)}`],
    ]
  }
  if (!(value instanceof Checker)) return []
  const call = appCalls.get(value.recipe)
  if (call !== undefined) return within(call.args ?? [], [...around, ''])
  const { name, args = [] } = value.recipe
  const own: Need[] = [[versionOf(name, FIRST_CHECKERS, SECOND_CHECKERS), `the checker ${name}`]]
  if (name === 'textIsEmail' && args.length > 0) own.push([2, 'an option of textIsEmail'])
  if (name === 'listHasNoDuplicates' && args.length > 0) own.push([3, 'a name in listHasNoDuplicates'])
  if (name === 'fileSize' && !(args[0] instanceof Checker))
    own.push([2, 'a size as the argument of fileSize'])
  return [...own, ...within(args, [...around, name])]
}

/** The version that a file states, and the lowest that holds what has been read of it. */
export class Version {
  readonly stated: number
  needed = 1

  /** It is judged first, since a later version's fields would otherwise look like slips. */
  constructor(node: Node | undefined) {
    const text = node === undefined ? String(VERSION) : scalarOf(node, 'version').text
    this.stated = Number(text)
    if (Number.isInteger(this.stated) && this.stated >= 1 && this.stated <= VERSION) return
    const mend = this.stated > VERSION ? 'update fastify-param to read it' : `write "version: ${VERSION}"`
    refuse(node as Node, `this release reads versions 1 to ${VERSION}, not version ${quote(text)}; ${mend}`)
  }

  /** Notes something that came with `version`. It throws if the file states an earlier one. */
  demand(version: number, node: Node, what: string): void {
    if (this.stated < version)
      refuse(
        node,
        `${what} needs "version: ${version}", since releases that only read version ${this.stated} lack it`,
      )
    this.needed = Math.max(this.needed, version)
  }

  checkFields(node: Node, part: keyof typeof FIRST_FIELDS): void {
    for (const [name, { key }] of node.kind === 'map' ? node.fields : [])
      this.demand(versionOf(name, FIRST_FIELDS[part], SECOND_FIELDS[part]), key, `the field ${quote(name)}`)
  }

  checkType(node: Node, name: string): void {
    this.demand(versionOf(name, FIRST_TYPES, SECOND_TYPES), node, `the type ${name}`)
  }

  checkOption(node: Node, type: string, name: string): void {
    const version = versionOf(`${type}.${name}`, FIRST_OPTIONS, SECOND_OPTIONS)
    this.demand(version, node, `the option ${quote(name)} of ${type}`)
    if (node.kind === 'map' && type !== 'json') this.demand(2, node, `a map as ${quote(name)}`)
  }

  checkChecker(node: Node, checker: unknown, declaration: Declaration): void {
    for (const [version, what] of needsOf(checker, declaration, [])) this.demand(version, node, what)
  }

  checkRule(node: Node, { recipe }: AnyRule): void {
    if (!appCalls.has(recipe))
      this.demand(FIRST_RULES.has(recipe.name) ? 1 : VERSION, node, `the rule ${recipe.name}`)
  }

  checkValue(node: Node, declaration: Declaration, text: string): void {
    const { separator } = declaration.list ?? {}
    for (const item of separator === undefined ? [text] : text.split(separator))
      this.demand(spellingVersion(declaration, item), node, 'this way to write a value')
  }
}
