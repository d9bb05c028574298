import { readFileSync } from 'node:fs'
import { param } from 'fastify-param'
import { listCheckers, loadDefinitions, toDefinitions } from 'fastify-param/config'
import { describe, expect, test } from 'vitest'
import { refusal, saved } from './scratch.js'

const fixture = (version) =>
  readFileSync(new URL(`../fixtures/definitions/version-${version}.yaml`, import.meta.url), 'utf8')
const isSame = (again, { password }) => again === password
const options = { crossChecks: { isSame } }
const one = (fields, version = 2) => `version: ${version}\nparameters:\n  a: { ${fields} }\n`
const versionOf = (set) => Number(toDefinitions('merge' in set ? set : param.set(set), options)[9])

describe('the version 2 fixture', () => {
  const set = loadDefinitions(fixture(2), options)
  const address = { city: 'Ulm', zip: '89073' }

  test('gives nested values and their defaults', () => {
    expect(
      set.parseSync({ address, payment: { payer: '' }, created: '02/03/2024', scores: [1, null] }).value,
    ).toEqual({
      address,
      lines: [{ sku: 'gift', qty: 1, price: '0.50' }],
      limits: { daily: 5, yearly: null },
      payment: { type: 'cash' },
      created: new Date('2024-03-02'),
      scores: [1, null],
    })
  })

  test('refuses at every depth', () => {
    const { errors } = set.parseSync({
      address: { ...address, street: 'x' },
      items: [{ sku: 'a', qty: 256 }],
      limits: { daily: -1 },
      payment: { type: 'card' },
      created: { gte: '2024-02-02', lte: '2024-01-01' },
      account: { password: 'a', again: 'b' },
      scores: null,
    })
    expect(errors.map(({ param, code }) => `${param.split('[')[0]} ${code}`)).toEqual([
      'address unknown',
      expect.stringMatching(/^items /),
      'limits valueAtLeast',
      'payment required',
      'created inOrder',
      'account confirmation',
      'scores type',
    ])
  })

  test('is written back without the options, and stays the same', () => {
    const text = toDefinitions(set)
    expect(toDefinitions(loadDefinitions(text, options))).toBe(text)
  })
})

test("the fields of a set do what the set's methods do", () => {
  const text = `version: 2
partial: true
source: form
emptyAsMissing: true
strict: true
parameters: { password: , again: { default: x } }
variant: { tag: type, branches: { a: { parameters: { n: { type: int } } }, b: } }
rules: requires("again", "type")
crossChecks: { name: again, uses: password, check: isSame }`
  const inCode = param
    .set(param.new('password'), param.new('again').withDefault('x'))
    .merge(param.variant('type', { a: param.set(param.new('n', 'int')), b: param.set({}) }))
    .withRules(param.requires('again', 'type'))
    .withCheck('again', ['password'], isSame)
    .from('form')
    .emptyAsMissing()
    .partial()
    .strict()
  expect(toDefinitions(loadDefinitions(text, options))).toBe(toDefinitions(inCode, options))
})

test('writes a nested set as a person would', () => {
  const login = param.set(param.new('user'), param.new('pin', 'int'))
  const set = param.set(
    param.new('login', login).secret(),
    param.new('limits', param.types.record('int')).withDefault({ day: 1 }),
    param.new('pay', param.variant('type', { cash: param.set({}) })),
  )
  expect(toDefinitions(set)).toBe(`version: 2
parameters:
  - name: login
    type: object
    secret: true
    parameters:
      - name: user
        type: string
      - name: pin
        type: int
  - name: limits
    type: record
    default:
      day: 1
    values: int
  - name: pay
    type: object
    variant:
      tag: type
      branches:
        cash:
          parameters: []
`)
})

