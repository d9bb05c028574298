import fc from 'fast-check'
import Fastify from 'fastify'
import fastifyParam, { param } from 'fastify-param'
import { checkRoutes, RouteCheckError, withFaults } from 'fastify-param/testing'
import { describe, expect, test, vi } from 'vitest'
import { makeApp } from '../support/app.js'

const amount = param.new('amount', 'uint16').withCheckers(param.valueLessThan(1000))
const args = param.set(amount)
const done = () => 'done'
const refusing = (status) => async (_request, reply) => reply.code(status).send()
const throwing = (statusCode) => () => {
  throw Object.assign(new Error('no'), { statusCode })
}

async function appWith(route, options = {}) {
  const app = await makeApp(options)
  app.route({ method: 'POST', url: '/pay', schema: { args }, handler: done, ...route })
  return app
}

async function failure(app, options?) {
  const error = await checkRoutes(app, options).catch((thrown) => thrown)
  expect(error).toBeInstanceOf(RouteCheckError)
  return error
}

const names = (results) => results.map(({ name }) => name)
const accepted = (results) => results.filter(({ code }) => code === undefined)

describe('a route that keeps its declaration', () => {
  test('passes, and its handler sees the boundary in each source', async () => {
    const seen = []
    const app = await appWith({
      handler: (request) => seen.push([request.argSources.amount.source, request.args.amount]),
    })
    const report = await checkRoutes(app)
    expect(report.passed).toContainEqual({
      route: 'POST /pay',
      name: 'amount: refuses "1000" (valueLessThan)',
      param: 'amount',
      code: 'valueLessThan',
      status: 400,
    })
    expect(report.notCovered).toEqual([])
    expect(seen).toEqual(
      expect.arrayContaining([
        ['form', 999],
        ['query', 1],
      ]),
    )
    expect(await checkRoutes(app)).toEqual(report)
  })

  test.each([
    ['answers 404', { handler: refusing(404) }, {}],
    ['throws 409', { handler: throwing(409) }, {}],
    [
      'rejects with 404 after an early check',
      { handler: async () => throwing(404)() },
      { stage: 'preValidation' },
    ],
    ['has errors thrown', {}, { errors: 'throw' }],
    [
      'reshapes thrown errors',
      { errorHandler: (_error, _request, reply) => void reply.code(418).send('no') },
      { errors: 'throw', stage: 'preValidation' },
    ],
    [
      'has its own status',
      {
        schema: { args: param.set(param.new('n', 'int').withCheckers(param.valueAtMost(5).withStatus(503))) },
      },
      {},
    ],
    [
      'acts on validationError',
      {
        attachValidation: true,
        handler: (request, reply) => reply.code(request.validationError ? 422 : 200).send(),
      },
      {},
    ],
    ['has constraints', { constraints: { version: '1.2.0', host: 'shop.test' } }, {}],
  ])('passes if it %s', async (_, route, options) => {
    const { passed, notCovered } = await checkRoutes(await appWith(route, options))
    expect(accepted(passed).length).toBeGreaterThan(2)
    expect(passed.length).toBeGreaterThan(8)
    expect(notCovered).toEqual([])
  })

  test('isRefusal knows a page that shows its form again', async () => {
    const app = await appWith({
      attachValidation: true,
      handler: (request) => (request.validationError ? 'again' : 'thanks'),
    })
    await failure(app)
    expect((await checkRoutes(app, { isRefusal: ({ text }) => text === 'again' })).failed).toEqual([])
  })
})

