import { param } from 'fastify-param'
import { describe, expect, test } from 'vitest'

const p = param
const text = p.new('v')
const int = p.new('v', 'int')
const float = p.new('v', 'float')
const date = p.new('v', 'date')
const instant = p.new('v', 'datetime')
const duration = p.new('v', 'duration')
const ints = int.list({ separator: ',' })
const pairs = p.new('v', 'keyValue')
const sum = (items) => items.reduce((a, b) => a + Number(b), 0)

// Each row: the spec, the checker, its code, its rule, texts that pass, texts that fail.
const ROWS = [
  [
    text,
    p.charLengthAtLeast(2),
    'charLengthAtLeast',
    'must be at least 2 characters long',
    ['ab', '😀😀'],
    ['a', '😀'],
  ],
  [text, p.charLengthAtMost(1), 'charLengthAtMost', 'must be at most 1 character long', ['', '😀'], ['ab']],
  [
    text,
    p.lengthBetween(1, 2),
    'charLengthBetween',
    'must be between 1 and 2 characters long',
    ['a', '😀😀'],
    ['', 'abc'],
  ],
  [text, p.charLengthBetween(2, 2), 'charLengthBetween', 'must be exactly 2 characters long', ['ab'], ['😀']],
  [text, p.byteLengthAtLeast(2), 'byteLengthAtLeast', 'must be at least 2 bytes long', ['é'], ['a']],
  [text, p.byteLengthAtMost(3), 'byteLengthAtMost', 'must be at most 3 bytes long', ['€'], ['😀']],
  [
    p.new('v', 'bytes'),
    p.byteLengthBetween(2, 3),
    'byteLengthBetween',
    'must be between 2 and 3 bytes long',
    ['AQID'],
    ['AQ'],
  ],
  [
    text,
    p.textConsistsOf(`${p.Hexadecimal}-😀`),
    'textConsistsOf',
    'must contain only A–F, a–f, 0–9, hyphens, and “😀”',
    ['fF0-😀', ''],
    ['g', '😁'],
  ],
  [text, p.textHasPrefix('ab'), 'textHasPrefix', 'must start with “ab”', ['abc'], ['Abc']],
  [
    text,
    p.textHasSuffix('ΟΣ', true),
    'textHasSuffix',
    'must end with “ΟΣ” (in any letter case)',
    ['οδος', 'οσ'],
    ['οδο'],
  ],
  [
    text,
    p.textContains('straße', true),
    'textContains',
    'must contain “straße” (in any letter case)',
    ['DIE STRASSE', 'STRAẞE'],
    ['strase'],
  ],
  [text, p.textContains('i', true), 'textContains', 'must contain “i” (in any letter case)', ['I'], ['ı']],
  [text, p.textMatches('b+'), 'textMatches', 'must match the pattern b+', ['abc'], ['B']],
  [
    text,
    p.textMatches('(?v)(?i)^admin'),
    'textMatches',
    'must not match the pattern (?i)^admin',
    ['xadmin'],
    ['ADMIN1'],
  ],
  [text, p.textMatches('(?i)(?v)^a'), 'textMatches', 'must not match the pattern (?i)^a', ['b'], ['A']],
  [
    text,
    p.textIsOneOf('Café', 'Tea'),
    'textIsOneOf',
    'must be Café or Tea',
    ['CAFE\u0301', 'tea'],
    ['water'],
  ],
  [text, p.valueIsOneOf('a', 'b', 'c'), 'valueIsOneOf', 'must be a, b, or c', ['b'], ['zzz']],
  [p.new('v', 'int64'), p.valueIsOneOf(1n, 2), 'valueIsOneOf', 'must be 1 or 2', ['1', '2'], ['3']],
  [
    text,
    p.textIsEmail(),
    'textIsEmail',
    'must be an email address',
    ['a.b+c@example.com'],
    ['a@', 'a..b@example.com', `${'a'.repeat(300)}@example.com`],
  ],
  [
    text,
    p.textIsUuid(),
    'textIsUuid',
    'must be a UUID',
    ['123E4567-e89b-12d3-a456-426614174000'],
    ['123e4567', 'urn:uuid:123e4567-e89b-12d3-a456-426614174000'],
  ],
  [text, p.textIsUrl(), 'textIsUrl', 'must be a URL', ['mailto:a@example.com'], ['/a', 'http://a b']],
  [
    text,
    p.textIsUrl({ protocols: ['https:'] }),
    'textIsUrl',
    'must be a URL that uses https',
    ['HTTPS://example.com/a?b'],
    ['http://example.com', 'https:example.com', 'https://', 'javascript:alert(1)'],
  ],
  [text, p.textIsIp(4), 'textIsIp', 'must be an IPv4 address', ['192.0.2.1'], ['192.0.2.01', '::1']],
  [
    text,
    p.textIsIp(6),
    'textIsIp',
    'must be an IPv6 address',
    ['::ffff:192.0.2.1'],
    ['fe80::1%eth0', '192.0.2.1'],
  ],
  [text, p.textIsHostname(), 'textIsHostname', 'must be a host name', ['a-b.example'], ['-a.example', 'a_b']],
  [int, p.valueGreaterThan(1), 'valueGreaterThan', 'must be greater than 1', ['2'], ['1']],
  [int, p.valueLessThan(1000), 'valueLessThan', 'must be less than 1000', ['999'], ['1000']],
  [
    p.new('v', 'int64'),
    p.valueAtLeast(2n ** 53n + 1n),
    'valueAtLeast',
    'must be at least 9007199254740993',
    ['9007199254740993'],
    ['9007199254740992'],
  ],
  [duration, p.valueAtMost(5_400_000), 'valueAtMost', 'must be at most 1h30m', ['90m'], ['91m']],
  [
    duration,
    p.valueBetween('1s', '1m'),
    'valueBetween',
    'must be between 1s and 1m',
    ['1s', '60s'],
    ['999ms'],
  ],
  [
    p.new('v', p.types.float({ decimal: ',' })),
    p.valueAtMost(1.5),
    'valueAtMost',
    'must be at most 1,5',
    ['1,5'],
    ['1,51'],
  ],
  [
    date,
    p.valueLessThan(new Date('2024-03-01')),
    'valueLessThan',
    'must be before 2024-03-01',
    ['2024-02-29'],
    ['2024-03-01'],
  ],
  [
    date,
    p.valueEquals(new Date('2024-03-01')),
    'valueEquals',
    'must be 2024-03-01',
    ['1 Mar 2024'],
    ['2024-03-02'],
  ],
  [p.new('v', 'bool'), p.valueEquals(true), 'valueEquals', 'must be accepted', ['on'], ['off']],
  [int, p.valueNotEquals(0), 'valueNotEquals', 'must not be 0', ['1'], ['-0']],
  [
    float,
    p.valueIsMultipleOf(0.01),
    'valueIsMultipleOf',
    'must be a multiple of 0.01',
    ['0.07', '19.99', '-1.1', '1e21'],
    ['0.075', '1e-7'],
  ],
  [duration, p.valueIsMultipleOf('15m'), 'valueIsMultipleOf', 'must be a multiple of 15m', ['1h'], ['20m']],
  [p.new('v', 'uint8'), p.valueDivides(360), 'valueDivides', 'must be a divisor of 360', ['90'], ['0', '7']],
  [
    date,
    p.timeIsOnWeekday('saturday', 7),
    'timeIsOnWeekday',
    'must be on a Saturday or Sunday',
    ['2024-03-02', '2024-03-03'],
    ['2024-03-04'],
  ],
  [
    date,
    p.timeIsOnWeekday('mon', { zone: 'America/New_York' }),
    'timeIsOnWeekday',
    'must be on a Monday',
    ['2024-03-04'],
    ['2024-03-05'],
  ],
  [
    instant,
    p.timeIsOnWeekday(['mon'], { zone: 'Asia/Tokyo' }),
    'timeIsOnWeekday',
    'must be on a Monday (in the time zone Asia/Tokyo)',
    ['2024-03-03T15:00Z'],
    ['2024-03-03T14:59Z'],
  ],
  [
    date,
    p.timeIsNthWeekdayOfMonth(2, 'tuesday'),
    'timeIsNthWeekdayOfMonth',
    'must be the second Tuesday of its month',
    ['2024-03-12', '2024-10-08'],
    ['2024-03-05', '2024-10-15'],
  ],
  [
    date,
    p.timeIsNthWeekdayOfMonth(-1, 'thursday'),
    'timeIsNthWeekdayOfMonth',
    'must be the last Thursday of its month',
    ['2024-02-29'],
    ['2024-02-22'],
  ],
  [
    date,
    p.timeIsNthWeekdayOfMonth(-2, 'thursday'),
    'timeIsNthWeekdayOfMonth',
    'must be the second Thursday from the end of its month',
    ['2024-02-22'],
    ['2024-02-29'],
  ],
  [date, p.timeIsInLeapYear(), 'timeIsInLeapYear', 'must be in a leap year', ['2000-01-01'], ['1900-01-01']],
  [date, p.timeIsPast(), 'timeIsPast', 'must be in the past', ['2000-01-01'], ['9999-01-01']],
  [
    p.new('v', p.types.date({ relative: true })),
    p.timeIsFuture(),
    'timeIsFuture',
    'must be in the future',
    ['in 2 days'],
    ['today'],
  ],
  [
    ints,
    p.listLength(p.valueBetween(2, 3)),
    'listLength',
    'the number of items must be between 2 and 3',
    ['1,2'],
    ['1', '1,2,3,4'],
  ],
  [
    date.list({ separator: ',' }),
    p.listHasNoDuplicates(),
    'listHasNoDuplicates',
    'must not contain the same item twice',
    ['2024-01-01,2024-01-02'],
    ['2024-01-01,20240101'],
  ],
  [ints, p.listAll(p.valueAtMost(2)), 'listAll', 'each item must be at most 2', ['1,2'], ['1,3']],
  [ints, p.listAny(p.valueAtMost(2)), 'listAny', 'at least one item must be at most 2', ['3,2'], ['3,4']],
  [
    ints,
    p.listByPosition(p.valueAtMost(1), p.valueAtMost(2)),
    'listByPosition',
    'item 1 must be at most 1 and item 2 must be at most 2',
    ['1', '1,2,9'],
    ['2', '1,3'],
  ],
  [ints, p.listIsSorted(), 'listIsSorted', 'must be in ascending order', ['2,2,10'], ['10,2']],
  [ints, p.listIsSorted('desc'), 'listIsSorted', 'must be in descending order', ['10,2'], ['2,10']],
  [
    ints,
    p.listCount(p.valueEquals(0), p.valueAtMost(1)),
    'listCount',
    'the number of items that meet the rule (must be 0) must be at most 1',
    ['0,1'],
    ['0,0'],
  ],
  [
    ints,
    p.listAggregate(sum, p.valueEquals(10)),
    'listAggregate',
    'the combined value must be 10',
    ['4,6'],
    ['4,5'],
  ],
  [
    pairs,
    p.mapSize(p.valueAtMost(1)),
    'mapSize',
    'the number of entries must be at most 1',
    ['a:1'],
    ['a:1,b:2'],
  ],
  [pairs, p.mapKeys(p.valueIsOneOf('a')), 'mapKeys', 'each name must be a', ['a:1'], ['a:1,zzz:2']],
  [
    pairs,
    p.mapValues(p.valueEquals('1'), 'any'),
    'mapValues',
    'at least one value must be 1',
    ['a:2,b:1'],
    ['a:2'],
  ],
  [
    p.new('v', 'flags'),
    p.mapCount(p.valueEquals(true), p.valueEquals(1)),
    'mapCount',
    'the number of items that meet the rule (must be accepted) must be 1',
    ['a,b=no'],
    ['a,b'],
  ],
  [
    pairs,
    p.mapAggregate(sum, p.valueAtMost(3)),
    'mapAggregate',
    'the combined value must be at most 3',
    ['a:1,b:2'],
    ['a:2,b:2'],
  ],
]