describe('version 1', () => {
  const LATER = [
    'parameters: { b: }',
    'values: int',
    'nullable: true',
    'list: { nullableItems: true }',
    'source: body',
    'defaultSource: form',
    'type: size',
    'type: URL',
    'type: datetime, typeOptions: { epoch: s }',
    'type: flags, typeOptions: { allowed: { dark: yes } }',
    'type: flags, typeOptions: { overDefault: true }',
    'checks: "not(textLength(valueAtMost(1)))"',
    'checks: "textIsEmail({ international: true })"',
    `type: file, checks: 'fileSize(valueAtMost("5MB"))'`,
    `type: duration, checks: 'valueAtLeast("2000us")'`,
    'type: duration, default: +90s',
    'type: duration, list: { separator: ";" }, default: 1s;2.04:05:06',
    'type: duration, choices: ["1 day, 2:00:00"]',
    'type: date, typeOptions: { relative: true }, default: last monday',
    'type: date, typeOptions: { relative: true }, examples: [1 month ago]',
  ].map((fields) => one(fields, 1))

  test.each([
    ...LATER,
    `${one('', 1)}partial: true`,
    `${one('source: path', 1)}  b: { key: a, source: form }`,
    `${one('type: duration', 1)}examples: a=2000us`,
    `${one('type: keyValue', 1)}examples: a.b=1`,
  ])('refuses what its first release cannot read: %j', (text) => {
    expect(refusal(() => loadDefinitions(text)).message).toMatch(/^line [34], .*"version: 2"/)
    expect(loadDefinitions(text.replace('version: 1', 'version: 2')).compiled.members[0].name).toBe('a')
  })

  test.each([
    'type: duration, examples: [1h30m, 25:00:00, PT1M, 2 minutes, 500 millis, P0Y0M1D]',
    'type: datetime, typeOptions: { relative: true, zone: UTC }, examples: [now-5m, 3 days ago, in 2h, "2024-05-01 10:00:00", 1 May 2024]',
    'default: last monday',
  ])('still takes %s', (fields) => {
    expect(toDefinitions(loadDefinitions(one(fields, 1)))).toMatch(/^version: 1\n/)
  })

  test("lets the app's own names hide later built-in ones", () => {
    const own = {
      types: { url: param.types.date(), object: param.types.date() },
      checkers: { textLength: param.trim() },
    }
    const text = `${one('type: url', 1)}  b: { checks: textLength }\n  c: { type: object }`
    expect(toDefinitions(loadDefinitions(text, own))).toMatch(/^version: 1\n/)
  })

  test('is written wherever it holds the set', () => {
    const flat = param.set(param.new('a').from('query'), param.new('b').from('form'))
    const first = [
      flat.emptyAsMissing(),
      flat.pick('a'),
      flat.from('header'),
      loadDefinitions(fixture(1).replace('version: 1', 'version: 2')),
    ]
    expect(first.map(versionOf)).toEqual([1, 1, 1, 1])
    const second = [
      flat.partial(),
      flat.withCheck('a', ['b'], isSame),
      param.set(param.new('a')).from('form'),
      param.new('a', flat),
      param.new('a', 'time'),
      param.new('a').withCheckers(param.normalizeNewlines()),
    ]
    expect(second.map(versionOf)).toEqual([2, 2, 2, 2, 2, 2])
  })

  test('the manual names each checker that needs a later version', () => {
    const manual = readFileSync(new URL('../../docs/definitions.md', import.meta.url), 'utf8')
    const source = readFileSync(new URL('../../src/config/definitions/version.ts', import.meta.url), 'utf8')
    const first = /FIRST_CHECKERS =[^)]+/.exec(source)[0]
    const later = listCheckers().filter(({ name }) => !new RegExp(`\\b${name}\\b`).test(first))
    expect(later.length).toBeGreaterThan(0)
    expect(later.filter(({ name }) => !manual.includes(`\`${name}\``))).toEqual([])
  })
})

