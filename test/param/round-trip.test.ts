import fc from 'fast-check'
import { param } from 'fastify-param'
import { expect, test } from 'vitest'
import { anyText, SEEDED, VALUES } from '../support/arbitraries.js'

function expectRoundTrip(spec, values) {
  const set = param.set({ v: spec })
  fc.assert(
    fc.property(
      values,
      (v) => void expect(set.parseSync(set.toQuery({ v }))).toEqual({ ok: true, value: { v } }),
    ),
    SEEDED,
  )
}

test.each(Object.entries(VALUES))('parse(toQuery(v)) gives v for %s', (type, values) => {
  expectRoundTrip(param.new('v', type), values)
})

test.each([
  ['a list', param.new('v').list(), fc.array(anyText, { minLength: 1 })],
  [
    'a separated list',
    param.new('v', 'float').list({ separator: ',' }),
    fc.array(VALUES.float, { minLength: 1 }),
  ],
  ['a decimal comma', param.new('v', param.types.float({ decimal: ',' })), VALUES.float],
  ['an inverted bool', param.new('v', param.types.bool({ invert: true })), VALUES.bool],
  ['a day-first date', param.new('v', param.types.date({ order: 'dmy' })), VALUES.date],
  ['a zoned datetime', param.new('v', param.types.datetime({ zone: 'Asia/Tokyo' })), VALUES.datetime],
])('parse(toQuery(v)) gives v for %s', (_, spec, values) => {
  expectRoundTrip(spec, values)
})

test('a matcher is written as its pattern', () => {
  const set = param.set(param.new('v', 'regexp'))
  expect(set.parseSync(set.toQuery(set.parseSync('v=a%2Bb').value)).value.v.source).toBe('a+b')
})

test('decoding equals URLSearchParams on valid UTF-8', () => {
  const set = param.set(param.new('v').list().withDefault([]))
  const token = fc.oneof(
    fc.constantFrom('v', '%76', '=', '&', '&v=', '+', '%', '%z', '%2', ';', '%EF%BB%BF', '%2B', '%00'),
    anyText.map(encodeURIComponent),
  )
  const query = fc.array(token, { maxLength: 20 }).map((tokens) => `v=${tokens.join('')}`)
  fc.assert(
    fc.property(query, (text) => {
      const expected = new URLSearchParams(text)
      fc.pre(![...expected].some(([key, value]) => key.startsWith('v[') || value.includes('\ufffd')))
      expect(set.parseSync(text).value.v).toEqual(expected.getAll('v'))
    }),
    { ...SEEDED, numRuns: 3000 },
  )
})

test.each([
  [param.new('v').list({ separator: ',' }), ['a,b'], 'separator'],
  [param.new('v').list(), [], 'read as missing'],
  [param.new('v', 'uint8'), 256, 'uint8'],
  [param.new('v', 'file'), new File([], 'a'), 'file'],
  [param.new('v'), '\ud800', 'surrogate'],
])('toQuery refuses what would be read back differently: %#', (spec, v, cause) => {
  expect(() => param.set({ v: spec }).toQuery({ v })).toThrow(cause)
})
