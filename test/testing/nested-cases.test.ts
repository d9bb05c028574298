import { param } from 'fastify-param'
import { casesFor } from 'fastify-param/testing'
import { describe, expect, test, vi } from 'vitest'
import { confirmed, gaps, queries } from './confirmed.js'

const qty = param.new('qty', 'uint8').withCheckers(param.valueAtMost(9))
const line = param.set(qty)
const one = (type) => param.new('v', type)
const errorsOf = ({ cases }) => cases.map(({ param, code }) => `${param} ${code}`)

test.each([
  ['an object', one(line), 'v[qty]'],
  ['an optional object', one(line).optional(), 'v[qty]'],
  ['an object with a default', one(line).withDefault({ qty: 1 }), 'v[qty]'],
  ['rows', one(line).list(), 'v[0][qty]'],
  ['rows whose default is empty', one(line).list().withDefault([]), 'v[0][qty]'],
  ['a record', one(param.types.record(qty)), 'v[a]'],
  ['a record of objects', one(param.types.record(line)), 'v[a][qty]'],
  [
    'a record with checked names',
    one(param.types.record(qty)).withCheckers(param.mapKeys(param.valueIsOneOf('de'))),
    'v[de]',
  ],
  ['rows in rows', one(param.set(param.new('in', line).list())).list(), 'v[0][in][0][qty]'],
])('covers a field in %s', async (_, spec, name) => {
  const derived = await confirmed(param.set(spec))
  expect(queries(derived.cases, undefined)).toContain(`${name}=9`)
  expect(derived.cases).toContainEqual({
    name: `${name}: refuses "10" (valueAtMost)`,
    param: name,
    input: [[name, '10']],
    code: 'valueAtMost',
    status: 400,
  })
  expect(gaps(derived)).toEqual([])
})

test('covers both sides of either, but for the empty object, which a query cannot express', async () => {
  const derived = await confirmed(param.set(one(param.types.either('date', line))))
  expect(queries(derived.cases, undefined)).toEqual(expect.arrayContaining(['v=2024-03-01', 'v[qty]=9']))
  expect(errorsOf(derived)).toEqual(expect.arrayContaining(['v type', 'v ambiguous', 'v[qty] valueAtMost']))
  expect(gaps(derived)).toEqual(['v[qty]: outside required'])
})

test('covers the number of rows, with rows that differ where they must', async () => {
  const rows = one(line)
    .list({ max: 3 })
    .withCheckers(param.listLength(param.valueAtLeast(2)), param.listHasNoDuplicates())
  const derived = await confirmed(param.set(rows))
  expect(errorsOf(derived)).toEqual(
    expect.arrayContaining(['v listLength', 'v listHasNoDuplicates', 'v limit', 'v ambiguous']),
  )
  expect(derived.cases.map(({ name }) => name)).toContainEqual(expect.stringContaining('v: accepts 3 rows'))
})

test('sends as JSON text what brackets cannot express', async () => {
  const city = param.new('city').withCheckers(param.charLengthAtLeast(1))
  const derived = await confirmed(param.set(one(param.set(city).partial()).optional()))
  expect(queries(derived.cases, 'charLengthAtLeast')).toEqual(['v={"city":""}'])
  expect(queries(derived.cases, 'type')).toContain('v={"city":null}')
  expect(queries(derived.cases, undefined)).toContain('v={}')
})

test('covers the rules and the strictness of each row', async () => {
  const range = param
    .set(param.new('min', 'int'), param.new('max', 'int'))
    .withRules(param.inOrder('min', 'max'))
    .strict()
  const derived = await confirmed(param.set(one(range).list()))
  expect(errorsOf(derived)).toEqual(
    expect.arrayContaining(['v[0][min] inOrder', 'v[0][undeclared-key] unknown']),
  )
  expect(gaps(derived)).toEqual([])
})

test('finds a record whose size and values are both checked', async () => {
  const record = one(param.types.record('int')).withCheckers(
    param.mapSize(param.valueAtLeast(2)),
    param.mapValues(param.valueAtLeast(5)),
  )
  expect((await confirmed(param.set(record))).cases[0].name).toBe('accepts a valid request')
})

test('covers a file in a row', async () => {
  const photo = param.new('photo', 'file').withCheckers(param.fileSize(param.valueAtMost(3)))
  const derived = await confirmed(param.set(one(param.set(qty, photo)).list()))
  expect(errorsOf(derived)).toContain('v[0][photo] fileSize')
})

