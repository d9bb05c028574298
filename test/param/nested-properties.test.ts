import axios from 'axios'
import fc from 'fast-check'
import { param as p } from 'fastify-param'
import qs from 'qs'
import { expect, test } from 'vitest'
import { isDeeperThan, JsonSource } from '../../src/json/source.js'
import { DEFAULT_LIMITS } from '../../src/limits/limits.js'
import { declarationsIn } from '../../src/param/declare/declaration.js'
import { branchesOf } from '../../src/param/describe/tree.js'
import { interpretedParser } from '../../src/param/run/compiled-parser.js'
import { Input } from '../../src/param/run/input.js'
import { sourcesOf } from '../../src/param/run/provenance.js'
import { Run } from '../../src/param/run/run.js'
import { scanJson } from '../../src/param/run/scan-json.js'
import { SortedJson } from '../../src/param/run/sorted-json.js'
import { SEEDED } from '../support/arbitraries.js'
import { asJson, kitchenSink, nestedCase, SINK_KEYS } from '../support/nested.js'

/** Runs a set on JSON text as a route does, with the scanner or else by the plain way. */
function runJson(set, text, isFast, limits = DEFAULT_LIMITS) {
  const { compiled } = set
  const input = new Input(compiled.keyIndex(), limits, compiled.strict)
  const scanned = isFast ? scanJson(Buffer.from(text), input.keyIndex, compiled.strict, 64) : undefined
  if (scanned) expect(scanned.value).toStrictEqual(JSON.parse(text))
  const json = scanned?.sent ?? new JsonSource(text)
  input.takeJson(json)
  const run = new Run(compiled, input, undefined, false)
  run.check()
  const errors = run.problems?.map(({ param, path, source, failure }) => [
    param,
    path,
    source,
    failure.code,
    failure.index,
  ])
  return {
    result: errors ? { errors } : { value: run.values, sources: sourcesOf(input) },
    isSorted: json instanceof SortedJson,
  }
}

test.each([
  ['qs with indices', (value) => qs.stringify(value)],
  ['qs with dots', (value) => qs.stringify(value, { allowDots: true })],
  ['axios as a query', (value) => axios.getUri({ url: '', params: value })],
  ['axios as a form', (value) => axios.toFormData(value, new FormData())],
  ['a record', (value) => value],
  ['toQuery', (value, set) => set.toQuery(value)],
])('any nested value written by %s reads back the same', (_, write) => {
  fc.assert(
    fc.property(nestedCase, ({ set, value }) => {
      const result = set.parseSync(write(value, set))
      expect(result.errors ?? asJson(result.value)).toEqual(value)
    }),
    { ...SEEDED, numRuns: 150 },
  )
})

test('any nested value written as JSON reads back the same, by either way', () => {
  fc.assert(
    fc.property(nestedCase, fc.boolean(), ({ set, value }, isFast) => {
      const { result } = runJson(set, JSON.stringify(value, null, isFast ? 0 : 1), isFast)
      expect(result.errors ?? asJson(result.value)).toEqual(value)
    }),
    SEEDED,
  )
})

function withoutGeneratedCode(set) {
  const nested = set.compiled.members.flatMap(({ declaration }) => declarationsIn(declaration))
  for (const model of [set.compiled, ...nested.flatMap(({ type }) => type.structure?.set ?? [])].flatMap(
    branchesOf,
  ))
    model.evaluate = interpretedParser(model.members)
  return set
}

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

test.each([
  ['a set', kitchenSink],
  ['a strict set', () => kitchenSink().strict()],
  [
    'a variant',
    () => p.variant(p.new('type').withDefault('b'), { a: kitchenSink().strict(), b: kitchenSink() }),
  ],
])('for %s, scanned JSON gives what the plain way gives, with and without generated code', (_, make) => {
  const [generated, plain] = [make(), withoutGeneratedCode(make())]
  const seen = { accepted: 0, sorted: 0 }
  fc.assert(
    fc.property(
      jsonObject,
      fc.constantFrom(DEFAULT_LIMITS, DEFAULT_LIMITS, { ...DEFAULT_LIMITS, keys: 5 }),
      (text, limits) => {
        const expected = runJson(plain, text, false, limits).result
        const { result, isSorted } = runJson(generated, text, true, limits)
        seen.accepted += Number('value' in expected)
        seen.sorted += Number(isSorted)
        expect(result).toEqual(expected)
        expect(runJson(plain, text, true, limits).result).toEqual(expected)
      },
    ),
    { ...SEEDED, numRuns: 1000 },
  )
  expect(seen.accepted).toBeGreaterThan(200)
  expect(seen.sorted).toBeGreaterThan(100)
})

test('the scanner takes no text that JSON.parse refuses, and builds the same value in the same order', () => {
  const { compiled } = kitchenSink()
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
      const scanned = scanJson(Buffer.from(text), compiled.keyIndex(), false, depth)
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