describe('a route that enforces something else', () => {
  test.each([
    ['answers 200', done],
    ['answers 404', refusing(404)],
    ['reads args all the same', (request) => request.args],
  ])('less: it ignores validationError and %s', async (_, handler) => {
    const { report } = await failure(await appWith({ attachValidation: true, handler }))
    expect(names(report.failed)).toContain('amount: refuses "1000" (valueLessThan)')
    expect(report.failed[0].reason).toContain('must act on request.validationError')
    expect(report.passed).toEqual(accepted(report.passed))
  })

  test('less: a hook mends the value', async () => {
    const preHandler = async ({ params }) => {
      if (params.amount === '1000') params.amount = '999'
    }
    const { report } = await failure(await appWith({ url: '/pay/:amount', preHandler }))
    expect(report.failed).toMatchObject([
      { reason: 'expected valueLessThan for "amount", but the check accepted it' },
    ])
  })

  test('more: its handler refuses a boundary value', async () => {
    const handler = (request, reply) => reply.code(request.args.amount >= 999 ? 400 : 200).send('too much')
    const { message } = await failure(await appWith({ handler }))
    expect(message.replace(/\d+ passed/, 'N passed')).toBe(
      [
        '1 case failed (N passed, 0 not covered)',
        '',
        'POST /pay: amount: accepts "999" (valueLessThan)',
        '  the declaration allows it, but the route refused it with 400',
        '  > form amount: "999"',
        '  < 400 too much',
      ].join('\n'),
    )
  })

  test('more: its handler breaks on a boundary value', async () => {
    const { report } = await failure(
      await appWith({ handler: (request) => String(10n / BigInt(request.args.amount)) }),
    )
    expect(report.failed).toMatchObject([{ name: 'amount: accepts "0" (the type uint16)', status: 500 }])
  })

  test('an error handler turns refusals into 500', async () => {
    const app = await appWith(
      { errorHandler: (_error, _request, reply) => void reply.code(500).send() },
      { errors: 'throw' },
    )
    expect((await failure(app)).report.failed[0].reason).toBe(
      'the check refused it, but the route answered 500',
    )
  })
})

describe('a case that is kept from the check or the handler', () => {
  test.each([400, 401, 404, 500])('does not pass when a hook before the check answers %d', async (status) => {
    const { report, message } = await failure(await appWith({ onRequest: refusing(status) }))
    expect(report.passed).toEqual([])
    expect(message).toContain(`answered with ${status} before its parameters were checked`)
    expect(message).toMatch(/\d+ more in error.report.failed$/)
  })

  test.each([
    ['answers 401', refusing(401)],
    ['answers 404', refusing(404)],
    ['throws 401', async () => throwing(401)()],
    ['throws 404', async () => throwing(404)()],
  ])('does not pass when a hook after the check %s', async (_, preHandler) => {
    const app = await appWith({ preHandler }, { stage: 'preValidation' })
    const report = await checkRoutes(app).catch((error) => error.report)
    expect(accepted(report.passed)).toEqual([])
    expect(names([...report.failed, ...report.notCovered])).toContain('accepts a valid request')
  })

  test.each([
    ['refuses its example', param.newChecker(async () => false), 'the check refused it with custom for "id"'],
    ['throws', withFaults(param.trim(), { probability: 1 }), 'a checker threw, and the route answered 500'],
  ])('fails when a lookup %s', async (_, lookup, reason) => {
    const schema = { args: param.set(param.new('id').withCheckers(lookup).withExample('u1')) }
    expect((await failure(await appWith({ schema }))).report.failed[0].reason).toBe(reason)
  })

  test('prints no secret', async () => {
    const schema = { args: param.set(param.new('key').secret().withExample('hunter2')) }
    const { message } = await failure(await appWith({ url: '/pay/:key', schema, handler: refusing(400) }))
    expect(message).toContain('> path key: ***')
    expect(message).not.toContain('hunter2')
  })
})

