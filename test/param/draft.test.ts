import { AsyncLocalStorage } from 'node:async_hooks'
import fc from 'fast-check'
import { param as p } from 'fastify-param'
import { expect, test } from 'vitest'
import { JSON_BODY, serve } from '../support/app.js'
import { SEEDED } from '../support/arbitraries.js'
import { withoutGeneratedCode } from '../support/ways.js'

/** A set whose lookups note each call. 7 has no row, 8 is rejected, 9 throws, and 6 is answered without a promise. */
function shop(calls) {
  const rowOf = (id) => {
    if (id === 9) throw new Error('down')
    return id === 7 ? null : id === 8 ? p.reject('{{id}} is closed', { id }) : { id }
  }
  const user = p.lookup((id) => {
    calls.push(id)
    return id === 6 ? rowOf(id) : Promise.resolve(id).then(rowOf)
  })
  const product = p.lookupAll(async (skus) => {
    calls.push(skus.toSorted())
    return new Map(skus.map((sku) => [sku, rowOf(Number(sku))]))
  })
  const sku = p.new('sku').withCheckers(p.trim(), p.charLengthAtMost(1), product)
  const line = p.set(sku.optional(), p.new('qty', 'uint8').withDefault(1))
  return p.set(
    p.new('uid', 'uint8').withCheckers(p.valueAtLeast(1), user).optional(),
    p.new('gift', line).optional(),
    p.new('by', p.set(p.new('uid', 'uint8').withCheckers(user))).optional(),
    p
      .new('items', line)
      .list()
      .withCheckers(p.listLength(p.valueAtMost(3)))
      .optional(),
  )
}

test('a request in which only lookups are left gets what the walk gives, from the same calls', async () => {
  const [quick, walked] = [[], []]
  const one = await serve(shop(quick))
  const other = await serve(withoutGeneratedCode(shop(walked)))
  const some = (members) => fc.record(members, { requiredKeys: [], noNullPrototype: true })
  const uid = fc.constantFrom(1, 2, 3, 6, 6, 7, 8, 9, 0, '2', null)
  const line = some({
    sku: fc.constantFrom('1', '2', '3', ' 1', '4', '5', '7', '8', '9', '12', 3, ''),
    qty: fc.constantFrom(1, 2, 3, 4, 5, 6, 'x'),
  })
  const body = some({ uid, gift: line, by: some({ uid }), items: fc.array(line, { maxLength: 4 }) })
  const statuses = new Set()
  await fc.assert(
    fc.asyncProperty(body, async (sent) => {
      quick.length = walked.length = 0
      const request = { headers: JSON_BODY, payload: JSON.stringify(sent) }
      const answer = await one.send(request)
      expect([answer, quick]).toStrictEqual([await other.send(request), walked])
      statuses.add(answer.status)
    }),
    { ...SEEDED, numRuns: 200 },
  )
  expect(statuses).toEqual(new Set([200, 400, 500]))
})

test.each(['lookup', 'lookupAll'])(
  'a %s that runs out of time is named, and was called once',
  async (name) => {
    let calls = 0
    const stuck = p[name](() => new Promise(() => calls++))
    const { send } = await serve({ a: p.new('a').withCheckers(stuck) }, { limits: { checkerTimeout: 5 } })
    expect(await send('a=1')).toMatchObject({
      status: 503,
      errors: [{ param: 'a', limit: 'checkerTimeout' }],
    })
    expect(calls).toBe(1)
  },
)

test('refuseNul keeps a NUL from a lookup', async () => {
  const a = p.new('a').withCheckers(p.lookup((text) => ({ text })))
  const { send } = await serve({ a }, { refuseNul: true })
  expect(await send('a=x%00')).toMatchObject({ status: 400, errors: [{ param: 'a', code: 'encoding' }] })
})

/** A set whose own async checkers note each call. 6 passes as it is, 7 and 8 are refused, 9 throws, and 5 becomes nothing. */
function account(calls) {
  const load = p.newChecker(async (id) => {
    calls.push(id)
    if (id === 9) throw new Error('down')
    const odd = { 5: p.replace(undefined), 6: true, 7: false, 8: p.reject('{{id}} is closed', { id }) }
    return odd[id] ?? p.replace({ id })
  })
  const id = (key) => p.new(key, 'uint8').withCheckers(p.valueAtLeast(1))
  return p.set(
    id('own').withCheckers(load).optional(),
    id('lenient').withCheckers(load).optional().ignoreInvalid(),
    id('kept')
      .withCheckers(load.cached({ ttl: 60_000, max: 10 }))
      .optional(),
    id('either')
      .withCheckers(p.anyOf(p.valueAtMost(2), load))
      .optional(),
  )
}

