// The cases of blocking.js whose cost comes from one type or checker. Each gives a parameter and its value.
import { param } from 'fastify-param'

const { types } = param
const BODY = 2 ** 20 - 100
const KEYS = 10_000
const LIST = 1000

const many = (count, make) => Array.from({ length: count }, (_, n) => make(n))
/** A unit repeated to fill the body, or that share of it. */
const filled = (unit, share = 1) => unit.repeat(Math.floor(BODY / share / Buffer.byteLength(unit)) - 8)
const letters = (count, suffix) => many(count, (n) => String.fromCodePoint(0x4e00 + n) + suffix).join('')

/** Text without a period, on which a matcher keeps meeting new states. */
function noise(length) {
  let state = 1
  return many(length, () => {
    state = (state * 48_271) % 2_147_483_647
    return state & 64 ? 'a' : 'b'
  }).join('')
}

const one = (type, value, ...checkers) => [param.new('v', type).withCheckers(...checkers), value]
const list = (type, make, ...checkers) => [
  param
    .new('v', type)
    .list()
    .withCheckers(...checkers),
  many(LIST, make),
]
/** As many values as the limit `keys` lets a form carry, which several lists or nested rows can reach. */
const most = (type, make, ...checkers) => [
  param
    .new('v', type)
    .withCheckers(...checkers)
    .list({ max: KEYS }),
  many(KEYS - 1, make),
]
const zones = Intl.supportedValuesOf('timeZone')
const inBerlin = { zone: 'Europe/Berlin' }