describe('options', () => {
  const guard = async ({ headers }, reply) => {
    if (headers['x-key'] !== 'open') return reply.code(401).send()
  }

  test.each([{ 'X-Key': 'open' }, async () => ({ 'x-key': 'open' })])(
    'headers get past authentication (%#)',
    async (headers) => {
      const app = await appWith({ onRequest: guard })
      expect((await failure(app)).message).toContain('give checkRoutes the headers it needs')
      expect((await checkRoutes(app, { headers })).notCovered).toEqual([])
    },
  )

  test('a parameter that is also a credential is held fixed', async () => {
    const held = param.set(param.new('x-key').from('header'), param.new('sid').from('cookie'))
    const app = await appWith({ onRequest: guard, schema: { args: args.merge(held) } })
    const { notCovered } = await checkRoutes(app, { headers: { 'x-key': 'open', cookie: 'sid=1' } })
    expect(names(notCovered)).toEqual(['x-key: every check', 'sid: every check'])
  })

  test('select chooses among all scopes and methods, without HEAD twins', async () => {
    const app = await appWith({ method: ['GET', 'PUT'] })
    app.register(
      async (scope) => {
        scope.get('/', { schema: { args } }, done)
        scope.head('/own', { schema: { args } }, done)
        scope.delete('/all', { schema: { args } }, throwing(500))
      },
      { prefix: '/v1' },
    )
    const { passed } = await checkRoutes(app, { select: ({ method }) => method !== 'DELETE' })
    expect([...new Set(passed.map(({ route }) => route))]).toEqual([
      'GET /pay',
      'PUT /pay',
      'GET /v1',
      'HEAD /v1/own',
    ])
  })

  test('beforeEach restores what an accepted case used up', async () => {
    const users = new Set([7])
    const id = param
      .new('id', 'int')
      .withCheckers(param.newChecker(async (one) => users.has(one)))
      .withExample(7)
    const app = await appWith({
      schema: { args: args.merge(param.set(id)) },
      handler: (request) => users.delete(request.args.id),
    })
    await failure(app)
    expect((await checkRoutes(app, { beforeEach: () => users.add(7) })).failed).toEqual([])
  })

  test('prepare and pathParams supply what lies outside args', async () => {
    const handler = vi.fn((request) => `${request.params.shop} ${request.body.note}`)
    const schema = { args: param.set(amount.from('query')), body: { type: 'object', required: ['note'] } }
    const app = await appWith({ url: '/:shop/pay', schema, handler })
    await checkRoutes(app, {
      pathParams: { shop: 'north' },
      prepare: (request) => request.json({ note: 'hi' }),
    })
    expect(handler).toHaveReturnedWith('north hi')
  })

  test('nothing to check is an error, and so is a misspelt option', async () => {
    await expect(checkRoutes(await makeApp())).rejects.toThrow('the app has no route with schema.args')
    await expect(checkRoutes(await appWith({}), { select: () => false })).rejects.toThrow('select chose none')
    await expect(checkRoutes(await appWith({}), { filter: () => false })).rejects.toThrow(
      'no option "filter"',
    )
  })
})

describe('sources', () => {
  const short = param.new('v').withCheckers(param.charLengthBetween(1, 3))

  test.each(['query', 'form', 'header', 'cookie'])('covers the %s', async (source) => {
    const { passed, notCovered } = await checkRoutes(
      await appWith({ schema: { args: param.set(short.from(source)) } }),
    )
    expect(names(passed)).toEqual(
      expect.arrayContaining(['v: refuses "" (charLengthBetween)', 'v: accepts "aaa" (charLengthBetween)']),
    )
    expect(notCovered).toEqual([])
  })

  test('sends files as multipart', async () => {
    const png = new File(
      [
        Buffer.from('89504e470d0a1a0a0000000d4948445200000001000000010806000000', 'hex'),
        Buffer.from('1f15c4890000000049444154', 'hex'),
      ],
      'a.png',
    )
    const files = param.set(
      param
        .new('doc', 'file')
        .withCheckers(param.fileSize(param.valueAtMost(10)))
        .list({ max: 2 }),
      param.new('logo', 'file').withCheckers(param.fileTypeIsOneOf('image/png')).withExample(png),
    )
    const { passed, notCovered } = await checkRoutes(await appWith({ schema: { args: args.merge(files) } }))
    expect(names(passed)).toContain('doc: refuses the file "sample.txt" of 11 bytes (fileSize)')
    expect(names(notCovered)).toEqual(['logo: outside fileTypeIsOneOf'])
  })

  test.each([
    ['an empty segment', '/x/:v', short, 'v: outside charLengthBetween'],
    [
      'a segment longer than the router takes',
      '/x/:v',
      param.new('v').withCheckers(param.charLengthAtMost(200)),
      'v: inside charLengthAtMost',
    ],
    [
      "text that misses the segment's pattern",
      '/x/:v(^\\d+)',
      param.new('v', 'uint8'),
      'v: outside the type uint8',
    ],
    [
      'a path that another route takes',
      '/x/:v',
      param.new('v').withCheckers(param.valueIsOneOf('a', 'new')),
      'v: accepts "new" (valueIsOneOf)',
    ],
    [
      'space around a header',
      '/x',
      param.new('v').from('header').withCheckers(param.valueIsOneOf('a', ' b')),
      'v: inside valueIsOneOf',
    ],
    [
      'a query longer than a server takes',
      '/x',
      param.new('v').from('query').withCheckers(param.charLengthAtMost(50_000)),
      'v: inside charLengthAtMost',
    ],
    [
      'a body over the limit',
      '/x',
      param
        .new('v')
        .from('form')
        .withCheckers(param.charLengthAtMost(2 ** 21)),
      expect.stringContaining('v: accepts "aaa'),
    ],
  ])('reports %s as not covered', async (_, url, spec, name) => {
    const app = await appWith({ url, schema: { args: param.set(spec) } })
    app.post('/x/new', done)
    const { passed, notCovered } = await checkRoutes(app)
    expect(names(passed)).toContain('accepts a valid request')
    expect(names(notCovered)).toContainEqual(name)
  })

  test.each(['/x/:v?', '/x/:v-:w', '/x::y/:v.json', '/x/*'])('fills the URL %s', async (url) => {
    const spec = param
      .new(url.endsWith('*') ? '*' : 'v')
      .withCheckers(param.charLengthAtMost(3))
      .optional()
    const { passed, notCovered } = await checkRoutes(
      await appWith({ url, schema: { args: param.set(spec) } }),
    )
    expect(passed.map(({ code }) => code)).toContain('charLengthAtMost')
    expect(notCovered).toEqual([])
  })
})

