import axios from 'axios'
import fc from 'fast-check'
import { param as p } from 'fastify-param'
import qs from 'qs'
import { expect, test } from 'vitest'
import { Scope } from '../../src/checkers/core/scope.js'
import { isDeeperThan, JsonSource } from '../../src/json/source.js'
import { DEFAULT_LIMITS } from '../../src/limits/limits.js'
import { keyIndexOf } from '../../src/param/intake/key-index.js'
import { sourcesOf } from '../../src/param/read/provenance.js'
import { Reader } from '../../src/param/reader.js'
import { SEEDED } from '../support/arbitraries.js'
import { asJson, kitchenSink, nestedCase, SINK_KEYS } from '../support/nested.js'

/** Runs a set on JSON text and a query as a route does, with the quick ways or else by the walk alone. */
async function runJson(set, text, isFast, limits = DEFAULT_LIMITS, url = '') {
  const reader = new Reader(keyIndexOf(set.compiled), isFast)
  const scanned = reader.scanJson(Buffer.from(text), limits)
  if (scanned) expect(scanned.value).toStrictEqual(JSON.parse(text))
  const received = { url, queryAt: 0, form: scanned ?? new JsonSource(text), others: [] }
  const run = await reader.check(received, new Scope(limits, undefined), true)
  const errors = run.problems?.map(({ param, path, source, failure }) => [
    param,
    path,
    source,
    failure.code,
    failure.index,
  ])
  return {
    result: errors ? { errors } : { value: run.values, sources: sourcesOf(run.sent()) },
    isSorted: scanned !== undefined,
  }
}

// Making the sets takes longer than reading their values, so all writers get the same ones.
const cases = fc.sample(nestedCase, { ...SEEDED, numRuns: 150 })

test.each([
  ['qs with indices', (value) => qs.stringify(value)],
  ['qs with dots', (value) => qs.stringify(value, { allowDots: true })],
  ['axios as a query', (value) => axios.getUri({ url: '', params: value })],
  ['axios as a form', (value) => axios.toFormData(value, new FormData())],
  ['a record', (value) => value],
  ['toQuery', (value, set) => set.toQuery(value)],
])('any nested value written by %s reads back the same', (_, write) => {
  for (const { set, value } of cases) {
    const result = set.parseSync(write(value, set))
    expect(result.errors ?? asJson(result.value)).toEqual(value)
  }
})

test('any nested value written as JSON reads back the same, by either way', async () => {
  await fc.assert(
    fc.asyncProperty(nestedCase, fc.boolean(), async ({ set, value }, isFast) => {
      const { result } = await runJson(set, JSON.stringify(value, null, isFast ? 0 : 1), isFast)
      expect(result.errors ?? asJson(result.value)).toEqual(value)
    }),
    SEEDED,
  )
})

const SCALARS = [
  ...'1 1 2 7 0 -0 1.0 1.50 1e2 1e-400 1e400 256 1.0000000000000000001 9007199254740993 0.30000000000000004'.split(
    ' ',
  ),
  ...[
    'true',
    'false',
    'null',
    '""',
    '" "',
    '"a"',
    '"a"',
    '"b"',
    '"2"',
    '"1,2"',
    '"abcd"',
    '"\\ud800"',
    '"a\\":b"',
    '"{}"',
  ],
]
const { object: jsonObject } = fc.letrec((tie) => ({
  value: fc.oneof({ maxDepth: 3 }, fc.constantFrom(...SCALARS), tie('object'), tie('array')),
  array: fc.array(tie('value'), { maxLength: 3 }).map((items) => `[${items}]`),
  object: fc
    .array(
      fc.oneof(
        fc.tuple(
          fc.constantFrom(...SINK_KEYS, 'tags[]', 'row.qty'),
          fc.constantFrom(':', ' : '),
          tie('value'),
        ),
        fc.tuple(
          fc.constantFrom('qty', 'id', 'ratio', 'price', 'on', 'sku'),
          fc.constant(':'),
          fc.constantFrom(...SCALARS),
        ),
        fc.tuple(
          fc.constantFrom('rows', 'any'),
          fc.constant(':'),
          fc.constantFrom(...SCALARS).map((v) => `[{"sku":"a"},{"sku":"b","qty":${v}}]`),
        ),
        fc.tuple(
          fc.constantFrom('row', 'pay'),
          fc.constant(':'),
          fc.constantFrom(...SCALARS).map((v) => `{"type":"a","sku":${v},"tags":[${v}]}`),
        ),
      ),
      { maxLength: 3 },
    )
    .map((members) => `{${members.map(([key, colon, value]) => `"${key}"${colon}${value}`)}}`),
}))