test('any checker that waits gets what the walk gives, from the same calls', async () => {
  const [quick, walked] = [[], []]
  const one = await serve(account(quick))
  const other = await serve(withoutGeneratedCode(account(walked)))
  const id = fc.constantFrom(0, 1, 2, 3, 3, 4, 4, 5, 6, 7, 8, 9)
  const sent = fc.record({ own: id, lenient: id, kept: id, either: id }, { requiredKeys: [] })
  const statuses = new Set()
  await fc.assert(
    fc.asyncProperty(sent, async (values) => {
      quick.length = walked.length = 0
      const query = new URLSearchParams(values).toString()
      const answer = await one.send(query)
      expect([answer, quick]).toStrictEqual([await other.send(query), walked])
      statuses.add(answer.status)
    }),
    { ...SEEDED, numRuns: 200 },
  )
  expect(statuses).toEqual(new Set([200, 400, 500]))
})

test('under ignoreInvalid, the default is looked up after the value that was refused', async () => {
  const calls = []
  const user = p.newChecker(async (id) => calls.push(id) && id === 1 && p.replace({ id }))
  const { send } = await serve({
    uid: p.new('uid', 'uint8').withDefault(1).withCheckers(user).ignoreInvalid(),
  })
  expect([await send('uid=7'), calls]).toEqual([{ status: 200, value: { uid: { id: 1 } } }, [7, 1]])
})

test('a refusal is listed beside a lookup that runs out of time later', async () => {
  const a = p.new('a').withCheckers(p.lookup(() => new Promise(() => {})))
  const b = p.new('b').withCheckers(p.lookup(async () => null))
  const { send } = await serve({ a, b }, { limits: { checkerTimeout: 5 } })
  expect(await send('a=1&b=1')).toMatchObject({
    status: 503,
    errors: [{ limit: 'checkerTimeout' }, { param: 'b', code: 'notFound' }],
  })
})

test('the null of a nullable json value is not looked up', async () => {
  const row = p.lookup((value) => ({ value }))
  const set = p.set(p.new('a', 'json').withCheckers(row).nullable())
  expect((await set.parse('a=null')).value).toEqual({ a: null })
})

test('a value that a checker has changed in place is not checked again when another is refused', async () => {
  const endOfDay = p.newChecker(async (day) => void day.setUTCHours(23))
  const set = p.set(
    p.new('until', 'date').withCheckers(p.valueAtMost(new Date('2020-01-01')), endOfDay),
    p
      .new('ref')
      .withCheckers(p.lookup(async () => null))
      .optional()
      .ignoreInvalid(),
  )
  expect((await set.parse('until=2020-01-01&ref=x')).value).toEqual({ until: new Date('2020-01-01T23:00Z') })
})

const thenable = (then) => ({ then })

test.each([
  ['a row', Promise.resolve({ id: 1 }), { status: 200, value: { a: { id: 1 } } }],
  ['no row', Promise.resolve(null), { status: 400, errors: [{ code: 'notFound' }] }],
  ['nothing in time', new Promise(() => {}), { status: 503 }],
])('a thenable that gives a promise of %s is awaited to its end', async (_, promise, answer) => {
  const a = p.new('a').withCheckers(p.lookup(() => thenable((resolve) => resolve(promise))))
  const { send } = await serve({ a }, { limits: { checkerTimeout: 5 } })
  expect(await send('a=1')).toMatchObject(answer)
})

test("a thenable and what follows it run in the caller's async context", async () => {
  const storage = new AsyncLocalStorage()
  const seen = []
  const note = (value) => seen.push(storage.getStore()) && value
  const find = (ids) => thenable((resolve) => storage.run('pool', resolve, note(ids)))
  const set = p.set(p.new('a').withCheckers(p.lookupAll(find, { key: note })))
  await storage.run('caller', () => set.parse('a=1'))
  expect(seen).toEqual(['caller', 'caller'])
})
