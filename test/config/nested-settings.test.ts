import { writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { param } from 'fastify-param'
import { configHelp, explainConfig, fromArgv, fromEnv, fromFile, readConfig } from 'fastify-param/config'
import { describe, expect, test } from 'vitest'
import { refusal, saved } from './scratch.js'

const server = param.set(param.new('host'), param.new('port', 'uint16').withDefault(80))
const db = param.set({
  host: param.new('host').withDefault('localhost'),
  ssl: param.new('ssl', 'bool').withDefault(true),
  pool: param.new('pool', param.set({ most: param.new('maxSize', 'uint8').withDefault(5) })),
  tags: param.new('tags').list({ separator: ';' }).optional(),
})
const storage = param.variant(param.new('type').withDefault('disk'), {
  disk: param.set(param.new('path').withDefault('/data'), param.new('quota', 'size').optional()),
  s3: param.set(param.new('bucket'), param.new('quota', 'int').list().optional()),
})
const settings = param.set(
  param.new('db', db),
  param.new('cache', server).withDefault({ host: 'redis', port: 6379 }).nullable(),
  param.new('servers', server).list().optional(),
  param.new('limits', param.types.record('int')).withDefault({ proPlan: 9 }),
  param.new('peers', param.types.record(server)).optional(),
  param.new('storage', storage),
  param.new('proxy', param.types.either('bool', server)).optional(),
  param.new('retries', 'int').nullable().withDefault(3),
  param.new('motto').nullable().optional(),
)

const yaml = (text) => fromFile(saved(text))
const env = (variables) =>
  fromEnv('A', {
    env: Object.fromEntries(Object.entries(variables).map(([name, text]) => [`A_${name}`, text])),
    onUnused: 'throw',
  })
const line = (text) => fromArgv(text.split(' '), { onUnused: 'throw' })
/** A source of the kind that the test's data looks like. */
const sourceOf = (given) =>
  typeof given !== 'string' ? env(given) : given.startsWith('-') ? line(given) : yaml(given)
const read = (...given) => readConfig(settings, ...given.map(sourceOf))

test('with nothing given, required objects have their defaults', () => {
  expect(read()).toEqual({
    db: { host: 'localhost', ssl: true, pool: { most: 5 } },
    cache: { host: 'redis', port: 6379 },
    limits: { proPlan: 9 },
    storage: { type: 'disk', path: '/data' },
    retries: 3,
  })
})

test.each([
  ['db:\n  host: a\n  ssl: no\n  pool: { maxSize: 7 }'],
  ['db.host: a\ndb.ssl: no\ndb: { pool.most: 7 }'],
  [{ DB_HOST: 'a', DB_SSL: '0', DB_POOL_MAX_SIZE: '7' }],
  [{ DB__HOST: 'a', DB__SSL: '0', DB__POOL__MAX_SIZE: '7' }],
  [{ DB: '{"host": "a", "ssl": false}', DB_POOL_MOST: '7' }],
  ['--db.host a --no-db.ssl --db.pool.max-size=7'],
  ['-db-host a -db.ssl=false --db.pool {"maxSize":7}'],
])('one object in every spelling: %j', (given) => {
  expect(read(given).db).toEqual({ host: 'a', ssl: false, pool: { most: 7 } })
})

const rows = 'servers: [{ host: a, port: 1 }, { host: b }]'

test.each([
  ['db', ['db: { host: a, ssl: no }', { DB_HOST: 'b' }], { host: 'b', ssl: false, pool: { most: 5 } }],
  [
    'db',
    ['db:\n  # host: a', '--db.tags a;b --db.tags c'],
    expect.objectContaining({ tags: ['a', 'b', 'c'] }),
  ],
  ['cache', [{ CACHE_PORT: '1' }], { host: 'redis', port: 1 }],
  ['cache', ['cache: { port: 1 }', { CACHE: 'null' }], null],
  ['cache', ['cache: null', { CACHE_HOST: 'a' }], { host: 'a', port: 80 }],
  [
    'servers',
    [rows, { SERVERS_1_PORT: '2' }],
    [
      { host: 'a', port: 1 },
      { host: 'b', port: 2 },
    ],
  ],
  ['servers', [rows, { SERVERS: '[{"host":"c"}]' }], [{ host: 'c', port: 80 }]],
  ['servers', [rows, 'servers: []'], []],
  [
    'servers',
    [{ SERVERS_10_HOST: 'b', SERVERS_9_HOST: 'a', SERVERS_8_PORT: '' }],
    [
      { host: 'a', port: 80 },
      { host: 'b', port: 80 },
    ],
  ],
  [
    'servers',
    ['--servers {"host":"a"} --servers {"host":"b"}'],
    [
      { host: 'a', port: 80 },
      { host: 'b', port: 80 },
    ],
  ],
  [
    'limits',
    ['limits: { a.b: 1 }', { LIMITS_PRO_PLAN: '2', LIMITS_NEW_ONE: '3' }, '--limits.X.y 4'],
    { proPlan: 2, 'a.b': 1, new_one: 3, 'X.y': 4 },
  ],
  [
    'peers',
    [{ PEERS_EU_WEST_HOST: 'a' }, '--peers.eu_west.port 1 --peers.b.org.host b'],
    { eu_west: { host: 'a', port: 1 }, 'b.org': { host: 'b', port: 80 } },
  ],
  [
    'storage',
    ['storage: { path: /x }', { STORAGE_TYPE: 's3', STORAGE_BUCKET: 'b' }],
    { type: 's3', bucket: 'b' },
  ],
  [
    'storage',
    ['storage: { type: s3, bucket: b, quota: [1, 2] }'],
    { type: 's3', bucket: 'b', quota: [1, 2] },
  ],
  ['storage', [{ STORAGE_QUOTA: '1kB' }], { type: 'disk', path: '/data', quota: 1000 }],
  ['proxy', ['proxy: { host: a }', '--no-proxy'], false],
  ['proxy', ['proxy: yes', { PROXY_HOST: 'a' }], { host: 'a', port: 80 }],
  ['retries', ['retries: ~'], null],
  ['retries', [{ RETRIES: '' }], null],
  ['retries', ['--retries null'], null],
  ['motto', ['--motto null'], 'null'],
  ['motto', ['motto: ""'], ''],
])('%s from %j', (name, given, expected) => {
  expect(read(...given)[name]).toEqual(expected)
})

test.each([
  [[{ DB_POOL_MAX_SIZE: 'x' }], /^A_DB_POOL_MAX_SIZE: db.pool.maxSize must be .*"x"\)$/],
  [[{ SERVERS_5_PORT: '1' }], /^servers.5.host is required; set A_SERVERS_5_HOST$/],
  [[{ STORAGE_TYPE: 's3' }], /^storage.bucket is required; set A_STORAGE_BUCKET$/],
  [[{ STORAGE_TYPE: 'tape', STORAGE_BUCKET: 'b' }], /^A_STORAGE_TYPE: storage.type must be .*"tape"\)$/],
  [[{ STORAGE_BUCKET: 'b' }], /^"A_STORAGE_BUCKET" is unused, since storage.type is disk$/],
  [[{ DB_HOTS: 'a' }], 'did you mean "A_DB_HOST"?'],
  [[{ PEERS_EU_HOTS: 'a' }], '"A_PEERS_EU_HOTS" is unused'],
  [[{ DB: 'postgres' }], /^A_DB: db needs a JSON object/],
  [[{ DB: '{"host": ' }], /^A_DB: line 1/],
  [[{ DB: '{"host": []}' }], /^A_DB: .*"db.host" needs a single value/],
  [[{ DB: '{"hots": 1}' }], /^A_DB: "A_DB.hots" is unused/],
  [[{ DB_HOST: 'a', DB__HOST: 'b' }], 'A_DB__HOST: A_DB_HOST sets db.host to another value'],
  [[{ PROXY: 'true', PROXY_HOST: 'a' }], /^A_PROXY_HOST: A_PROXY sets proxy as a whole; keep one$/],
  [['db:\n  hots: a'], /:2: "db.hots" is unused, .* "db.host"\?$/],
  [[{ DB: '{"host": ' }, '--db.ssl'], /^A_DB: line 1[^\n]*$/],
  [['db: a'], ':1:5: "db" needs a map'],
  [['db: { host: null }'], '"db.host" needs a value'],
  [['servers: [a]'], '"servers.0" needs a map'],
  [['--db.hots a'], 'did you mean "--db.host"?'],
])('%j is refused', (given, message) => {
  expect(() => read(...given)).toThrow(message)
})

