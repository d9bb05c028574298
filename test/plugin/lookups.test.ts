import { once } from 'node:events'
import { setImmediate as tick } from 'node:timers/promises'
import { param } from 'fastify-param'
import { fetch } from 'undici'
import { expect, test } from 'vitest'
import { serve } from '../support/app.js'

const lookup = (key, check) => param.new(key, 'int').withCheckers(param.newChecker(check))
const never = () => new Promise(() => {})

test('lookups start only when all else has passed, and then run together', async () => {
  const started = []
  let release
  const both = new Promise((resolve) => {
    release = resolve
  })
  const load = async (id, { key, request }) => {
    if (started.push(`${request.method} ${key}`) === 2) release()
    await both
    return param.replace({ id })
  }
  const { send } = await serve({
    a: lookup('a', load),
    b: lookup('b', load),
    c: param.new('c', 'int').optional(),
  })
  expect([(await send('a=1&b=2&c=x')).status, started]).toEqual([400, []])
  expect([(await send('a=1&b=2')).value, started]).toEqual([
    { a: { id: 1 }, b: { id: 2 }, c: undefined },
    ['GET a', 'GET b'],
  ])
})

test("withStatus sets the reply's status, unless something else is a 400", async () => {
  const missing = param.new('a').withCheckers(param.newChecker(() => false).withStatus(404))
  const { send } = await serve({ a: missing, b: param.new('b', 'int') })
  expect([(await send('a=1&b=1')).status, (await send('a=1&b=x')).status]).toEqual([404, 400])
})

test.each([
  [
    'an error',
    () => {
      throw new Error('password=hunter2')
    },
  ],
  ['a rejection', async () => Promise.reject(new Error('password=hunter2'))],
  [
    'an error with a 4xx status',
    async () => Promise.reject(Object.assign(new Error('hunter2'), { statusCode: 400 })),
  ],
  ['something that is no error', async () => Promise.reject(undefined)],
  ['a stray value', async () => 'hunter2'],
])('%s from a checker is a 500 that leaks nothing', async (_, check) => {
  const { app } = await serve({ a: lookup('a', check) })
  const reply = await app.inject('/?a=1')
  expect([reply.statusCode, reply.json().message]).toEqual([500, 'A parameter could not be checked'])
})

test("the app's own error handler gets what was thrown", async () => {
  const thrown = new Error('down')
  const { app } = await serve({ a: lookup('a', async () => Promise.reject(thrown)) })
  app.setErrorHandler((error, _, reply) => reply.code(502).send({ same: error === thrown }))
  expect((await app.inject('/?a=1')).json()).toEqual({ same: true })
})

test('one failure calls off the other lookups, and their rejections go unheard', async () => {
  let signal
  const slow = async (_, context) => {
    signal = context.signal
    await once(signal, 'abort')
    throw new Error('late')
  }
  const { send } = await serve({
    a: lookup('a', slow),
    b: lookup('b', async () => Promise.reject(new Error('first'))),
  })
  expect([(await send('a=1&b=1')).status, signal.aborted]).toEqual([500, true])
})

test.each([
  ['alone', (checker) => checker],
  ['under not', (checker) => param.not(checker)],
  ['cached', (checker) => checker.cached({ ttl: 1000, max: 1 })],
])('a lookup that hangs is a 503 and is aborted: %s', async (_, wrap) => {
  let signal
  const hanging = param.newChecker(async (_, context) => {
    signal = context.signal
    await never()
  })
  const { send } = await serve(
    { a: param.new('a').withCheckers(wrap(hanging)) },
    { limits: { checkerTimeout: 20 } },
  )
  expect(await send('a=1')).toMatchObject({
    status: 503,
    errors: [{ param: 'a', code: 'limit', limit: 'checkerTimeout' }],
  })
  expect(signal.aborted).toBe(true)
})

test('the signal aborts when the client leaves, and not when its body ends', async () => {
  let entered
  let release
  const waiting = async (_, { signal }) => {
    entered(signal)
    await new Promise((resolve) => {
      release = resolve
    })
  }
  const { listen, seen } = await serve({ a: lookup('a', waiting) })
  const url = await listen()
  const post = async (signal) => {
    const inside = new Promise((resolve) => {
      entered = resolve
    })
    const reply = fetch(url, { method: 'POST', body: new URLSearchParams({ a: '1' }), signal }).catch(
      () => undefined,
    )
    return { signal: await inside, reply }
  }

  const patient = await post()
  for (let turn = 0; turn < 10; turn++) await tick()
  release()
  expect([(await patient.reply).status, patient.signal.aborted]).toEqual([200, false])

  const client = new AbortController()
  const leaving = await post(client.signal)
  client.abort()
  await once(leaving.signal, 'abort')
  release()
  await tick()
  expect(seen).toHaveLength(1)
})

test("a list's lookups are bounded, keep their order, and stop at a failure", async () => {
  let [running, most, calls] = [0, 0, 0]
  const load = async (id) => {
    calls++
    most = Math.max(most, ++running)
    for (let turn = 0; turn <= id % 3; turn++) await tick()
    running--
    return id < 0 ? false : param.replace(-id)
  }
  const { send } = await serve({ ids: lookup('ids', load).list({ separator: ',' }) })
  const ids = Array.from({ length: 100 }, (_, at) => at + 1)
  expect([(await send(`ids=${ids}`)).value.ids, most]).toEqual([ids.map((id) => -id), 8])
  calls = 0
  expect((await send(`ids=1,-1,${ids}`)).errors).toMatchObject([{ index: 1 }])
  expect(calls).toBeLessThan(20)
})
