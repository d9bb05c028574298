import { readFileSync, writeFileSync } from 'node:fs'
import { dirname, join, relative } from 'node:path'
import { param } from 'fastify-param'
import { fromArgv, fromEnv, fromFile, readConfig, withDefaultsFrom } from 'fastify-param/config'
import { afterEach, describe, expect, test, vi } from 'vitest'
import { refusal, saved } from './scratch.js'

afterEach(() => vi.unstubAllEnvs())

const shop = (env, options = {}) => fromEnv('SHOP', { env, onUnused: 'throw', ...options })
const readOne = (spec, ...sources) => readConfig(param.set({ value: spec }), ...sources).value
const text = param.new('a', param.types.file({ as: 'text' }))

describe('a file setting', () => {
  test('gives the file at its path', async () => {
    const file = readOne(param.new('a', 'file'), fromArgv(['--a', saved(Uint8Array.of(0, 255), 'key.der')]))
    expect(file.name).toBe('key.der')
    expect(new Uint8Array(await file.arrayBuffer())).toEqual(Uint8Array.of(0, 255))
  })

  test.each([
    ['text', 'a\r\nb\r\n', 'a\nb\n'],
    ['text', '', ''],
    ['lines', Buffer.from('\ufeffa\r\nb', 'utf16le'), ['a', 'b']],
    ['json', '\ufeff{"a": 1}', { a: 1 }],
    ['yaml', 'a: 1', { a: 1 }],
  ])('gives its content as %s, from every source', (as, content, expected) => {
    const path = saved(content)
    const sources = [
      fromArgv(['--a', relative('.', path)]),
      shop({ SHOP_A: path }),
      shop({ SHOP_A_FILE: path }),
      fromFile(saved(JSON.stringify({ a: path }))),
    ]
    for (const source of sources)
      expect(readOne(param.new('a', param.types.file({ as })), source)).toEqual(expected)
  })

  test('has its own path if it is stored on disk, and stays there when it is saved', async () => {
    const path = saved('key')
    const file = readOne(param.new('a', param.types.file({ store: 'disk' })), fromArgv(['--a', path]))
    expect(file.path).toBe(path)
    await file.saveTo(`${path}.copy`)
    expect([path, `${path}.copy`].map((one) => readFileSync(one, 'utf8'))).toEqual(['key', 'key'])
  })

  test('takes a path in a file from that file, and ~ from the home folder', () => {
    const config = saved('a: near.txt')
    writeFileSync(join(dirname(config), 'near.txt'), 'near')
    expect(readOne(text, fromFile(config))).toBe('near')
    for (const name of ['HOME', 'USERPROFILE']) vi.stubEnv(name, dirname(config))
    expect(readOne(text, fromArgv(['--a=~/near.txt']))).toBe('near')
  })

  test('may be a list, or left empty, or a default for requests', () => {
    const paths = [saved('1'), saved('2')]
    expect(readOne(text.list(), shop({ SHOP_A: paths.join() }))).toEqual(['1', '2'])
    expect(readOne(text.list(), fromArgv(paths.flatMap((path) => ['--a', path])))).toEqual(['1', '2'])
    expect(readOne(text.optional(), shop({ SHOP_A: '' }))).toBeUndefined()
    expect(withDefaultsFrom(param.set(text), shop({ SHOP_A: paths[0] })).parseSync('').value).toEqual({
      a: '1',
    })
  })

  test('is not opened if a later source names another', () => {
    const production = fromFile(saved('a: /no/such/file'))
    expect(readOne(text, production, shop({ SHOP_A_FILE: '/nor/this' }), fromArgv(['--a', saved('x')]))).toBe(
      'x',
    )
  })

  test('names the path and the cause, once', () => {
    const path = saved('too long')
    const messageFor = (spec, given) => refusal(() => readOne(spec, shop({ SHOP_A: given }))).message
    expect(messageFor(text, `${path}x`)).toBe(`SHOP_A: "${path}x" cannot be read: there is no such file`)
    expect(messageFor(text, dirname(path))).toContain('it is a directory')
    expect(messageFor(text.withCheckers(param.charLengthAtMost(1)), path)).toContain(`(got "${path}")`)
  })

  test('does not show a secret that stands where its path belongs', () => {
    for (const given of ['hunter2', 'hunter2'.repeat(100), 'hunter2\0'])
      expect(refusal(() => readOne(text.secret(), shop({ SHOP_A: given }))).message).not.toContain('hunter2')
  })

  test('is refused where two variables name different files of one name', () => {
    const env = { SHOP_A: saved('1'), SHOP_A_FILE: saved('2') }
    expect(() => readOne(param.new('a', 'file'), shop(env))).toThrow('keep one')
  })
})

describe('NAME_FILE', () => {
  test.each([
    [param.new('a'), 'hunter2\n', 'hunter2'],
    [param.new('a'), ' pass word \r\n \r\n', ' pass word '],
    [param.new('a'), '\ufeffhunter2', 'hunter2'],
    [param.new('a'), Buffer.from('\ufeffhunter2\r\n', 'utf16le'), 'hunter2'],
    [param.new('a'), 'one\r\ntwo\r\n', 'one\ntwo'],
    [param.new('a', 'uint16'), '80\n', 80],
    [param.new('a').list(), 'x,y\n', ['x', 'y']],
    [param.new('a').list(), 'x,1 \n\n y\n', ['x,1', 'y']],
    [param.new('a').list(), '[\n"x"\n]\n', ['x']],
    [param.new('a', 'keyValue'), 'x:1\ny:2\n', new Map(Object.entries({ x: '1', y: '2' }))],
  ])('gives the value in the file (%#)', (spec, content, expected) => {
    expect(readOne(spec, shop({ SHOP_A_FILE: saved(content) }))).toEqual(expected)
  })

  test('passes over an empty variable on either side, and refuses two values', () => {
    const path = saved('file')
    expect(readOne(param.new('a'), shop({ SHOP_A: '', SHOP_A_FILE: path }))).toBe('file')
    expect(readOne(param.new('a'), shop({ SHOP_A: 'env', SHOP_A_FILE: '' }))).toBe('env')
    expect(() => readOne(param.new('a'), shop({ SHOP_A: 'env', SHOP_A_FILE: path }))).toThrow(
      'SHOP_A_FILE: SHOP_A sets a to another value; keep one',
    )
  })

  test('belongs to a setting of that name, and can be turned off', () => {
    const env = { LOG: 'debug', LOG_FILE: '/no/such/file' }
    const log = param.set(param.new('log'))
    const logFile = param.set(param.new('logFile'))
    expect(readConfig(log.merge(logFile), fromEnv({ env }))).toEqual({ log: 'debug', logFile: env.LOG_FILE })
    expect(readConfig(log, fromEnv({ env, sharedBy: [logFile] }))).toEqual({ log: 'debug' })
    expect(readConfig(log, fromEnv({ env, files: false }))).toEqual({ log: 'debug' })
  })

  test.each([
    ['\n', 'it is empty'],
    [Buffer.from('größe', 'latin1'), 'save it as UTF-8'],
    ['hunter2', 'whole number'],
  ])('names the fault but never the content (%#)', (content, cause) => {
    const { message } = refusal(() => readOne(param.new('a', 'int'), shop({ SHOP_A_FILE: saved(content) })))
    expect(message).toMatch(new RegExp(`^SHOP_A_FILE: .*${cause}.*$`))
    expect(message).not.toContain('hunter2')
  })
})
