import Fastify from 'fastify'
import plugin, { formState, param as p } from 'fastify-param'
import { loadDefinitions, toDefinitions } from 'fastify-param/config'
import { describe, expect, test, vi } from 'vitest'
import { confirmed, gaps } from '../testing/confirmed.js'

const brief = (result) => result.errors?.map(({ param, code }) => `${param} ${code}`) ?? result.value

async function serve(args, options = {}, route = {}) {
  const app = Fastify()
  await app.register(plugin, options)
  app.post('/', { schema: { args }, ...route }, (request) => ({
    value: request.args,
    sources: request.argSources,
  }))
  return (request) => app.inject({ method: 'POST', url: '/', ...request })
}

describe('withDefaultFrom', () => {
  test('is worked out for each request that needs it, and goes through the checkers', async () => {
    let calls = 0
    const n = p
      .new('n', 'int')
      .withDefaultFrom(() => ++calls)
      .withCheckers(p.valueAtMost(4))
    const args = p.set(n, p.new('o', p.set(n)).optional()).withExample('')
    expect(calls).toBe(0)
    expect(args.parseSync('')).toMatchObject({ value: { n: 1 }, sources: { n: { source: 'default' } } })
    expect(args.parseSync('n=0').value.n).toBe(0)
    const send = await serve(args)
    expect((await send({ payload: { n: 0, o: {} } })).json().value).toEqual({ n: 0, o: { n: 2 } })
    expect(n.list().parseSync('').value).toEqual([3])
    expect(args.partial().parseSync('').value).toEqual({})
    expect(n.withDefault(0).parseSync('').value).toBe(0)
    expect([n.optional().parseSync(''), n.parseSync('')].map(brief)).toEqual([4, ['n valueAtMost']])
  })

  test('sees the request, and gives a nested value its own defaults', async () => {
    const inner = p.set(p.new('a'), p.new('b').withDefault('b'))
    const send = await serve(
      p.set(p.new('o', inner).withDefaultFrom(({ request }) => ({ a: request.method }))),
    )
    expect((await send({})).json().value).toEqual({ o: { a: 'POST', b: 'b' } })
  })

  test('a wrong function is the app’s error', () => {
    const n = p.new('n', 'int')
    expect(() => n.withDefaultFrom(() => '1').parseSync('')).toThrow(/must return a value of the type int/)
    expect(() => n.withDefaultFrom(async () => 1)).toThrow(/not async/)
    expect(() => toDefinitions(p.set(n.withDefaultFrom(() => 1)))).toThrow(/no text form/)
  })
})