function withLookups() {
  const known = p.newChecker(async (sku) => sku !== 'b' && p.replace({ sku }))
  const row = p.set(p.new('sku').withCheckers(known), p.new('qty', 'uint8').withDefault(1))
  const rows = p
    .new('rows', row)
    .list()
    .withCheckers(p.listLength(p.valueAtMost(2)))
    .optional()
  return kitchenSink()
    .extend({ rows })
    .withRules(
      p.atMostOneOf('rows', 'id'),
      p.newRule(async ({ on }) => on !== true),
    )
}

test.each([
  ['a set', kitchenSink],
  ['a strict set', () => kitchenSink().strict()],
  [
    'a variant',
    () => p.variant(p.new('type').withDefault('b'), { a: kitchenSink().strict(), b: kitchenSink() }),
    true,
  ],
  ['a set with rules and lookups', withLookups],
])('for %s, scanned JSON gives what the walk gives', async (_, make, hasTag = false) => {
  const set = make()
  const seen = { accepted: 0, sorted: 0 }
  const limits = [{}, {}, {}, { keys: 5 }, { keys: 3 }, { listItems: 1, errors: 1 }].map((some) => ({
    ...DEFAULT_LIMITS,
    ...some,
  }))
  await fc.assert(
    fc.asyncProperty(
      jsonObject,
      fc.constantFrom(...limits),
      fc.constantFrom('', '', '', 'qty=2', 'tags=a&type=a'),
      fc.constantFrom('', '"type":"b",'),
      async (sent, limits, url, tag) => {
        const text = hasTag && sent !== '{}' ? `{${tag}${sent.slice(1)}` : sent
        const expected = (await runJson(set, text, false, limits, url)).result
        const { result, isSorted } = await runJson(set, text, true, limits, url)
        seen.accepted += Number('value' in expected)
        seen.sorted += Number(isSorted)
        expect(result).toEqual(expected)
      },
    ),
    { ...SEEDED, numRuns: 1300 },
  )
  expect(seen.accepted).toBeGreaterThan(200)
  expect(seen.sorted).toBeGreaterThan(100)
})

test('the scanner takes no text that JSON.parse refuses, and builds the same value in the same order', () => {
  const reader = new Reader(keyIndexOf(kitchenSink().compiled))
  const token = fc.constantFrom(
    ...'{}[],:"\\-+.0e1tfn \n\t\v\0\u00a0é',
    '',
    'true',
    '\\u0071',
    '\\"',
    '1234567890123456',
  )
  const edits = fc.array(fc.tuple(fc.nat(), fc.nat(1), token), { minLength: 1, maxLength: 2 })
  let taken = 0
  fc.assert(
    fc.property(jsonObject, edits, fc.integer({ min: 1, max: 6 }), (valid, changes, depth) => {
      const text = changes.reduce((all, [place, cut, insert]) => {
        const at = place % (all.length + 1)
        return all.slice(0, at) + insert + all.slice(at + cut)
      }, valid)
      const scanned = reader.scanJson(Buffer.from(text), { ...DEFAULT_LIMITS, jsonDepth: depth })
      if (scanned === undefined) return
      taken++
      expect(scanned.value).toStrictEqual(JSON.parse(text))
      expect([JSON.stringify(scanned.value), isDeeperThan(text, depth)]).toEqual([
        JSON.stringify(JSON.parse(text)),
        false,
      ])
    }),
    { ...SEEDED, numRuns: 4000 },
  )
  expect(taken).toBeGreaterThan(400)
})