test('a name such as __proto__ is only an entry', () => {
  const { limits } = read('--limits.__proto__ 1', 'limits: { constructor: 2 }')
  expect(Object.entries(limits).sort()).toEqual([
    ['__proto__', 1],
    ['constructor', 2],
    ['proPlan', 9],
  ])
})

test('a variant may be the whole set, with a variant in a branch', () => {
  const set = param.variant('mode', { local: param.set({}), remote: storage })
  expect(readConfig(set, line('--mode remote --type s3 --bucket b'))).toEqual({
    mode: 'remote',
    type: 's3',
    bucket: 'b',
  })
  expect(() => readConfig(set, line('--mode remote --bucket b'))).toThrow('since type is disk')
  expect(() => readConfig(set, line('--bucket b'))).toThrow(/^mode is required; set --mode <string>$/)
})

test('a flat key wins over a nested reading, which two underscores still reach', () => {
  const set = param.set(param.new('dbHost'), param.new('db', server))
  expect(readConfig(set, env({ DB_HOST: 'a', DB__HOST: 'b' }))).toMatchObject({
    dbHost: 'a',
    db: { host: 'b' },
  })
  expect(() => readConfig(set, env({ DB_HOST: 'a' }))).toThrow('set A_DB__HOST')
})

test("the system's variable is not taken for an object of its name", () => {
  const set = param.set(param.new('mail', server))
  const source = fromEnv({ env: { MAIL: '/var/mail/root', MAIL_HOST: 'a' } })
  expect(readConfig(set, source).mail.host).toBe('a')
})

