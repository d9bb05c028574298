import { param as p } from 'fastify-param'
import { expect, test } from 'vitest'
import catalogues from '../../src/i18n/catalogues.cjs'
import { label } from './labels.js'

const field = (english, type = 'string') => p.new('v', type as 'string').withLabel(label(english))
const checked = (english, type, ...checkers) => field(english, type).withCheckers(...(checkers as []))
const name = (...checkers) => checked('Name', 'string', ...checkers)
const quantity = (...checkers) => checked('Quantity', 'uint32', ...checkers)
const start = (...checkers) => checked('Start', 'date', ...checkers)
const tags = (...checkers) =>
  field('Tags')
    .list()
    .withCheckers(...(checkers as []))
const photo = (checker) => checked('Photo', 'file', checker)
const upload = { v: new File(['x'.repeat(3000)], 'a.txt') }
const period = (rule) =>
  p
    .set(...['Start', 'End'].map((one) => p.new(one.toLowerCase(), 'date').withLabel(label(one)).optional()))
    .withRules(rule)

const labelled = (key, english, type = 'string') => p.new(key, type as 'string').withLabel(label(english))
const line = p.set(labelled('qty', 'Quantity', 'uint32').withCheckers(p.valueBetween(1, 10) as never))
const lines = field('Order lines', line as never).list()
const address = p.set(labelled('zip', 'Postcode'), labelled('name', 'Name').optional())