describe.each(
  ROWS.map(([spec, checker, code, rule, good, bad]) => ({ spec, checker, code, rule, good, bad })),
)('$code: $rule', ({ spec, checker, code, rule, good, bad }) => {
  const codes = (one, texts) => texts.map((v) => one.parseSync({ v }).errors?.[0].code)

  test('passes and fails the right values', () => {
    const checked = spec.withCheckers(checker)
    expect(checked.rules()).toEqual([[rule]])
    expect(codes(checked, good)).toEqual(good.map(() => undefined))
    expect(codes(checked, bad)).toEqual(bad.map(() => code))
  })

  test('not() does the opposite, in words of its own', () => {
    const negated = spec.withCheckers(p.not(checker))
    expect(codes(negated, good)).toEqual(good.map(() => 'not'))
    expect(codes(negated, bad)).toEqual(bad.map(() => undefined))
    expect(negated.rules()[0][0]).toMatch(/ must |^must /)
    expect(negated.rules()).not.toEqual([[rule]])
    expect(spec.withCheckers(p.not(p.not(checker))).rules()).toEqual([[rule]])
  })
})

test('editors hand on the edited text', () => {
  const edit = (v, ...editors) => text.withCheckers(...editors).parseSync({ v }).value
  expect(edit(' Ab ', p.trim(), p.toUpperCase(), p.valueIsOneOf('AB'))).toBe('AB')
  expect(edit('ÉI', p.toLowerCase())).toBe('éi')
  expect([edit('e\u0301', p.normalize()), edit('ﬁ', p.normalize('NFKC'))]).toEqual(['é', 'fi'])
  expect(edit('TEA', p.textIsOneOf('Tea'))).toBe('Tea')
})