test('two sets may share an object in one file', () => {
  const other = param.set(param.new('db', param.set(param.new('user'))))
  const file = fromFile(saved('db: { host: a, user: b }'), { sharedBy: [settings, other] })
  expect([readConfig(settings, file).db.host, readConfig(other, file).db.user]).toEqual(['a', 'b'])
})

test('rules and checks within an object name the origins', () => {
  const range = param
    .set(param.new('min', 'int'), param.new('max', 'int').withCheckers(param.valueAtMost(9)))
    .withRules(param.inOrder('min', 'max'))
  const set = param.set(param.new('size', range))
  expect(() => readConfig(set, line('--size.min 5 --size.max 2'))).toThrow(/^--size.min, --size.max: /)
  expect(() => readConfig(set, line('--size.min 5 --size.max 20'))).toThrow(/^--size.max: size.max .*"20"\)$/)
})

test('a rule within an object does not count a nested default as given', () => {
  const via = param
    .set(param.new('server', server).withDefault({ host: 'a' }), param.new('socket').optional())
    .withRules(param.atMostOneOf('server', 'socket'))
  const set = param.set(param.new('via', via))
  expect(readConfig(set, line('--via.socket s')).via.socket).toBe('s')
  expect(() => readConfig(set, line('--via.socket s --via.server.port 1'))).toThrow(
    '--via.server.port, --via.socket: ',
  )
})

