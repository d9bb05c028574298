import { pathToFileURL } from 'node:url'
import { param } from 'fastify-param'
import { fromArgv, fromEnv, fromFile, readConfig, withDefaultsFrom } from 'fastify-param/config'
import { afterEach, describe, expect, test, vi } from 'vitest'
import { serve } from '../support/app.js'
import { refusal, saved } from './scratch.js'

afterEach(() => vi.restoreAllMocks())

const search = param.set({
  pageSize: param.new('pageSize', 'uint8').withCheckers(param.valueAtMost(100)).withDefault(20),
  sort: param.new('order').withDefault('name'),
  timeout: param.new('timeout', 'duration').optional(),
})
const shop = (env: Record<string, string>, options = {}) => fromEnv('SHOP', { env, ...options })

test('later sources win, and provenance names the winner', () => {
  const file = saved('pageSize: 30\nsort: price\ntimeout: 1m\n')
  const set = withDefaultsFrom(
    search,
    fromFile(pathToFileURL(file)),
    shop({ SHOP_PAGE_SIZE: '40', SHOP_ORDER: 'age' }),
    fromArgv(['--page-size', '50']),
  )
  const result = set.parseSync('')
  expect(result.value).toEqual({ pageSize: 50, sort: 'age', timeout: 60_000 })
  expect(result.sources).toEqual({
    pageSize: { source: 'default', origin: '--page-size' },
    sort: { source: 'default', origin: 'SHOP_ORDER' },
    timeout: { source: 'default', origin: `${file}:3` },
  })
  expect(search.parseSync('').value.pageSize).toBe(20)
})

test('a route serves the new default, a client overrides it, and the schema shows it', async () => {
  const set = withDefaultsFrom(search, shop({ SHOP_PAGE_SIZE: '40' }))
  const { send } = await serve(set)
  expect((await send('')).value.pageSize).toBe(40)
  expect((await send('pageSize=7')).value.pageSize).toBe(7)
  expect(set.toSchema().properties.pageSize.default).toBe(40)
})

describe('a file', () => {
  const defaultOf = (spec, text: string) =>
    withDefaultsFrom(param.set({ a: spec }), fromFile(saved(text))).parseSync('').value.a

  test.each([
    [param.new('a'), 'a: no', 'no'],
    [param.new('a'), 'a: 007', '007'],
    [param.new('a'), '{"a": 1.10}', '1.10'],
    [param.new('a'), 'a: ""', ''],
    [param.new('a', 'bool'), 'a: no', false],
    [param.new('a', param.types.bool({ invert: true })), 'a: true', false],
    [param.new('a', 'int'), 'a: 010', 10],
    [param.new('a', 'int'), '{"a": 1e3}', 1000],
    [param.new('a', 'uint64'), '{"a": 18446744073709551615}', 2n ** 64n - 1n],
    [param.new('a', 'date'), 'a: 2024-03-01', new Date('2024-03-01')],
    [param.new('a', 'int').list({ separator: ',' }), 'a: 1,2', [1, 2]],
    [param.new('a').list({ separator: ',' }), 'a: ["x,y", z]', ['x,y', 'z']],
    [param.new('a').list(), 'a: []', []],
    [param.new('a', 'keyValue'), 'a: { x: "1,2", y: 1.0 }', new Map(Object.entries({ x: '1,2', y: '1.0' }))],
    [param.new('a', 'flags'), 'a: [x, y=off]', new Map(Object.entries({ x: true, y: false }))],
    [param.new('a', 'json'), 'a: { x: [1, no, True, ~] }', { x: [1, 'no', true, null] }],
    [param.new('a').withDefault('kept'), '# nothing yet\n', 'kept'],
  ])('is read by the type (%#)', (spec, text, expected) => {
    expect(defaultOf(spec, text)).toEqual(expected)
  })

  test.each([
    [param.new('a', 'int'), 'a: 1.000', 'could be misread'],
    [param.new('a', 'int'), 'a: [1]', ':1:4: "a" needs a single value here, not a list'],
    [param.new('a'), 'a: #fff', '"a" needs a value here'],
    [param.new('a'), '{"a": null}', '"a" needs a value here'],
    [param.new('a', 'int').list(), 'a: [1, ""]', 'must be a whole number'],
    [param.new('a', 'int').list(), 'a: [1, x]', 'a[1] must be a whole number'],
    [param.new('a', 'json'), 'a: [007]', 'JSON has no such number'],
    [param.new('a', 'json'), 'a: [9007199254740993]', /:1: a .*number/],
    [param.new('a'), 'a: 1\na: 2', ':2:1: "a" is there twice'],
    [param.new('a'), 'a=1', 'must map names to values'],
  ])('is refused where a value would be lost or guessed (%#)', (spec, text, message) => {
    expect(() => defaultOf(spec, text)).toThrow(message)
  })

  test('must exist unless it is optional', () => {
    const missing = `${saved('')}.missing`
    expect(() => withDefaultsFrom(search, fromFile(missing))).toThrow(`${missing}: there is no such file`)
    expect(withDefaultsFrom(search, fromFile(missing, { optional: true })).parseSync('').value.pageSize).toBe(
      20,
    )
  })
})

