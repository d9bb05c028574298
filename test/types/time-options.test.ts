import { param } from 'fastify-param'
import { loadDefinitions, toDefinitions } from 'fastify-param/config'
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest'
import { DEFAULT_LIMITS } from '../../src/limits/limits.js'

const { date, datetime, duration } = param.types
const zone = 'Europe/Berlin'

/** The value, with a date as ISO text, or else the error's code. */
function read(type, v) {
  const result = param.new('v', type).parseSync({ v })
  return result.ok ? (result.value.toISOString?.() ?? result.value) : result.errors[0].code
}

beforeAll(() => void vi.useFakeTimers({ now: new Date('2026-03-30T22:30Z'), toFake: ['Date'] }))
afterAll(() => void vi.useRealTimers())

describe('format', () => {
  test.each([
    ['dd.MM.yyyy', '01.02.2026', '2026-02-01T00:00:00.000Z'],
    ['DD.MM.YYYY', '1.2.2026', '2026-02-01T00:00:00.000Z'],
    ['dd.MM.yyyy', '2026-02-01', '2026-02-01T00:00:00.000Z'],
    ['dd.MM.yyyy', '30.02.2026', 'type'],
    ['dd.MM.yyyy', '01x02x2026', 'type'],
    ['yyyy/dd/MM', '2026/01/02', '2026-02-01T00:00:00.000Z'],
    ['ddMMyyyy', '20111012', '1012-11-20T00:00:00.000Z'],
    ['dMyyyy', '1112026', 'type'],
    ["EEE, d 'of' MMMM yyyy", 'sun, 1 of February 2026', '2026-02-01T00:00:00.000Z'],
    ['EEE d MMM yyyy', 'Mon 1 Feb 2026', 'type'],
  ])('a date of %s reads %s', (format, text, expected) => {
    expect(read(date({ format }), text)).toBe(expected)
  })

  test.each([
    [{ format: 'dd.MM.yyyy HH:mm', zone }, '01.07.2026 14:30', '2026-07-01T12:30:00.000Z'],
    [{ format: 'dd.MM.yyyy HH:mm', zone }, '29.03.2026 02:30', 'ambiguous'],
    [{ format: 'dd.MM.yyyy HH:mm', zone }, '2026-07-01T14:30', '2026-07-01T12:30:00.000Z'],
    [{ format: 'M/d/yyyy h:mm a XXX' }, '7/1/2026 12:05 am -04:00', '2026-07-01T04:05:00.000Z'],
    [{ format: 'yyyyMMddTHHmmss.SSSX' }, '20260701T143015.25Z', '2026-07-01T14:30:15.250Z'],
    [{ format: 'yyyyMMddHHmm', zone, epoch: 'ms' }, '202607011430', 'ambiguous'],
  ])('a datetime of %o reads %s', (options, text, expected) => {
    expect(read(datetime(options), text)).toBe(expected)
  })

  test.each([
    date({ format: 'dMyyyy' }),
    date({ format: 'EEEE, MMMM d, yyyy' }),
    datetime({ format: 'd.M.yyyy hh:mm:ss a', zone, exact: true }),
  ])('the example in its error is read: %#', (type) => {
    const { message } = param.new('v', type).parseSync('v=x').errors[0]
    expect(read(type, /.*(?:such as|like) (.+)/.exec(message)[1])).toMatch(/^2024-03-31/)
  })

  test.each([
    [date({ format: 'dd.MM.yy' }), 'century'],
    [date({ format: 'dd.mm.yyyy' }), 'lacks the month'],
    [date({ format: '%Y-%m-%d' }), '"Y" is no field'],
    [date({ format: 'yyyy-dd-MM' }), 'ISO 8601'],
    [date({ format: 'dd.MM.yyyy HH' }), 'use datetime'],
    [date({ format: 'dd.MM.yyyy', order: 'mdy' }), 'order'],
    [datetime({ format: 'dd.MM.yyyy HH:MM', zone }), 'month twice'],
    [datetime({ format: 'dd.MM.yyyy hh:mm', zone }), 'HH for 24 hours'],
    [datetime({ format: 'dd.MM.yyyy HH:mm' }), '"zone"'],
  ])('one that could misread stops the start: %#', (type, cause) => {
    expect(() => param.new('v', type)).toThrow(cause)
  })
})

test.each([
  ['2026-01-01T00:00:00.1234Z', 'range'],
  ['2026-01-01T00:00:00.123000Z', '2026-01-01T00:00:00.123Z'],
  ['2026-01-01 00:00:00,0001', 'range'],
  ['1.0001', 'range'],
  [1.0001, 'range'],
  ['1.0010', '1970-01-01T00:00:01.001Z'],
])('an exact datetime reads %s', (text, expected) => {
  expect(read(datetime({ exact: true, epoch: 's', zone }), text)).toBe(expected)
})

