import { setTimeout as sleep } from 'node:timers/promises'
import { param as p } from 'fastify-param'
import { withFaults } from 'fastify-param/testing'
import { describe, expect, test, vi } from 'vitest'

const isKnown = (id) => id < 900
const rows = (ids) => ids.filter(isKnown).map((id) => ({ id }))
const range = (length) => Array.from({ length }, (_, at) => at + 1)
const id = (key, ...checkers) => p.new(key, 'int').withCheckers(...checkers)
const faults = (result) => result.errors.map(({ param, index, code }) => [param, index, code])

/** A `lookupAll`, with the values of each of its calls. */
function batched(options = {}) {
  const calls = []
  const find = async (ids) => {
    calls.push(ids.toSorted((a, b) => a - b))
    return rows(ids)
  }
  return { calls, all: p.lookupAll(find, { key: (row) => row.id, ...options }) }
}

/** An async checker that passes, each value after another time, and notes how many are under way. */
function slow() {
  const seen = { now: 0, most: 0 }
  const checker = p.newChecker(async (n) => {
    seen.most = Math.max(seen.most, ++seen.now)
    await sleep(n % 3)
    seen.now--
  })
  return { seen, checker }
}

describe.each([
  ['lookup', (find, options) => p.lookup(find, options)],
  [
    'lookupAll',
    (find, options) => p.lookupAll((all) => new Map(all.map((one) => [one, find(one)])), options),
  ],
])('%s', (_, make) => {
  const known = make((n) => rows([n])[0])

  test.each([null, undefined])('refuses a value whose row is %s', async (none) => {
    const { errors } = await p
      .set(
        id(
          'n',
          make(() => none),
        ),
      )
      .parse('n=1')
    expect(errors).toEqual([
      { param: 'n', in: 'query', code: 'notFound', message: 'n must match an existing entry' },
    ])
  })

  test.each([0, '', false, { id: 1 }])('gives the row %j', async (row) => {
    expect(
      (
        await id(
          'n',
          make(() => row),
        ).parse('n=1')
      ).value,
    ).toBe(row)
  })

  test('waits for all other checks, though its function is not async', async () => {
    const find = vi.fn(() => ({}))
    const set = p.set(id('a', make(find)).withDefault(1), id('b'))
    expect(faults(await set.parse('a=1&b=x'))).toEqual([['b', undefined, 'type']])
    expect(() => set.parseSync('a=1&b=1')).toThrow(/parseSync/)
    expect(find).not.toHaveBeenCalled()
  })

  test.each([
    ['date', '2024-02-29', '2024-03-01'],
    ['bigint', '9007199254740993', '9007199254740992'],
  ])('asks once in each request for a %s', async (name, one, other) => {
    const find = vi.fn((value) => ({ value }))
    const type = p.new('a', name === 'bigint' ? 'int64' : name)
    const checker = make(find)
    const set = p.set(
      type.withCheckers(checker).list(),
      p.new('b', name === 'bigint' ? 'int64' : name).withCheckers(checker),
    )
    const { value: values } = await set.parse(`a=${one}&a=${other}&a=${one}&b=${one}`)
    expect(find).toHaveBeenCalledTimes(2)
    expect(values.b).toBe(values.a[2])
    expect(values.a[0]).not.toEqual(values.a[1])
    await set.parse(`a=${one}&b=${one}`)
    expect(find).toHaveBeenCalledTimes(3)
  })

  test('gives each place of a missing value its own error', async () => {
    const set = p.set(id('one', known), id('ids', known).list(), p.new('rows', p.set(id('n', known))).list())
    expect(
      faults(await set.parse('one=900&ids=900&ids=1&ids=901&ids=900&rows[0][n]=1&rows[4][n]=900')),
    ).toEqual([
      ['one', undefined, 'notFound'],
      ['ids', 0, 'notFound'],
      ['ids', 2, 'notFound'],
      ['ids', 3, 'notFound'],
      ['rows[4][n]', undefined, 'notFound'],
    ])
  })

  test('lists no more missing items than limits.errors', async () => {
    const result = await id('n', known)
      .list()
      .parse({ n: [901, 902, 903, 904, 905] }, { limits: { errors: 3 } })
    expect(result.errors.map(({ code }) => code)).toEqual(['notFound', 'notFound', 'limit'])
  })

  test('takes help, code and a rejection in place of a row', async () => {
    const find = (n) => (n === 1 ? p.reject('{{n}} is closed', { n }) : null)
    const words = async (options) =>
      (await id('n', make(find, options)).list().parse('n=1&n=2')).errors.map(({ code, message }) => [
        code,
        message,
      ])
    expect(await words({ help: 'must be a shop' })).toEqual([
      ['custom', '1 is closed'],
      ['notFound', expect.stringContaining('must be a shop')],
    ])
    expect((await words({ code: 'shop' })).map(([code]) => code)).toEqual(['shop', 'shop'])
  })

  test('conceals a secret in a rejection', async () => {
    const spec = p.new('t').withCheckers(make((token) => p.reject('{{token}} has expired', { token })))
    expect((await spec.secret().parse('t=hunter22')).errors[0].message).toBe('*** has expired')
  })

  test('never takes an error for a row', async () => {
    await expect(
      id(
        'n',
        make(() => new Error('down')),
      ).parse('n=1'),
    ).rejects.toThrow('down')
  })

  test('under not, demands that there is no row', async () => {
    expect((await id('n', p.not(known)).parse('n=900')).value).toBe(900)
    expect((await id('n', p.not(known)).parse('n=1')).errors[0].message).toBe(
      'n must not match an existing entry',
    )
  })

  test('works in assert', async () => {
    expect(await known.assert(1)).toEqual({ id: 1 })
    await expect(async () => known.assert(900)).rejects.toMatchObject({ code: 'notFound' })
  })
})

