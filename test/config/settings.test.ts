import { param } from 'fastify-param'
import { configHelp, fromArgv, fromEnv, fromFile, readConfig } from 'fastify-param/config'
import { afterEach, describe, expect, test, vi } from 'vitest'
import { refusal, saved } from './scratch.js'

afterEach(() => {
  vi.restoreAllMocks()
  vi.unstubAllEnvs()
})

const settings = param.set({
  port: param.new('port', 'uint16').withAliases('p').withDefault(3000).withHelp('the port to listen on'),
  offset: param.new('offset', 'float').optional(),
  verbose: param.new('verbose', 'bool').withDefault(false),
  cache: param.new('no-cache', param.types.bool({ invert: true })).optional(),
  tags: param.new('tag').list().optional(),
  labels: param.new('label', 'keyValue').optional(),
  logLevel: param.new('logLevel').withCheckers(param.valueIsOneOf('info', 'debug')).optional(),
})
const fromLine = (line: string) => readConfig(settings, fromArgv(line.split(' '), { onUnused: 'throw' }))

describe('the command line', () => {
  test.each([
    ['--port 80', { port: 80 }],
    ['--port=80', { port: 80 }],
    ['-p 80', { port: 80 }],
    ['-p80', { port: 80 }],
    ['-port=9', { port: 9 }],
    ['-port 9', { port: 9 }],
    ['-p=9', { port: 9 }],
    ['-verbose -log-level debug -offset -1', { verbose: true, logLevel: 'debug', offset: -1 }],
    ['-verbose -no-verbose', { verbose: false }],
    ['-tag=a=b', { tags: ['a=b'] }],
    ['--port 80 --port 81', { port: 81 }],
    ['--offset -1.5', { offset: -1.5 }],
    ['--offset -.5 --verbose', { offset: -0.5, verbose: true }],
    ['--verbose --port 80', { verbose: true, port: 80 }],
    ['--verbose --no-verbose', { verbose: false }],
    ['--verbose=off', { verbose: false }],
    ['--verbose false', { verbose: false }],
    ['--no-cache', { cache: false }],
    ['--tag a --tag b,c --tags d', { tags: ['a', 'b,c', 'd'] }],
    ['--tag=--x', { tags: ['--x'] }],
    ['--label a:1 --label b:2', { labels: new Map(Object.entries({ a: '1', b: '2' })) }],
    ['--log-level debug', { logLevel: 'debug' }],
    ['--port 80 -- --port 81 more', { port: 80 }],
  ])('%s', (line, expected) => {
    expect(fromLine(line)).toMatchObject(expected)
  })

  test.each([
    ['--port', '--port needs a value'],
    ['--tag --verbose', '--tag needs a value'],
    ['--no-verbose=true', '--no-verbose takes no value'],
    ['--no-port', '"--no-port" is unused'],
    ['--prot 80', /^"--prot" is unused, .*did you mean "--port"\?$/],
    ['-prot=80', /^"-prot" is unused, .*did you mean "-port"\?$/],
    ['-prot 80', /^"-prot" is unused, .*did you mean "-port"\?$/],
    ['-port', /^-port needs a value/],
    ['--tag -port', '--tag needs a value'],
    ['--tag -- a', '--tag needs a value'],
    ['--tag a b', /^argument 3 is unused/],
    ['--port 70000', '--port: port must be a whole number from 0 to 65535 (got "70000")'],
    ['--log-level debgu', /^--log-level: logLevel must be info or debug.*got "debgu"/],
    ['--__proto__ x --constructor', /"--__proto__" is unused.*\n"--constructor" is unused/],
  ])('%s is refused', (line, message) => {
    expect(() => fromLine(line)).toThrow(message)
  })

  test('still reads letters in a group, and a letter with its value', () => {
    const set = param.set(
      param.new('v', 'bool'),
      param.new('o'),
      param.new('out').optional(),
      param.new('f', 'flags'),
    )
    expect(readConfig(set, fromArgv(['-voout', '-fdark=off']))).toEqual({
      v: true,
      o: 'out',
      f: new Map([['dark', false]]),
    })
    expect(readConfig(set, fromArgv(['-oout', '-v', '-f', 'a'])).o).toBe('out')
  })

  test.each([
    ['-oa=b', { o: 'a=b' }],
    ['-voa=b=c', { v: true, o: 'a=b=c' }],
    ['-Dout=1 -Dx.y=2', { D: ['out=1', 'x.y=2'] }],
    ['-o=b', { o: 'b' }],
    ['-output=b', { output: 'b' }],
    ['-outptu=b', '"-outptu" is unused'],
    ['-name=b', '"-name" is unused'],
    ['-vo=b', '"-vo" is unused'],
  ])('tells a letter whose value holds "=" from a whole name: %s', (line, expected) => {
    const set = param.set(
      param.new('v', 'bool').optional(),
      param.new('n', 'int').optional(),
      param.new('D').list().optional(),
      ...['o', 'out', 'output'].map((key) => param.new(key).optional()),
    )
    const read = () => readConfig(set, fromArgv(line.split(' '), { onUnused: 'throw' }))
    if (typeof expected === 'string') expect(read).toThrow(expected)
    else expect(read()).toEqual(expected)
  })

  test('keeps the arguments after -- as they were given', () => {
    expect(fromArgv(['--port', '1', '--', '-port=2', '--', '']).rest).toEqual(['-port=2', '--', ''])
    expect(fromArgv(['a']).rest).toEqual([])
  })
})