describe('ignoreInvalid', () => {
  test('a record is counted without the entries that a lookup has dropped', async () => {
    const known = p.lookup((text) => (text === 'known' ? text : null))
    const entry = p.new('v').withCheckers(known).optional().ignoreInvalid()
    const one = p.new('r', p.types.record(entry)).withCheckers(p.mapSize(p.valueEquals(1)))
    expect(brief(await one.parse('r[a]=x'))).toEqual(['r mapSize'])
    expect(brief(await one.parse('r[a]=x&r[b]=known'))).toEqual({ b: 'known' })
  })

  const small = p.new('n', 'int').withCheckers(p.valueAtMost(5)).ignoreInvalid()
  const known = p.lookupAll((ids) => new Map(ids.filter((id) => id < 10).map((id) => [id, `row ${id}`])))
  const id = p.new('id', 'int').withCheckers(known)
  const pair = p.set(p.new('a', 'int'), p.new('b', 'int')).withRules(p.inOrder('a', 'b')).strict()

  test.each([
    [small.optional(), 'n=3', 3],
    [small.optional(), 'n=x', undefined],
    [small.withDefault(1), 'n=6', 1],
    [small.withDefaultFrom(() => 2), 'n=1&n=2', 2],
    [small, 'n=6', ['n required']],
    [small.list().optional(), 'n=1&n=6', undefined],
    [id.ignoreInvalid().withDefault(1), 'id=11', 'row 1'],
    [id.ignoreInvalid().withDefault(12), 'id=11', ['id notFound']],
    [p.new('o', pair).ignoreInvalid().optional(), 'o[a]=2&o[b]=1', undefined],
    [p.new('o', pair).ignoreInvalid().optional(), 'o[a]=1&o[b]=2&o[c]=3', undefined],
    [p.new('o', pair).ignoreInvalid().withDefault({ a: 0, b: 0 }), 'o[a]=1', { a: 0, b: 0 }],
    [p.new('r', p.set(id)).list().ignoreInvalid().optional(), 'r[0][id]=1&r[1][id]=11', undefined],
    [
      p.new('r', p.set(id.ignoreInvalid().optional())).list(),
      'r[0][id]=1&r[1][id]=11',
      [{ id: 'row 1' }, {}],
    ],
    [p.new('t', p.types.tuple(['int', id.optional().ignoreInvalid()])), 't[0]=1&t[1]=11', [1]],
    [p.new('o', p.set(small)).ignoreInvalid().optional(), 'o[n]=6', undefined],
  ])('row %#', async (spec, query, expected) => expect(brief(await spec.parse(query))).toEqual(expected))

  test('the value is not sent for rules and provenance, by any way of reading', async () => {
    const record = p.new('m', p.types.record(small))
    const args = p
      .set(
        id.ignoreInvalid().optional(),
        p.new('name').optional(),
        record,
        p.new('o', p.set(small.withDefault(1))),
      )
      .withRules(p.exactlyOneOf('id', 'name'))
    const send = await serve(args)
    const rest = 'm[a]=1&m[b]=9&o[n]=9'
    const payload = { id: 11, name: 'x', m: { a: 1, b: 9 }, o: { n: 9 } }
    for (const request of [{ payload }, { url: `/?id=11&name=x&${rest}` }]) {
      const { value, sources } = (await send(request)).json()
      expect(value).toEqual({ name: 'x', m: { a: 1 }, o: { n: 1 } })
      expect([sources.id, Object.keys(sources.m.fields), sources.o.fields]).toEqual([
        undefined,
        ['a'],
        { n: { source: 'default' } },
      ])
    }
    expect(Object.keys((await args.parse(`name=x&${rest}`)).value.m)).toEqual(['a'])
    expect(brief(await args.parse(`id=11&${rest}`))).toEqual(['id exactlyOneOf'])
  })

  test('a check of the set still refuses, and no lookup runs for a value that is lost', async () => {
    const checked = p.set(small.withDefault(1)).withCheck('n', [], () => false)
    expect(['n=2', 'n=9'].map((query) => brief(checked.parseSync(query)))).toEqual([
      ['n custom'],
      ['n custom'],
    ])
    const find = vi.fn(() => 'row')
    const object = p.set(p.new('id').withCheckers(p.lookup(find)), p.new('n', 'int'))
    expect(await p.new('o', object).ignoreInvalid().optional().parse('o[id]=a&o[n]=x')).toEqual({ ok: true })
    expect(find).not.toHaveBeenCalled()
  })

  test('the server’s trouble and the limits of the whole request stay errors', async () => {
    const text = p.new('v').optional().ignoreInvalid()
    const stalls = p.newChecker(async () => new Promise(() => {}))
    const limitOf = async (spec, query, limits) => (await spec.parse(query, { limits })).errors[0].limit
    expect(brief(text.withCheckers(p.valueEquals('a').withStatus(503)).parseSync('v=b'))).toEqual([
      'v valueEquals',
    ])
    expect(await limitOf(text.withCheckers(stalls), 'v=b', { checkerTimeout: 1 })).toBe('checkerTimeout')
    expect(await limitOf(text, 'v=a&v=b', { keys: 1 })).toBe('keys')
    expect(await limitOf(p.new('v', 'regexp').optional().ignoreInvalid(), 'v=a{99}', { readCost: 1 })).toBe(
      'readCost',
    )
    const broken = p.newChecker(async () => Promise.reject(new Error('down')))
    await expect(text.withCheckers(broken).parse('v=b')).rejects.toThrow('down')
  })

  test('a form that is checked while it is filled in gets no error for it', async () => {
    const send = await serve(p.set(small.optional(), p.new('k', 'int')), { precognition: true })
    const headers = { precognition: 'true', 'precognition-validate-only': 'n,k' }
    expect(Object.keys((await send({ headers, payload: { n: 9, k: 'x' } })).json().errors)).toEqual(['k'])
  })

  test('help, the schema, a form, definitions and derived cases know of it', async () => {
    const args = p.set(small.optional(), p.new('o', pair).ignoreInvalid().optional())
    const app = Fastify()
    await app.register(plugin)
    app.get('/', { schema: { args } }, (request) => formState(request, args).field('n'))
    expect((await app.inject('/help')).body).toContain('an invalid value is ignored')
    expect(args.toSchema().properties.n.description).toContain('an invalid value is ignored')
    const field = (await app.inject('/?n=9')).json()
    expect([field.value, field.errors, field.attributes.max]).toEqual(['9', [], undefined])
    const text = toDefinitions(args)
    expect(text).toMatch(/^version: 3/m)
    expect(loadDefinitions(text).parseSync('n=9').value).toEqual({})
    const derived = await confirmed(
      args.merge(
        p.set(
          p.new('d', 'int').withDefaultFrom(() => 1),
          p.new('e').withCheckers(p.textIsEmail()).ignoreInvalid(),
          p.new('q', pair).ignoreInvalid(),
        ),
      ),
    )
    expect(derived.cases.map(({ name }) => name)).toEqual(
      expect.arrayContaining(['n: ignores "6" (valueAtMost)', 'o[a]: ignores "x" (type)']),
    )
    expect(gaps(derived)).toEqual([])
  })
})

