import { Type } from '@sinclair/typebox'
import fc from 'fast-check'
import { param } from 'fastify-param'
import { loadDefinitions, toDefinitions } from 'fastify-param/config'
import { expect, test } from 'vitest'
import { refusal } from './scratch.js'

const TRAPS = [
  '',
  ' ',
  'no',
  'null',
  '~',
  '1.10',
  '007',
  '<<',
  '__proto__',
  '- a',
  'a: b',
  'a #b',
  '\\d\\',
  '`\\`',
  '\b\f',
  'a\r\n',
  '\u0085\u2028',
  '\ufeff',
  '\ud800',
  '"\'',
  '---',
  '*a',
  ' a\n\n b ',
]
const anyText = fc.oneof(
  fc.constantFrom(...TRAPS),
  fc.string({ unit: 'grapheme-ascii' }),
  fc.string({ unit: 'binary', maxLength: 6 }),
)
const someText = anyText.filter((text) => text !== '')
const wellFormed = anyText.filter((text) => text.isWellFormed())
const key = wellFormed.filter((text) => /^\S(.*\S)?$/u.test(text) && !/\p{Cc}/u.test(text))
const words = fc.oneof(
  anyText,
  fc.dictionary(fc.constantFrom('en', 'no', 'pt-BR'), anyText, { minKeys: 1, noNullPrototype: true }),
)
const maybe = <T>(arbitrary: fc.Arbitrary<T>) => fc.option(arbitrary, { nil: undefined, freq: 2 })
const instant = fc.date({ min: new Date('0001-01-01'), max: new Date('9999-12-31'), noInvalidDate: true })
const day = instant.map((date) => new Date(date.toISOString().slice(0, 10)))
const finite = fc.double({ noNaN: true, noDefaultInfinity: true })

const ordered = (value) =>
  fc.oneof(
    value.map(param.valueAtLeast),
    value.map(param.valueNotEquals),
    fc.array(value, { minLength: 1, maxLength: 3 }).map(param.valueIsOneOf),
  )
const textual = fc.oneof(
  fc.tuple(someText, maybe(fc.boolean())).map((args) => param.textHasPrefix(...args)),
  someText.map((text) => param.textConsistsOf(param.AlphaNumeric + text)),
  fc.array(anyText, { minLength: 1, maxLength: 3 }).map((texts) => param.valueIsOneOf(...texts)),
  fc.dictionary(anyText, words, { minKeys: 1, maxKeys: 3 }).map(param.valueIsOneOf),
  fc.constantFrom(
    param.trim(),
    param.lengthBetween(0, 9),
    param.textMatches('^\\d\\\\"'),
    param.textIsUrl({ protocols: ['a'] }),
  ),
)
const always = fc.constant(undefined)

/** Each type, its values, and checkers that fit it. */
const KINDS = [
  ['string', anyText, textual],
  ['string', anyText, textual],
  ['int', fc.maxSafeInteger(), ordered(fc.integer())],
  ['uint64', fc.bigInt(0n, 2n ** 64n - 1n), ordered(fc.bigInt(0n, 2n ** 64n - 1n))],
  ['float', finite, ordered(finite)],
  [param.types.float({ decimal: ',' }), finite, ordered(finite)],
  [param.types.bool({ invert: true }), fc.boolean(), fc.boolean().map(param.valueIsOneOf)],
  ['duration', fc.nat(), ordered(fc.oneof(fc.nat(), fc.constant('1h')))],
  [param.types.date({ order: 'mdy' }), day, ordered(fc.oneof(day, instant))],
  [
    param.types.datetime({ zone: 'Asia/Tokyo' }),
    instant,
    fc.constant(param.timeIsOnWeekday('mon', [2, 3], { zone: 'UTC' })),
  ],
  ['bytes', fc.uint8Array({ minLength: 1 }), fc.nat().map(param.byteLengthAtMost)],
  [
    'keyValue',
    fc.array(fc.tuple(key, wellFormed)).map((pairs) => new Map(pairs)),
    textual.map((one) => param.mapKeys(one, 'any')),
  ],
  [
    param.types.flags({ allowed: ['no', '1'] }),
    fc.boolean().map(
      (on) =>
        new Map([
          ['no', on],
          ['1', true],
        ]),
    ),
    always,
  ],
  ['json', fc.json({ maxDepth: 2 }).map((text) => JSON.parse(text)), always],
  [param.types.json(Type.Array(Type.Integer({ minimum: 0 }))), fc.array(fc.nat()), always],
]

