import fc from 'fast-check'
import { param as p } from 'fastify-param'
import { expect, test } from 'vitest'
import { keyIndexOf } from '../../src/param/intake/key-index.js'
import { queryScanner } from '../../src/param/quick/query.js'
import { FORM, makeApp } from '../support/app.js'
import { SEEDED } from '../support/arbitraries.js'
import { withoutGeneratedCode } from '../support/ways.js'

const flat = () =>
  p.set({
    a: p.new('a', 'uint8').optional(),
    ab: p.new('ab').withCheckers(p.trim(), p.charLengthAtMost(3)).optional(),
    abc: p.new('abc', 'bool').withDefault(false),
    abcd: p.new('abcd', 'float').nullable().optional(),
    abcdefgh: p.new('abcdefgh', 'int64').withAliases('big').optional(),
    tag: p.new('tag').withCheckers(p.charLengthAtMost(2)).list({ max: 2 }).optional(),
    ids: p.new('ids', 'int').list({ separator: ',' }).optional(),
    last: p.new('last').emptyAsMissing().onRepeat('last').optional(),
    spaced: p.new('a b').optional(),
    dotted: p.new('a.b').optional(),
    inherited: p.new('constructor').optional(),
    box: p.new('box', p.set(p.new('w', 'int'))).optional(),
  })

const SETS = {
  'a flat set': flat,
  'a strict set': () => flat().strict(),
  'a partial set': () => flat().partial(),
  'a set with a rule': () => flat().withRules(p.atMostOneOf('a', 'ab')),
  'a set with a lookup and a check': () =>
    flat()
      .extend({
        ids: p
          .new('ids', 'int')
          .withCheckers(p.newChecker(async (id) => id !== 7 && p.replace({ id })))
          .list({ separator: ',' })
          .optional(),
      })
      .withCheck('a', ['ab'], (a, { ab }) => ab !== '0' && p.replace(-a))
      .withRules(p.newRule(async ({ abc, a }) => !abc || a === undefined)),
  "a set with the app's checker": () =>
    flat().extend({
      a: p
        .new('a')
        .withCheckers(p.newChecker((text) => text !== '7'))
        .optional(),
    }),
}

const KEYS = 'utm a ab abc abcd abcdefgh tag tag ids last a.b constructor'.split(' ')
const ODD_KEYS = ['', 'abcde', 'abcdefg', 'A', 'big', '%61', 'a+b', 'tag[]', 'box', 'box[w]', 'é', '=']
const VALUES = ['1', '1', '0', '7', '%31', '+1']
const ODD_VALUES = ['', '256', '1,2', '1.5', 'true', 'x=y', '%', '%ff', '%C3%A9', 'é', '\u0126', '{"w":1}']

const mostly = (usual, odd) =>
  fc.oneof(
    { arbitrary: fc.constantFrom(...usual), weight: 7 },
    { arbitrary: fc.constantFrom(...odd), weight: 1 },
  )
const pair = fc.tuple(mostly(KEYS, ODD_KEYS), mostly(['='], ['', '=&']), mostly(VALUES, ODD_VALUES))
const query = fc.array(pair, { maxLength: 5 }).map((pairs) => pairs.map((one) => one.join('')).join('&'))

/** Text that is too long to be scanned in place, and means the same. */
const padded = (text) => text + '&'.repeat(2 ** 14 + 1)

const outcome = (result) => (result.ok ? { value: result.value, sources: result.sources } : result)

const LIMITS = [undefined, undefined, undefined, { keys: 2 }, { listItems: 1 }, { jsonDepth: 1, errors: 1 }]

test.each(Object.entries(SETS))('for %s, the quick way gives what the walk gives', async (_, make) => {
  const [generated, plain] = [make(), withoutGeneratedCode(make())]
  const scan = queryScanner(keyIndexOf(generated.compiled))
  const seen = { sorted: 0, accepted: 0 }
  await fc.assert(
    fc.asyncProperty(query, fc.constantFrom(...LIMITS), async (text, limits) => {
      const expected = outcome(await plain.parse(text, { limits }))
      seen.accepted += Number('value' in expected)
      seen.sorted += Number(scan(text, 0) !== undefined)
      expect(outcome(await generated.parse(text, { limits }))).toStrictEqual(expected)
      expect(outcome(await generated.parse(padded(text), { limits }))).toStrictEqual(expected)
    }),
    { ...SEEDED, numRuns: 1000 },
  )
  expect(seen.sorted).toBeGreaterThan(250)
  expect(seen.accepted).toBeGreaterThan(400)
})

