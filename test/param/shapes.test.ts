import { param as p } from 'fastify-param'
import qs from 'qs'
import { describe, expect, test } from 'vitest'
import { makeApp } from '../support/app.js'

const { tuple, record, either } = p.types

/** The value, or each error as `param code`. */
const outcome = (result) =>
  result.ok ? result.value : result.errors.map(({ param, code, limit }) => `${param} ${limit ?? code}`.trim())

/** The same for JSON text that is posted to a route, by the quick way and by the walk. */
async function posted(args, text, options = {}) {
  const app = await makeApp(options)
  let seen
  app.post('/', { schema: { args } }, (request) => {
    seen = request.args
    return 'ok'
  })
  const answers = []
  for (const type of ['application/json', 'application/json; charset=iso-8859-1']) {
    const reply = await app.inject({
      method: 'POST',
      url: '/',
      payload: text,
      headers: { 'content-type': type },
    })
    answers.push(reply.statusCode === 200 ? seen : outcome(reply.json()))
  }
  expect(answers[0]).toEqual(answers[1])
  return answers[0]
}

describe('a set that holds itself', () => {
  const comment = p.set(
    p.new('text'),
    p
      .new(
        'replies',
        p.lazy(() => comment),
      )
      .list()
      .withDefault([]),
  )
  const filter = p.lazy(() =>
    p.set({
      and: p.new('and', filter).list().optional(),
      or: p.new('or', filter).list().optional(),
      op: p.new('op').withCheckers(p.valueIsOneOf('eq', 'lt')).optional(),
    }),
  )
  const chain = (depth) =>
    depth === 0 ? { text: 'a', replies: [] } : { text: 'a', replies: [chain(depth - 1)] }

  test('is read from JSON, brackets and a record alike', async () => {
    const value = chain(5)
    expect(await posted(comment, JSON.stringify(value))).toEqual(value)
    expect(outcome(comment.parseSync(qs.stringify(value)))).toEqual(value)
    expect(outcome(comment.parseSync(value))).toEqual(value)
    expect(outcome(comment.parseSync(comment.toQuery(value)))).toEqual(value)
  })

  test('names its deepest fault', async () => {
    const args = p.set(p.new('where', filter))
    const fault = ['where[and][0][or][0][op] valueIsOneOf']
    expect(outcome(args.parseSync('where[and][0][or][0][op]=x'))).toEqual(fault)
    expect(await posted(args, '{"where":{"and":[{"or":[{"op":"x"}]}]}}')).toEqual(fault)
    expect(outcome(filter.parseSync('and[0][op]=x'))).toEqual(['and[0][op] valueIsOneOf'])
  })

  test('is bounded however its depth is spelt', async () => {
    const circle = { text: 'a', replies: [] }
    circle.replies.push(circle)
    expect(outcome(comment.parseSync(circle))).toEqual(['jsonDepth'])
    expect(outcome(comment.parseSync(qs.stringify(chain(40))))).toEqual(['jsonDepth'])
    expect(await posted(comment, JSON.stringify(chain(40)))).toEqual(['jsonDepth'])
    expect(
      await posted(comment, JSON.stringify({ replies: { [`replies${'[0][replies]'.repeat(50)}`]: 1 } })),
    ).toEqual(['jsonDepth'])
    expect(await posted(comment, JSON.stringify(chain(1500)), { limits: { jsonDepth: Infinity } })).toEqual([
      'jsonDepth',
    ])
    expect(await posted(comment, JSON.stringify(chain(5)), { limits: { keys: 11 } })).toEqual(['keys'])
  })

  test('takes the modifiers that reach every depth, in any order', () => {
    const node = p
      .set(
        p.new('name').optional(),
        p
          .new(
            'next',
            p.lazy(() => node),
          )
          .secret()
          .optional(),
      )
      .emptyAsMissing()
    expect(
      outcome(node.exactJson().partial({ deep: true }).parseSync('next[next][name]=a&next[name]=')),
    ).toEqual({
      next: { next: { name: 'a' } },
    })
  })

  test.each([
    ['gives no set', () => p.lazy(() => 1).parseSync(''), /must give a set/],
    [
      'stands for itself',
      () => {
        const self = p.lazy(() => self)
        self.parseSync('')
      },
      /before it was complete/,
    ],
    [
      'has itself as a default',
      () => {
        const self = p.set(
          p
            .new(
              'a',
              p.lazy(() => self),
            )
            .withDefault({}),
        )
      },
      /before it was complete/,
    ],
    [
      'is new at each level',
      () => {
        const make = () =>
          p.set(
            p
              .new(
                'a',
                p.lazy(() => make()),
              )
              .optional(),
          )
        make().parseSync('')
      },
      /new set at each level/,
    ],
  ])('one that %s is a clear error', (_, declare, message) => {
    expect(declare).toThrow(message)
  })
})

