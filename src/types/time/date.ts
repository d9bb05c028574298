import { Failure, failure } from '../../i18n/failure.js'
import { type Message, say } from '../../i18n/message.js'
import { DAY, floorToDay, startOfDay } from '../../time/calendar.js'
import { findZone } from '../../time/zone.js'
import { mismatch, optionsFault, ParamType, SWITCH, type TypeDefinition, trimmed } from '../contract.js'
import { splitLiteral } from '../numbers/literal.js'
import { readHttpDate } from './http-date.js'
import { type DateOrder, type Moment, NO_OFFSET, plainSpelling, readMoment } from './moment.js'
import { compilePattern, type Pattern } from './pattern.js'
import { readRelative } from './relative.js'

/** Options of `param.types.date`. */
export interface DateOptions {
  /** How to read 01/02/2024. Without it, that spelling is `ambiguous`. */
  order?: DateOrder
  /** The way that clients write it, such as `dd.MM.yyyy`. Besides that, only ISO 8601 is then read. */
  format?: string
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
  /** The way that clients write it, such as `dd.MM.yyyy HH:mm`. Besides that, only ISO 8601 is then read. */
  format?: string
  /** Refuses digits finer than a millisecond, which a `Date` would drop. */
  exact?: boolean
}

const FIRST = startOfDay(0, 1, 1)
const LAST = startOfDay(10_000, 1, 1) - 1
const OUT_OF_YEARS = failure('range.year')
const DATE_OR_EPOCH = failure('ambiguous.epoch')
const HAS_TIME = failure('ambiguous.dateWithTime')
const TOO_FINE = failure('range.millisecond')
const FORMAT = [
  (value: unknown): boolean => typeof value === 'string' && value.length <= 100,
  'a pattern such as "dd.MM.yyyy"',
] as const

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
function fromEpoch(literal: string, unit: 's' | 'ms', exact: boolean | undefined): number | Failure {
  const digits = splitLiteral(literal, 100)
  if (digits === undefined) return OUT_OF_YEARS
  const places = unit === 's' ? 3 : 0
  const isCut = digits.fraction.length > places
  if (isCut && exact) return TOO_FINE
  const time = Number(digits.whole + digits.fraction.slice(0, places).padEnd(places, '0'))
  return digits.negative ? -time - Number(isCut) : time
}

function describe(type: Message, relative: boolean | undefined): Message {
  return relative ? say('types.relative', { type }) : type
}

/** The pattern of the option `format`, or what is wrong with it. `misfit` says why the type cannot use a sound one. */
function patternOf(
  format: unknown,
  misfit: (pattern: Pattern) => string | undefined,
): { pattern?: Pattern; fault?: string } {
  if (!FORMAT[0](format)) return {}
  const pattern = compilePattern(format as string)
  const cause = typeof pattern === 'string' ? pattern : misfit(pattern)
  if (cause !== undefined) return { fault: `cannot have the format ${JSON.stringify(format)}: ${cause}` }
  return { pattern: pattern as Pattern }
}

/** A type's readers, given how it reads any text and how it turns a moment into its value's time. */
function readers(
  read: (text: string) => number | Failure,
  fromMoment: (moment: Moment | Failure) => number | Failure,
): Required<Pick<TypeDefinition<Date>, 'read' | 'readHeader'>> {
  return {
    read: trimmed((text) => toDate(read(text))),
    readHeader: trimmed((text) => {
      const moment = readHttpDate(text)
      return toDate(moment === undefined ? read(text) : fromMoment(moment))
    }),
  }
}

/** Midnight UTC is how JSON.stringify writes a date. Any other time would be dropped. */
function dayOf(moment: Moment | Failure): number | Failure {
  if (moment instanceof Failure) return moment
  return moment.time || moment.offset ? HAS_TIME : moment.day
}

/** A calendar date, as a Date at 00:00 UTC. */
export function date(options: DateOptions = {}): ParamType<Date> {
  const { order, relative } = options
  const { pattern, fault } = patternOf(options.format, ({ hasTime }) => {
    if (hasTime) return 'it has a time of day; use datetime'
    return order && 'it gives the order itself; leave out "order"'
  })
  const example =
    pattern?.example ?? (order === undefined ? '2024-03-31' : order === 'dmy' ? '31/03/2024' : '03/31/2024')
  const description = describe(say('types.date', { example }), relative)
  const notDate = mismatch(description)
  const readDay = (text: string): number | Failure => {
    const found = relative ? readRelative(text, undefined) : undefined
    if (typeof found === 'number') return floorToDay(found)
    if (found !== undefined) return found instanceof Failure ? found : found.day
    return dayOf((pattern ? pattern.read(text) : readMoment(text, order)) ?? notDate)
  }
  return new ParamType<Date>({
    name: 'date',
    kind: 'date',
    description,
    schema: { type: 'string', ...(!order && !relative && !pattern && { format: 'date' }) },
    samples: { valid: [...(pattern ? [example] : []), '2024-03-01'], invalid: ['2023-02-29', 'x'] },
    options,
    fault:
      optionsFault(options, {
        order: [(value) => value === 'dmy' || value === 'mdy', '"dmy" or "mdy"'],
        relative: SWITCH,
        format: FORMAT,
      }) ?? fault,
    unit: DAY,
    ...(!relative && { input: { type: 'date' } }),
    ...readers(readDay, dayOf),
    format: (value) => formatInstant(value).replace('T00:00:00Z', ''),
    is: (value) => isInYears(value) && value.getTime() % DAY === 0,
  })
}