test('no route fails that leaves all checking to its declaration', async () => {
  const p = param
  const families = [
    [
      ['string', 'pathname'],
      [
        p.charLengthBetween(2, 6),
        p.byteLengthAtMost(120),
        p.textConsistsOf('aé /;%.'),
        p.textHasPrefix('.'),
        p.textHasSuffix(' x', true),
        p.trim(),
        p.toUpperCase(),
        p.textIsOneOf('a,b', 'Ünï', '"q"'),
        p.textMatches('^a'),
        p.textIsUrl(),
        p.not(p.textContains('a')),
      ],
    ],
    [
      ['int8', 'uint', 'uint64', 'float'],
      [
        p.valueBetween(3, 90),
        p.valueGreaterThan(10),
        p.valueIsMultipleOf(4),
        p.valueNotEquals(12),
        p.valueDivides(120),
      ],
    ],
    [
      ['date', 'datetime'],
      [p.timeIsPast(), p.timeIsFuture(), p.timeIsInLeapYear(), p.timeIsOnWeekday('sat')],
    ],
    [
      ['keyValue', 'flags'],
      [p.mapSize(p.valueAtMost(2)), p.mapKeys(p.textHasPrefix('k,'))],
    ],
    [['bool', 'bytes', 'json', 'regexp', 'duration', 'timezone'], []],
  ]
  const shapes = [
    (spec) => spec,
    (spec) => spec.optional(),
    (spec) => spec.emptyAsMissing().onRepeat('last'),
    (spec) => spec.withAliases(`${spec.name()}2`),
    (spec) => spec.list({ max: 3 }).withCheckers(p.listHasNoDuplicates()),
    (spec) => spec.list({ separator: ',' }).withCheckers(p.listLength(p.valueBetween(2, 3))),
  ]
  const sources = [['query'], ['form'], ['header'], ['cookie'], ['header', 'cookie', 'form', 'query']]
  const spec = (key, where) =>
    fc.constantFrom(...families).chain(([types, checkers]) =>
      fc
        .tuple(
          fc.constantFrom(...types),
          fc.shuffledSubarray(checkers, { maxLength: Math.min(3, checkers.length) }),
          fc.constantFrom(...shapes),
          fc.constantFrom(...where),
        )
        .map(([type, chosen, shape, from]) =>
          shape(
            p
              .new(key, type)
              .withCheckers(...chosen)
              .from(...from),
          ),
        ),
    )
  const rules = fc.subarray([p.requires('b', 'c'), p.atLeastOneOf('b', 'c')])
  const property = fc.asyncProperty(
    spec('a', [['path']]),
    spec('b', sources),
    spec('c', sources),
    rules,
    async (a, b, c, chosen) => {
      const app = Fastify()
      await app.register(fastifyParam, { help: false })
      app.post(
        '/:a',
        {
          schema: {
            args: p
              .set(a, b, c)
              .withRules(...chosen)
              .strict(),
          },
        },
        done,
      )
      const { passed, notCovered } = await checkRoutes(app).finally(() => app.close())
      expect(passed.length + notCovered.length).toBeGreaterThan(5)
    },
  )
  await fc.assert(property, { seed: 7, numRuns: 30, endOnFailure: true })
})

