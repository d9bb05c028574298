import type { Locale } from '../../i18n/languages.js'
import { Message } from '../../i18n/message.js'
import { printDate } from '../../locale-formats/date.js'
import { printDateTime } from '../../locale-formats/date-time.js'
import { printNumber } from '../../locale-formats/number.js'
import { printTime } from '../../locale-formats/time.js'
import { plainOf } from '../declare/bind-checkers.js'
import { localeFormatOf } from '../read/localized.js'
import type { Problem } from './report.js'

/** Canonical text of a number, a day or a time as a locale writes it. Any other text stays as it is. */
export function printLocalized(text: string, tag: string): string {
  if (/^-?\d+(?:\.\d+)?$/.test(text)) return printNumber(text, tag)
  if (/^\d{4}-\d\d-\d\d$/.test(text)) return printDate(text, tag)
  if (/^[\d-]{10}[T ]\d\d:\d\d(?::\d\d)?$/.test(text))
    return printDateTime(text.replace(' ', 'T').padEnd(19, ':00'), tag)
  return /^\d\d:\d\d(?::\d\d(?:\.\d+)?)?$/.test(text) ? printTime(text.padEnd(8, ':00'), tag) : text
}

function localizeMessage(message: Message, tag: string): Message {
  const { content, form, older } = message
  const convert = <T>(value: T): T | string | Message =>
    value instanceof Message
      ? localizeMessage(value, tag)
      : typeof value === 'string'
        ? printLocalized(value, tag)
        : value
  if (content.kind === 'series') return new Message({ ...content, items: content.items.map(convert) }, form)
  if (content.kind !== 'key') return message
  const vars = Object.entries(content.vars).map(([name, value]) => [
    name,
    name === 'year' ? value : convert(value),
  ])
  return new Message(
    { ...content, vars: Object.fromEntries(vars) },
    form,
    older && localizeMessage(older, tag),
  )
}

/** A problem of a number, date or time, with the bounds and examples in our own words as the caller writes them. */
export function localizeProblem(problem: Problem, locale: Locale | undefined): Problem {
  const { place, failure } = problem
  const { message } = failure
  if (locale === undefined || place === undefined || message.content.kind !== 'key') return problem
  // A condition shows the values of another field, and says whether a locale has a format for that one.
  const { hasLocaleFormat = localeFormatOf(plainOf(place.declaration).type) !== undefined } =
    message.content.vars
  return hasLocaleFormat
    ? { ...problem, failure: failure.with(localizeMessage(message, locale.tag)) }
    : problem
}