describe('variants', () => {
  const payment = param.variant('type', { card: line.strict(), cash: param.set(param.new('qty', 'bool')) })

  test.each([
    ['a whole set', payment, (key) => key],
    ['a parameter', param.set(one(payment)), (key) => `v[${key}]`],
  ])('covers each branch of %s, and the tag', async (_, set, at) => {
    const derived = await confirmed(set)
    expect(queries(derived.cases, undefined)).toEqual(
      expect.arrayContaining([`${at('type')}=card&${at('qty')}=9`, `${at('type')}=cash&${at('qty')}=false`]),
    )
    expect(errorsOf(derived)).toEqual(
      expect.arrayContaining([
        `${at('type')} required`,
        `${at('type')} valueIsOneOf`,
        `${at('undeclared-key')} unknown`,
      ]),
    )
    expect(gaps(derived)).toEqual([])
  })

  test('leaves out a tag only in the branch of its default', async () => {
    const set = param.variant(param.new('type').withDefault('b'), {
      a: line,
      b: param.set(param.new('name')),
    })
    expect(
      queries((await confirmed(set)).cases, undefined).filter((query) => !query.includes('type')),
    ).toEqual(['name=a'])
  })
})

describe("the app's own code", () => {
  const known = param.newChecker(async (sku) => sku === 'A1' && param.replace({ sku }))
  const product = param.set(param.new('sku').withCheckers(known), qty)
  const rows = (set) =>
    one(set)
      .list()
      .withCheckers(param.listLength(param.valueAtMost(2)))
  const example = { sku: 'A1', qty: 2 }

  test.each([
    [
      'the field',
      param.set(rows(product.extend({ sku: param.new('sku').withCheckers(known).withExample('A1') }))),
    ],
    ['the inner set', param.set(rows(product.withExample(example)))],
    ['the list', param.set(rows(product).withExample([example]))],
    ['the whole set', param.set(rows(product)).withExample({ v: [example] })],
  ])('a lookup in a row is passed with an example of %s', async (_, set) => {
    const derived = await confirmed(set)
    expect(queries(derived.cases, undefined)).toContain('v[0][sku]=A1&v[0][qty]=9')
    expect(errorsOf(derived)).toContain('v listLength')
    expect(gaps(derived)).toEqual(['v[0][sku]: outside custom', 'v[0][sku]: inside the type string'])
  })

  test('without an example, the refusals beside a lookup remain', async () => {
    const derived = await confirmed(param.set(rows(product)))
    expect(queries(derived.cases, undefined)).toEqual(['v=[]'])
    expect(errorsOf(derived)).toEqual(expect.arrayContaining(['v[0][qty] valueAtMost', 'v listLength']))
    expect(derived.notCovered[0].reason).toBe(
      'only what "v[0][sku]" has in withExample is known to pass custom',
    )
  })

  test('withCheck is not called, and is passed with an example of the set', async () => {
    const same = vi.fn((again, { word }) => again === word)
    const form = param.set(param.new('word'), param.new('again'), qty).withCheck('again', ['word'], same)
    expect(queries(casesFor(form).cases, undefined)).toEqual([])
    const set = param.set(one(form.withExample({ word: 'w', again: 'w', qty: 1 })))
    same.mockClear()
    expect(gaps(casesFor(set))).toContain('v[again]: outside the check custom')
    expect(same).not.toHaveBeenCalled()
    expect(queries((await confirmed(set)).cases, undefined)).toContain('v[word]=w&v[again]=w&v[qty]=9')
  })
})

test('the name of a rule’s case shows no nested secret', () => {
  const login = one(param.set(param.new('pin').secret()))
    .optional()
    .withExample({ pin: 'hunter2' })
  const { cases } = casesFor(param.set(login, param.new('b')).withRules(param.requiredIf('v', 'b', 'x')))
  expect(cases.map(({ name }) => name)).toContain('requiredIf(v, b): accepts v *** with b "x"')
})

test('a name says that a value inside an ignored object is ignored, whatever its key', async () => {
  const { cases } = await confirmed(param.set(param.new('a: refuses b', line).optional().ignoreInvalid()))
  expect(cases.map(({ name }) => name)).toContain('a: refuses b[qty]: ignores "10" (valueAtMost)')
})

test('no name shows a nested secret', () => {
  const login = param.set(param.new('password').secret().withExample('hunter2'))
  const set = param.set(one(login).list({ max: 2 }), param.new('w', param.types.record(login)))
  const { cases, notCovered } = casesFor(set)
  expect(cases.flatMap(({ input }) => input).join()).toContain('hunter2')
  expect(JSON.stringify([cases.map(({ name }) => name), notCovered])).not.toContain('hunter')
})

test('a field may have the name of a member of every object', async () => {
  const set = param.set(one(param.set(param.new('constructor').optional(), qty)).list({ max: 2 }))
  expect(queries((await confirmed(set)).cases, undefined)).toContain('v[0][qty]=1&v[1][qty]=1')
})