describe('coverage', () => {
  const user = param.new('uid', 'uint32').withCheckers(param.newChecker((uid) => uid === 7))
  const unknown = { schema: { args: param.set({ user, amount }) }, handler: throwing(500) }

  test('a handler that no case reached is printed, with the example that it needs', async () => {
    const warn = vi.spyOn(console, 'warn').mockImplementation(() => {})
    const app = await appWith(unknown)
    const report = await checkRoutes(app)
    await checkRoutes(app, { print: false })
    const printed = warn.mock.calls.flat()
    warn.mockRestore()
    expect(report.unreached).toEqual([
      { route: 'POST /pay', example: '.withExample({ user: …, amount: … })' },
    ])
    expect(printed).toEqual([
      expect.stringContaining(
        'POST /pay: no case reached the handler\n  add to its set: .withExample({ user: …, amount: … })',
      ),
    ])
  })

  test('mustCover fails on a handler, or on any gap', async () => {
    const error = await failure(await appWith(unknown), { mustCover: 'handlers' })
    expect(error.message).toContain('POST /pay: no case reached the handler')
    const app = await appWith({ schema: { args: unknown.schema.args.withExample({ user: 7, amount: 1 }) } })
    const print = vi.fn()
    expect((await checkRoutes(app, { mustCover: 'handlers', print })).unreached).toEqual([])
    expect(print).toHaveBeenCalledWith(expect.stringContaining('not covered: uid: outside custom'))
    expect((await failure(app, { mustCover: 'all' })).message).toContain('uid: outside custom')
  })

  const own = (key) => param.new(key).withCheckers(param.newChecker((text) => text === '7'))
  const three = { schema: { args: param.set(param.new('a'), param.new('b'), param.new('c')) } }
  const unreached = async (route, options, headers) =>
    (await checkRoutes(await appWith(route, options), { print: false, headers })).unreached

  test.each([
    ['answered', {}, {}],
    ['thrown', {}, { errors: 'throw' }],
    ['attached', { attachValidation: true, handler: refusing(400) }, {}],
  ])('a valid request over a limit that is %s reaches no handler', async (_how, route, options) => {
    expect(await unreached({ ...three, ...route }, { ...options, limits: { keys: 2 } })).toEqual([
      { route: 'POST /pay', example: undefined },
    ])
  })

  test.each([
    ['{ "x-id": … }', param.set(own('x-id'))],
    ['{ a: … }', param.set(own('a'), param.new('scan', 'file'))],
    ['{ a: … }', param.set(own('a'), param.new('rows', param.types.csv(args)))],
    ['{ tenant: …, a: … }', param.set(param.new('tenant').from('header'), own('a'))],
    ['{ kind: "one", a: … }', param.variant('kind', { one: param.set(own('a')), two: param.set(own('b')) })],
    ['{ a: … }', param.set(own('a').optional(), own('b').optional()).withRules(param.exactlyOneOf('a', 'b'))],
  ])('the example %s holds what withExample demands and takes', async (values, args) => {
    const [{ example }] = await unreached({ schema: { args } }, {}, { tenant: 'acme' })
    expect(example).toBe(`.withExample(${values})`)
  })

  test('no example is offered where none of the set would help', async () => {
    const scan = param.new('scan', 'file').withCheckers(param.fileTypeIsOneOf('image/png'))
    expect(await unreached({ schema: { args: param.set(scan) } })).toEqual([
      { route: 'POST /pay', example: undefined },
    ])
    const app = await appWith({ method: ['GET', 'POST'], schema: { args: args.from('form') } })
    const { message } = await failure(app, { mustCover: 'handlers' })
    expect(message).toContain('GET /pay: no case reached the handler\n  not covered:')
  })

  test('nothing is printed if all is covered', async () => {
    const print = vi.fn()
    await checkRoutes(await appWith({}), { mustCover: 'all', print })
    expect(print).not.toHaveBeenCalled()
  })

  test('one case sends all the optional values that the rules allow together', async () => {
    const optional = ['a', 'b', 'c', 'd'].map((key) => param.new(key).optional())
    const app = await appWith({
      schema: { args: param.set(...optional).withRules(param.atMostOneOf('a', 'b')) },
      handler: ({ args: { a, c, d } }, reply) => reply.code(a && c && d ? 500 : 200).send(),
    })
    expect(names((await failure(app)).report.failed)).toEqual(['accepts all optional values together'])
  })
})
