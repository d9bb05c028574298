import { Type } from '@sinclair/typebox'
import { param } from 'fastify-param'
import { afterEach, describe, expect, test, vi } from 'vitest'
import { readText } from '../support/app.js'

const { types } = param
const [type, range, ambiguous, limit, repeated] = ['type', 'range', 'ambiguous', 'limit', 'repeated'].map(
  (code) => ({ code }),
)
const at = (iso) => new Date(iso)
const berlin = types.datetime({ zone: 'Europe/Berlin' })

const TABLES = [
  [
    'int',
    'int',
    [
      ['१२', 12],
      ['𝟜𝟚', 42],
      ['12.00', 12],
      ['42\n', 42],
      ['1.000', ambiguous],
      ['1.000.000', ambiguous],
      ['1,5', ambiguous],
      ['²', type],
      ['1_000', type],
      ['9'.repeat(5000), range],
      [`${'0'.repeat(50)}7`, 7],
    ],
  ],
  [
    'uint64',
    'uint64',
    [
      ['7', 7n],
      ['-1', range],
      ['18446744073709551616', range],
    ],
  ],
  [
    'float',
    'float',
    [
      ['0.1', 0.1],
      ['١٫٥', 1.5],
      ['9007199254740993', range],
      ['9007199254740992', 2 ** 53],
      ['1e-999', range],
      ['0e5', 0],
      ['1.234,5', ambiguous],
    ],
  ],
  [
    'float with a comma',
    types.float({ decimal: ',' }),
    [
      ['1,5', 1.5],
      ['-,5', -0.5],
      ['1.5', ambiguous],
      ['1.000,5', ambiguous],
      ['1,2,3', type],
    ],
  ],
  [
    'inverted bool',
    types.bool({ invert: true }),
    [
      ['on', false],
      ['false', true],
      [' NO ', true],
    ],
  ],
  [
    'date',
    'date',
    [
      ['2024年3月1日', at('2024-03-01')],
      ['1st March 2024', at('2024-03-01')],
      ['01-Mar-2024', at('2024-03-01')],
      ['Friday, March 1, 2024', at('2024-03-01')],
      ['Monday, March 1, 2024', type],
      ['2024-03-01T00:00:00.000Z', at('2024-03-01')],
      ['2024-03-01T23:00:00Z', ambiguous],
      ['13/02/2024', ambiguous],
      ['1 Mar 24', ambiguous],
      ['2024-03/01', type],
      ['1 Foo 2024', type],
      ['today', type],
    ],
  ],
  [
    'date, day first',
    types.date({ order: 'dmy' }),
    [
      ['01/02/2024', at('2024-02-01')],
      ['2024-01-02', at('2024-01-02')],
      ['02/13/2024', type],
      ['01/02/24', ambiguous],
    ],
  ],
  ['date, month first', types.date({ order: 'mdy' }), [['01/02/2024', at('2024-01-02')]]],
  [
    'datetime',
    'datetime',
    [
      ['20240301T080000Z', at('2024-03-01T08:00Z')],
      ['2024-03-01 10:00:00 +0200', at('2024-03-01T08:00Z')],
      ['2024-03-01 10:00:00  0200', at('2024-03-01T08:00Z')],
      ['2024-03-01T02:30-05:30', at('2024-03-01T08:00Z')],
      ['2024-03-01T23:59:59.999999Z', at('2024-03-01T23:59:59.999Z')],
      ['Fri Mar 01 2024 09:00:00 GMT+0100 (Central European Standard Time)', at('2024-03-01T08:00Z')],
      ['2024-03-01T09:00+01:00[Europe/Berlin]', at('2024-03-01T08:00Z')],
      ['Mar 1, 2024 12:05 AM UTC', at('2024-03-01T00:05Z')],
      ['2024-03-01', ambiguous],
      ['2024-03-01 08:00 CST', ambiguous],
      ['2024-03-01T08:00:60Z', type],
      ['9999-12-31T23:00-05:00', range],
    ],
  ],
  [
    'datetime in a zone',
    berlin,
    [
      ['2024-01-15T09:00', at('2024-01-15T08:00Z')],
      ['2024-07-15T10:00', at('2024-07-15T08:00Z')],
      ['2024-07-15', at('2024-07-14T22:00Z')],
      ['2024-07-15T10:00Z', at('2024-07-15T10:00Z')],
      ['2024-03-31T02:30', ambiguous],
      ['2024-10-27T02:30', ambiguous],
      ['2024-10-27T03:00', at('2024-10-27T02:00Z')],
    ],
  ],
  [
    'datetime where clocks skip midnight',
    types.datetime({ zone: 'America/Havana' }),
    [['2024-03-10', at('2024-03-10T05:00Z')]],
  ],
  [
    'duration',
    'duration',
    [
      ['1h 30m', 5_400_000],
      ['2 hours', 7_200_000],
      ['1H30M', 5_400_000],
      ['01:30:00', 5_400_000],
      ['P1W', 604_800_000],
      ['P0Y0M1DT1S', 86_401_000],
      ['PT0,5S', 500],
      ['1.1s', 1100],
      ['1:30', ambiguous],
      ['5M', ambiguous],
      ['1y', ambiguous],
      ['0.5ms', range],
      ['30m1h', type],
      ['-5m', type],
      ['P', type],
      ['PT', type],
      ['PT0', 0],
      ['P1T1H', type],
      ['P1.T5H', type],
      ['PT1MS', type],
      ['P1DT', type],
      ['PT1S1H', type],
      ['0Y2M', ambiguous],
      ['1h30M', ambiguous],
      ['2000us', 2],
      ['2000µs', 2],
      ['1ms500us500000ns', 2],
      ['1500us', range],
      ['+90s', 90_000],
      ['-0s', 0],
      ['1 hour and 30 minutes', 5_400_000],
      ['1 day, 2:00:00', 93_600_000],
      ['3 days 04:05:06', 273_906_000],
      ['3 04:05:06', 273_906_000],
      ['2.04:05:06', 187_506_000],
      ['2.04:05:06.5000000', 187_506_500],
      ['36:00:00', 129_600_000],
      ['1.30:00:00', type],
      ['1.5:00:00', type],
      ['1 mon', ambiguous],
    ],
  ],
  [
    'size',
    'size',
    [
      ['512', 512],
      ['512 bytes', 512],
      ['5MB', 5e6],
      ['5mb', 5e6],
      ['2KB', 2000],
      ['1.5 GiB', 1.5 * 2 ** 30],
      ['64Mi', 2 ** 26],
      ['1.005kB', 1005],
      ['5M', ambiguous],
      ['5Mb', ambiguous],
      ['1,5MB', ambiguous],
      ['1.000', ambiguous],
      ['0.1KiB', range],
      ['8PiB', range],
      ['1.2.3MB', type],
      ['MB', type],
      ['5 MBs', type],
    ],
  ],
  [
    'decimal',
    'decimal',
    [
      ['19.99', '19.99'],
      ['+019.900', '19.9'],
      ['-0.0', '0'],
      ['.5', '0.5'],
      ['5.', '5'],
      ['100', '100'],
      ['1e-7', '0.0000001'],
      ['1.5e 3', '1500'],
      ['١٫٥', '1.5'],
      ['9007199254740993.000000000000000001', '9007199254740993.000000000000000001'],
      ['1,5', ambiguous],
      ['1e999999999', range],
      ['1e-101', range],
      ['0e999999999', '0'],
      ['NaN', type],
      ['$5', type],
      ['.', type],
    ],
  ],
  [
    'decimal with a scale and a comma',
    types.decimal({ scale: 2, decimal: ',' }),
    [
      ['19,9', '19.90'],
      ['7', '7.00'],
      ['1,500', '1.50'],
      ['-0', '0.00'],
      ['1,505', range],
      ['1.50', ambiguous],
    ],
  ],
  [
    'time',
    'time',
    [
      ['14:30', '14:30:00'],
      ['9:05:07', '09:05:07'],
      ['14:30:15.5', '14:30:15.500'],
      ['14:30:15.000', '14:30:15'],
      ['14:30:15.123456', '14:30:15.123456'],
      ['2:30\u202fPM', '14:30:00'],
      ['12am', '00:00:00'],
      ['24:00', type],
      ['14', type],
      ['14:60', type],
      ['13:00 pm', type],
      ['14:30Z', type],
      ['14:30 CET', type],
    ],
  ],
  [
    'month',
    'month',
    [
      ['2024-03', '2024-03'],
      ['2024/3', '2024-03'],
      ['03/2024', '2024-03'],
      ['March 2024', '2024-03'],
      ['2024年3月', '2024-03'],
      ['2024-00', type],
      ['2024-13', type],
      ['03/24', type],
      ['2024-03-01', type],
      ['Foo 2024', type],
    ],
  ],
  [
    'week',
    'week',
    [
      ['2024-W09', '2024-W09'],
      ['2024w9', '2024-W09'],
      ['2020-W53', '2020-W53'],
      ['2026-W53', '2026-W53'],
      ['2021-W53', type],
      ['2024-W00', type],
      ['2024-W09-5', type],
    ],
  ],
  [
    'Unix time in seconds',
    types.datetime({ epoch: 's' }),
    [
      ['1709280000', at('2024-03-01T08:00Z')],
      ['1709280000.1239', at('2024-03-01T08:00:00.123Z')],
      ['0', at(0)],
      ['-0.0005', at(-1)],
      ['2024-03-01T08:00Z', at('2024-03-01T08:00Z')],
      ['1709280000000', range],
    ],
  ],
  [
    'Unix time in milliseconds, in a zone',
    types.datetime({ epoch: 'ms', zone: 'Asia/Tokyo' }),
    [
      ['1709280000123', at('2024-03-01T08:00:00.123Z')],
      ['20240301', ambiguous],
      ['20240301.0', at(20_240_301)],
    ],
  ],
  [
    'timezone',
    'timezone',
    [
      ['Asia/Kolkata', 'Asia/Kolkata'],
      ['europe/kyiv', 'Europe/Kyiv'],
      ['us/eastern', 'US/Eastern'],
      ['utc', 'UTC'],
      ['Etc/GMT 5', 'Etc/GMT+5'],
      ['IST', ambiguous],
      ['+02:00', type],
    ],
  ],
  [
    'bytes',
    'bytes',
    [
      ['AQID\n', Uint8Array.of(1, 2, 3)],
      ['    ', Uint8Array.of(251, 239, 190)],
      ['-/8=', type],
      ['AQ=', type],
      ['A', type],
      ['AR==', type],
    ],
  ],
  [
    'pathname',
    'pathname',
    [
      ['a//b/', 'a/b'],
      ['a/../b', 'b'],
      ['..a/b..', '..a/b..'],
      ['./C:/x', type],
      ['.. /x', type],
      ['a\nb', type],
    ],
  ],
  [
    'keyValue',
    'keyValue',
    [
      [
        'a:1, b:x:y',
        new Map([
          ['a', '1'],
          ['b', 'x:y'],
        ]),
      ],
      ['__proto__:1', new Map([['__proto__', '1']])],
      ['a', type],
      [':1', type],
      ['a:1,a:2', repeated],
    ],
  ],
  [
    'flags',
    types.flags({ allowed: ['a', 'b'] }),
    [
      [
        'a,b=false',
        new Map([
          ['a', true],
          ['b', false],
        ]),
      ],
      ['c', type],
      ['a=2', type],
      ['a,a=no', repeated],
    ],
  ],
  [
    'json',
    'json',
    [
      ['{"a":[1,null]}', { a: [1, null] }],
      ['null', null],
      ['{"a":{"b":1},"b":2}', { a: { b: 1 }, b: 2 }],
      ['{', type],
      ['[9007199254740993]', range],
      ['["9007199254740993"]', ['9007199254740993']],
      ['{"a":1,"\\u0061":2}', repeated],
      ['['.repeat(65) + ']'.repeat(65), limit],
    ],
  ],
  [
    'json with a schema',
    types.json(Type.Object({ to: Type.String({ format: 'email' }), n: Type.Integer() })),
    [
      ['{"to":"a@example.com","n":1}', { to: 'a@example.com', n: 1 }],
      ['{"to":"a","n":1}', type],
      ['{"to":"a@example.com","n":"1"}', type],
    ],
  ],
  [
    'regexp',
    'regexp',
    [
      ['(', type],
      ['(?=a)', type],
      ['a'.repeat(501), limit],
      ['a{1000}b{1000}', limit],
      ['(ab){900}', limit],
    ],
  ],
]