export const VALUE_CASES = {
  'regexp: 100 of twenty wide ranges, any case': () => [
    param.new('v', 'regexp').list(),
    many(100, () => `(?i)${String.raw`[\x{100}-\x{1e900}]`.repeat(20)}`),
  ],
  'regexp: 1,000 of one wide range, any case': () => list('regexp', () => '(?i)[Ā-𞤀]'),
  'regexp: 1,000 of 130 Unicode classes': () => list('regexp', () => `(?i)[${String.raw`\PL`.repeat(130)}]`),
  'regexp: 1,000 of 240 optional letters': () => list('regexp', () => `^${letters(240, '?')}$`),
  'regexp: 1,000 of a{0,700}': () => list('regexp', () => '^a{0,700}$'),
  'regexp: 1,000 of a counted Unicode class': () => list('regexp', () => String.raw`^[\pL\pN]{1,490}$`),
  'regexp: 240 empty groups, 1,000 times': () => one('regexp', `(${'()'.repeat(240)}){1000}`),
  'regexp: 1,000 short ones': () => list('regexp', (n) => `^[a-z${n % 10}]x+`),
  'timezone: every zone, in turn': () => most('timezone', (n) => zones[n % zones.length]),
  'datetime: 10,000': () => most('datetime', () => 'Fri Mar 01 2024 09:00:00 GMT+0100'),
  'datetime: 10,000 in a zone': () =>
    most(types.datetime(inBerlin), (n) => `${1000 + (n % 5000)}-03-01 09:00`),
  'datetime: 10,000 relative ones in a zone': () =>
    most(types.datetime({ ...inBerlin, relative: true }), (n) => `${n} months ago`),
  'date: 10,000 in Arabic digits': () => most('date', () => '٢٠٢٤-٠٣-٠١'),
  'duration: 10,000 with every unit': () => most('duration', () => '0y0mo1w1d1h1m1s1ms1000us1000000ns'),
  'size: 10,000': () => most('size', () => '1.5 KiB'),
  'time: 10,000': () => most('time', () => '2:30:15.5 pm'),
  'week: 10,000': () => most('week', () => '2020w53'),
  'int: 1 MiB of Arabic digits': () => one('int', filled('٠')),
  'int: 1 MiB of digits and points': () => one('int', `${filled('1.')}x`),
  'int: 1 MiB of digits and commas': () => one('int', `${filled('1,')}x`),
  'bool: 1 MiB of Arabic digits': () => one('bool', filled('٠')),
  'float: 1 MiB of Arabic digits': () => one('float', filled('١')),
  'float: 1 MiB of zeros': () => one('float', `${filled('0')}${'9'.repeat(8)}`),
  'decimal: 1 MiB of zeros': () => one('decimal', `1${filled('0')}1`),
  'decimal: 10,000 long ones, valueIsMultipleOf': () =>
    most('decimal', () => `${'9'.repeat(45)}.${'9'.repeat(45)}`, param.valueIsMultipleOf('1e-90')),
  'float: 10,000 large ones, valueIsMultipleOf': () =>
    most('float', () => '1e308', param.valueIsMultipleOf(1e-300)),
  'url: 1,000 with long Unicode hosts': () => list('url', () => `https://${letters(290, '')}/`),
  'url: 1,000 with hosts that expand': () => list('url', () => `https://${'㌖'.repeat(290)}/`),
  'bytes: 1 MiB of spaces': () => one('bytes', `A${filled(' ')}`),
  'pathname: 1 MiB of segments': () => one('pathname', filled('a/')),
  'flags: 1 MiB of one name': () => one('flags', filled('a,')),
  'flags: 1,000 of 500 names': () => list('flags', () => filled('a,', LIST)),
  'keyValue: 1 MiB of one pair': () => one('keyValue', filled('a:,')),
  'json: 1 MiB of empty objects': () =>
    one(
      'json',
      many(BODY / 3.1, () => ({})),
    ),
  'json: 1 MiB of numbers': () =>
    one(
      'json',
      many(BODY / 2.1, () => 1),
    ),
  'listHasNoDuplicates: 1 MiB of JSON': () =>
    list('json', (n) => [n, ...many(330, () => ({}))], param.listHasNoDuplicates()),
  'a list: 1 MiB of empty items': () => [param.new('v', 'int').list({ separator: ',' }), filled(',')],
  'textMatches: (a+)+$ on 1 MiB': () => one('string', `${filled('a')}!`, param.textMatches('(a+)+$')),
  'textMatches: a Unicode class on 1 MiB': () =>
    one('string', filled('a'), param.textMatches(String.raw`^[\pL ]+$`)),
  'textMatches: a word boundary on 1 MiB': () =>
    one('string', filled('a'), param.textMatches(String.raw`\b\pL+\d\b`)),
  'textMatches: many states on 10,000 texts': () => {
    const text = noise(BODY)
    return most(
      'string',
      (n) => text.slice(n * 100, n * 100 + 100),
      param.not(param.textMatches('a[ab]{20}[cd]')),
    )
  },
  'textMatches: many states on 4,000 longer texts': () => {
    const text = noise(BODY)
    const [v] = most('string', () => '', param.not(param.textMatches('a[ab]{20}[cd]')))
    return [v, many(4000, (n) => text.slice(n * 257, n * 257 + 257))]
  },
  'textMatches: many states on 1 MiB': () => one('string', noise(BODY), param.textMatches('a[ab]{20}[cd]')),
  'textMatches: many states on 1 MiB, just within readCost': () =>
    one(
      'string',
      noise(BODY).replace(/(.{130}).{870}/g, `$1${'b'.repeat(870)}`),
      param.textMatches('a[ab]{20}[cd]'),
    ),
  'textMatches: many states on short texts, until readCost': () => {
    const text = noise(BODY)
    const [v] = most('string', () => '', param.not(param.textMatches('a[ab]{100}[cd]')))
    return [
      v,
      many(4000, (n) => text.slice(n * 257, n * 257 + 257).replaceAll('a', (a, at) => (at % 16 ? 'b' : a))),
    ]
  },
  'textMatches: an opening count on 10,000 texts': () =>
    most('string', () => 'a'.repeat(100), param.not(param.textMatches(String.raw`[a-z]{16}\d`))),
  'textConsistsOf: 1 MiB': () => one('string', filled('é'), param.textConsistsOf('é')),
  'textIsOneOf: 1 MiB': () => one('string', filled('ß'), param.textIsOneOf('a', 'b')),
  'valueIsOneOf: a miss of 1 MiB': () => one('string', filled('a'), param.valueIsOneOf(zones)),
  'textIsEmail: 10,000': () => most('string', () => `${'a.'.repeat(45)}@`, param.not(param.textIsEmail())),
  'textIsHostname: 10,000': () =>
    most('string', () => `${'a'.repeat(60)}.${'a'.repeat(35)}!`, param.not(param.textIsHostname())),
  'textIsUrl: one of 8,000 characters': () => one('string', `a://${':'.repeat(8000)} `, param.textIsUrl()),
  'textIsUrl: 120 with long hosts': () => [
    param
      .new('v')
      .withCheckers(param.textIsUrl({ protocols: ['https'] }))
      .list(),
    many(120, () => `https://xn--${'a'.repeat(8000)}/`),
  ],
  'normalize: 1 MiB that expands': () => one('string', filled('ﷺ'), param.normalize('NFKC')),
  'normalize: as much that expands as readCost allows': () =>
    one('string', 'ﷺ'.repeat(80_000), param.normalize('NFKC')),
  'charLengthAtLeast: 1 MiB of emoji': () => one('string', filled('😀'), param.charLengthAtLeast(200_000)),
  'timeIsOnWeekday: 10,000 in a zone': () =>
    most('datetime', () => '2024-03-01T08:00Z', param.timeIsOnWeekday('friday', inBerlin)),
}