describe('a list of lists', () => {
  const matrix = p.set(
    p
      .new('m', 'int')
      .withCheckers(p.valueAtLeast(0))
      .list({ separator: ',', max: 3 })
      .list({ separator: ';' }),
  )

  test.each([
    ['m[0][0]=1&m[0][1]=2&m[1][]=3', { m: [[1, 2], [3]] }],
    ['m=1,2;3', { m: [[1, 2], [3]] }],
    ['m=1,2&m=3', { m: [[1, 2], [3]] }],
    ['m=[[1,2],[]]', { m: [[1, 2], []] }],
    ['m=1;2,-1', ['m[1] valueAtLeast']],
    ['m=1,2,3,4', ['m[0] max']],
    ['m[a]=1', ['m type']],
  ])('%s', (text, expected) => {
    expect(outcome(matrix.parseSync(text))).toEqual(expected)
  })

  test.each([
    ['{"m":[[1],[2,3]]}', { m: [[1], [2, 3]] }],
    ['{"m":[1,2]}', ['m[0] type', 'm[1] type']],
    ['{"m":[[1,null]]}', ['m[0] type']],
    ['{"m":[null]}', ['m[0] type']],
  ])('%s', async (text, expected) => {
    expect(await posted(matrix, text)).toEqual(expected)
  })

  test('has checkers, null and a default at each level', () => {
    const cube = p
      .new('c', 'int')
      .list()
      .withCheckers(p.listLength(p.valueEquals(1)))
      .nullable()
      .list()
      .list()
      .withCheckers(p.listLength(p.valueAtMost(1)))
      .withDefault([[[7], null]])
    expect(outcome(cube.parseSync(''))).toEqual([[[7], null]])
    expect(outcome(cube.parseSync({ c: [[[1, 2]], []] }))).toEqual(['c[0][0] listLength', 'c listLength'])
    expect(outcome(cube.parseSync({ c: [[[], [], []]] }, { limits: { keys: 3 } }))).toEqual(['keys'])
  })
})

describe('a tuple', () => {
  const height = p.new('height', 'int').optional()
  const args = p.set(p.new('at', tuple(['float', 'float', height], { separator: ',' })).optional())

  test.each([
    ['at=9,48', { at: [9, 48] }],
    ['at=9,48,100', { at: [9, 48, 100] }],
    ['at=9&at=48', { at: [9, 48] }],
    ['at[1]=48&at[0]=9', { at: [9, 48] }],
    ['at[]=9&at[]=48', { at: [9, 48] }],
    ['at=[9,48]', { at: [9, 48] }],
    ['at[0]=&at[1]=', {}],
    ['at=9,,48', ['at[1] required']],
    ['at=9&at=&at=48', ['at[1] required']],
    ['at=9', ['at[1] required']],
    ['at=9,48,1,2', ['at type']],
    ['at[3]=1', ['at type']],
    ['at=9,48&at[2]=1', ['at ambiguous']],
    ['at=9,x', ['at[1] type']],
  ])('%s', (text, expected) => {
    expect(outcome(args.parseSync(text))).toEqual(expected)
  })

  test('holds sets and lookups, and has numbers in its path', async () => {
    const user = p.new('uid', 'int').withCheckers(p.newChecker(async (id) => id > 0 && p.replace({ id })))
    const pair = p.set(p.new('pair', tuple([user, p.set(p.new('role'))])).withLabel('Pair'))
    expect(await posted(pair, '{"pair":[1,{"role":"a"}]}')).toEqual({ pair: [{ id: 1 }, { role: 'a' }] })
    expect(await posted(pair, '{"pair":[null,{}]}')).toEqual(['pair[0] type', 'pair[1][role] required'])
    expect((await pair.parse('pair[0]=x&pair[1][role]=a')).errors).toMatchObject([
      { path: ['pair', 0], message: expect.stringMatching(/^Pair \(item 1\) /) },
    ])
  })

  test('makes a GeoJSON polygon', async () => {
    const polygon = p.set(
      p
        .new('coordinates', tuple(['float', 'float']))
        .list()
        .list(),
    )
    const value = {
      coordinates: [
        [
          [9, 48],
          [10, 49.5],
        ],
      ],
    }
    expect(await posted(polygon, JSON.stringify(value))).toEqual(value)
    expect(outcome(polygon.parseSync(polygon.toQuery(value)))).toEqual(value)
    expect(await posted(polygon, '{"coordinates":[[9,48]]}')).toEqual([
      'coordinates[0][0] type',
      'coordinates[0][1] type',
    ])
  })

  test('is declared soundly', () => {
    expect(() => p.new('t', tuple([height, 'int']))).toThrow(/only at its end/)
    expect(() => p.new('t', tuple([]))).toThrow(/needs a list of types/)
    expect(() => p.new('t', tuple(['int', 'int'])).withDefault([1])).toThrow(/not a value of the type tuple/)
    expect(
      outcome(
        p
          .new('t', tuple(['time', 'int']))
          .withDefault(['09:00', 1])
          .parseSync(''),
      ),
    ).toEqual(['09:00:00', 1])
  })
})