test.each([
  ['-1h30m', -5_400_000],
  ['+90s', 90_000],
  ['-0s', 0],
  ['-PT1H', -3_600_000],
  ['PT-1H-30M', -5_400_000],
  ['-01:30:00', -5_400_000],
  ['-1.01:00:00', -90_000_000],
  ['-1 day, 23:00:00', -3_600_000],
  ['-1 days -01:00:00', -90_000_000],
  ['-1 23:00:00', 'ambiguous'],
  ['PT-1H30M', 'ambiguous'],
  ['-90', 'ambiguous'],
  ['--1h', 'type'],
  ['1h-30m', 'type'],
])('a duration that may be negative reads %s', (text, expected) => {
  expect(read(duration({ negative: true }), text)).toBe(expected)
})

// In Berlin it is half past midnight on Tuesday 31 March, two days after the clocks went forward.
test.each([
  ['yesterday at 10am', '2026-03-30T08:00:00.000Z'],
  ['Tomorrow 14:30', '2026-04-01T12:30:00.000Z'],
  ['2:30 PM next friday', '2026-04-03T12:30:00.000Z'],
  ['today at noon', '2026-03-31T10:00:00.000Z'],
  ['three days ago at 9am', '2026-03-28T08:00:00.000Z'],
  ['in a week at 9:15', '2026-04-07T07:15:00.000Z'],
  ['two days ago', '2026-03-28T22:30:00.000Z'],
  ['in twenty-one hours and ten minutes', '2026-03-31T19:40:00.000Z'],
  ['last sunday at 2:30', 'ambiguous'],
  ['yesterday at 10', 'type'],
  ['yesterday at 13pm', 'type'],
  ['two hours ago at 9am', 'type'],
  ['in 285000 years at 9am', 'range'],
  ['in 100000000 days at 9am', 'range'],
])('a relative datetime reads %s', (text, expected) => {
  expect(read(datetime({ relative: true, zone }), text)).toBe(expected)
})

test('a relative date gives the day of a time', () => {
  expect(read(date({ relative: true }), 'yesterday at 11pm')).toBe('2026-03-29T00:00:00.000Z')
})

test.each([
  ['Tue, 03 Feb 2026 04:05:06 GMT', '2026-02-03T04:05:06Z'],
  ['Tuesday, 03-Feb-26 04:05:06 GMT', '2026-02-03T04:05:06Z'],
  ['Tue Feb  3 04:05:06 2026', '2026-02-03T04:05:06Z'],
  ['Monday, 03-Feb-76 04:05:06 GMT', '2076-02-03T04:05:06Z'],
  ['Friday, 03-Dec-76 04:05:06 GMT', '1976-12-03T04:05:06Z'],
  ['2026-02-03T04:05', '2026-02-03T03:05Z'],
])('in a header, a datetime reads %s', (text, expected) => {
  expect(datetime({ zone }).definition.readHeader(text, DEFAULT_LIMITS)).toEqual(new Date(expected))
})

test('elsewhere, an obsolete HTTP date stays refused', () => {
  expect(read('datetime', 'Tuesday, 03-Feb-26 04:05:06 GMT')).toBe('ambiguous')
})

test.each(['ar-EG', 'fa', 'he', 'sv'])('every number type reads the sign that %s writes', (locale) => {
  const write = (number) => number.toLocaleString(locale, { signDisplay: 'always' })
  const mark = locale === 'sv' ? { decimal: ',' } : {}
  expect([
    read('int', write(-12)),
    read('int64', write(-12)),
    read(param.types.float(mark), write(-1.5)),
    read(param.types.decimal(mark), write(-1.5)),
    read('size', `${write(5)} kB`),
    read(duration({ negative: true }), `${write(-5)}s`),
    read(datetime({ epoch: 's' }), write(-1)),
    read('int', '1\u200f2'),
  ]).toEqual([-12, -12n, -1.5, '-1.5', 5000, -5000, '1969-12-31T23:59:59.000Z', 'type'])
})

test.each([
  '{ type: date, typeOptions: { format: dd.MM.yyyy }, default: 01.02.2026 }',
  '{ type: datetime, typeOptions: { exact: true } }',
  '{ type: duration, typeOptions: { negative: true }, default: -1h30m }',
  '{ type: localPath, typeOptions: { absent: true, writable: true } }',
])('%s needs version 3, and is written as that', (fields) => {
  const text = (version) => `version: ${version}\nparameters: { v: ${fields} }`
  expect(() => loadDefinitions(text(2))).toThrow('needs "version: 3"')
  expect(toDefinitions(loadDefinitions(text(3)))).toMatch(/^version: 3/)
})

test.each(['two days ago', 'today at 9am'])('a bound of %s needs version 3', (bound) => {
  const fields = `{ type: date, typeOptions: { relative: true }, checks: 'valueAtLeast("${bound}")' }`
  expect(() => loadDefinitions(`version: 2\nparameters: { v: ${fields} }`)).toThrow('needs "version: 3"')
})
