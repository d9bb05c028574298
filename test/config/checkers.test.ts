import { param } from 'fastify-param'
import { listCheckers, parseCheckers } from 'fastify-param/config'
import { describe, expect, test } from 'vitest'
import { signatures } from '../../src/checkers/core/checker.js'
import { readText } from '../support/app.js'
import { refusal } from './scratch.js'

const specOf = (text: string, type = 'string', options = {}) =>
  param.new('a', type).withCheckers(...parseCheckers(text, type, options))

test.each([
  ['charLengthBetween(1, 16), not(textHasPrefix("x"))', 'string', 'ab', 'xb', 'not'],
  ['lengthBetween(2, 3,),', 'string', 'ab', 'a', 'charLengthBetween'],
  ['trim, param.charLengthAtMost(1)', 'string', ' a ', 'ab', 'charLengthAtMost'],
  ["textConsistsOf(param.Numeric + LowerCase + '-')", 'string', 'a-1', 'A', 'textConsistsOf'],
  ['textHasSuffix("É", true)', 'string', 'café', 'cafe', 'textHasSuffix'],
  ['valueIsOneOf(["a", "b"])', 'string', 'b', 'c', 'valueIsOneOf'],
  ['valueIsOneOf({ 1: "one", "2": { en: "two" } })', 'int', '2', '3', 'valueIsOneOf'],
  ['textIsUrl({ protocols: ["https"] })', 'string', 'https://a.example', 'ftp://a.example', 'textIsUrl'],
  ['valueAtMost("1h")', 'duration', '60m', '61m', 'valueAtMost'],
  ['valueAtLeast("2024-01-01")', 'date', '2024-01-01', '2023-12-31', 'valueAtLeast'],
  ['valueAtLeast(Date("2024-01-01T12:00:00Z"))', 'date', '2024-01-02', '2024-01-01', 'valueAtLeast'],
  ['timeIsOnWeekday("sat", 7, { zone: "UTC" })', 'date', '2024-03-03', '2024-03-04', 'timeIsOnWeekday'],
  ['valueAtMost(9007199254740993)', 'int64', '9007199254740993', '9007199254740994', 'valueAtMost'],
  ['valueLessThan(10000000000000000)', 'float', '1e15', '1e16', 'valueLessThan'],
  ['valueBetween(-.5, +1e1)', 'float', '-0.5', '10.1', 'valueBetween'],
  ['mapKeys(anyOf(valueEquals("a"), valueEquals("b")), "any")', 'keyValue', 'b:1,c:2', 'c:1', 'mapKeys'],
])('%s', (text, type, good, bad, code) => {
  const spec = specOf(text, type)
  expect(spec.parseSync({ a: good }).ok).toBe(true)
  expect(readText(spec, bad)).toEqual({ code })
})

test('empty text gives no checkers', () => {
  expect(parseCheckers(' \n')).toEqual([])
})

test.each([
  [String.raw`"^\d+\b\.\x41\p{L}"`, String.raw`^\d+\b\.\x41\p{L}`],
  [String.raw`"^\\d+\\\\"`, '^\\d+\\\\'],
  ['`^\\w+\\\\\\n`', '^\\w+\\\\\\n'],
  [String.raw`'it\'s \"\u00e9\t'`, 'it\'s "é\t'],
])('the text %s keeps its meaning', (literal, pattern) => {
  expect(parseCheckers(`textMatches(${literal})`)[0].recipe.args).toEqual([pattern])
})

test('modifiers set help, code and status', () => {
  const text = 'valueAtMost(1).withHelp({ en: "too big", de: "zu groß" }).withCode("big").withStatus(422)'
  expect(specOf(text, 'int').parseSync('a=2', { lang: 'de' }).errors).toMatchObject([
    { code: 'big', message: 'zu groß' },
  ])
  expect(parseCheckers(text, 'int')[0].overrides.status).toBe(422)
})

test('the type may have options or any letter case, and may be a list', () => {
  const comma = param.types.float({ decimal: ',' })
  expect(readText(specOf('valueAtMost("1,5")', comma), '1,6')).toEqual({ code: 'valueAtMost' })
  expect(parseCheckers('valueAtMost(1)', 'UInt8')).toHaveLength(1)
  const whole = parseCheckers('listAll(valueAtMost(1))', 'int', { list: true })
  expect(
    param
      .new('a', 'int')
      .list()
      .withCheckers(...whole)
      .parseSync('a=1&a=2').ok,
  ).toBe(false)
  expect(refusal(() => parseCheckers('', 'flaot')).message).toContain('did you mean "float"?')
})

