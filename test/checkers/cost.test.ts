import { param } from 'fastify-param'
import { expect, test } from 'vitest'
import { bindChecker } from '../../src/checkers/core/checker.js'
import { TEXT, UNKNOWN } from '../../src/checkers/core/target.js'
import { DEFAULT_LIMITS } from '../../src/limits/limits.js'

const p = param
const costOf = (checker, shape = UNKNOWN) =>
  bindChecker(checker, { key: 'v', secret: false, shape }).behaviour.cost
const MEGABYTE = 2 ** 20
const filled = (unit) => unit.repeat(MEGABYTE / unit.length)
const PROSE = filled('The password is kept apart, and a reader sees three stars in its place. ')

const slow = p.textMatches('a[ab]{20}[cd]')
const text = 'ab'.repeat(50)

test.each([
  ['not', p.not(slow), text, 1],
  ['allOf', p.allOf(p.trim(), slow, slow), text, 2],
  ['anyOf', p.anyOf(slow, p.textIsEmail(), slow), text, 2],
  ['cached', slow.cached({ ttl: 1, max: 1 }), text, 1],
  ['listAll', p.listAll(slow), [text, null, text, 7], 2],
  ['listAny', p.listAny(slow), [text, text], 2],
  ['listCount', p.listCount(slow, p.valueAtMost(1)), [text, text], 2],
  ['listByPosition', p.listByPosition(p.trim(), slow, slow), [text, text], 1],
  ['mapKeys', p.mapKeys(slow), { [text]: text }, 1],
  ['mapValues', p.mapValues(slow, 'any'), new Map(Object.entries({ a: text, b: text })), 2],
  ['mapCount', p.mapCount(slow, p.valueAtMost(1)), { a: text }, 1],
  ['listAll, on what is no list', p.listAll(slow), 7, 0],
])('%s costs what the checkers inside it do', (_, checker, value, times) => {
  const once = costOf(slow)(text)
  expect(once).toBeGreaterThan(0)
  expect(costOf(checker)(value)).toBeCloseTo(times * once)
})

test.each(['(a+)+$', '\\d{16}', '^[A-Z][a-z]{2,30}$', '^(.{0,80}\\n)*$', '\\w.{10,100}', '\\x{100}[a-z]+'])(
  '%s has no cost, and nor has a checker around it',
  (pattern) => {
    expect(costOf(p.listAll(p.not(p.textMatches(pattern))))).toBeUndefined()
  },
)

test.each([
  ['overlapping repeats', slow, filled('ab'), false],
  ['the same in any case', p.textMatches('(?i)a[ab]{20}[cd]'), filled('AB'), false],
  ['the same beyond the first plane', p.textMatches('😀.{20}[cd]'), filled('😀'), false],
  ['a match that only a cut would make', p.textMatches('a[ab]{20}$'), `${filled('ab')}!`, false],
  ['that pattern on prose', slow, PROSE, true],
  ['a search near a word', p.textMatches('(?i)password.{0,40}='), PROSE, true],
  ['long words', p.textMatches(' [a-z]{2,30}\\d'), PROSE, true],
  ['overlapping repeats that match early', p.textMatches('\\w.{10,100}\\.'), PROSE, true],
  ['ligatures of whole words', p.normalize('NFKC'), 'ﷺ'.repeat(MEGABYTE / 3), false],
  ['Arabic with some of those', p.normalize('NFKC'), 'قال رسول الله ﷺ '.repeat(MEGABYTE / 30), true],
])('a megabyte and %s', (_, checker, value, isAffordable) => {
  expect(costOf(checker, TEXT)(value) <= DEFAULT_LIMITS.readCost).toBe(isAffordable)
})