describe('LOG_FILE', () => {
  const log = param.new('log')
  const warnings = () => vi.spyOn(process, 'emitWarning').mockImplementation(() => {}).mock.calls

  test.each([log, log.optional(), log.withDefault('info')])('gives way to LOG (%#)', (spec) => {
    const warned = warnings()
    for (const LOG_FILE of ['/no/such/file', saved(''), saved('a line')])
      expect(readConfig(param.set(spec), fromEnv({ env: { LOG: 'debug', LOG_FILE } })).log).toBe('debug')
    expect(warned).toEqual([])
  })

  test('is then an unused key under a prefix', () => {
    const warned = warnings()
    const env = { SHOP_LOG: 'debug', SHOP_LOG_FILE: '/no/such/file' }
    expect(readConfig(param.set(log.optional()), fromEnv('SHOP', { env })).log).toBe('debug')
    expect(warned).toEqual([
      ['"SHOP_LOG_FILE" is unused, since SHOP_LOG is set', { code: 'FST_PARAM_UNUSED_KEY' }],
    ])
  })

  test.each([
    [param.new('log', 'int'), ' ', '2', 2],
    [param.new('log', 'int').optional(), '02', '2', 2],
    [param.new('log', param.types.record('int')), '{"a":1}', '{"b":2}', { a: 1, b: 2 }],
    [param.new('log', param.set(log, param.new('to'))), '{"log":"a"}', '{"to":"b"}', { log: 'a', to: 'b' }],
  ])(
    'is read beside a LOG that is blank, has the same value or gives other members (%#)',
    (spec, text, content, value) => {
      for (const lead of ['', 'SHOP_']) {
        const env = { [`${lead}LOG`]: text, [`${lead}LOG_FILE`]: saved(content) }
        expect(readConfig(param.set(spec), fromEnv(lead, { env, onUnused: 'throw' })).log).toEqual(value)
      }
    },
  )

  test.each([
    [log.secret(), {}],
    [log.optional(), { files: true }],
  ])('clashes with LOG where it is surely meant for the setting (%#)', (spec, options) => {
    const env = { LOG: 'debug', LOG_FILE: saved('info') }
    expect(() => readConfig(param.set(spec), fromEnv({ env, ...options }))).toThrow('keep one')
  })

  test.each([
    [log.optional(), {}, true],
    [log.withDefault('info'), {}, true],
    [log.optional(), { files: true }, false],
    [log.optional().secret(), {}, false],
    [log, {}, false],
  ])('alone gives the value, with a warning where that may surprise (%#)', (spec, options, warns) => {
    const warned = warnings()
    const source = fromEnv({ env: { LOG_FILE: saved('debug') }, ...options })
    for (const _ of [1, 2]) expect(readConfig(param.set(spec), source).log).toBe('debug')
    const warning = [expect.stringContaining('that LOG_FILE names'), { code: 'FST_PARAM_VALUE_FROM_FILE' }]
    expect(warned).toEqual(warns ? [warning] : [])
  })
})

