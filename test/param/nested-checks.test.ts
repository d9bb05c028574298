import { setTimeout as sleep } from 'node:timers/promises'
import { param as p } from 'fastify-param'
import { describe, expect, test } from 'vitest'

const int = (key) => p.new(key, 'int')
const outcome = (result) =>
  result.ok ? result.value : result.errors.map(({ param, code }) => `${param} ${code}`)
const rowsOf = (count) => Array.from({ length: count }, (_, id) => ({ id }))

/** A lookup that doubles a number and refuses 13, with a count of its calls and of how many ran at once. */
function counted() {
  const seen = { calls: 0, now: 0, most: 0 }
  const lookup = p.newChecker(async (id) => {
    seen.calls++
    seen.most = Math.max(seen.most, ++seen.now)
    await sleep(1)
    seen.now--
    return id !== 13 && p.replace(id * 2)
  })
  return { seen, lookup }
}

describe('lookups', () => {
  test('none starts until the whole request has passed its earlier checkers', async () => {
    const { seen, lookup } = counted()
    const row = p
      .set(int('id').withCheckers(lookup), int('a').optional(), int('b').optional())
      .withRules(p.inOrder('a', 'b'))
    const set = p.set(
      p
        .new('rows', row)
        .list()
        .withCheckers(p.listLength(p.valueAtMost(2))),
      int('last').optional(),
    )
    expect(outcome(await set.parse('rows[0][id]=1&last=x'))).toEqual(['last type'])
    expect(outcome(await set.parse('rows[0][id]=1&rows[1][id]=1&rows[1][a]=2&rows[1][b]=1'))).toEqual([
      'rows[1][a] inOrder',
    ])
    expect(outcome(await set.parse({ rows: rowsOf(3) }))).toEqual(['rows listLength'])
    expect(seen.calls).toBe(0)
    expect(outcome(await set.parse({ rows: rowsOf(2) }))).toEqual({ rows: [{ id: 0 }, { id: 2 }] })
    expect(() => set.parseSync('')).toThrow('async checker of "id"')
  })

  test('those in rows share limits.concurrency, and every failing row is listed', async () => {
    const { seen, lookup } = counted()
    const row = p.set(
      int('id').withCheckers(lookup),
      int('more').withCheckers(lookup).list().withDefault([1, 2]),
    )
    const set = p.set(p.new('a', row).list(), p.new('b', p.types.record(row)))
    const result = await set.parse({ a: rowsOf(20), b: { x: { id: 13 } } }, { limits: { concurrency: 3 } })
    expect(outcome(result).sort()).toEqual(['a[13][id] custom', 'b[x][id] custom'])
    expect([seen.calls, seen.most]).toEqual([63, 3])
  })

  test('checkers of a row and of the list see what the lookups gave', async () => {
    const row = p.set(int('id').withCheckers(counted().lookup))
    const ids = p
      .new('rows', row)
      .withCheckers(p.newChecker(({ id }) => p.replace(id)))
      .list()
      .withCheckers(p.listHasNoDuplicates())
    expect(outcome(await ids.parse({ rows: rowsOf(3) }))).toEqual([0, 2, 4])
    expect(outcome(await ids.parse('rows[0][id]=1&rows[1][id]=1'))).toEqual(['rows listHasNoDuplicates'])
  })

  test('a throw or a time-out in a row ends the request, and starts no further lookup', async () => {
    let calls = 0
    const rows = (check) => p.new('rows', p.set(int('id').withCheckers(p.newChecker(check)))).list()
    const broken = rows(async () => Promise.reject(new Error(`down ${calls++}`)))
    await expect(broken.parse({ rows: rowsOf(50) })).rejects.toThrow('down 0')
    expect(calls).toBe(8)
    const slow = await rows(async () => new Promise(() => {})).parse(
      { rows: rowsOf(50) },
      { limits: { checkerTimeout: 5 } },
    )
    expect(outcome(slow)).toEqual(['rows[0][id] limit'])
  })
})

describe('withCheck', () => {
  const signUp = p
    .set(
      p.new('password').secret().withCheckers(p.charLengthAtLeast(3)),
      p.new('again').optional(),
      int('age'),
    )
    .withCheck(
      'again',
      ['password'],
      (again, { password }) => again === password || p.reject(`is not ${password}`),
      { code: 'differs' },
    )

  test.each([
    ['password=abc&again=abd&age=x', ['again differs', 'age type']],
    ['password=a&again=abd&age=1', ['password charLengthAtLeast']],
    ['password=abc&age=1', { password: 'abc', age: 1 }],
  ])('%s', (query, expected) => {
    expect(outcome(signUp.parseSync(query))).toEqual(expected)
  })

  test('keeps a secret that it uses out of its message, at any depth', () => {
    const [error] = p.new('user', signUp).parseSync('user.password=abc&user.again=x&user.age=1').errors
    expect([error.param, error.message]).toEqual(['user[again]', 'is not ***'])
  })

  test('sees the result of a lookup, waits as one, and may replace', async () => {
    const { seen, lookup } = counted()
    const set = p
      .set(int('org').withCheckers(lookup), p.new('repo'), int('n').optional())
      .withCheck('repo', ['org'], async (repo, { org }) => p.replace(`${org}/${repo}`))
    expect([outcome(await set.parse('org=2&repo=a&n=x')), seen.calls]).toEqual([['n type'], 0])
    expect(outcome(await set.parse('org=2&repo=a'))).toEqual({ org: 4, repo: '4/a' })
    expect(outcome(await set.parse('org=13&repo=a'))).toEqual(['org custom'])
  })

  test('after partial, asks for a value that it uses instead of passing without it', () => {
    expect(outcome(signUp.partial().parseSync('again=abc'))).toEqual(['password required'])
    expect(outcome(signUp.partial().parseSync('age=1'))).toEqual({ age: 1 })
  })
})