test('a near miss gets a suggestion, and no message repeats the value', () => {
  const spec = text.withCheckers(p.valueIsOneOf('master', 'visa'))
  expect(spec.parseSync('v=vsia').errors[0].message).toBe('v must be master or visa; did you mean visa?')
  expect(spec.parseSync('v=paypal').errors[0].message).toBe('v must be master or visa')
})

test('a failing item is named by its index', () => {
  expect(ints.withCheckers(p.listAll(p.valueAtMost(2))).parseSync('v=1,3').errors).toEqual([
    { param: 'v', in: 'query', code: 'listAll', index: 1, message: 'v: item 2 must be at most 2' },
  ])
  expect(int.withCheckers(p.valueAtMost(2)).list().parseSync('v=1&v=3').errors).toEqual([
    { param: 'v', in: 'query', code: 'valueAtMost', index: 1, message: 'v (item 2) must be at most 2' },
  ])
})

describe('files', () => {
  const png = Buffer.from(
    'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAAAAAA6fptVAAAACklEQVR4nGNgAAAAAgABSK+kcQAAAABJRU5ErkJggg==',
    'base64',
  )
  const svg = '<svg xmlns="http://www.w3.org/2000/svg"/>'
  test.each([
    [p.fileSize(p.valueAtMost(2)), 'ab', 'text/plain', undefined],
    [p.fileSize(p.valueAtMost(2)), 'abc', 'text/plain', 'fileSize'],
    [p.fileName(p.textHasSuffix('.csv')), 'a', 'text/plain', 'fileName'],
    [p.fileTypeIsOneOf('image/png'), png, 'application/octet-stream', undefined],
    [p.fileTypeIsOneOf('image/*'), png, 'text/plain', undefined],
    [p.fileTypeIsOneOf('image/png'), '<script>', 'image/png', 'fileTypeIsOneOf'],
    [p.fileTypeIsOneOf('image/*'), 'text', 'image/made-up', 'fileTypeIsOneOf'],
    [p.fileTypeIsOneOf('image/*'), svg, 'image/svg+xml', 'fileTypeIsOneOf'],
    [p.fileTypeIsOneOf('image/svg+xml'), `<?xml version="1.0"?>${svg}`, 'image/svg+xml', undefined],
    [p.fileTypeIsOneOf('text/csv'), 'a,b', 'text/csv', undefined],
    [p.fileTypeIsOneOf('text/csv'), 'BMI,age\n22,30\n', 'text/csv', undefined],
    [p.fileTypeIsOneOf('text/csv'), Buffer.from('\ufeffa,b', 'utf16le'), 'text/csv', undefined],
    [p.fileTypeIsOneOf('text/csv'), png, 'text/csv', 'fileTypeIsOneOf'],
    [p.fileTypeIsOneOf('text/plain'), '%PDF-1.4\n', 'text/plain', 'fileTypeIsOneOf'],
  ])('%#', async (checker, content, type, code) => {
    const result = await p
      .new('v', 'file')
      .withCheckers(checker)
      .parse({ v: new File([content], 'a.txt', { type }) })
    expect(result.errors?.[0].code).toBe(code)
  })
})

test('a flood of combining marks is never normalized, which would take quadratic time', () => {
  const flood = (count) => ({ v: `A${'\u0301\u0323'.repeat(count)}` })
  const normalizing = text.withCheckers(p.normalize())
  expect(normalizing.parseSync(flood(15)).ok).toBe(true)
  expect(normalizing.parseSync(flood(16)).errors).toMatchObject([
    { code: 'normalize', message: expect.stringContaining('combining marks') },
  ])
  expect(text.withCheckers(p.textHasPrefix('a', true)).parseSync(flood(200_000)).ok).toBe(true)
})
