import { param } from 'fastify-param'
import { describe, expect, it } from 'vitest'
import { JsonSource } from '../../src/json/source.js'
import { DEFAULT_LIMITS } from '../../src/limits/limits.js'
import { readLargeJson } from '../../src/param/check/large-json.js'
import { keyIndexOf } from '../../src/param/intake/key-index.js'
import { takeIn } from '../../src/param/intake/take-in.js'
import { Budget, UNREAD } from '../../src/param/intake/tree.js'
import { JSON_BODY, makeApp, serve } from '../support/app.js'

const { set, new: p, types } = param

const LARGE = 'x'.repeat(2 ** 18)
const json = (body) => ({ headers: JSON_BODY, payload: JSON.stringify(body) })

/** Serves a set with a hook just before the check, and a checker that notes how often the event loop has turned since. */
async function watched(setOf) {
  const turns = []
  let count = 0
  let timer
  const beat = () => {
    count++
    timer = setImmediate(beat)
  }
  const app = await makeApp()
  const args = setOf(param.newChecker(() => void turns.push(count)))
  const preHandler = (_request, _reply, done) => {
    timer = setImmediate(beat)
    done()
  }
  app.post('/', { schema: { args }, preHandler }, (request) => request.args)
  const send = async (body) => {
    const reply = await app.inject({ method: 'POST', url: '/', ...json(body) })
    clearImmediate(timer)
    return reply.json()
  }
  return { turns, send }
}

describe('the checkers of json values on a route', () => {
  it.each([
    ['at once for a small one', 'x', 0],
    ['a turn later for a large one', LARGE, 1],
  ])('run %s', async (_, v, count) => {
    const { turns, send } = await watched((note) => set(p('v', 'json').withCheckers(note)))
    expect(await send({ v: [v] })).toEqual({ v: [v] })
    expect(turns).toEqual([count])
  })

  it('run a turn later if the values of all rows are large together', async () => {
    const { turns, send } = await watched((note) =>
      set(p('rows', set(p('v', 'json').withCheckers(note))).list()),
    )
    const rows = Array.from({ length: 3 }, () => ({ v: [LARGE.slice(0, 100_000)] }))
    expect(await send({ rows })).toEqual({ rows })
    expect(turns).toEqual([1, 1, 1])
  })

  it('give the same errors in the same order for a large one, and stop at the same row', async () => {
    const answers = []
    for (const text of ['x', LARGE]) {
      let calls = 0
      const refuse = (status) => param.newChecker(() => ++calls < 0, { status })
      const row = set(p('v', 'json').withCheckers(refuse(403)), p('n', 'int').withCheckers(refuse(404)))
      const { send } = await serve(set(p('rows', row).list()), { limits: { errors: 4, checkerTimeout: 1 } })
      const rows = Array.from({ length: 20 }, (_, at) => ({ v: [at === 0 ? text : ''], n: 1 }))
      answers.push({ ...(await send(json({ rows }))), calls })
    }
    expect(answers[0]).toMatchObject({ status: 403, calls: 6 })
    expect(answers[1]).toEqual(answers[0])
  })

  it.each([
    ['small', 'x'],
    ['large', LARGE],
  ])('come before rules and lookups, for a %s one', async (_, text) => {
    const asked = []
    const args = set(
      p('v', 'json').list().withCheckers(param.listHasNoDuplicates()),
      p('id', 'int').withCheckers(param.lookup((id) => asked.push(id))),
    ).withRules(param.newRule(({ v }) => v.length === 2))
    const { send } = await serve(args)
    const codes = async (v, id) => (await send(json({ v, id }))).errors?.map(({ code }) => code)
    expect(await codes([[text], [text]], 1)).toEqual(['listHasNoDuplicates'])
    expect(await codes([[text], [text]], 'x')).toEqual(['listHasNoDuplicates', 'type'])
    expect(asked).toEqual([])
    expect(await codes([[text]], 2)).toEqual(['custom'])
    expect(await codes([[text], [1]], 3)).toBeUndefined()
  })

  it('may refuse a large one that is then ignored', async () => {
    const never = param.newChecker(() => false)
    const { send } = await serve(set(p('v', 'json').withCheckers(never).optional().ignoreInvalid()))
    expect(await send(json({ v: [LARGE] }))).toEqual({ status: 200, value: { v: undefined } })
  })
})

it('parseSync never waits for a large json value', () => {
  const row = set(p('v', types.json()).withCheckers(param.newChecker(() => true)))
  const result = set(p('row', row)).parseSync({ row: JSON.stringify({ v: [LARGE] }) })
  expect(result).toMatchObject({ ok: true, value: { row: { v: [LARGE] } } })
})

it('reads no more large json values ahead once one has failed', () => {
  const row = set(p('v', types.json({ type: 'array', items: { type: 'string' } })))
  const keyIndex = keyIndexOf(set(p('rows', row).list()).compiled)
  const form = new JsonSource(JSON.stringify({ rows: [{ v: [LARGE] }, { v: [1] }, { v: [2] }] }))
  const tree = takeIn(keyIndex, { url: '', queryAt: 0, form, others: [] }, new Budget(DEFAULT_LIMITS))
  expect(readLargeJson(tree)).toBe(true)
  const wasRead = tree.root.nodes[0].inside.map(({ inside }) => inside.nodes[0].value !== UNREAD)
  expect(wasRead).toEqual([true, true, false])
})

describe('a request lists the faults of only so many values against a schema', () => {
  const TEXTS = { type: 'array', items: { type: 'string' } }
  it.each([
    ['a type', p('v', types.json(TEXTS))],
    ['a checker', p('v', 'json').withCheckers(param.fromSchema(TEXTS))],
  ])('for %s', async (_, field) => {
    const { send } = await serve(
      set(p('rows', set(field.optional().ignoreInvalid())).list(), p('last', set(field))),
    )
    const pathsAfter = async (length) => {
      const rows = Array.from({ length }, () => ({ v: Array(1000).fill(1) }))
      return (await send(json({ rows, last: { v: [1, 2] } }))).errors.map(({ path }) => path.join())
    }
    expect(await pathsAfter(10)).toEqual(['last,v,0'])
    expect(await pathsAfter(9)).toEqual(['last,v,0', 'last,v,1'])
  })
})
