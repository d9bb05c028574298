import { inspect } from 'node:util'
import { param } from 'fastify-param'
import {
  configHelp,
  explainConfig,
  fromArgv,
  fromEnv,
  fromFile,
  loadDefinitions,
  readConfig,
  withDefaultsFrom,
} from 'fastify-param/config'
import { expect, test } from 'vitest'
import { refusal, saved } from './scratch.js'

const { record } = param.types
const count = param.new('count', 'int').withCheckers(param.valueAtMost(9))
const store = param.variant('type', { disk: param.set(param.new('path')), none: param.set({}) })
const settings = param.set(
  param.new('keys', record(count)).secret().optional(),
  param.new('keysMax', 'int').optional(),
  param
    .new('peers', record(param.set(param.new('host'), count.optional())))
    .secret()
    .optional(),
  param.new('stores', record(store)).secret().optional(),
  param.new('rows', record(count)).list().secret().optional(),
  param.new('open', record(count.secret())).optional(),
)

function sourceOf(given) {
  if (typeof given !== 'string') return fromEnv('A', { env: given, onUnused: 'throw' })
  if (given.startsWith('-')) return fromArgv(given.split(' '), { onUnused: 'throw' })
  return given.startsWith('A_') ? fromFile(saved(given, '.env'), { prefix: 'A' }) : fromFile(saved(given))
}

test.each([
  [{ A_KEYS_HUNTER: 'x' }, 'A_KEYS_***: keys.*** must be a whole number'],
  [{ A_KEYS_HUNTER: '10' }, 'A_KEYS_***: keys.*** must be at most 9'],
  [{ A_KEYS_HUNTER: '10', A_KEYS_B: 'x' }, 'A_KEYS_***: keys.*** must be at most 9'],
  [{ A_KEYS_HUNTER_FILE: '/no/such/file' }, 'A_KEYS_***_FILE: the file that it names cannot be read'],
  [{ A_KEYS: '{"hunter":"x"}' }, 'A_KEYS: keys.*** must be a whole number'],
  [{ A_KEYS: '{"hunter":1,"hunter":2}' }, 'A_KEYS: line 1, column 13: this key is there twice'],
  [{ A_KEYS: '{"hunter":1}', A_KEYS_HUNTER: '2' }, 'A_KEYS sets keys.*** to another value'],
  [{ A_PEERS_HUNTER_COUNT: '1' }, 'peers.***.host is required; set A_PEERS_***_HOST'],
  [{ A_PEERS_HUNTER_HOTS: 'a' }, '"A_PEERS_***" is unused'],
  [{ A_PEERS_HUNTER: 'a' }, 'A_PEERS_***: peers.*** needs a JSON object'],
  [{ A_ROWS_0_HUNTER: 'x' }, 'A_ROWS_***: rows.0.*** must be a whole number'],
  ['A_KEYS_HUNTER=x', '.env:1: keys.*** must be a whole number'],
  ['--keys.hunter x', '--keys.***: keys.*** must be a whole number'],
  ['--keys.hunter', '--keys.*** needs a value'],
  ['--keys-hunter 1', '"--keys-***" is unused'],
  ['--no-keys.hunter', '"--no-keys.***" is unused'],
  ['--keys[hunter]=1', '"--keys[***]" is unused'],
  ['keys[hunter]: 1', '"keys[***]" is unused'],
  [{ a_keys_hunter: '1' }, '"a_keys_***" is unused'],
  ['keys: { hunter: 10 }', ':1: keys.*** must be at most 9'],
  ['keys: { hunter: [1] }', '"keys.***" needs a single value'],
  ['keys: { hunter: 1, hunter: 2 }', ':1:20: this key is there twice'],
  [
    'peers: { hunter: { hots: a } }',
    '"peers.***.hots" is unused, since no parameter has that name; did you mean "peers.***.host"?',
  ],
  ['peers.hunter.hots: a', '"peers.***" is unused'],
  [
    'stores: { hunter: { type: none, path: a } }',
    '"stores.***.path" is unused, since stores.***.type is none',
  ],
])('an error masks the names in a secret record: %j', (given, expected) => {
  const errors = [readConfig, withDefaultsFrom].map((read) => refusal(() => read(settings, sourceOf(given))))
  expect(errors[0].message).toContain(expected)
  for (const { message, param: name } of errors) expect(`${message} ${name}`).not.toMatch(/hunter/i)
})

test.each([
  [{ A_KEYS_MAX: 'x' }, /^A_KEYS_MAX: keysMax must be/],
  [{ A_OPEN_CI: 'x' }, /^A_OPEN_CI: open.ci must be/],
])('other names show: %j', (given, expected) => {
  expect(refusal(() => readConfig(settings, sourceOf(given))).message).toMatch(expected)
})

test('help has a placeholder for such a name', () => {
  expect(configHelp(settings, fromEnv('A'))).toContain('A_PEERS_<name>_HOST')
})

test('explainConfig answers for such a name, but does not list it', () => {
  const config = readConfig(settings, sourceOf('keys: { a: 1 }'), sourceOf({ A_KEYS_HUNTER: '2' }))
  expect(config.keys).toEqual({ a: 1, hunter: 2 })
  const origins = explainConfig(config)
  expect([origins['keys.a'].source, origins['keys.hunter'].source]).toEqual(['file', 'env'])
  expect(Object.keys(origins)).toContain('keys.***')
  expect(JSON.stringify(origins) + inspect(origins)).not.toMatch(/hunter/i)
})

test('an error in a default of a definitions file masks such a name', () => {
  const text = 'version: 2\nparameters: { keys: { values: int, secret: true, default: { hunter: x } } }'
  expect(refusal(() => loadDefinitions(text)).message).toContain('keys.*** must be a whole number')
})