describe('lookupAll', () => {
  const limits = { concurrency: 2 }

  test('makes one call for parameters, lists, records and rows', async () => {
    const { all, calls } = batched()
    const set = p.set(
      id('one', all),
      id('ids', all).list(),
      p.new('named', p.types.record(id('n', all))),
      p.new('rows', p.set(id('n', all), id('more', all).list())).list(),
    )
    const sent = {
      one: 1,
      ids: [1, 2, 3, 4],
      named: { a: 5, b: 6, c: 7 },
      rows: range(9).map((n) => ({ n, more: [n + 9] })),
    }
    const { value: values } = await set.parse(sent, { limits })
    expect(calls).toEqual([range(18)])
    expect(values.rows[8]).toEqual({ n: { id: 9 }, more: [{ id: 18 }] })
    expect(values.named.b).toEqual({ id: 6 })
  })

  const refuse = (checker) => p.not(checker)
  describe.each([
    ['after an async checker', (wait, all) => [wait, all]],
    ['in allOf', (wait, all) => [p.allOf(wait, all)]],
    ['in anyOf', (wait, all) => [p.anyOf(refuse(wait), all)]],
    ['deep in combinators', (wait, all) => [p.allOf(p.allOf(wait, wait), p.anyOf(p.allOf(wait, all)))]],
    ['cached', (wait, all) => [wait, all.cached({ ttl: 1000, max: 100 })]],
    [
      'cached with the checker before it',
      (wait, all) => [p.allOf(wait, all).cached({ ttl: 1000, max: 100 })],
    ],
    ['with a delay from withFaults', (wait, all) => [wait, withFaults(all, { delay: 2 })]],
  ])('%s', (_, chain) => {
    test.each([
      ['rows', (spec) => p.new('n', p.set(spec)).list(), (n) => ({ n })],
      ['a list', (spec) => spec.list(), (n) => n],
    ])('makes one call for %s, and the other checker keeps to the limit', async (_, many, item) => {
      const { all, calls } = batched()
      const { checker, seen } = slow()
      const set = p.set(id('first', all), many(id('n', ...chain(checker, all))))
      const { value: values } = await set.parse({ first: 8, n: range(7).map(item) }, { limits })
      expect(values.n[6]).toEqual(item({ id: 7 }))
      expect(calls).toEqual([range(8)])
      expect(seen.most).toBe(2)
    })
  })

  test('gathers inside listAll, listAny and listCount', async () => {
    const { all, calls } = batched()
    const list = (key, checker) => p.new(key, 'int').list().withCheckers(checker)
    const set = p.set(
      list('a', p.listAll(all)),
      list('b', p.listAny(all)),
      list('c', p.listCount(all, p.valueEquals(3))),
    )
    expect((await set.parse({ a: [1, 2, 3], b: [4, 5, 6], c: [7, 8, 9] }, { limits })).ok).toBe(true)
    expect(calls).toEqual([range(9)])
  })

  test('waits for another batch that leads to it', async () => {
    const [first, second] = [batched(), batched()]
    const next = p.newChecker((row) => p.replace(row.id + 1))
    await p.set(id('a', second.all), id('b', first.all, next, second.all)).parse('a=1&b=1')
    expect([first.calls, second.calls]).toEqual([[[1]], [[1, 2]]])
  })

  test('makes a second call for values that come from its own rows', async () => {
    const { all, calls } = batched()
    const parent = id(
      'n',
      all,
      p.newChecker((row) => p.replace(row.id + 1)),
      all,
    )
    expect((await parent.list().parse('n=1&n=2')).value).toEqual([{ id: 2 }, { id: 3 }])
    expect(calls).toEqual([[1, 2], [3]])
  })

  test('does not wait for a lookup that cannot add to it', async () => {
    const { all, calls } = batched()
    const other = p.lookup(() => vi.waitUntil(() => calls.length, { interval: 1 }))
    expect((await p.set(id('a', other), id('b', slow().checker, all)).parse('a=1&b=2')).value.a).toBe(1)
  })

  test('goes on when a value fails on its way there', async () => {
    const { all, calls } = batched()
    const odd = p.newChecker(async (n) => n % 2 === 1)
    const result = await p.set(id('a', odd, all), id('b', odd, all)).parse('a=2&b=901')
    expect(result.errors.map(({ code }) => code)).toEqual(['custom', 'notFound'])
    expect(calls).toEqual([[901]])
  })

  test('batchSize bounds a call, and limits.concurrency the calls at a time', async () => {
    const { all, calls } = batched({ batchSize: 2 })
    await id('n', all)
      .list()
      .parse({ n: [1, 2, 1, 3, 4, 5] })
    expect(calls).toEqual([[1, 2], [3, 4], [5]])
    const { checker, seen } = slow()
    const single = p.lookupAll(async ([n]) => (await checker.assert(n)) && new Map([[n, n]]), {
      batchSize: 1,
    })
    expect(
      (
        await id('n', single)
          .list()
          .parse({ n: range(6) }, { limits })
      ).value,
    ).toEqual(range(6))
    expect(seen.most).toBe(2)
  })

  test('finds a Date in a Map by its time', async () => {
    const day = p.lookupAll((days) => new Map(days.map((one) => [new Date(one), 'open'])))
    expect((await p.new('d', 'date').withCheckers(day).parse('d=2024-02-29')).value).toBe('open')
  })

  test('cached asks only for the values that it does not know', async () => {
    const { all, calls } = batched()
    const spec = id('n', all.cached({ ttl: 1000, max: 10 })).list()
    await Promise.all([spec.parse('n=1&n=900'), spec.parse('n=1&n=2')])
    expect(faults(await spec.parse('n=900&n=2&n=3&n=900'))).toEqual([
      ['n', 0, 'notFound'],
      ['n', 3, 'notFound'],
    ])
    expect(calls).toEqual([[1, 900], [2], [3]])
  })

  test.each([(all) => all, (all) => all.cached({ ttl: 1000, max: 10 })])('has a time limit', async (wrap) => {
    let signal
    const stuck = p.lookupAll((_, context) => new Promise(() => ({ signal } = context)))
    const result = await id('n', wrap(stuck))
      .list()
      .parse('n=1&n=2', { limits: { checkerTimeout: 5 } })
    expect(result.errors).toMatchObject([{ code: 'limit', limit: 'checkerTimeout' }])
    expect(signal.aborted).toBe(true)
  })

  test('a rejection of the whole call refuses every value, and shows no secret', async () => {
    const none = p.lookupAll((all) => p.reject('no access to {{all}}', { all: all.join() }))
    const [a, b] = ['a', 'b'].map((key) => p.new(key).withCheckers(none))
    const words = async (set) => (await set.parse('a=first&b=second')).errors.map(({ message }) => message)
    expect(await words(p.set(a, b))).toEqual(Array(2).fill('no access to first,second'))
    expect(await words(p.set(a, b.secret()))).toEqual(['a must match an existing entry', 'no access to ***'])
  })

  test.each([
    [() => [{ id: 1 }], {}, /option "key"/],
    [() => undefined, { key: (row) => row.id }, /must return a Map/],
    [() => new Map([[1, Promise.resolve(null)]]), {}, /await it/],
    // biome-ignore lint/suspicious/noThenProperty: it stands for a query that was not awaited
    [() => new Map([[1, { then: (resolve) => resolve(null) }]]), {}, /await it/],
    [() => [p.reject('no')], { key: () => 1 }, /put it in a Map/],
  ])('a result of the wrong form is the server’s error', async (find, options, message) => {
    await expect(id('n', p.lookupAll(find, options)).parse('n=1')).rejects.toThrow(message)
  })

  test.each([
    [{ batchSize: 0 }, /lookupAll needs a whole number/],
    [{ batchSize: 1.5 }, /lookupAll needs a whole number/],
    [{ key: 'id' }, /lookupAll needs a function/],
    [{ size: 3 }, /no option "size"/],
  ])('refuses the options %j at start-up', (options, message) => {
    expect(() =>
      id(
        'n',
        p.lookupAll(() => new Map(), options),
      ),
    ).toThrow(message)
  })

  test('withFaults on a set draws once for a call', async () => {
    const { all, calls } = batched()
    const set = withFaults(p.set(id('a', all), id('n', all).list()), { probability: 0.5, delay: 1 })
    const results = await Promise.allSettled(range(20).map(() => set.parse({ a: 1, n: range(30) })))
    const passed = results.filter(({ status }) => status === 'fulfilled')
    expect(passed.length).toBeGreaterThan(4)
    expect(passed.length).toBeLessThan(16)
    expect(calls).toEqual(passed.map(() => range(30)))
  })
})

test('rows with links in both directions are compared by identity', async () => {
  const shelves = range(2).map(() => ({ products: [] }))
  const products = range(30).map((id) => ({ id, shelves }))
  for (const shelf of shelves) shelf.products.push(...products)
  const product = p.lookup((id) => products[id])
  const order = p
    .new('r', p.set(id('id', product)))
    .list()
    .withCheckers(p.listHasNoDuplicates('id'))
  const result = await order.parse({ r: [1, 2, 1].map((id) => ({ id })) })
  expect(faults(result)).toEqual([['r[2][id]', undefined, 'listHasNoDuplicates']])
})

test('two requests do not wait for each other’s cached batch', async () => {
  const cached = batched().all.cached({ ttl: 1000, max: 10 })
  const slow = p.newChecker(async () => sleep(5))
  const parent = p.newChecker((row) => p.replace(row.id + 10))
  const set = p.set(id('a', cached), id('b', slow, cached, parent, cached))
  const results = await Promise.all([set.parse('a=1&b=2'), set.parse('a=2&b=1')])
  expect(results.map(({ value }) => value)).toEqual([
    { a: { id: 1 }, b: { id: 12 } },
    { a: { id: 2 }, b: { id: 11 } },
  ])
})