test.each([
  ['type: object', 'the type object needs "parameters"'],
  ['type: date, parameters: { b: }', 'write "plain"'],
  ['plain: date', 'the type either needs'],
  ['plain: json, parameters: { b: }', 'a type of plain values'],
  ['strict: true', '"strict" needs "parameters"'],
  ['values: int, parameters: { b: }', '"parameters" belongs under "values"'],
  ['values: { name: b }', 'have no "name"'],
  ['parameters: { b: { source: header } }', 'at the top level'],
  ['parameters: { b: }, choices: [x]', 'cannot have "choices"'],
  ['parameters: { bee: }, default: { be: 1 }', 'a has no "be"; did you mean "bee"?'],
  ['parameters: { b: }, default: {}', 'is refused by required'],
  ['parameters: { b: { type: int } }, list: true, default: [{ b: x }]', 'a.0.b must be'],
  ['parameters: { b: }, default: x', 'needs a map'],
  ['parameters: { b: }, rules: "requires(`b`, `c`)"', 'no such name'],
  ['parameters: { b: }, crossChecks: { name: b, check: isSme }', 'did you mean "isSame"?'],
  ['parameters: { b: }, crossChecks: { name: c, check: isSame }', 'no such name'],
  ['parameters: { b: }, crossChecks: { name: b, needs: b, check: isSame }', 'in "uses" too'],
  ['variant: { tag: t }', 'needs a "tag" and "branches"'],
  ['variant: { tag: t, branches: [x] }', '"branches" must map'],
  ['variant: { tag: { name: t, type: int }, branches: { x: } }', 'must be one string'],
  ['variant: { tag: t, branches: { x: { parameters: { t: } } } }', 'two parameters have the name "t"'],
  ['variant: { tag: t, branches: { x: { b: } } }', 'a branch has no field "b"'],
  ['variant: { tag: t, branches: { x: } }, default: { t: y }', 'a.t must be one of x'],
  ['omitIfMissing: true', 'needs "required: false"'],
  ['defaultSource: body', 'write form'],
])('gives the line and cause for %s', (fields, cause) => {
  const error = refusal(() => loadDefinitions(saved(one(fields)), options))
  expect(error.message).toContain(cause)
  expect(error.line).toBe(3)
})

describe('a short file cannot ask for much work', () => {
  const times = (count, item) => Array.from({ length: count }, (_, at) => item(at)).join(', ')
  const rowsOf = (inner) => `list: true, parameters: { b: { ${inner} } }, default: [${times(50, () => '{}')}]`
  const chain = times(20, (at) => `p${at + 1}: &p${at + 1} { values: *p${at} }`)

  const inBranches = (count, inner) =>
    `parameters: { p: { ${inner} } }, variant: { tag: t, branches: { ${times(count, (at) => `b${at}: `)} } }`

  test.each([
    [one(inBranches(20, inBranches(20, inBranches(20, inBranches(20, ''))))), 'more than 10000 parameters'],
    [one(inBranches(500, `aliases: [${times(500, (at) => `k${at}`)}]`)), 'that branches share'],
    [`${one(inBranches(1000, ''))}examples: ${'a.p=1&'.repeat(3000)}`, 'more than 200000 values'],
    [one(`parameters: { p0: &p0 {}, ${chain} }`), 'more than 16 deep'],
    [
      one(
        `parameters: { ${times(200, (at) => `p${at}: `)} }, variant: { tag: t, branches: { ${times(200, (at) => `b${at}: `)} } }`,
      ),
      'more than 10000 parameters',
    ],
    [one(rowsOf(rowsOf(rowsOf(rowsOf(rowsOf('default: x')))))), 'more than 20000 values'],
    [
      `${one(rowsOf(rowsOf('default: x')))}examples: [${times(100, () => `"a=[${times(50, () => '{}')}]"`)}]`,
      'more than 200000 values',
    ],
  ])('(%#)', (text, cause) => {
    expect(refusal(() => loadDefinitions(text)).message).toContain(cause)
  })
})

const inner = param.set(param.new('pin').secret(), param.new('user').optional())

test.each([
  [param.new('a', inner).withDefault({ pin: 'hunter2' }), 'Parameter "a": it holds a secret'],
  [
    param.new('a', param.set(param.new('pin').withDefault('hunter2'))).secret(),
    'Parameter "a.pin": it is secret',
  ],
  [param.new('a', inner.withExample('pin=hunter2')), 'Parameter "a.pin": it is secret'],
  [param.set(param.new('a', inner)).withExample('a.pin=hunter2'), 'only with revealSecrets'],
  [
    param.new(
      'a',
      inner.withCheck('user', [], () => true),
    ),
    'Parameter "a.user": the function of its withCheck',
  ],
  [
    param.new('a', param.set(param.new('b').withCheckers(param.newChecker(() => true)))),
    'Parameter "a.b": a custom checker',
  ],
])('names what has no text form at any depth (%#)', (given, cause) => {
  const error = refusal(() => toDefinitions('merge' in given ? given : param.set(given)))
  expect(error).toMatchObject({ code: 'FST_PARAM_NO_TEXT_FORM', message: expect.stringContaining(cause) })
})
