import { Failure, failure } from '../../i18n/failure.js'
import type { Locale } from '../../i18n/languages.js'
import { computed, type Message, say } from '../../i18n/message.js'
import { JsonSource } from '../../json/source.js'
import { printLongDate, readDate } from '../../locale-formats/date.js'
import { readDateTime } from '../../locale-formats/date-time.js'
import { fold } from '../../locale-formats/fold.js'
import { printNumber, readNumber } from '../../locale-formats/number.js'
import { agreed, type Reading } from '../../locale-formats/reading.js'
import { readTime } from '../../locale-formats/time.js'
import type { DeclaredType } from '../declare/declaration.js'
import type { Budget } from '../intake/tree.js'

/** What a person writes for a type, and the estimated microseconds of reading that. */
interface LocaleFormat {
  read(text: string, tag: string): Reading
  readonly cost: number
}

const FORMATS: Readonly<Record<string, LocaleFormat>> = {
  number: { read: readNumber, cost: 3 },
  date: { read: readDate, cost: 20 },
  time: { read: readTime, cost: 20 },
  datetime: { read: (text, tag) => readDateTime(text, tag) ?? readDate(text, tag), cost: 200 },
}

/** Text that means the same everywhere: plain digits, and what HTML's date and time inputs send. */
const UNIVERSAL = /^(?:\d*|\d{4}-\d\d-\d\d(?:T[\d:.+Z-]+)?|\d\d:\d\d(?::\d\d)?)$/

/** Which way of writing a locale has for a type, if it has one. */
export function localeFormatOf({ name, isApps }: DeclaredType): string | undefined {
  const kind = /^(?:u?int\d*|float|decimal)$/.test(name) ? 'number' : name
  return !isApps && Object.hasOwn(FORMATS, kind) ? kind : undefined
}

/** The catalogue's words for yes and no are lists, so that a spreadsheet's own are among them. */
function readYesOrNo(text: string, { translator }: Locale): string | undefined {
  const word = fold(text).trim()
  const has = (key: string): boolean =>
    fold(translator.say(say(key)))
      .split(', ')
      .includes(word)
  return has('localized.yes') ? 'true' : has('localized.no') ? 'false' : undefined
}

/** A reading in a way that cannot be taken for the other one. */
function shown(reading: string, { tag }: Locale): Message {
  const [date = '', time] = reading.split('T')
  const isDate = /^\d{4}-/.test(date)
  return computed(() =>
    isDate ? [printLongDate(date, tag), time].join(' ').trim() : printNumber(reading, tag, false),
  )
}

/** Reads text as the caller's locale writes it. It gives nothing if that has no say, and the type reads as always. */
export function readLocalized(type: DeclaredType, text: string, locale: Locale, budget: Budget): unknown {
  if (type.kind === 'bool') {
    const word = text.length <= 50 ? readYesOrNo(text, locale) : undefined
    return word && type.read(word, budget.limits)
  }
  const kind = localeFormatOf(type)
  const format = kind === undefined || UNIVERSAL.test(text) ? undefined : FORMATS[kind]
  if (format === undefined) return undefined
  const tooCostly = budget.spend(format.cost)
  if (tooCostly !== undefined) return tooCostly
  const own = format.read(text, locale.tag)
  if (own === undefined) return undefined
  const reading =
    agreed([own, locale.unserved === undefined ? undefined : format.read(text, locale.unserved)]) ?? own
  const ambiguous = (first: string, second: string): Failure =>
    failure('ambiguous.locale', { first: shown(first, locale), second: shown(second, locale) })
  if (typeof reading !== 'string') return ambiguous(...reading.ambiguous)
  // As JSON, a number is free of the decimal mark that the type may have been given.
  const value =
    kind === 'number'
      ? type.readJson?.(new JsonSource(reading), budget.limits)
      : type.read(reading, budget.limits)
  const usual = type.read(text, budget.limits)
  if (usual instanceof Failure) return value
  // The type's own `decimal`, `order` or `format` may read the text otherwise.
  const isSame = value instanceof Failure || type.format(usual) === type.format(value)
  return isSame ? value : ambiguous(reading, type.format(usual).replace(',', '.'))
}
