import { Failure, failure } from '../../i18n/failure.js'
import { type Message, say } from '../../i18n/message.js'
import { DAY, floorToDay, startOfDay } from '../../time/calendar.js'
import { findZone, isZoneAbbreviation } from '../../time/zone.js'
import { mismatch, optionsFault, ParamType, SWITCH, trimmed } from '../contract.js'
import { splitLiteral } from '../text/literal.js'
import { type DateOrder, NO_OFFSET, plainSpelling, readMoment } from './moment.js'
import { readRelative } from './relative.js'

/** Options of `param.types.date`. */
export interface DateOptions {
  /** How to read 01/02/2024. Without it, that spelling is `ambiguous`. */
  order?: DateOrder
  /** Also takes today, now-7d, "3 days ago", "last monday" and the like, counted in UTC. */
  relative?: boolean
}

/** Options of `param.types.datetime`. */
export interface DatetimeOptions {
  /** The IANA zone of times sent without an offset. Without it, those are `ambiguous`. */
  zone?: string
  /** Also takes now, today, now-7d, "3 days ago", "last monday" and the like. */
  relative?: boolean
  /** Also takes Unix time, in seconds or in milliseconds. */
  epoch?: 's' | 'ms'
}

const FIRST = startOfDay(0, 1, 1)
const LAST = startOfDay(10_000, 1, 1) - 1
const OUT_OF_YEARS = failure('range.year')
const DATE_OR_EPOCH = failure('ambiguous.epoch')
const HAS_TIME = failure('ambiguous.dateWithTime')

function isInYears(value: unknown): value is Date {
  return value instanceof Date && value.getTime() >= FIRST && value.getTime() <= LAST
}

function toDate(time: number | Failure): Date | Failure {
  if (time instanceof Failure) return time
  return time >= FIRST && time <= LAST ? new Date(time) : OUT_OF_YEARS
}

function formatInstant(value: Date): string {
  return value.toISOString().replace('.000Z', 'Z')
}

/** The milliseconds in a number literal of Unix time. Finer digits are cut towards the past, as in a clock time. */
function fromEpoch(literal: string, unit: 's' | 'ms'): number | Failure {
  const digits = splitLiteral(literal, 100)
  if (digits === undefined) return OUT_OF_YEARS
  const places = unit === 's' ? 3 : 0
  const time = Number(digits.whole + digits.fraction.slice(0, places).padEnd(places, '0'))
  return digits.negative ? -time - Number(digits.fraction.length > places) : time
}

function describe(type: Message, relative: boolean | undefined): Message {
  return relative ? say('types.relative', { type }) : type
}

/** A calendar date, as a Date at 00:00 UTC. */
export function date(options: DateOptions = {}): ParamType<Date> {
  const { order, relative } = options
  const example = order === undefined ? '2024-03-31' : order === 'dmy' ? '31/03/2024' : '03/31/2024'
  const description = describe(say('types.date', { example }), relative)
  const notDate = mismatch(description)
  const readDay = (text: string): number | Failure => {
    const instant = relative ? readRelative(text, undefined) : undefined
    if (instant !== undefined) return instant instanceof Failure ? instant : floorToDay(instant)
    const moment = readMoment(text, order) ?? notDate
    if (moment instanceof Failure) return moment
    // Midnight UTC is how JSON.stringify writes a date. Any other time would be dropped.
    return moment.time || moment.offset ? HAS_TIME : moment.day
  }
  return new ParamType<Date>({
    name: 'date',
    kind: 'date',
    description,
    schema: { type: 'string', ...(!order && !relative && { format: 'date' }) },
    samples: { valid: ['2024-03-01'], invalid: ['2023-02-29', 'x'] },
    options,
    fault: optionsFault(options, {
      order: [(value) => value === 'dmy' || value === 'mdy', '"dmy" or "mdy"'],
      relative: SWITCH,
    }),
    unit: DAY,
    ...(!relative && { input: { type: 'date' } }),
    read: trimmed((text) => toDate(readDay(text))),
    format: (value) => formatInstant(value).replace('T00:00:00Z', ''),
    is: (value) => isInYears(value) && value.getTime() % DAY === 0,
  })
}

