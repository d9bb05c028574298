import fc from 'fast-check'
import { param } from 'fastify-param'
import { RE2JS } from 're2js'
import { describe, expect, test, vi } from 'vitest'
import lazy from '../../src/lazy/modules.cjs'
import { compileOnAddon, Matcher } from '../../src/regex/matcher.js'
import { toJavaScriptPattern } from '../../src/regex/to-javascript.js'
import { isSafeOnV8 } from '../../src/regex/v8-safe.js'
import { anyPattern, patternText, SEEDED } from '../support/arbitraries.js'

function compile(pattern) {
  try {
    return RE2JS.compile(pattern)
  } catch {
    return undefined
  }
}

/** Compares another engine with re2js wherever `rival` gives one, and says how often that was. */
function compare(patterns, rival, numRuns) {
  let compared = 0
  const property = fc.property(
    patterns,
    fc.array(patternText, { minLength: 25, maxLength: 25 }),
    (pattern, texts) => {
      const judge = compile(pattern)
      const other = rival(pattern, judge)
      if (other === undefined) return
      compared++
      expect(texts.map((text) => other.test(text))).toEqual(texts.map((text) => judge.test(text)))
    },
  )
  fc.assert(property, { ...SEEDED, numRuns })
  return compared
}

// CI must not pass with the addon missing.
const hasAddon = lazy.re2() !== undefined || process.env.CI === 'true'

test.runIf(hasAddon)('the addon agrees with re2js', () => {
  expect(compare(anyPattern, (pattern, judge) => judge && compileOnAddon(pattern), 2000)).toBeGreaterThan(200)
})

test('V8 agrees with RE2 on every pattern that it is given', () => {
  const anchored = fc.tuple(anyPattern, fc.constantFrom('', '$')).map(([pattern, end]) => `^${pattern}${end}`)
  expect(
    compare(anchored, (pattern) => (isSafeOnV8(pattern) ? new RegExp(pattern) : undefined), 5000),
  ).toBeGreaterThan(200)
})

test('V8 agrees with RE2 on any class that it is given', () => {
  const inside = fc.array(
    fc.constantFrom(...String.raw`a c a-c 1 - . , / : \d \w \- \. ^ ] [ & _`.split(' ')),
    { minLength: 1, maxLength: 4 },
  )
  const patterns = inside.map((items) => `^[${items.join('')}]`)
  expect(
    compare(patterns, (pattern) => (isSafeOnV8(pattern) ? new RegExp(pattern) : undefined), 2000),
  ).toBeGreaterThan(200)
})

test('a pattern for JSON Schema means in JavaScript what it means in RE2', () => {
  const rival = (pattern, judge) => {
    const portable = judge && toJavaScriptPattern(pattern)
    return portable === undefined ? undefined : new RegExp(portable, 'u')
  }
  expect(compare(anyPattern, rival, 3000)).toBeGreaterThan(200)
})

test.each([
  '^a*a*$',
  '^a*b?a$',
  '^\\w+\\d$',
  '^(a+)+$',
  'a+$',
  '^.*$',
  '^a|b',
  '^\\s$',
  '^[^a]$',
  '^a{3,2}$',
])('%s stays on RE2', (pattern) => {
  expect(isSafeOnV8(pattern)).toBe(false)
})

test.each(['^[A-Z]{2}-[0-9]{4}$', '^\\d+\\.\\d+$', '^[a-z]+-?'])('%s may run on V8', (pattern) => {
  expect(isSafeOnV8(pattern)).toBe(true)
})

describe.each(['addon', 're2js'])('on %s', (engine) => {
  const matches = (pattern, text) => {
    const spy = engine === 're2js' ? vi.spyOn(lazy, 're2').mockReturnValue(undefined) : undefined
    const result = new Matcher(pattern).test(text)
    spy?.mockRestore()
    return result
  }
  const long = ' '.repeat(1000)

  test.each([
    ['\\Qa/b\\E', 'a/b', true],
    ['[(?<]', 'P', false],
    ['(?i)STRASSE', 'strasse', true],
    ['a$', 'a\n', false],
    ['a/b', 'a/b', true],
  ])('%s on %j', (pattern, text, expected) => {
    expect([matches(pattern, text), matches(pattern, long + text)]).toEqual([expected, expected])
  })

  test('nested repeats answer on a megabyte', () => {
    expect(matches('(a+)+$', `${'a'.repeat(2 ** 20)}!`)).toBe(false)
  })
})

test('what only JavaScript accepts is refused', () => {
  for (const pattern of ['\\u0041', '(?=a)', '(a)\\1']) {
    expect(() => param.new('v').withCheckers(param.textMatches(pattern))).toThrow(/"v".*not valid RE2/)
  }
})