describe.each(TABLES)('%s', (_, declared, rows) => {
  test.each(rows.map(([text, expected]) => [text.slice(0, 70), text, expected]))(
    '%j',
    (_, text, expected) => {
      expect(readText(param.new('v', declared), text)).toStrictEqual(expected)
    },
  )
})

describe('relative times', () => {
  afterEach(() => vi.useRealTimers())
  test.each(
    [
      [types.date({ relative: true }), 'today', at('2024-03-10')],
      [types.date({ relative: true }), 'Yesterday', at('2024-03-09')],
      [types.date({ relative: true }), '3 days ago', at('2024-03-07')],
      [types.datetime({ relative: true }), 'now-7d', at('2024-03-03T23:30Z')],
      [types.datetime({ relative: true }), 'now 1h', at('2024-03-11T00:30Z')],
      [types.datetime({ relative: true }), 'in 2 hours', at('2024-03-11T01:30Z')],
      [types.datetime({ relative: true, zone: 'Europe/Berlin' }), 'today', at('2024-03-10T23:00Z')],
      [types.datetime({ relative: true }), '1 month ago', at('2024-02-10T23:30Z')],
      [types.datetime({ relative: true }), '1.5 months ago', ambiguous],
      [types.datetime({ relative: true }), 'now-1M', at('2024-02-10T23:30Z')],
      [types.datetime({ relative: true }), 'now-1m', at('2024-03-10T23:29Z')],
      [types.datetime({ relative: true }), 'now-0', at('2024-03-10T23:30Z')],
      [types.datetime({ relative: true }), 'an hour ago', at('2024-03-10T22:30Z')],
      [types.datetime({ relative: true }), '1 year, 2 months and 3 days ago', at('2023-01-07T23:30Z')],
      [types.datetime({ relative: true }), '-5m ago', type],
      [types.datetime({ relative: true, zone: 'Europe/Berlin' }), 'next month', at('2024-04-10T22:30Z')],
      [types.datetime({ relative: true, zone: 'Europe/Berlin' }), 'last monday', at('2024-03-03T23:00Z')],
      [types.datetime({ relative: true, zone: 'Europe/Berlin' }), 'in 99999999999999999999 years', range],
      [types.date({ relative: true }), 'Last Monday', at('2024-03-04')],
      [types.date({ relative: true }), 'last sunday', at('2024-03-03')],
      [types.date({ relative: true }), 'next sun', at('2024-03-17')],
      [types.date({ relative: true }), 'next monday', at('2024-03-11')],
      [types.date({ relative: true }), 'next week', at('2024-03-17')],
      [types.date({ relative: true }), 'last year', at('2023-03-10')],
      [types.date({ relative: true }), 'next time', type],
      [types.datetime({ relative: true }), 'now-99999999d', range],
    ].map(([declared, text, expected]) => [text, declared, expected]),
  )('%#: %s', (text, declared, expected) => {
    vi.useFakeTimers({ now: at('2024-03-10T23:30Z'), toFake: ['Date'] })
    expect(readText(param.new('v', declared), text)).toStrictEqual(expected)
  })

  test('a month back from the 31st is the last day of a shorter month', () => {
    vi.useFakeTimers({ now: at('2024-03-31T12:00Z'), toFake: ['Date'] })
    expect(readText(param.new('v', types.date({ relative: true })), '1 month ago')).toEqual(at('2024-02-29'))
  })
})