describe('a variant', () => {
  const company = p.variant(p.new('business', 'bool').withDefault(false), {
    true: p.set(p.new('vat')),
    false: p.set({}),
  })
  const version = p.variant(p.new('v', 'uint8'), { 1: p.set(p.new('a')), 2: p.set(p.new('b')) })
  const hook = p.variant('event', { push: p.set(p.new('ref')) }, { otherwise: p.set({}).loose() })

  test.each([
    [company, 'business=on&vat=1', { business: true, vat: '1' }],
    [company, 'business=on', ['vat required']],
    [company, 'vat=1', { business: false }],
    [version, 'v=02&b=x', { v: 2, b: 'x' }],
    [version, 'v=3', ['v valueIsOneOf']],
    [hook, 'event=star&ref=1', { event: 'star' }],
    [hook, 'event=push', ['ref required']],
    [hook, '', ['event required']],
  ])('reads case %#', (set, text, expected) => {
    expect(outcome(set.parseSync(text))).toEqual(expected)
  })

  test.each([
    [company, '{"vat":"1","business":true}', { business: true, vat: '1' }],
    [version, '{"v":"1","a":"x"}', { v: 1, a: 'x' }],
    [version, '{"v":2.0,"b":"x"}', { v: 2, b: 'x' }],
    [hook, '{"event":"star","n":[1]}', { event: 'star', n: [1] }],
    [hook, '{"event":{}}', ['event type']],
  ])('reads JSON %#', async (set, text, expected) => {
    expect(await posted(set, text)).toEqual(expected)
  })

  test('refuses a branch that its tag cannot name', () => {
    expect(() => p.variant(p.new('v', 'uint8'), { 300: p.set({}) })).toThrow(/no value of the type uint8/)
    expect(() => p.variant(p.new('v', 'bool'), { yes: p.set({}) })).toThrow(/no value of the type bool/)
  })
})

test('a deep PATCH leaves rows, entries and checked objects whole', async () => {
  const address = p.set(p.new('city'), p.new('zip').withDefault('0'))
  const patch = p
    .set(
      p.new('home', p.set(p.new('address', address))),
      p.new('rows', address).list(),
      p.new('byName', record(address)),
      p.new('any', either('int', address)),
      p.new('checked', address).withCheckers(p.newChecker(({ city }) => city.length > 0)),
    )
    .partial({ deep: true })
  expect(await posted(patch, '{"home":{"address":{"zip":"1"}},"any":{}}')).toStrictEqual({
    home: { address: { zip: '1' } },
    any: {},
  })
  expect(
    await posted(patch, '{"home":{"address":{"city":null}},"rows":[{}],"byName":{"a":{}},"checked":{}}'),
  ).toEqual([
    'home[address][city] type',
    'rows[0][city] required',
    'byName[a][city] required',
    'checked[city] required',
  ])
})

describe('a loose set', () => {
  const args = p
    .set({
      user: p.new('uid', 'int').optional(),
      id: p.new('id').from('query').optional(),
      inner: p.new('inner', p.set({})).optional(),
    })
    .loose()

  test.each([
    [
      '{"uid":1,"a":null,"b":{"c":["{}"]},"inner":{"x":1}}',
      { user: 1, a: null, b: { c: ['{}'] }, inner: {} },
    ],
    ['{"user":{"admin":true}}', ['user unknown']],
    ['{"id":"forged"}', {}],
    ['{"a":9007199254740993}', ['a range']],
    ['{"a":1,"a":2}', ['a repeated']],
  ])('%s', async (text, expected) => {
    expect(await posted(args, text)).toEqual(expected)
  })

  test("keeps a record's members but no query's, and shows them to its rules", () => {
    expect(outcome(args.parseSync({ a: '1' }))).toEqual({ a: '1' })
    expect(outcome(args.parseSync('a=1'))).toEqual({})
    expect(outcome(args.withRules(p.newRule(({ a }) => a !== 1)).parseSync({ a: 1 }))).toEqual(['custom'])
    expect(outcome(args.strict().parseSync({ a: 1 }))).toEqual(['a unknown'])
  })
})

