import { setFlagsFromString } from 'node:v8'
import { runInNewContext } from 'node:vm'
import { param } from 'fastify-param'
import { expect, test } from 'vitest'

setFlagsFromString('--expose-gc')
const collect = runInNewContext('gc')

function memoryInUse() {
  collect()
  const { heapUsed, external } = process.memoryUsage()
  return (heapUsed + external) / 2 ** 20
}

const BODIES = 20
/** The text as a reader cuts it out of a body of one MiB. */
const cutFromBody = (text) => (text + 'x'.repeat(2 ** 20)).slice(0, text.length)
const idOf = (n) => `an-id-that-is-long-enough-${n}`
const zones = Intl.supportedValuesOf('timeZone').filter((name) => name.length > 15)

function cachedAs(checker, wrap = (id) => id) {
  const cached = checker.cached({ ttl: 60_000, max: 100 })
  return (n) => attempt(() => cached.assert(wrap(cutFromBody(idOf(n)))))
}

async function attempt(work) {
  try {
    await work()
  } catch (error) {
    expect(error.name).toBe('CheckError')
  }
}

const keeping = param.newChecker((value) => param.replace({ value }))
const read = (type, textOf) => (n) => {
  const { ok, value } = param.new('v', type).parseSync({ v: cutFromBody(textOf(n)) })
  expect(ok).toBe(true)
  return value
}

test.each([
  ['a cached key', cachedAs(param.newChecker(async () => false))],
  ['a cached rejection', cachedAs(param.newChecker(async (id) => param.reject('no {{id}}', { id })))],
  ['a cached replacement', cachedAs(keeping)],
  ['a cached list of rows', cachedAs(keeping, (id) => [{ id }])],
  ['a cached map', cachedAs(keeping, (id) => new Map([[id, id]]))],
  ['a time zone', read('timezone', (n) => zones[n].toLowerCase())],
  ["a client's pattern", read('regexp', (n) => `^[abcdefghijklmnop${n}]+$`)],
])('%s does not keep the body that it came in', async (_, use) => {
  const kept = [await use(BODIES)]
  const before = memoryInUse()
  for (let n = 0; n < BODIES; n++) kept.push(await use(n))
  expect(memoryInUse() - before).toBeLessThan(BODIES / 4)
  expect(kept).toHaveLength(BODIES + 1)
})

test('a cached checker is given the very object, also a frozen one or one that holds itself', () => {
  const loop = { id: 'a' }
  loop.self = loop
  const cached = param
    .newChecker((value) => param.replace(value))
    .cached({ ttl: 1000, max: 9, key: ({ id }) => id })
  for (const value of [loop, Object.freeze({ id: 'b' })]) expect(cached.assert(value)).toBe(value)
})