describe('a newRule that was added before partial', () => {
  const place = p.set(p.new('city'), p.new('zip').optional())
  const whole = p.set({
    from: p.new('start', 'date'),
    to: p.new('to', 'date'),
    note: p.new('note').optional(),
    at: p.new('at', place),
  })
  const test1 = ({ from, to, at }) => from.getTime() <= to.getTime() && at.city.length > 0
  const sync = whole.withRules(p.newRule(test1, { help: 'no', status: 409 }), p.newRule(test1))
  const waiting = whole.withRules(p.newRule(async (values) => test1(values)))

  test.each([sync, waiting])('answers required for what it lacks: %#', async (set) => {
    const patch = set.extend({ more: p.new('more') }).partial({ deep: true })
    expect(brief(await patch.parse('to=2024-01-01&at[city]=a'))).toEqual(['start required'])
    expect(brief(await patch.parse('start=2024-01-01&to=2024-01-01&at[zip]=1'))).toEqual([
      'at[city] required',
    ])
    expect((await (await serve(patch))({})).statusCode).toBe(400)
  })

  test('still throws where nothing that it counted on is absent', () => {
    const fails = p.newRule(({ note }) => note.length > 0)
    expect(() =>
      whole.withRules(fails).partial().parseSync('start=2024-01-01&to=2024-01-01&at[city]=a'),
    ).toThrow(TypeError)
    expect(() => whole.partial().withRules(fails).parseSync('')).toThrow(TypeError)
  })
})

describe('refuseNul', () => {
  const inner = p.set(p.new('t'))
  const args = p.set(
    ...[
      p.new('t'),
      p.new('n', 'int'),
      p.new('url', 'url'),
      p.new('l').list(),
      p.new('j', 'json'),
      p.new('kv', 'keyValue'),
      p.new('m', p.types.record('string')),
      p.new('r', inner).list(),
      p.new('loose', inner.loose()),
      p.new('b', 'bytes'),
      p.new('own').withCheckers(p.newChecker(() => true)),
    ].map((spec) => spec.optional()),
  )

  test.each([
    [{ url: '/?t=a%00' }, 't'],
    [{ url: '/?t=a%00&own=1' }, 't'],
    [{ url: '/?n=1%00' }, 'n'],
    [{ url: '/?url=https://example.com/%00' }, 'url'],
    [{ url: '/?kv=a%00:1' }, 'kv'],
    [{ url: '/?m[a%00]=1' }, 'm'],
    [{ url: '/?j={"a":"%5Cu0000"}' }, 'j'],
    [{ payload: 't=%00', headers: { 'content-type': 'application/x-www-form-urlencoded' } }, 't'],
    [{ payload: { t: '\0' } }, 't'],
    [{ payload: { l: ['a', '\0'] } }, 'l'],
    [{ payload: { j: [{ '\0': 1 }] } }, 'j'],
    [{ payload: { m: { a: '\0' } } }, 'm[a]'],
    [{ payload: { m: { '\0': 'a' } } }, 'm'],
    [{ payload: { r: [{ t: 'a' }, { t: '\0' }], own: '1' } }, 'r[1][t]'],
    [{ payload: { loose: { t: 'a', x: ['\0'] } } }, 'loose[x]'],
  ])('%j', async (request, param) => {
    const send = await serve(args, { refuseNul: true })
    expect(brief((await send(request)).json())).toEqual([`${param} encoding`])
  })

  test('it is off unless asked for, a route has the last word, and bytes and foreign keys are no text of ours', async () => {
    const status = async (url, ...options) => (await (await serve(args, ...options))({ url })).statusCode
    const on = (param) => ({ config: { param } })
    expect(await status('/?t=%00')).toBe(200)
    expect(await status('/?t=%00', {}, on({ refuseNul: true }))).toBe(400)
    expect(await status('/?t=%00', { refuseNul: true }, on({ limits: { keys: 9 } }))).toBe(400)
    expect(await status('/?t=%00', { refuseNul: true }, on({ refuseNul: false }))).toBe(200)
    expect(await status('/?b=AAAA&foreign=%00', { refuseNul: true })).toBe(200)
  })

  test('parse takes it, for the name of a file too', async () => {
    const refuseNul = true
    expect(args.parseSync('l=a&l=%00', { refuseNul }).errors).toMatchObject([{ code: 'encoding', index: 1 }])
    expect(brief(await p.new('f', 'file').parse({ f: new File(['x'], 'a\0.txt') }, { refuseNul }))).toEqual([
      'f encoding',
    ])
    expect((await p.new('f', 'file').parse({ f: new File(['\0'], 'a.bin') }, { refuseNul })).ok).toBe(true)
  })
})