function checkersFrom(leaf) {
  const modified = fc
    .tuple(leaf, maybe(words), maybe(someText), maybe(fc.integer({ min: 400, max: 599 })))
    .map(([checker, help, code, status]) => {
      const helped = help === undefined ? checker : checker.withHelp(help)
      return code && status ? helped.withCode(code).withStatus(status) : helped
    })
  const nested = fc.tuple(modified, leaf).map(([a, b]) => param.anyOf(param.not(a), param.allOf(a, b)))
  return leaf === always ? fc.constant([]) : fc.array(fc.oneof(leaf, modified, nested), { maxLength: 2 })
}

/** A spec whose own checkers may refuse the value drawn; the value is then left off. */
function attempt(spec, modify) {
  try {
    return modify(spec)
  } catch (error) {
    if (error.name !== 'DeclarationError') throw error
    return spec
  }
}

const modifier = fc.oneof(
  ...['withHelp', 'withLabel', 'inGroup', 'deprecated'].map((name) => words.map((text) => [name, text])),
  ...['withAliases', 'seeAlso'].map((name) => key.map((text) => [name, text])),
  fc.constantFrom(
    ['optional'],
    ['secret'],
    ['hidden'],
    ['deprecated'],
    ['onRepeat', 'first'],
    ['from', 'cookie'],
    ['from', 'form', 'path'],
  ),
)
const listOptions = fc.record({ separator: maybe(someText), max: maybe(fc.integer({ min: 1, max: 5 })) })

const spec = fc.constantFrom(...KINDS).chain(([type, value, leaf]) =>
  fc
    .tuple(
      key,
      checkersFrom(leaf),
      maybe(listOptions),
      fc.array(fc.array(value, { maxLength: 2 }), { maxLength: 2 }),
      fc.array(modifier, { maxLength: 5 }),
    )
    .map(([name, checkers, list, values, modifiers]) => {
      const single = param.new(name, type).withCheckers(...checkers)
      const base = list ? single.list(list).withCheckers(param.listLength(param.valueAtMost(9))) : single
      const calls = [
        ...values.map((items, at) => [at === 0 ? 'withDefault' : 'withExample', list ? items : items[0]]),
        ...modifiers,
      ]
      return calls.reduce((next, [method, ...args]) => attempt(next, (one) => one[method](...args)), base)
    }),
)

const set = fc
  .tuple(fc.array(fc.tuple(key, spec), { maxLength: 3 }), fc.array(words, { maxLength: 2 }), fc.boolean())
  .map(([entries, notes, strict]) => {
    const joined = entries.reduce(
      (all, [name, one]) => attempt(all, () => all.merge(param.set({ [name]: one }))),
      param.set({}),
    )
    const names = joined.compiled.members.map((member) => member.name)
    const ruled = attempt(joined, (all) => all.withRules(param.atLeastOneOf(...names).withCode('some')))
    return notes.reduce((all, note) => all.withNote(note), strict ? ruled.strict() : ruled)
  })

/** All that a set declares, as data; what checkers do shows in their words and keywords. */
function meaningOf(one) {
  const { entries, rules, ...rest } = one.parts
  const members = entries.map(
    ([name, { type, checkers, listCheckers, itemSteps, steps, subject, ...declared }]) => ({
      name,
      declared,
      type: JSON.stringify([type.name, type.options]),
      steps: [...itemSteps, ...steps].map((step) => [
        step.code,
        step.overrides,
        step.behaviour.choices,
        step.behaviour.keywords?.(),
        step.rule().content,
      ]),
    }),
  )
  return {
    ...rest,
    members,
    rules: rules.map(({ recipe, overrides }) => [recipe.name, recipe.names, overrides]),
    schema: JSON.stringify(one.toSchema()),
  }
}