test("the server's time zone changes nothing", () => {
  vi.stubEnv('TZ', 'Pacific/Kiritimati')
  expect(readText(param.new('v', 'date'), '1 March 2024')).toEqual(at('2024-03-01'))
  expect(readText(param.new('v', berlin), '2024-01-15 09:00')).toEqual(at('2024-01-15T08:00Z'))
  vi.unstubAllEnvs()
})

test.each([
  ['date', 'v=01/02/2024', 'YYYY-MM-DD'],
  ['duration', 'v=90', '90s'],
  ['int', 'v=1,000', 'digits only'],
  [berlin, 'v=2024-03-31T02:30', 'Europe/Berlin skip'],
  [berlin, 'v=2024-10-27T02:30', 'show twice'],
])('an ambiguous value is told what to send: %#', (declared, query, advice) => {
  expect(param.new('v', declared).parseSync(query).errors[0].message).toContain(advice)
})

test.each([
  ['date', '2023-02-29', 'exists in the calendar'],
  ['date', '31 April 2024', 'exists in the calendar'],
  ['datetime', '2024-13-01T00:00Z', 'exists in the calendar'],
  ['date', 'Monday, March 1, 2024', 'weekday'],
  ['datetime', '2016-12-31T23:59:60Z', 'leap second'],
  ['time', '23:59:60', 'leap second'],
  ['time', '14:30+02:00', 'without a time zone'],
  ['week', '2024-W53', '1 to 52'],
  ['duration', '-5m', 'negative'],
  ['duration', '-1 day, 23:00:00', 'negative'],
  ['duration', 'PT-5M', 'negative'],
  ['duration', '-PT5M', 'negative'],
  ['size', '-5MB', 'negative'],
  ['url', 'https://example.com\\a', 'percent-encode'],
  ['url', 'https://example.com:99999', 'host or port'],
])('the refusal of the %s %j names its cause', (declared, v, cause) => {
  expect(param.new('v', declared).parseSync({ v }).errors).toMatchObject([
    { code: 'type', message: expect.stringContaining(cause) },
  ])
})

test("a client's pattern becomes a matcher", () => {
  const matcher = readText(param.new('v', 'regexp'), '(?i)^a+$')
  expect([matcher.test('AA'), matcher.test('b'), String(matcher)]).toEqual([true, false, '(?i)^a+$'])
})

test('a type of your own reads, refuses and prints', () => {
  const color = param.newType({
    name: 'color',
    description: 'a colour such as #ff8800',
    parse: (text) =>
      text === 'red'
        ? param.reject('send red as #ff0000')
        : /^#[0-9a-f]{6}$/.test(text)
          ? Number.parseInt(text.slice(1), 16)
          : undefined,
    format: (rgb) => `#${rgb.toString(16).padStart(6, '0')}`,
  })
  const spec = param.new('c', color).withDefault(255)
  expect([spec.type(), spec.default(), readText(spec, ' #000100 '), readText(spec, '')]).toEqual([
    'color',
    '#0000ff',
    256,
    255,
  ])
  expect(spec.parseSync('c=x').errors).toMatchObject([
    { code: 'type', message: 'c must be a colour such as #ff8800' },
  ])
  expect(spec.parseSync('c=red').errors).toMatchObject([{ code: 'type', message: 'send red as #ff0000' }])
})