test('a route reads a query and a form in place as it does the plain way', async () => {
  const app = await makeApp()
  const args = flat().extend({ id: p.new('id', 'uint8'), only: p.new('only').from('form').optional() })
  app.post('/:id', { schema: { args } }, ({ args, argSources, body = {} }) =>
    JSON.stringify([args, argSources, body], (_, value) => (typeof value === 'bigint' ? `${value}n` : value)),
  )
  const send = async (url, payload) => {
    const reply = await app.inject({ method: 'POST', url, ...(payload && { payload, headers: FORM }) })
    return [reply.statusCode, reply.body]
  }
  const sometimes = fc.oneof(
    fc.constant(''),
    query,
    query.map((text) => `only=1&${text}`),
  )
  await fc.assert(
    fc.asyncProperty(mostly(['1'], ['x', '%201']), sometimes, sometimes, async (id, search, form) => {
      expect(await send(`/${id}?${search}`, form)).toEqual(
        await send(`/${id}?${padded(search)}`, form && padded(form)),
      )
    }),
    { ...SEEDED, numRuns: 400 },
  )
})

test('text of every length around the longest that is scanned in place keeps its end', () => {
  const set = p.set(p.new('q'), p.new('n', 'int').optional())
  for (let length = 2 ** 14 - 12; length < 2 ** 14 + 6; length++) {
    for (const end of ['x', 'é', '😀']) {
      const q = 'x'.repeat(length) + end
      expect(set.parseSync(`q=${q}`).value).toEqual({ q })
      expect(set.parseSync(`q=${q}&n=7`).value).toEqual({ q, n: 7 })
    }
  }
})

test('what an earlier, longer query left behind is never read', () => {
  const set = p.set(p.new('abcdef').optional(), p.new('n').optional())
  expect(set.parseSync('abcdef=secret&n=1').value).toEqual({ abcdef: 'secret', n: '1' })
  expect(set.parseSync('abcd').value).toEqual({})
  expect(set.parseSync('abcdef=s').value).toEqual({ abcdef: 's' })
})

test('a segment that a hook has replaced is read as a value, and sources outlast changes to the request', async () => {
  const app = await makeApp()
  const args = p.set(p.new('id', 'int'), p.new('q').optional())
  const preHandler = async (request) => {
    if (request.query.q === 'odd') request.params.id = 1.5
  }
  app.get('/:id', { schema: { args }, preHandler }, (request) => {
    request.raw.url = '/'
    request.params = {}
    return request.argSources
  })
  expect((await app.inject('/1?q=odd')).json().errors).toMatchObject([
    { param: 'id', in: 'path', code: 'type' },
  ])
  expect((await app.inject('/1?q=x')).json()).toEqual({
    id: { source: 'path', key: 'id' },
    q: { source: 'query', key: 'q' },
  })
})

test.each([128, 129, 5000])('a set of %i parameters reads a query', (count) => {
  const keys = Array.from({ length: count }, (_, at) => `k${at}`)
  const set = p.set(...keys.map((key) => p.new(key, 'int').optional()))
  const { value } = set.parseSync(`k${count - 1}=7&other=1&k1=2`)
  expect(Object.entries(value).filter(([, one]) => one !== undefined)).toEqual([
    ['k1', 2],
    [`k${count - 1}`, 7],
  ])
})

test('no declared key or name can become code', () => {
  const odd = ['"];throw 1;//', '`', "'\\", '__proto__', '*/']
  const set = p.set(...odd.map((key) => p.new(key)))
  const { value } = set.parseSync(odd.map((key, at) => `${key}=${at}`).join('&'))
  expect(Object.entries(value)).toEqual(odd.map((key, at) => [key, `${at}`]))
})