describe('exactJson', () => {
  const row = p.set(p.new('n', 'int'))
  const types = {
    n: 'int',
    s: 'string',
    b: 'bool',
    big: 'int64',
    price: 'decimal',
    day: 'date',
    o: row,
    raw: 'json',
    map: 'keyValue',
  }
  const args = p
    .set(...Object.entries(types).map(([key, type]) => p.new(key, type).optional()))
    .extend({
      list: p.new('list', 'int').list({ separator: ',' }).optional(),
      rows: p.new('rows', row).list().optional(),
    })
    .exactJson()

  test.each([
    ['"n":"5"', 'n'],
    ['"n":null', 'n'],
    ['"s":true', 's'],
    ['"s":5', 's'],
    ['"b":"true"', 'b'],
    ['"b":1', 'b'],
    ['"list":1', 'list'],
    ['"list":"1,2"', 'list'],
    ['"list":["1"]', 'list'],
    ['"rows":{"n":1}', 'rows'],
    ['"rows":[{"n":"1"}]', 'rows[0][n]'],
    ['"o":"{\\"n\\":1}"', 'o'],
    ['"map":"a:b"', 'map'],
  ])('refuses %s', async (member, name) => {
    expect(await posted(args, `{${member}}`)).toEqual([`${name} type`])
    expect(outcome(args.parseSync(JSON.parse(`{${member}}`)))).toEqual([`${name} type`])
  })

  test('takes what JSON lacks as text, and leaves a query alone', async () => {
    const text =
      '{"n":5,"s":"","b":false,"big":"9007199254740993","price":"1.50","day":"2026-01-02","raw":"[1]","list":[1]}'
    expect(await posted(args, text)).toMatchObject({
      n: 5,
      s: '',
      b: false,
      big: 9007199254740993n,
      day: new Date('2026-01-02'),
      raw: '[1]',
    })
    expect(outcome(args.parseSync('n=5&list=1,2'))).toEqual({ n: 5, list: [1, 2] })
    expect(args.parseSync({ n: '5' }).errors[0].message).toBe('n must be a number in JSON, not text')
  })
})

test('a deep PATCH leaves whole the objects that a check sees', () => {
  const address = p.set(p.new('city'), p.new('zip'))
  const patch = p
    .set(p.new('home', address), p.new('work', address), p.new('other', address))
    .withCheck('home', ['work'], (home, { work }) => home.zip.at(0) === work.zip.at(0))
    .partial({ deep: true })
  const part = { city: 'a' }
  expect(outcome(patch.parseSync({ home: part, work: part }))).toEqual([
    'home[zip] required',
    'work[zip] required',
  ])
  expect(outcome(patch.parseSync({ other: part }))).toEqual({ other: part })
})

test('a tree that is too deep is told the depth that holds', () => {
  const chain = p.set(
    p
      .new(
        'a',
        p.lazy(() => chain),
      )
      .optional(),
  )
  const { errors } = chain.parseSync(`a${'[a]'.repeat(300)}=`, { limits: { jsonDepth: 1000 } })
  expect(errors[0].vars).toEqual({ max: 256 })
})

test('a deep patch of a variant must name its branch', () => {
  const payment = p.variant(p.new('kind').withDefault('card'), {
    card: p.set(p.new('number')),
    sepa: p.set(p.new('iban')),
  })
  const patch = p.set(p.new('payment', payment)).partial({ deep: true })
  expect(outcome(patch.parseSync({ payment: { iban: 'x' } }))).toEqual(['payment[kind] required'])
  expect(outcome(patch.parseSync({ payment: { kind: 'sepa' } }))).toEqual({ payment: { kind: 'sepa' } })
})

test('a loose set keeps a JSON member whose name starts like a declared one', async () => {
  const args = p.set(p.new('note')).loose()
  expect(await posted(args, '{"note":"x","note[a]":1}')).toEqual({ note: 'x', 'note[a]': 1 })
})
