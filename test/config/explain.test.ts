import { param } from 'fastify-param'
import { explainConfig, fromArgv, fromEnv, fromFile, readConfig } from 'fastify-param/config'
import { expect, test } from 'vitest'
import { saved } from './scratch.js'

test('says where each value came from and what it overrode', () => {
  const set = param.set({
    port: param.new('port', 'uint16').withDefault(3000),
    wait: param.new('timeout', 'duration').withDefault(1000),
    host: param.new('host').optional(),
    motd: param.new('motd', param.types.file({ as: 'text' })),
  })
  const [file, motd] = [saved('\nport: 1\nmotd: gone.txt'), saved('hello')]
  const config = readConfig(
    set,
    fromFile(file),
    fromEnv({ env: { PORT: '02', MOTD: motd } }),
    fromArgv(['-port=3']),
  )
  expect(explainConfig(config)).toStrictEqual({
    port: {
      source: 'argv',
      origin: '-port',
      value: '3',
      overrode: [
        { source: 'env', origin: 'PORT', value: '2' },
        { source: 'file', origin: `${file}:2`, value: '1' },
        { source: 'default', value: '3000' },
      ],
    },
    wait: { source: 'default', value: '1s', overrode: [] },
    host: undefined,
    motd: {
      source: 'env',
      origin: 'MOTD',
      value: motd,
      overrode: [{ source: 'file', origin: `${file}:3`, value: 'gone.txt' }],
    },
  })
})

test('shows no secret, and nothing that NAME_FILE gave', () => {
  const set = param.set(param.new('token').secret().withDefault('hunter0'), param.new('password'))
  const env = { TOKEN: 'hunter1', PASSWORD_FILE: saved('hunter2') }
  const origins = explainConfig(readConfig(set, fromEnv({ env }), fromArgv(['--token', 'hunter3'])))
  expect(JSON.stringify(origins)).not.toContain('hunter')
  expect(origins.token.overrode).toEqual([{ source: 'env', origin: 'TOKEN' }, { source: 'default' }])
  expect(origins.password.origin).toBe('PASSWORD_FILE')
})

test('refuses an object that readConfig did not give', () => {
  expect(() => explainConfig({ ...readConfig(param.set({})) })).toThrow('not a copy')
})