describe('files within', () => {
  const tls = param.set(
    param.new('key', param.types.file({ as: 'text' })),
    param.new('folder', param.types.localPath({ exists: 'directory' })),
    param.new('phrase').secret().optional(),
  )
  const set = param.set(
    param.new('tls', tls).optional(),
    param.new('tokens', param.types.record('string')).optional(),
  )

  test('are found beside the settings file', () => {
    const file = saved('tls: { key: key.pem, folder: . }')
    writeFileSync(join(dirname(file), 'key.pem'), 'key')
    expect(readConfig(set, fromFile(file), env({ TLS_PHRASE_FILE: saved('p\n') })).tls).toEqual({
      key: 'key',
      folder: dirname(file),
      phrase: 'p',
    })
  })

  test('may give an entry, or a whole object, and stay hidden', () => {
    const config = readConfig(
      set,
      env({ TOKENS_CI_FILE: saved('hunter1'), TOKENS_FILE: saved('{"cd": "hunter2"}') }),
    )
    expect(config.tokens).toEqual({ ci: 'hunter1', cd: 'hunter2' })
    expect(JSON.stringify(explainConfig(config))).not.toContain('hunter')
  })
})

test('explainConfig names nested settings with dots', () => {
  const origins = explainConfig(read({ CACHE_PORT: '1', SERVERS: '[{"host":"a"}]' }, '--servers.0.host b'))
  expect(origins).toMatchObject({
    'db.pool.most': { source: 'default', value: '5' },
    'cache.host': { source: 'default', value: 'redis', overrode: [] },
    'cache.port': { origin: 'A_CACHE_PORT', overrode: [{ source: 'default', value: '6379' }] },
    servers: { origin: 'A_SERVERS' },
    'servers.0.host': { value: 'b', overrode: [{ origin: 'A_SERVERS', value: 'a' }] },
  })
})

test('a secret within an object shows in no error, explanation or help', () => {
  const login = param.set(param.new('pin', 'int').secret(), param.new('user').optional())
  const set = param.set(
    param
      .new('logins', login)
      .list()
      .withDefault([{ pin: 4711 }]),
  )
  for (const LOGINS of ['[{"pin": "4711x"}]', '[{"pin": 4711', '4711', '[{"pin": 4711, "user": []}]'])
    expect(refusal(() => readConfig(set, env({ LOGINS }))).message).not.toContain('4711')
  expect(JSON.stringify(explainConfig(readConfig(set, env({ LOGINS_1_PIN: '4711' }))))).not.toContain('4711')
  expect(configHelp(set)).not.toContain('4711')
})

test('help lists each nested setting as the sources spell it', () => {
  const help = configHelp(settings, env({}), fromArgv([]))
  expect(help.match(/^ {2}\S.*/gm).map((heading) => heading.trim())).toEqual(
    expect.arrayContaining([
      '--[no-]db.ssl, A_DB_SSL',
      '--db.pool.max-size <uint8>, A_DB_POOL_MAX_SIZE',
      '--servers <json>, A_SERVERS',
      '--servers.<n>.host <string>, A_SERVERS_<n>_HOST',
      '--limits.<name> <int>, A_LIMITS_<name>',
    ]),
  )
  expect(help).toMatch(/A_CACHE_PORT\n.*default: 6379\n/)
  expect(help).toMatch(/A_STORAGE_BUCKET\n.*required\n +only if storage.type is s3\n/)
})

test('the further types are settings like any other', () => {
  const set = param.set(
    param.new('size', 'size'),
    param.new('price', param.types.decimal({ decimal: ',' })).list(),
    param.new('opens', 'time'),
    param.new('home', 'url'),
    param.new('on', param.types.flags({ overDefault: true })).withDefault(new Map([['a', true]])),
  )
  const config = readConfig(
    set,
    yaml('opens: 09:30\non: [b]'),
    env({ SIZE: '1.5 KiB', PRICE: '1,50', ON: 'c' }),
    line('--home https://a.test/x'),
  )
  expect(config).toEqual({
    size: 1536,
    price: ['1.5'],
    opens: '09:30:00',
    home: new URL('https://a.test/x'),
    on: new Map(Object.entries({ a: true, b: true, c: true })),
  })
})