/** An instant, as a Date. */
export function datetime(options: DatetimeOptions = {}): ParamType<Date> {
  const { relative, epoch, exact } = options
  const zone = typeof options.zone === 'string' ? findZone(options.zone) : undefined
  const inZone = { zone: zone?.name }
  const { pattern, fault } = patternOf(options.format, ({ hasOffset }) =>
    zone || hasOffset ? undefined : 'it has no offset (XXX), so it needs the option "zone"',
  )
  const usual = zone ? say('types.datetimeInZone', inZone) : say('types.datetime')
  const type = describe(
    pattern ? say('types.withFormat', { type: usual, example: pattern.example }) : usual,
    relative,
  )
  const description = epoch
    ? say(epoch === 's' ? 'types.epochSeconds' : 'types.epochMilliseconds', { type })
    : type
  const notDatetime = mismatch(description)
  const inGap = failure('ambiguous.gap', inZone)
  const inOverlap = failure('ambiguous.overlap', inZone)
  const readWritten = pattern?.read ?? ((text: string) => readMoment(text, undefined))
  const instantOf = (moment: Moment | Failure): number | Failure => {
    if (moment instanceof Failure) return moment
    const { day, time, offset, isCut } = moment
    if (isCut && exact) return TOO_FINE
    if (offset !== undefined) return day + (time ?? 0) - offset
    if (zone === undefined) return NO_OFFSET
    // Far outside the years, `Intl` would throw.
    if (!(Math.abs(day) <= LAST)) return OUT_OF_YEARS
    if (time === undefined) return zone.firstInstant(day)
    const [first, second] = zone.instants(day + time)
    return second === undefined ? (first ?? inGap) : inOverlap
  }
  const readInstant = (text: string): number | Failure => {
    const literal = epoch && /^[+-]?\d+(?:\.\d+)?$/.exec(plainSpelling(text))?.[0]
    if (epoch && literal) {
      // In a zone, 20240301 is also a day.
      const day = zone && readWritten(literal)
      return day === undefined || day instanceof Failure ? fromEpoch(literal, epoch, exact) : DATE_OR_EPOCH
    }
    const found = (relative ? readRelative(text, zone) : undefined) ?? readWritten(text) ?? notDatetime
    return typeof found === 'number' ? found : instantOf(found)
  }
  const { read, readHeader } = readers(readInstant, instantOf)
  const asText = { type: 'string', ...(!zone && !relative && !epoch && !pattern && { format: 'date-time' }) }
  return new ParamType<Date>({
    name: 'datetime',
    kind: 'date',
    description,
    schema: epoch ? { anyOf: [asText, { type: 'number' }] } : asText,
    samples: {
      valid: [
        '2024-03-01T08:00:00Z',
        ...(epoch ? ['1709280000'] : []),
        ...(pattern && !epoch ? [pattern.example] : []),
      ],
      invalid: ['2024-03-01T25:00:00Z', 'x', ...(exact ? ['2024-03-01T08:00:00.0001Z'] : [])],
    },
    options,
    fault:
      optionsFault(options, {
        zone: [() => zone !== undefined, 'an IANA zone such as "Europe/Berlin"'],
        relative: SWITCH,
        epoch: [(value) => value === 's' || value === 'ms', '"s" or "ms"'],
        format: FORMAT,
        exact: SWITCH,
      }) ?? fault,
    unit: 1,
    // That input sends no offset, so it fits only where a zone is given.
    ...(zone && !relative && { input: { type: 'datetime-local', step: 'any' } }),
    read,
    readHeader,
    ...(epoch && {
      readJson(json, limits) {
        if (json.kind === 'number') return toDate(fromEpoch(json.text, epoch, exact))
        return json.kind === 'string' ? read(json.scalar() as string, limits) : notDatetime
      },
    }),
    format: formatInstant,
    is: isInYears,
  })
}