/** An instant, as a Date. */
export function datetime(options: DatetimeOptions = {}): ParamType<Date> {
  const { relative, epoch } = options
  const zone = typeof options.zone === 'string' ? findZone(options.zone) : undefined
  const inZone = { zone: zone?.name }
  const type = describe(zone ? say('types.datetimeInZone', inZone) : say('types.datetime'), relative)
  const description = epoch
    ? say(epoch === 's' ? 'types.epochSeconds' : 'types.epochMilliseconds', { type })
    : type
  const notDatetime = mismatch(description)
  const inGap = failure('ambiguous.gap', inZone)
  const inOverlap = failure('ambiguous.overlap', inZone)
  const readInstant = (text: string): number | Failure => {
    const literal = epoch && /^[+-]?\d+(?:\.\d+)?$/.exec(plainSpelling(text))?.[0]
    if (epoch && literal) {
      // In a zone, 20240301 is also a day.
      const day = zone && readMoment(literal, undefined)
      return day === undefined || day instanceof Failure ? fromEpoch(literal, epoch) : DATE_OR_EPOCH
    }
    const instant = relative ? readRelative(text, zone) : undefined
    if (instant !== undefined) return instant
    const moment = readMoment(text, undefined) ?? notDatetime
    if (moment instanceof Failure) return moment
    const { day, time, offset } = moment
    if (offset !== undefined) return day + (time ?? 0) - offset
    if (zone === undefined) return NO_OFFSET
    if (time === undefined) return zone.firstInstant(day)
    const [first, second] = zone.instants(day + time)
    return second === undefined ? (first ?? inGap) : inOverlap
  }
  const read = trimmed((text) => toDate(readInstant(text)))
  const asText = { type: 'string', ...(!zone && !relative && !epoch && { format: 'date-time' }) }
  return new ParamType<Date>({
    name: 'datetime',
    kind: 'date',
    description,
    schema: epoch ? { anyOf: [asText, { type: 'number' }] } : asText,
    samples: {
      valid: ['2024-03-01T08:00:00Z', ...(epoch ? ['1709280000'] : [])],
      invalid: ['2024-03-01T25:00:00Z', 'x'],
    },
    options,
    fault: optionsFault(options, {
      zone: [() => zone !== undefined, 'an IANA zone such as "Europe/Berlin"'],
      relative: SWITCH,
      epoch: [(value) => value === 's' || value === 'ms', '"s" or "ms"'],
    }),
    unit: 1,
    // That input sends no offset, so it fits only where a zone is given.
    ...(zone && !relative && { input: { type: 'datetime-local', step: 'any' } }),
    read,
    ...(epoch && {
      readJson(json, limits) {
        if (json.kind === 'number') return toDate(fromEpoch(json.text, epoch))
        return json.kind === 'string' ? read(json.scalar() as string, limits) : notDatetime
      },
    }),
    format: formatInstant,
    is: isInYears,
  })
}

const TIMEZONE = say('types.timezone')
const NOT_TIMEZONE = mismatch(TIMEZONE)
const ABBREVIATION = failure('ambiguous.zone')

/** The name of an IANA time zone. */
export const timezone: ParamType<string> = new ParamType<string>({
  name: 'timezone',
  kind: 'text',
  description: TIMEZONE,
  schema: { type: 'string' },
  samples: { valid: ['Europe/Berlin', 'UTC'], invalid: ['Mars/Olympus'] },
  read: trimmed((text) => {
    if (isZoneAbbreviation(text)) return ABBREVIATION
    // A space is an unescaped plus in Etc/GMT+5, and an underscore anywhere else.
    return findZone(text.replace(/(?<=gmt) /i, '+').replaceAll(' ', '_'))?.name ?? NOT_TIMEZONE
  }),
  format: (value) => value,
  is: (value) => typeof value === 'string' && findZone(value)?.name === value,
})