describe('the environment', () => {
  test('without a prefix, reads PORT from the process and reports nothing', () => {
    const onUnused = vi.fn()
    vi.stubEnv('PORT', '8080')
    vi.stubEnv('PROT', '1')
    expect(readConfig(param.set(param.new('port', 'uint16')), fromEnv({ onUnused }))).toEqual({ port: 8080 })
    expect(onUnused).not.toHaveBeenCalled()
  })

  test.each([
    ['pageSize', 'SHOP_PAGE_SIZE'],
    ['page-size', 'SHOP_PAGE_SIZE'],
    ['page[size]', 'SHOP_PAGE_SIZE'],
    ['userIDs', 'SHOP_USER_IDS'],
    ['HTTPPort', 'SHOP_HTTP_PORT'],
    ['s3Bucket', 'SHOP_S3_BUCKET'],
  ])('%s is read from %s', (key, name) => {
    const source = fromEnv('SHOP', { env: { [name]: 'x' } })
    expect(readConfig(param.set({ value: param.new(key) }), source)).toEqual({ value: 'x' })
  })

  test.each([
    [{ PORT: '' }, { port: 3000 }],
    [
      { PORT: ' 80 ', VERBOSE: 'YES' },
      { port: 80, verbose: true },
    ],
    [{ TAG: 'a,b' }, { tags: ['a', 'b'] }],
    [{ TAG: '["a,b", "c"]' }, { tags: ['a,b', 'c'] }],
    [{ TAG: '[]' }, { tags: [] }],
    [{ TAG: '' }, { tags: undefined }],
    [{ PORT: '80', P: '080' }, { port: 80 }],
  ])('%j', (env, expected) => {
    expect(readConfig(settings, fromEnv({ env }))).toMatchObject(expected)
  })

  test('does not split a list of numbers at their decimal commas', () => {
    const set = param.set(param.new('rates', param.types.float({ decimal: ',' })).list())
    expect(readConfig(set, fromEnv({ env: { RATES: '1,5' } }))).toEqual({ rates: [1.5] })
  })

  test('refuses two values for one setting, and one variable for two', () => {
    expect(() => readConfig(settings, fromEnv({ env: { PORT: '80', P: '81' } }))).toThrow(
      'P: PORT sets port to another value',
    )
    const twins = param.set(param.new('a_b'), param.new('aB'))
    expect(() => readConfig(twins, fromEnv({ env: { A_B: 'x' } }))).toThrow('could set "a_b" or "aB"')
  })
})

