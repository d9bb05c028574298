import { inflected, type Message, say, series } from '../../../i18n/message.js'
import { DAY, indexOfName, startOfDay, WEEKDAYS } from '../../../time/calendar.js'
import { findZone } from '../../../time/zone.js'
import { demand } from '../../core/bind-error.js'
import { builtIn, type Checker } from '../../core/checker.js'
import type { Behaviour } from '../../core/contract.js'
import type { Target } from '../../core/target.js'
import { worded } from '../../core/wording.js'

type WeekdayName = (typeof WEEKDAYS)[number] | 'sun' | 'mon' | 'tue' | 'wed' | 'thu' | 'fri' | 'sat'

/** A day of the week: its English name, or 1 for Monday to 7 for Sunday, which is also 0. */
export type Weekday = WeekdayName | Capitalize<WeekdayName> | 0 | 1 | 2 | 3 | 4 | 5 | 6 | 7

/** Whose calendar a check reads. Default UTC. */
export interface CalendarOptions {
  /** An IANA zone, such as `Europe/Berlin`. */
  zone?: string
}

function toWeekday(day: unknown): number {
  const index =
    typeof day === 'string' ? indexOfName(WEEKDAYS, day) : [0, 1, 2, 3, 4, 5, 6, 7].indexOf(day as number)
  demand(index !== -1, `needs a weekday such as "monday", not ${JSON.stringify(day)}`)
  return index % 7
}

function weekdayName(day: number): Message {
  // 1970-01-04 was a Sunday.
  return inflected(`weekday.${WEEKDAYS[day]}`, (language) =>
    new Intl.DateTimeFormat(language, { weekday: 'long', timeZone: 'UTC' }).format((3 + day) * DAY),
  )
}

/** A check on what the calendar shows in a zone; `test` reads its argument's UTC fields. */
function calendar(
  target: Target,
  options: CalendarOptions | undefined,
  rule: Behaviour['rule'],
  test: (wall: Date) => boolean,
  stride = 1,
): Behaviour<Date> {
  const isOptions =
    options === undefined ||
    (typeof options === 'object' && options !== null && Object.keys(options).every((name) => name === 'zone'))
  demand(isOptions, 'takes its zone as { zone: "Europe/Berlin" }')
  const named = options?.zone === undefined ? undefined : findZone(options.zone)
  demand(
    options?.zone === undefined || named,
    `needs an IANA zone such as "Europe/Berlin", not "${options?.zone}"`,
  )
  // A date is the same day everywhere; moving its midnight into a western zone would give the day before.
  const zone = target.shape.unit === DAY ? undefined : named
  const holds = (value: Date): boolean => test(zone ? new Date(zone.wallTime(value.getTime())) : value)
  return {
    test: holds,
    rule: (negated) => (zone ? say('inZone', { rule: rule(negated), zone: zone.name }) : rule(negated)),
    samples(like) {
      const days = Array.from({ length: 130 }, (_, count) => new Date(like.getTime() + count * stride * DAY))
      return [days.find(holds), days.find((day) => !holds(day))].filter((day) => day !== undefined)
    },
  }
}

/**
 * Falls on one of these weekdays.
 * @example param.timeIsOnWeekday('saturday', 'sunday', { zone: 'Europe/Berlin' })
 */
export const timeIsOnWeekday: (...days: (Weekday | readonly Weekday[] | CalendarOptions)[]) => Checker<Date> =
  builtIn('timeIsOnWeekday', ['date'], ['...days: text', 'options?: object'], (target, ...args) => {
    const given: unknown[] = args.flat()
    const options = typeof given.at(-1) === 'object' ? (given.pop() as CalendarOptions) : undefined
    demand(given.length > 0, 'needs at least one weekday')
    const days = given.map(toWeekday)
    const rule = worded('timeIsOnWeekday', () => ({ weekdays: series('or', days.map(weekdayName)) }))
    return calendar(target, options, rule, (wall) => days.includes(wall.getUTCDay()))
  })

/** Is the nth such weekday of its month; -1 is the last. */
export const timeIsNthWeekdayOfMonth: (n: number, day: Weekday, options?: CalendarOptions) => Checker<Date> =
  builtIn(
    'timeIsNthWeekdayOfMonth',
    ['date'],
    ['n: number', 'day: text', 'options?: object'],
    (target, n, day, options) => {
      demand(
        [1, 2, 3, 4, 5].includes(Math.abs(n)),
        `needs 1 to 5, or -1 to -5 to count from the end, not ${n}`,
      )
      const weekday = toWeekday(day)
      const key =
        n > 0
          ? 'timeIsNthWeekdayOfMonth'
          : n === -1
            ? 'timeIsLastWeekdayOfMonth'
            : 'timeIsNthLastWeekdayOfMonth'
      const rule = worded(key, () => ({ nth: say(`ordinal.${Math.abs(n)}`), weekday: weekdayName(weekday) }))
      return calendar(target, options, rule, (wall) => {
        const isInMonth = (weeksBack: number): boolean =>
          new Date(wall.getTime() - weeksBack * 7 * DAY).getUTCMonth() === wall.getUTCMonth()
        return wall.getUTCDay() === weekday && isInMonth(n - Math.sign(n)) && !isInMonth(n)
      })
    },
  )

/** Falls in a leap year. */
export const timeIsInLeapYear: (options?: CalendarOptions) => Checker<Date> = builtIn(
  'timeIsInLeapYear',
  ['date'],
  ['options?: object'],
  (target, options) =>
    calendar(
      target,
      options,
      worded('timeIsInLeapYear'),
      (wall) => !Number.isNaN(startOfDay(wall.getUTCFullYear(), 2, 29)),
      30,
    ),
)

/** A date lasts all day, so today in UTC is neither past nor future. */
function againstNow(
  target: Target,
  key: string,
  holds: (start: number, end: number, now: number) => boolean,
): Behaviour<Date> {
  const unit = target.shape.unit ?? 1
  return {
    test: (value, scope) => holds(value.getTime(), value.getTime() + unit, scope.now()),
    rule: worded(key),
    volatile: true,
    samples: () => [-2, 2].map((days) => new Date(Math.floor(Date.now() / unit) * unit + days * DAY)),
  }
}

/** Lies before the moment of the check. A `date` must be before today in UTC. */
export const timeIsPast: () => Checker<Date> = builtIn('timeIsPast', ['date'], [], (target) =>
  againstNow(target, 'timeIsPast', (_, end, now) => end <= now),
)

/** Lies after the moment of the check. A `date` must be after today in UTC. */
export const timeIsFuture: () => Checker<Date> = builtIn('timeIsFuture', ['date'], [], (target) =>
  againstNow(target, 'timeIsFuture', (start, _, now) => start > now),
)