test.each(['yaml', 'json'] as const)('any set written as %s is read back the same', (format) => {
  const roundTrip = (original) => {
    const text = toDefinitions(original, { format, revealSecrets: true })
    const again = loadDefinitions(text)
    expect(JSON.parse(JSON.stringify(meaningOf(again), plain))).toEqual(
      JSON.parse(JSON.stringify(meaningOf(original), plain)),
    )
    expect(toDefinitions(again, { format, revealSecrets: true })).toBe(text)
  }
  const plain = (_, value) =>
    typeof value === 'bigint' ? `${value}n` : value instanceof Map ? [...value] : value
  fc.assert(fc.property(set, roundTrip), { seed: 7, numRuns: 200 })
})

test('writes what a person would', () => {
  const written = param.set({
    size: param.new('n', 'uint8').withCheckers(param.valueIsOneOf(10, 20)).withDefault(10),
    code: param
      .new('code')
      .withCheckers(param.textConsistsOf(`${param.AlphaNumeric}-`), param.textMatches('^\\w'))
      .withHelp('no'),
  })
  expect(toDefinitions(written)).toBe(`version: 1
parameters:
  - name: size
    key: "n"
    type: uint8
    default: 10
    choices:
      - 10
      - 20
  - name: code
    type: string
    checks:
      - textConsistsOf(AlphaNumeric + "-")
      - textMatches(\`^\\w\`)
    help: "no"
`)
})

const even = param.newChecker((value: number) => value % 2 === 0).withHelp('must be even')
const color = param.newType({ name: 'string', description: 'a colour', parse: String, format: String })
const int = param.new('a', 'int')

test('writes the code of the app under the names in the options', () => {
  const options = {
    checkers: { even, not: param.trim() },
    types: { color },
    rules: { any: param.newRule(() => true) },
  }
  const own = param
    .set(int.withCheckers(param.not(even.withStatus(409))), param.new('b', color))
    .withRules(options.rules.any)
  const text = toDefinitions(own, options)
  expect(text).toMatch(/checks: param\.not\(even\.withStatus\(409\)\)\n.*type: color\nrules: any\n/s)
  expect(loadDefinitions(text, options).parseSync('a=2&b=red').errors).toEqual(
    own.parseSync('a=2&b=red').errors,
  )
})

test.each([
  [int.withCheckers(param.not(even)), 'Parameter "a": a custom checker has no text form; give it a name'],
  [
    int.withCheckers(param.valueAtMost(1).cached({ ttl: 1, max: 1 })),
    'the checker valueAtMost has no text form',
  ],
  [int.list().withCheckers(param.listAggregate(Number, even)), 'the checker listAggregate has no text form'],
  [param.new('a', color), 'the type string has no text form'],
  [param.new('a', param.types.json(Type.Date())), 'a type that JSON lacks'],
  [param.new('a', param.types.json(Type.BigInt({ minimum: 1n }))), 'hold a bigint'],
  [param.new('a', param.types.file({ as: 'text' })).withDefault('x'), 'that is a file has no text form'],
  [
    param.new('a').emptyAsMissing().withDefault(''),
    'would not be read back: Parameter "a": its default is empty',
  ],
  [param.new('a').withCheckers(param.textContains('x'.repeat(10_000))), 'limit of 10000 characters'],
  [param.new('a').secret().withDefault('hunter2'), 'only with revealSecrets: true'],
  [param.set(int.secret()).withExample('a=1'), 'only with revealSecrets: true'],
  [param.set(int).withRules(param.newRule(() => true)), 'a custom rule has no text form'],
])('names what has no text form (%#)', (given, cause) => {
  const error = refusal(() => toDefinitions('merge' in given ? given : param.set(given)))
  expect(error.code).toBe('FST_PARAM_NO_TEXT_FORM')
  expect(error.message).toContain(cause)
})
