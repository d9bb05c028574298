import { param } from 'fastify-param'
import { request, withFaults } from 'fastify-param/testing'
import { afterEach, describe, expect, test, vi } from 'vitest'
import { serve } from '../support/app.js'

afterEach(() => vi.useRealTimers())

function lookup() {
  const find = vi.fn(async (id: number) => id === 7 && param.replace({ name: 'seven' }))
  return { find, checker: param.newChecker(find).withHelp('must exist').withCode('noUser').withStatus(404) }
}

const uid = (checker) => ({ user: param.new('uid', 'uint32').withCheckers(checker) })

async function pattern(options, calls = 40) {
  const faulty = withFaults(lookup().checker, options)
  const outcomes = await Promise.allSettled(Array.from({ length: calls }, () => faulty.assert(7)))
  return outcomes.map(({ status }) => status === 'rejected')
}

test('keeps the value, code, help and status of the checker', async () => {
  const specs = uid(withFaults(lookup().checker, { probability: 0, delay: 1 }))
  const { send } = await serve(specs)
  expect(specs.user.rules()).toEqual([['must exist']])
  expect(await send('uid=7')).toEqual({ status: 200, value: { user: { name: 'seven' } } })
  expect(await send('uid=8')).toMatchObject({ status: 404, errors: [{ code: 'noUser' }] })
})

test('keeps the code and the schema of a built-in checker', async () => {
  const set = param.set(uid(withFaults(param.valueAtMost(9), {})))
  expect(set.toSchema().properties.uid.maximum).toBe(9)
  expect(await set.parse('uid=10')).toMatchObject({ errors: [{ code: 'valueAtMost' }] })
})

test('a failure is a 500, and the checker does not run', async () => {
  const { find, checker } = lookup()
  const faulty = withFaults(checker, { probability: 1 })
  const { app } = await serve(uid(faulty))
  await request(app).get('/?uid=7').expect(500)
  await expect(faulty.assert(7)).rejects.toMatchObject({ code: 'FST_PARAM_INJECTED_FAULT' })
  expect(find).not.toHaveBeenCalled()
})

test.each([0, 1])('a stall past the time limit is a 503, at probability %d', async (probability) => {
  const faulty = withFaults(lookup().checker, { delay: Infinity, probability })
  const { app } = await serve(uid(faulty), { limits: { checkerTimeout: 5 } })
  await request(app).get('/?uid=7').expect(503).expectError('uid', 'limit')
})

test('the checker runs once the delay is over', async () => {
  vi.useFakeTimers()
  const { find, checker } = lookup()
  const result = withFaults(checker, { delay: 500 }).assert(7)
  await vi.advanceTimersByTimeAsync(499)
  expect(find).not.toHaveBeenCalled()
  await vi.advanceTimersByTimeAsync(1)
  expect(await result).toEqual({ name: 'seven' })
})

test('a stall ends when the request is called off, and leaves no timer', async () => {
  vi.useFakeTimers()
  const { find, checker } = lookup()
  const set = param.set({
    ...uid(withFaults(checker, { delay: 500 })),
    other: param.new('other').withCheckers(param.newChecker(async () => Promise.reject(new Error('down')))),
  })
  await expect(set.parse('uid=7&other=a')).rejects.toThrow('down')
  expect(vi.getTimerCount()).toBe(0)
  expect(find).not.toHaveBeenCalled()
})

test('the seed decides which calls fail', async () => {
  const first = await pattern({ probability: 0.5, seed: 3 })
  expect(await pattern({ probability: 0.5, seed: 3 })).toEqual(first)
  expect(await pattern({ probability: 0.5, seed: 4 })).not.toEqual(first)
})

test('about the given share of calls fail', async () => {
  const failures = (await pattern({ probability: 0.2 }, 2000)).filter(Boolean)
  expect(failures.length / 2000).toBeCloseTo(0.2, 1)
})

test.each([
  [{ probability: 20 }, 'a number from 0 to 1'],
  [{ delay: -1 }, 'milliseconds from 0 up'],
  [{ seed: 0.5 }, 'a whole number'],
  [{ chance: 1 }, 'has no option "chance"'],
])('refuses %j', (options, message) => {
  expect(() => withFaults(lookup().checker, options)).toThrow(message)
})

describe('a whole set', () => {
  const lookup = param.newChecker(async () => true)
  const id = param.new('id', 'int')
  const inner = param.set(id.withCheckers(lookup))
  const around = (type) => param.set(param.new('v', type))

  test.each([
    ['a row', param.set(param.new('v', inner).list()), 'v[0][id]=1'],
    ['a list', param.set(id.list().withCheckers(lookup)), 'id=1'],
    ['a record', around(param.types.record(inner)), 'v[a][id]=1'],
    ['either', around(param.types.either('int', inner)), 'v[id]=1'],
    ['a branch', around(param.variant('type', { a: inner })), 'v[type]=a&v[id]=1'],
    ['a check', around(param.set(id).withCheck('id', [], async () => true)), 'v[id]=1'],
    ['a rule', around(param.set(id).withRules(param.newRule(async () => true))), 'v[id]=1'],
  ])('reaches the lookup of %s', async (_, set, query) => {
    await expect(withFaults(set, { probability: 1 }).parse(query)).rejects.toMatchObject({
      code: 'FST_PARAM_INJECTED_FAULT',
    })
    const stalled = await withFaults(set, { delay: Infinity }).parse(query, { limits: { checkerTimeout: 5 } })
    expect(stalled.errors).toMatchObject([{ code: 'limit' }])
    expect((await withFaults(set, {}).parse(query)).value).toEqual((await set.parse(query)).value)
  })

  test('leaves synchronous checkers alone', () => {
    const set = around(param.set(id.withCheckers(param.newChecker(() => true))))
    expect(withFaults(set, { probability: 1 }).parseSync('v[id]=1').ok).toBe(true)
  })
})