describe('working with sets', () => {
  const task = p.set(p.new('title'), p.new('due', 'date').nullable().optional(), int('rank').withDefault(3))

  test('partial has no key for what was not sent, and tells null from absent', () => {
    const patch = task.partial()
    expect(patch.parseSync({}).value).toStrictEqual({})
    expect(patch.parseSync({ due: null }).value).toStrictEqual({ due: null })
    expect(patch.parseSync('rank=1&due=').value).toStrictEqual({ due: null, rank: 1 })
    expect(outcome(patch.parseSync({ title: null }))).toEqual(['title type'])
  })

  test('pick, omit and extend', () => {
    expect(task.pick('rank').parseSync('').value).toStrictEqual({ rank: 3 })
    expect(
      task
        .omit('title', 'due')
        .extend({ rank: int('r'), n: int('n') })
        .parseSync('r=1&n=2').value,
    ).toStrictEqual({ rank: 1, n: 2 })
  })

  test('on a variant they apply to each branch', () => {
    const kinds = p
      .variant('kind', { task, note: p.set(p.new('text')) })
      .merge(p.set(int('id')))
      .omit('due')
      .strict()
    expect(outcome(kinds.parseSync('kind=task&title=a&id=1'))).toEqual({
      kind: 'task',
      title: 'a',
      rank: 3,
      id: 1,
    })
    expect(outcome(kinds.parseSync('id=1&title=a&kind=note'))).toEqual(['text required', 'title unknown'])
    expect(outcome(kinds.partial().parseSync('id=1'))).toEqual(['kind required'])
  })

  test('emptyAsMissing and secret reach every depth', () => {
    const outer = p.set(p.new('task', task))
    expect(outcome(outer.emptyAsMissing().parseSync('task[title]='))).toEqual(['task[title] required'])
    const pin = p.set(p.new('pin').withCheckers(p.newChecker((text) => p.reject(text))))
    expect(p.new('card', pin).secret().parseSync('card[pin]=1234').errors[0].message).toBe('***')
  })

  test('a default that holds a secret is not shown', () => {
    expect(
      p
        .new('db', p.set(p.new('pin').secret()))
        .withDefault({ pin: '1234' })
        .default(),
    ).toBeUndefined()
  })

  test('null skips the checkers and the default, and counts as given', () => {
    const a = int('a').withCheckers(p.valueAtLeast(1)).nullable().withDefault(5)
    const set = p
      .set(a, int('b').withCheckers(p.valueAtLeast(1)).nullable().list().optional())
      .withRules(p.requires('a', 'b'))
    expect(outcome(set.parseSync('a='))).toEqual(['b requires'])
    expect(outcome(set.parseSync({ a: null, b: [1, null] }))).toEqual({ a: null, b: [1, null] })
  })

  test('a nested default goes through the checkers within, and is fresh each time', () => {
    const spec = p
      .new('task', task.extend({ title: p.new('t').withCheckers(p.toUpperCase()) }))
      .withDefault({ title: 'a' })
    spec.parseSync('').value.title = 'changed'
    expect(spec.parseSync('').value).toEqual({ title: 'A', rank: 3 })
  })

  test.each([
    [() => task.withRules(p.requires('due', 'rank')).omit('rank'), 'the rule requires needs it'],
    [() => task.withRules(p.newRule(() => true)).pick('title'), 'sees every value'],
    [() => task.withCheck('due', ['rank'], () => true).omit('rank'), 'the check of "due" needs it'],
    [() => task.pick('titel'), 'did you mean "title"'],
    [() => task.withCheck('due', [], () => true, { status: 200 }), 'status from 400'],
    [() => task.from('body'), 'write from("form")'],
    [() => p.variant('title', { task }), 'declares the tag itself'],
    [() => p.variant('kind', { task }).omit('kind'), 'it is the tag'],
    [() => p.new('a', task).withDefault({}), 'a[title]'],
    [() => p.new('a', task).withDefault({ title: 1 }), 'is not a value of the type'],
    [() => p.new('a', p.set(p.new('b').from('header'))), 'at the top level'],
    [() => p.new('a', p.types.record('integer')), 'there is no type "integer"'],
    [() => p.new('a', p.types.either('file', task)), 'plain values'],
    [() => p.set(p.new('a', task)).withExample('a[titel]=x'), 'no such key'],
    [() => p.set(p.new('a').from('body'), p.new('b', 'file')), '"a" is the whole body'],
    [() => p.set({ a: int('id'), b: int('id').from('form') }), 'its own source'],
    [() => p.set(int('id').from('path'), int('id').from('form')), 'two parameters have the name'],
    [() => p.variant('t', { a: p.set(p.new('x', 'file').from('body')), task }), 'as a file and as values'],
    [() => p.set({ a: task }), 'param.new(key, set)'],
  ])('a mistake stops the start: %#', (declare, cause) => {
    expect(declare).toThrow(cause)
  })
})

