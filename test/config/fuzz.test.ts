import { readFileSync } from 'node:fs'
import fc from 'fast-check'
import { param } from 'fastify-param'
import { ConfigError, listCheckers, loadDefinitions, parseCheckers } from 'fastify-param/config'
import { expect, test, vi } from 'vitest'
import { Checker } from '../../src/checkers/core/checker.js'
import { FIELDS } from '../../src/config/definitions/format.js'
import { NAMED_TYPES } from '../../src/types/registry.js'

const type = fc.constantFrom(...Object.keys(NAMED_TYPES))
const ATOMS = [
  '0',
  '1',
  '-1',
  '4',
  '1.5',
  '1e300',
  '9007199254740993',
  '2n',
  'true',
  '""',
  '"a"',
  '"1h"',
  '"mon"',
  '"any"',
  '"("',
  '"2024-01-01"',
  'Date("2024-01-01")',
  'Numeric',
  'constructor',
]
const { call } = fc.letrec((tie) => ({
  call: fc
    .tuple(
      fc.constantFrom(...listCheckers()),
      fc.array(tie('value'), { minLength: 3, maxLength: 3 }),
      fc.constantFrom('', '', '', '.withHelp("a")', '.withCode([])'),
    )
    .map(
      ([{ name, parameters }, args, modifier]) =>
        `${name}(${args.slice(0, parameters.length).join(', ')})${modifier}`,
    ),
  value: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom(...ATOMS),
    fc.constantFrom(...ATOMS),
    tie('call'),
    fc.array(tie('value'), { maxLength: 2 }).map((items) => `[${items}]`),
    fc
      .tuple(fc.constantFrom('zone', 'protocols', '__proto__', 'toString'), tie('value'))
      .map(([name, value]) => `{${name}: ${value}}`),
  ),
}))

/** Text with a few stretches replaced by syntax. */
function mutated(source: fc.Arbitrary<string>): fc.Arbitrary<string> {
  const patch = fc.oneof(
    fc.constantFrom(...'()[]{}"\'`\\,.:+-#&*!|>?\n\t\0 ', '', '<<: ', '*a', '&a ', '~'),
    fc.string({ unit: 'binary', maxLength: 2 }),
  )
  return fc
    .tuple(source, fc.array(fc.tuple(fc.nat(), fc.nat(6), patch), { maxLength: 3 }))
    .map(([text, edits]) =>
      edits.reduce(
        (rest, [at, cut, put]) =>
          rest.slice(0, at % (rest.length + 1)) + put + rest.slice((at % (rest.length + 1)) + cut),
        text,
      ),
    )
}

/** Runs inputs that must each give a usable set or an error with a place; both must come up. */
function fuzz<T>(
  inputs: fc.Arbitrary<T>,
  numRuns: number,
  build: (input: T) => ReturnType<typeof loadDefinitions>,
): Set<string> {
  const outcomes = new Set<string>()
  const attempt = (input: T): void => {
    try {
      const set = build(input)
      set.toSchema()
      outcomes.add('built')
    } catch (error) {
      if (!(error instanceof ConfigError) || (error.line ?? error.column) === undefined) throw error
      expect(error.message).not.toMatch(/is not a function|Cannot (?:read|convert)|call stack/)
      outcomes.add('refused')
    }
  }
  fc.assert(fc.property(inputs, attempt), { seed: 7, numRuns })
  return outcomes
}

const BOTH = new Set(['built', 'refused'])

test('checker text is built or refused', () => {
  const inputs = fc.tuple(fc.oneof(call, mutated(call)), type, fc.boolean())
  const outcomes = fuzz(inputs, 4000, ([text, name, list]) => {
    const spec = param.new('a', name)
    return param.set((list ? spec.list() : spec).withCheckers(...parseCheckers(text, name, { list })))
  })
  expect(outcomes).toEqual(BOTH)
})

test.each([1, 2])('a damaged file of version %i is built or refused', (version) => {
  const fixture = readFileSync(
    new URL(`../fixtures/definitions/version-${version}.yaml`, import.meta.url),
    'utf8',
  )
  const load = (text) => loadDefinitions(text, { crossChecks: { isSame: () => true } })
  expect(fuzz(mutated(fc.constant(fixture)), 300, load)).toEqual(BOTH)
})

test('any value in any field is built or refused', () => {
  const value = fc.oneof(
    fc.jsonValue({ maxDepth: 2 }),
    fc.constantFrom(
      true,
      1,
      'a',
      ['a', 1],
      { a: 'b' },
      { schema: {} },
      { a: {} },
      { tag: 'b', branches: { a: {} } },
    ),
    call,
  )
  const fields = fc.dictionary(fc.constantFrom(...FIELDS.parameter), value, { maxKeys: 3 })
  const top = fc.dictionary(fc.constantFrom(...FIELDS.file), value, { maxKeys: 1 })
  const outcomes = fuzz(
    fc.tuple(fc.option(type, { nil: undefined }), fields, top),
    2000,
    ([name, own, rest]) =>
      loadDefinitions(
        JSON.stringify({ version: 2, parameters: [{ name: 'a', type: name, ...own }], ...rest }),
      ),
  )
  expect(outcomes).toEqual(BOTH)
})

test('work on the innermost checker does not grow with the nesting', () => {
  const keywords = vi.fn(() => ({ minLength: 1 }))
  const probe = new Checker({ name: 'probe', bind: () => ({ test: () => true, rule: vi.fn(), keywords }) })
  parseCheckers(`anyOf(${'allOf('.repeat(15)}probe${')'.repeat(16)}`, 'string', { checkers: { probe } })
  expect(keywords).toHaveBeenCalledOnce()
})