test.each(
  [
    ['trim(), charLenghtBetween(1, 2)', 9, 'did you mean "charLengthBetween"?'],
    ['textConsistsOf(Alphanumeric)', 16, 'did you mean "AlphaNumeric"?'],
    ['valueIsOneOf(master)', 14, 'text goes in quotes'],
    ['constructor("x")', 1, 'there is no checker "constructor"'],
    ['__proto__', 1, 'there is no checker'],
    ['newChecker(trim)', 1, 'there is no checker'],
    ['trim().constructor("x")', 8, 'there is no modifier "constructor"'],
    ['trim().withStatus(200)', 8, 'a status from 400 to 599'],
    ['trim().withHelp()', 8, 'withHelp takes 1 argument'],
    ['charLengthBetween(1)', 1, 'charLengthBetween(min: number, max: number) takes 2 arguments, not 1'],
    ['textHasPrefix("a", true, 1)', 26, 'takes at most 2 arguments, not 3'],
    ['charLengthAtMost("3")', 18, 'needs a number'],
    ['not("x")', 5, 'needs a checker here'],
    ['textIsUrl(5)', 11, 'needs an object'],
    ['normalize(["NFC"])', 11, 'needs a text'],
    ['fileTypeIsOneOf(trim)', 17, 'needs a text'],
    ['listAggregate(trim, trim)', 15, 'a function, which text cannot hold'],
    [
      'trim(), anyOf(trim(), not(valueAtMost(1)))',
      27,
      'valueAtMost checks a number or date value, not the type string',
    ],
    ['listIsSorted()', 1, 'pass { list: true }'],
    ['charLengthBetween(3, 1)', 1, 'swap them'],
    ['textMatches("(")', 1, 'not valid RE2'],
    [String.raw`textMatches("\w\\")`, 13, 'both single and doubled backslashes'],
    ['textMatches(/a/)', 13, 'not between slashes'],
    ['textContains(“a”)', 14, 'use straight quotes'],
    ['textContains("a)', 14, 'no closing "'],
    ['textContains("a" + 1)', 20, '"+" joins only texts'],
    ['valueAtMost(1h)', 13, 'put a date or a duration in quotes'],
    ['valueAtMost(2024-01-01)', 13, 'put a date or a duration in quotes'],
    ['valueAtMost(1e999)', 13, 'cannot be held exactly'],
    ['valueAtMost(Date("soon"))', 13, 'Date takes one text'],
    ['valueIsOneOf({ a: "x", a: "y" })', 24, 'there twice'],
    ['trim() trim()', 8, 'expected ",", but found "t"'],
    ['not(trim()', 11, 'expected "," or ")", but found the end of the text'],
    [`${'not('.repeat(2000)}`, 68, 'limit of 16 brackets'],
    [`${'trim,'.repeat(2001)}`, 10_001, 'limit of 10000 characters'],
  ].map(([text, column, cause]) => ({ text, column, cause })),
)('refuses with a column: $cause', ({ text, column, cause }) => {
  const error = refusal(() => parseCheckers(text))
  expect(error).toMatchObject({ code: 'FST_PARAM_BAD_CHECKER', column })
  expect(error.message).toMatch(new RegExp(`^column ${column}: `))
  expect(error.message).toContain(cause)
})

test('text of several lines gives the line too', () => {
  expect(refusal(() => parseCheckers('trim(),\r\n  nope()')).message).toMatch(/^line 2, column 3: /)
})

describe("the app's own checkers", () => {
  const checkers = {
    user: param.newChecker(async (id: number) => id === 1 && param.replace({ id })),
    above: (bound: number) => {
      if (typeof bound !== 'number') throw new TypeError('needs a number')
      return param.newChecker((value: number) => value > bound)
    },
    trim: param.toUpperCase(),
    broken: () => true,
  }

  test('are ready ones or factories, lookups included', async () => {
    const spec = specOf('above(0), user.withCode("noUser"), not(user())', 'int', { checkers })
    expect((await spec.parse('a=1')).value).toEqual({ id: 1 })
    expect((await spec.parse('a=2')).errors[0].code).toBe('noUser')
    expect((await spec.parse('a=0')).errors[0].code).toBe('custom')
  })

  test('hide a built-in name, which param. still reaches', () => {
    expect(readText(specOf('trim(), param.trim()', 'string', { checkers }), ' a ')).toBe('A')
  })

  test.each([
    ['usr', checkers, 'did you mean "user"?'],
    ['user(1)', checkers, 'takes 0 arguments, not 1'],
    ['above("x")', checkers, 'above refused its arguments: needs a number'],
    ['broken()', checkers, 'did not return a checker'],
    ['toString()', checkers, 'there is no checker'],
    ['', { 'a-b': param.trim() }, 'cannot name a checker'],
    ['', { find: async () => true }, 'checkers.find must be a checker from param.newChecker'],
    ['', [param.trim()], 'must be an object'],
  ])('are refused when misused (%#)', (text, own, cause) => {
    expect(refusal(() => parseCheckers(text, 'int', { checkers: own })).message).toContain(cause)
  })

  test('are listed', () => {
    const usages = listCheckers('int', { checkers }).map((info) => info.usage)
    expect(usages).toEqual(expect.arrayContaining(['user', 'above(...args: value)']))
  })
})

describe('listCheckers', () => {
  const names = (...args) => listCheckers(...args).map((info) => info.name)

  test('has every built-in checker but those that take a function', () => {
    const all = Object.keys(param).filter((name) => signatures.has(param[name]))
    expect(new Set(names())).toEqual(new Set(all.filter((name) => !name.endsWith('Aggregate'))))
    expect(listCheckers()).toContainEqual({
      name: 'lengthBetween',
      parameters: ['min: number', 'max: number'],
      usage: 'lengthBetween(min: number, max: number)',
      kinds: ['text'],
    })
  })

  test('keeps to a type', () => {
    expect(names('bool')).toEqual([
      'allOf',
      'anyOf',
      'eachOf',
      'not',
      'valueEquals',
      'valueIsOneOf',
      'valueNotEquals',
    ])
    expect(names('int', { list: true })).toContain('listLength')
  })
})