describe('readConfig', () => {
  test('lists all that is wrong, with how to set what is missing', () => {
    const set = param.set(param.new('dbUrl'), param.new('port', 'uint16'), param.new('workers', 'uint8'))
    const file = saved('workers: many\n')
    const error = refusal(() =>
      readConfig(set, fromFile(file), fromEnv('SHOP', { env: { SHOP_PORT: '-1' } }), fromArgv([])),
    )
    expect(error).toMatchObject({ code: 'FST_PARAM_BAD_SETTING', param: 'workers', file, line: 1 })
    expect(error.message.split('\n')).toEqual([
      `${file}:1: workers must be a whole number from 0 to 255 (got "many")`,
      'SHOP_PORT: port must be a whole number from 0 to 65535 (got "-1")',
      `dbUrl is required; set --db-url <string> or SHOP_DB_URL or dbUrl in ${file}`,
    ])
  })

  test('runs checkers once and rules on what was given', () => {
    const split = vi.fn((text: string) => param.replace(text.split(':')))
    const set = param
      .set(param.new('host').withCheckers(param.newChecker(split)).optional(), param.new('socket').optional())
      .withRules(param.exactlyOneOf('host', 'socket'))
    expect(readConfig(set, fromArgv(['--host', 'a:1'])).host).toEqual(['a', '1'])
    expect(split).toHaveBeenCalledOnce()
    expect(() => readConfig(set, fromArgv(['--host=a']), fromEnv({ env: { SOCKET: 'b' } }))).toThrow(
      /^--host, SOCKET: .*exactly one/i,
    )
  })

  test('says that it cannot wait for a lookup', () => {
    const set = param.set(param.new('a').withCheckers(param.newChecker(async () => true)))
    expect(() => readConfig(set)).toThrow('readConfig cannot wait for the async checker of "a"')
  })

  test.each([
    [() => readConfig(settings, fromEnv as never), 'call fromFile, fromEnv or fromArgv'],
    [() => readConfig({} as never), 'takes a set'],
    [() => fromEnv('SHOP', { SHOP_PORT: '1' } as never), 'fromEnv has no option "SHOP_PORT"; use one of env'],
    [() => fromArgv({ onUnused: 'error' as never }), 'onUnused must be'],
    [() => fromFile(undefined as never), 'fromFile needs a path'],
  ])('names a wrong call (%#)', (call, message) => {
    expect(refusal(call).message).toContain(message)
  })
})

describe('help', () => {
  const set = param
    .set(
      param.new('port', 'uint16').withDefault(3000).withHelp('the port to listen on'),
      param.new('verbose', 'bool').optional().deprecated('use the log level'),
      param.new('mode').withCheckers(param.valueIsOneOf({ fast: 'skips checks', safe: 'checks all' })),
      param.new('token').secret().withDefault('hunter2').inGroup('Access'),
      param.new('debug').hidden().optional(),
    )
    .withNote('Runs the shop.')

  test('shows each setting as the sources spell it, and no secret', () => {
    expect(configHelp(set, fromEnv('SHOP'), fromArgv())).toBe(`Runs the shop.

Settings:
  --port <uint16>, SHOP_PORT
      the port to listen on
      a whole number from 0 to 65535; default: 3000
  --[no-]verbose, SHOP_VERBOSE
      true or false; optional
      deprecated: use the log level
  --mode <string>, SHOP_MODE
      text; required
      must be fast or safe
      fast: skips checks
      safe: checks all

Access:
  --token <string>, SHOP_TOKEN
      text; has a default
`)
  })

  test.each(['--help', '-help', '-h'])('%s prints it and exits before any value is judged', (flag) => {
    const write = vi.spyOn(process.stdout, 'write').mockReturnValue(true)
    vi.spyOn(process, 'exit').mockImplementation((code) => {
      throw new Error(`exit ${code}`)
    })
    expect(() => readConfig(set, fromArgv(['--port', 'x', flag]))).toThrow('exit 0')
    expect(write).toHaveBeenCalledWith(configHelp(set, fromArgv()))
  })

  test('onHelp takes its place, and -h stays with a setting that has it', () => {
    const onHelp = vi.fn()
    const host = param.set(param.new('host').withAliases('h').optional())
    expect(readConfig(host, fromArgv(['-h', 'a'], { onHelp }))).toEqual({ host: 'a' })
    expect(onHelp).not.toHaveBeenCalled()
    readConfig(host, fromArgv(['--help'], { onHelp }))
    expect(onHelp).toHaveBeenCalledWith(expect.stringContaining('--host <string>'))
  })
})
