import { param } from 'fastify-param'
import { afterEach, expect, test, vi } from 'vitest'

afterEach(() => vi.useRealTimers())

function lookup(options, answer = (id) => param.replace({ id })) {
  const calls = []
  const checker = param.newChecker(async (id, context) => {
    calls.push(id)
    return answer(id, context)
  })
  return {
    calls,
    spec: param.new('id', 'int').withCheckers(checker.cached({ ttl: 1000, max: 2, ...options })),
  }
}

test('calls in flight are shared, and verdicts kept until their time is up', async () => {
  vi.useFakeTimers({ toFake: ['Date'] })
  const { calls, spec } = lookup()
  const results = await Promise.all([spec.parse('id=1'), spec.parse('id=01')])
  await spec.parse('id=1')
  expect([results.map((result) => result.value), calls]).toEqual([[{ id: 1 }, { id: 1 }], [1]])
  vi.advanceTimersByTime(1001)
  await spec.parse('id=1')
  expect(calls).toEqual([1, 1])
})

test('the least recently used verdict goes first', async () => {
  const { calls, spec } = lookup({ ttl: 1e9 })
  for (const id of [1, 2, 1, 3, 1, 2]) await spec.parse({ id })
  expect(calls).toEqual([1, 2, 3, 2])
})

test('a thrown error is never kept, and a rejection is', async () => {
  const { calls, spec } = lookup({ ttl: 1e9 }, () => {
    if (calls.length === 1) throw new Error('down')
    return false
  })
  await expect(spec.parse('id=1')).rejects.toThrow('down')
  expect([(await spec.parse('id=1')).ok, (await spec.parse('id=1')).ok, calls]).toEqual([
    false,
    false,
    [1, 1],
  ])
})

test('key decides which calls are the same', async () => {
  let caller = 'a'
  const { calls, spec } = lookup({ ttl: 1e9, key: (id) => [caller, id] })
  for (caller of ['a', 'b', 'a']) await spec.parse('id=1')
  expect(calls).toEqual([1, 1])
})

test('a shared call goes on while anyone waits, and is called off when no one does', async () => {
  const gate = []
  const { spec } = lookup({}, (_, { signal }) => new Promise((resolve) => gate.push({ resolve, signal })))
  const failing = param
    .new('other')
    .withCheckers(param.newChecker(async () => Promise.reject(new Error('down'))))
  const impatient = param.set(spec, failing)

  const leaver = impatient.parse('id=1&other=x')
  const stayer = spec.parse('id=1')
  await expect(leaver).rejects.toThrow('down')
  expect(gate[0].signal.aborted).toBe(false)
  gate[0].resolve(true)
  expect(await stayer).toEqual({ ok: true, value: 1 })

  await expect(impatient.parse('id=2&other=x')).rejects.toThrow('down')
  expect(gate[1].signal.aborted).toBe(true)
})