describe('checks at start-up', () => {
  test('name the source, the rule and the value', () => {
    expect(refusal(() => withDefaultsFrom(search, shop({ SHOP_PAGE_SIZE: '101' })))).toMatchObject({
      code: 'FST_PARAM_BAD_DEFAULT',
      param: 'pageSize',
      message: 'SHOP_PAGE_SIZE: pageSize must be at most 100 (got "101")',
    })
  })

  test('leave a lookup to the request', async () => {
    const find = vi.fn(async (id: number) => param.replace({ id }))
    const owner = param.set(param.new('owner', 'int').withCheckers(param.newChecker(async (id) => find(id))))
    const set = withDefaultsFrom(owner, shop({ SHOP_OWNER: '7' }))
    expect(find).not.toHaveBeenCalled()
    expect((await set.parse('')).value).toEqual({ owner: { id: 7 } })
  })

  test('cover a rule between defaults, and drop an example that no longer holds', () => {
    const range = param
      .set(param.new('min', 'int').withDefault(5), param.new('max', 'int').withDefault(50))
      .withRules(param.inOrder('min', 'max'))
      .withExample('min=40')
      .withExample('min=6')
    expect(() => withDefaultsFrom(range, shop({ SHOP_MAX: '4' }))).toThrow(/^SHOP_MAX: min .* max/)
    const { examples } = withDefaultsFrom(range, shop({ SHOP_MAX: '10' })).parts
    expect(examples.map((example) => example.pairs)).toEqual([[['min', '6']]])
  })

  const echo = (text: string) => param.reject('{{text}} will not do', { text })
  const quoting = param.newType({ name: 'key', description: 'a key', parse: echo, format: String })
  test.each([
    [param.new('token', 'int'), 'token: hunter2'],
    [param.new('token').withCheckers(param.charLengthAtLeast(10)), 'token: hunter2'],
    [param.new('token').withCheckers(param.newChecker(echo)), 'token: hunter2'],
    [param.new('token', quoting), 'token: hunter2'],
    [param.new('token'), 'tokn: hunter2'],
    [param.new('token'), 'token: *hunter2'],
    [param.new('token'), 'token: !hunter2'],
    [param.new('token'), 'token: >hunter2'],
    [param.new('token'), 'token: "a" hunter2'],
    [param.new('token'), 'token:hunter2'],
  ])('never print a secret (%#)', (spec, text) => {
    for (const use of [withDefaultsFrom, readConfig]) {
      expect(refusal(() => use(param.set(spec.secret()), fromFile(saved(text)))).stack).not.toContain(
        'hunter2',
      )
    }
  })
})

describe('unused keys', () => {
  test('are an error in a file', () => {
    const file = saved('sort: age\npageSise: 5\n')
    expect(refusal(() => withDefaultsFrom(search, fromFile(file)))).toMatchObject({
      code: 'FST_PARAM_UNUSED_KEY',
      line: 2,
      message: `${file}:2: "pageSise" is unused, since no parameter has that name; did you mean "pageSize"?`,
    })
  })

  test('are a warning in the environment and on the command line', () => {
    const warn = vi.spyOn(process, 'emitWarning').mockReturnValue()
    withDefaultsFrom(search, shop({ SHOP_PAGESIZE: '5', HOME: '/' }), fromArgv(['--pageSize', '5', '--help']))
    expect(warn.mock.calls).toEqual([
      [expect.stringMatching(/"SHOP_PAGESIZE".*"SHOP_PAGE_SIZE"/), { code: 'FST_PARAM_UNUSED_KEY' }],
      [expect.stringMatching(/"--pageSize".*"--page-size"/), { code: 'FST_PARAM_UNUSED_KEY' }],
    ])
  })

  test('go to a callback, or nowhere', () => {
    const onUnused = vi.fn()
    const ignored = fromFile(saved('other: 1'), { onUnused: 'ignore' })
    withDefaultsFrom(search, ignored, shop({ shop_sort: 'a', SHOP_ZZZ: 'b' }, { onUnused }))
    expect(onUnused.mock.calls).toMatchObject([
      [{ key: 'shop_sort', suggestion: 'SHOP_SORT' }],
      [{ key: 'SHOP_ZZZ', suggestion: undefined }],
    ])
  })

  test('do not include the keys of the other sets that share a source', () => {
    const server = param.set(param.new('offset', 'int'), param.new('quiet', 'bool'))
    const options = { sharedBy: [server, search], onUnused: 'throw' } as const
    const argv = fromArgv(['--offset', '-5', '--no-quiet', '--page-size', '9'], options)
    expect(readConfig(server, argv)).toEqual({ offset: -5, quiet: false })
    expect(withDefaultsFrom(search, argv).parseSync('').value.pageSize).toBe(9)
    expect(() => withDefaultsFrom(search, shop({ SHOP_OFSET: '1' }, options))).toThrow('"SHOP_OFFSET"?')
  })
})
