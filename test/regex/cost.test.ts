import fc from 'fast-check'
import { param } from 'fastify-param'
import { RE2JS } from 're2js'
import { afterEach, expect, test, vi } from 'vitest'
import lazy from '../../src/lazy/modules.cjs'
import { estimateSize } from '../../src/regex/cost.js'
import { Matcher } from '../../src/regex/matcher.js'
import { anyPattern, patternText, SEEDED } from '../support/arbitraries.js'

afterEach(() => vi.restoreAllMocks())

const spyOnCompile = () => vi.spyOn(lazy.re2js().RE2JS, 'compile')
const body = 'a'.repeat(100)

function attempt(make) {
  try {
    return make()
  } catch {
    return undefined
  }
}

test.each([
  ['empty groups', `(${'()'.repeat(200)}){1000}`],
  ['a quoted bracket', `(${body}\\Q(\\E){1000}`],
  ['a bracket after a named class', `(${body}[[:alpha:](]){1000}`],
  ['flags before the count', `(${body})(?i){1000}`],
  ['an empty quotation before the count', `(${body})\\Q\\E{1000}`],
  ['a count of one before the count', `(${body}){1}(?i){1000}`],
])('a huge program behind %s is refused uncompiled', (_, v) => {
  const compile = spyOnCompile()
  expect(param.new('v', 'regexp').parseSync({ v }).errors).toMatchObject([{ code: 'limit' }])
  expect(compile).not.toHaveBeenCalled()
})

test('no program is far larger than its estimate', () => {
  const property = fc.property(anyPattern, (inner) => {
    const pattern = `(?:${inner}){20}`
    const size = attempt(() => RE2JS.compile(pattern).programSize())
    fc.pre(size !== undefined)
    expect(size).toBeLessThanOrEqual(3 * estimateSize(pattern))
  })
  fc.assert(property, SEEDED)
})

test("a client's pattern is valid, and matches, exactly where the same pattern of the app's does", () => {
  const start = fc.constantFrom('^', '^', '(?i)^', '\\A', '*^', '(?i)*^', '\\Q\\E+^', '{2}^', '|^', '')
  const property = fc.property(start, anyPattern, fc.array(patternText), (first, rest, texts) => {
    const answers = (fromClient) =>
      attempt(() => {
        const matcher = new Matcher(first + rest, { fromClient })
        return texts.map((text) => matcher.test(text))
      })
    expect(answers(true)).toEqual(answers(false))
  })
  fc.assert(property, { ...SEEDED, numRuns: 1000 })
})

test("re2js builds no one-pass matcher for a client's pattern", () => {
  const compile = spyOnCompile()
  for (const fromClient of [false, true]) new Matcher('^é?ß?$', { fromClient })
  expect(compile.mock.results.map(({ value }) => value.re2().onepass !== null)).toEqual([true, false])
})

test('a pattern with a long count matches the same without the DFA', () => {
  const counted = anyPattern.map((pattern) => `${pattern}[ab]{0,12}`)
  const matchers = (pattern) => attempt(() => [new Matcher(pattern), RE2JS.compile(pattern)]) ?? []
  expect(new Matcher('a[ab]{12}c').test(`b${'a'.repeat(13)}c`)).toBe(true)
  const property = fc.property(counted, fc.array(patternText), (pattern, texts) => {
    const [ours, plain] = matchers(pattern).map((matcher) => texts.map((text) => matcher.test(text)))
    expect(ours).toEqual(plain)
  })
  fc.assert(property, SEEDED)
})

const patterns = param.new('v', 'regexp').list()

test('slow patterns are refused before one is compiled', () => {
  const compile = spyOnCompile()
  const v = Array(100).fill(`(?i)${String.raw`[\x{100}-\x{1e900}]`.repeat(20)}`)
  expect(patterns.parseSync({ v }).errors).toMatchObject([{ code: 'limit', limit: 'readCost' }])
  expect(compile).not.toHaveBeenCalled()
})

test('the patterns of one request share a budget, and the next request has its own', () => {
  const query = (count) =>
    Array(count)
      .fill(`v=${encodeURIComponent('(?i)[Ā-𞤀]')}`)
      .join('&')
  expect(patterns.parseSync(query(20)).errors).toMatchObject([{ code: 'limit' }])
  for (let round = 0; round < 3; round++) expect(patterns.parseSync(query(4)).ok).toBe(true)
})

test('hundreds of ordinary patterns are within the budget', () => {
  expect(patterns.parseSync({ v: Array(300).fill('(?i)^[a-z]+-\\d{4}$') }).ok).toBe(true)
})

test('long text matches the same whichever engine its steps choose', () => {
  const start = fc.constantFrom('', '^', '(?i)')
  const end = fc.constantFrom('', 'a[ab]{0,12}c?', '.{10}$')
  const padding = fc.constantFrom('ab', 'é', ' ').map((unit) => unit.repeat(300))
  const property = fc.property(
    start,
    anyPattern,
    end,
    patternText,
    padding,
    (first, middle, last, text, pad) => {
      const pattern = first + middle + last
      const plain = attempt(() => RE2JS.compile(pattern))
      fc.pre(plain !== undefined)
      const matcher = new Matcher(pattern)
      for (const long of [text + pad, pad + text]) {
        expect(matcher.test(long)).toBe(plain.test(long))
        expect(matcher.cost(long)).toBeGreaterThanOrEqual(0)
      }
    },
  )
  fc.assert(property, { ...SEEDED, numRuns: 500 })
})