/** What each case is about, its parameter or set, and what is sent. */
const CASES: [string, unknown, unknown][] = [
  ['missing key', p.new('page_size'), ''],
  ['missing label', name(), ''],
  ['missing plural label', tags(), ''],
  ['unknown key', p.set(p.new('page').optional()).strict(), 'pgae=1'],
  ['sent twice', name(), 'v=a&v=b'],
  ['key below a bound', p.new('page_size', 'int').withCheckers(p.valueAtLeast(1)), 'page_size=0'],
  ['not a number', field('Quantity', 'int'), 'v=x'],
  ['outside the type', quantity(p.valueBetween(1, 10)), 'v=-1'],
  ['outside the range', quantity(p.valueBetween(1, 10)), 'v=11'],
  ['too large', quantity(p.valueAtMost(10)), 'v=11'],
  ['not above', quantity(p.valueGreaterThan(0)), 'v=0'],
  ['not below', quantity(p.valueLessThan(5)), 'v=5'],
  ['not a multiple', quantity(p.valueIsMultipleOf(6)), 'v=5'],
  ['separator', quantity(), 'v=1,000'],
  ['decimal', field('Quantity', p.types.decimal({ scale: 2 }) as never), 'v=x'],
  ['alternatives', quantity(p.anyOf(p.valueIsOneOf(80, 443), p.valueAtLeast(1024))), 'v=1'],
  ['too short', checked('Password', 'string', p.charLengthAtLeast(8)), 'v=a'],
  ['too long', name(p.charLengthAtMost(1)), 'v=abc'],
  ['length range', name(p.charLengthBetween(2, 40)), 'v=a'],
  ['exact length', checked('Postcode', 'string', p.charLengthBetween(5, 5)), 'v=1'],
  ['one of two lengths', name(p.textLength(p.valueIsOneOf(10, 13))), 'v=1'],
  ['empty', name(p.valueNotEquals('')), 'v='],
  ['characters', name(p.textConsistsOf(`${p.AlphaNumeric}-_. @`)), 'v=!'],
  ['prefix', name(p.textHasPrefix('SKU-')), 'v=a'],
  ['forbidden text', checked('Password', 'string', p.not(p.textContains('1234', true))), 'v=1234'],
  ['pattern', checked('Postcode', 'string', p.textMatches('^\\d{5}$')), 'v=a'],
  [
    'pattern with an example',
    checked('Postcode', 'string', p.textMatches('^\\d{5}$')).withExample('10115'),
    'v=a',
  ],
  ['email', checked('Address', 'string', p.textIsEmail()), 'v=a'],
  ['URL', checked('Address', 'string', p.textIsUrl({ protocols: ['http', 'https'] })), 'v=a'],
  ['URL with a space', checked('Address', 'string', p.textIsUrl()), 'v=https://example.com/a+b'],
  ['choice', checked('Options', 'string', p.valueIsOneOf('red', 'green', 'blue')), 'v=x'],
  ['near miss', checked('Options', 'string', p.valueIsOneOf('red', 'green')), 'v=gren'],
  ['box not ticked', checked('Terms', 'bool', p.valueEquals(true)), 'v=false'],
  ['not a bool', field('Terms', 'bool'), 'v=x'],
  ['own checker', name(p.newChecker(() => false)), 'v=a'],
  ['own checker negated', name(p.not(p.newChecker(() => true))), 'v=a'],
  ['not a date', start(), 'v=x'],
  ['no such date', start(), 'v=2023-02-30'],
  ['unclear date', start(), 'v=01/02/03'],
  ['date too early', start(p.valueAtLeast('2024-03-01')), 'v=2024-01-01'],
  ['date too late', start(p.valueLessThan('2024-03-01')), 'v=2024-05-01'],
  ['date range', start(p.valueBetween('2024-03-01', '2024-03-31')), 'v=2024-05-01'],
  ['past date', start(p.timeIsFuture()), 'v=2000-01-01'],
  ['weekday', start(p.timeIsOnWeekday('saturday', 'sunday')), 'v=2024-03-01'],
  ['second Sunday', start(p.timeIsNthWeekdayOfMonth(2, 'sunday')), 'v=2024-03-01'],
  ['second Monday', start(p.timeIsNthWeekdayOfMonth(2, 'monday')), 'v=2024-03-01'],
  ['last Wednesday', start(p.timeIsNthWeekdayOfMonth(-1, 'wednesday')), 'v=2024-03-01'],
  ['last Sunday but one', start(p.timeIsNthWeekdayOfMonth(-2, 'sunday')), 'v=2024-03-01'],
  ['no offset', field('Start', 'datetime'), 'v=2024-03-01T08:00'],
  ['no unit', p.new('timeout', 'duration'), 'timeout=5'],
  ['item too long', checked('Tags', 'string', p.charLengthAtMost(5)).list(), 'v=a&v=abcdefg'],
  ['item of the wrong type', p.new('ids', 'int').list(), 'ids=1&ids=x'],
  ['all items', tags(p.listAll(p.charLengthAtMost(5))), 'v=a&v=abcdefg'],
  ['some item', tags(p.listAny(p.valueEquals('new'))), 'v=a'],
  ['too few items', tags(p.listLength(p.valueAtLeast(2))), 'v=a'],
  ['too many items', field('Tags').list({ max: 2 }), 'v=a&v=b&v=c'],
  ['duplicates', tags(p.listHasNoDuplicates()), 'v=a&v=a'],
  ['entry value', checked('Options', 'keyValue', p.mapValues(p.charLengthAtMost(3))), 'v=a:1,size:large'],
  ['entry name', checked('Options', 'keyValue', p.mapKeys(p.textConsistsOf(p.LowerCase))), 'v=A1:1'],
  ['file too large', photo(p.fileSize('2kB')), upload],
  ['file of another type', photo(p.fileTypeIsOneOf('image/png', 'image/jpeg')), upload],
  ['file name', photo(p.fileName(p.textHasSuffix('.png'))), upload],
  ['dates out of order', period(p.inOrder('start', 'end')), 'start=2024-03-02&end=2024-03-01'],
  ['one needs another', period(p.requires('start', 'end')), 'start=2024-03-02'],
  ['exactly one', period(p.exactlyOneOf('start', 'end')), ''],
  ['at least one', period(p.atLeastOneOf('start', 'end')), ''],
  ['nested field', field('Address', address as never), 'v[name]=a'],
  ['not an object', field('Address', address as never), 'v=a'],
  ['field of a row', lines, 'v[0][qty]=1&v[1][qty]=11'],
  ['field of a row, by key', p.new('items', p.set(p.new('qty', 'int'))).list(), 'items[0][qty]=x'],
  [
    'two levels',
    field('Order lines', p.set(labelled('to', 'Address', address as never)) as never).list(),
    'v[0][to][name]=a',
  ],
  [
    'rule in a row',
    field('Order lines', period(p.inOrder('start', 'end')) as never).list(),
    'v[0][start]=2024-03-02&v[0][end]=2024-03-01',
  ],
  ['entry of a record', field('Options', p.types.record('int') as never), 'v[size]=x'],
]

test.each(Object.keys(catalogues))('typical errors and help in <%s>', async (lang) => {
  const blocks: string[] = []
  for (const [about, spec, sent] of CASES as [string, ReturnType<typeof name>, string][]) {
    const result = await spec.parse(sent, { lang })
    expect(result.ok, about).toBe(false)
    const errors = (result.ok ? [] : result.errors).flatMap(({ message, short }) => [
      `  error: ${message}`,
      ...(short === undefined || short === message ? [] : [`  short: ${short}`]),
    ])
    const rules = typeof spec.withLabel === 'function' ? spec.rules(lang) : []
    blocks.push([about, ...errors, ...rules.map((cells) => `  help:  ${cells.join(' | ')}`)].join('\n'))
  }
  await expect(`${blocks.join('\n')}\n`).toMatchFileSnapshot(`snapshots/${lang}.txt`)
})