describe('errors', () => {
  const row = p
    .set(int('qty').withLabel('Quantity'), int('max').optional())
    .withRules(p.inOrder('qty', 'max'))
    .strict()
  const set = p.set(p.new('items', row).list().withLabel('Items'))

  test('name the row by its place among those sent, and suggest a key', () => {
    const { errors } = set.parseSync('items[3][qty]=2&items[3][max]=1&items[8][qyt]=1')
    expect(errors.map(({ param, params }) => [param, params])).toEqual([
      ['items[3][qty]', ['items[3][qty]', 'items[3][max]']],
      ['items[8][qty]', undefined],
      ['items[8][qyt]', undefined],
    ])
    expect(errors[0].message).toMatch(/^Items, row 1: Quantity /)
    expect(errors[1].message).toMatch(/^Quantity \(Items, row 2\) /)
    expect(errors[2].message).toContain('items[8][qty]?')
  })

  test('limits count across the whole request', () => {
    const items = Array.from({ length: 10 }, () => ({ qty: 1, max: 2 }))
    const limitOf = (input, limits) => set.parseSync(input, { limits }).errors?.map(({ limit }) => limit)
    expect(limitOf({ items }, { keys: 21 })).toBeUndefined()
    expect(limitOf({ items }, { keys: 20 })).toEqual(['keys'])
    expect(limitOf(`items=${JSON.stringify(items)}`, { keys: 20 })).toEqual(['keys'])
    expect(limitOf({ items }, { listItems: 9 })).toEqual(['listItems'])
    expect(limitOf(`items${'[a]'.repeat(64)}=1`)).toEqual(['jsonDepth'])
    expect(limitOf({ items: items.map(() => ({})) }, { errors: 3 })).toEqual([undefined, undefined, 'errors'])
  })
})

test('provenance reaches every depth', () => {
  const row = p.set(int('a').withAliases('b'), int('c').withDefault(1))
  expect(p.set(p.new('rows', row).list()).parseSync('rows.5.b=1').sources.rows).toEqual({
    source: 'query',
    key: 'rows',
    rows: [
      {
        source: 'query',
        key: 'rows[5]',
        fields: { a: { source: 'query', key: 'rows[5][b]' }, c: { source: 'default' } },
      },
    ],
  })
})

test('a set is a Standard Schema', async () => {
  const { validate, vendor } = p.set(p.new('rows', p.set(int('n'))).list())['~standard']
  expect([vendor, validate({ rows: [{ n: '1' }] })]).toEqual([
    'fastify-param',
    { value: { rows: [{ n: 1 }] } },
  ])
  expect(validate({ rows: [{}] }).issues).toEqual([{ message: expect.any(String), path: ['rows', 0, 'n'] }])
  expect([null, 'rows=1', []].map((value) => validate(value).issues.length)).toEqual([1, 1, 1])
  const later = p.set(int('n').withCheckers(counted().lookup))['~standard'].validate({ n: 2 })
  expect(await later).toEqual({ value: { n: 4 } })
})

test("a record's object gets the error of a json type's schema", () => {
  const spec = p.new('j', p.types.json({ type: 'object', properties: { a: { type: 'integer' } } }))
  expect(spec.parseSync({ j: { a: 'x' } }).errors[0].path).toEqual(['j', 'a'])
  expect(outcome(spec.parseSync({ j: { b: new Date(0) } }))).toEqual(['j type'])
})

test('null items skip the checkers of a whole list or record, and are not counted', () => {
  const starts = p.textHasPrefix('a')
  const list = (checker, v) => outcome(p.new('v').nullable().list().withCheckers(checker).parseSync({ v }))
  expect(list(p.listAll(starts), ['a', null])).toEqual(['a', null])
  expect(list(p.listAny(starts), [null])).toEqual(['v listAny'])
  expect(list(p.listCount(starts, p.valueEquals(1)), [null, 'a'])).toEqual([null, 'a'])
  expect(list(p.listIsSorted(), ['a', null, 'b'])).toEqual(['a', null, 'b'])
  const record = p.new('v', p.types.record(p.new('x').nullable())).withCheckers(p.mapValues(starts))
  expect(outcome(record.parseSync({ v: { k: null } }))).toEqual({ k: null })
})
