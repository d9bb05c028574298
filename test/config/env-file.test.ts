import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { param } from 'fastify-param'
import { configHelp, fromFile, readConfig } from 'fastify-param/config'
import { afterAll, expect, test } from 'vitest'

const folder = mkdtempSync(join(tmpdir(), 'env-file-'))
afterAll(() => rmSync(folder, { recursive: true }))

const settings = param.set({
  text: param.new('text').optional(),
  port: param.new('port', 'uint16').nullable().optional(),
  data: param.new('data', 'localPath').optional(),
  db: param.new('db', param.set({ host: param.new('host') })).optional(),
})

function read(content, options = {}, name = '.env') {
  writeFileSync(join(folder, name), content)
  return readConfig(settings, fromFile(join(folder, name), { onUnused: 'throw', ...options }))
}

test.each([
  ['TEXT=a b  # note', 'a b'],
  ['# note\r\n\r\n  export TEXT = a: b\r\n', 'a: b'],
  ['TEXT=#ff8800', '#ff8800'],
  ['TEXT= # nothing', ''],
  ['TEXT=pa$$word=C:\\new', 'pa$$word=C:\\new'],
  ["TEXT='$HOME \\n # a'", '$HOME \\n # a'],
  ['TEXT="a\\n\\"b\\" \\$HOME" # note', 'a\n"b" $HOME'],
  ['TEXT="a\r\nPORT=1"', 'a\nPORT=1'],
  [Buffer.from('\ufeffTEXT=é\r\n', 'utf16le'), 'é'],
])('%j is read', (content, text) => {
  expect(read(content)).toEqual({ text })
})

test.each([
  ['TEXT="a\nb"\nPORT=x', /\.env:3: port must be/],
  ['\nTEXT', /\.env:2: .*NAME=value/],
  ['TEXT="a\n\n', /\.env:1: .*not closed/],
  ['TEXT="a"b', /one pair/],
  ['TEXT=$HOME/a', /not filled in/],
  ['DB={"host":"$HOST"}', /not filled in/],
  ['TEXT="C:\\data"', /backslash/],
  ['TEXT=“a”', /curly/],
  ['TEXT=a\nTEXT=b', /\.env:2: line 1 gives it another value/],
  ['PROT=1', /\.env:1: "PROT" is unused.*"PORT"/],
  ['port=1', /"port" is unused.*"PORT"/],
])('%j is refused with its line and cause', (content, cause) => {
  expect(() => read(content)).toThrow(cause)
})

test("names are those of variables, paths start at the file, and other programs' lines are left alone", () => {
  const content = 'SHOP_DB_HOST=db1\nSHOP_PORT=null\nSHOP_DATA=d\nPATH=$PATH:/bin'
  expect(read(content, { prefix: 'SHOP' }, 'settings.txt')).toEqual({
    db: { host: 'db1' },
    port: null,
    data: join(folder, 'd'),
  })
})

test('a file of that name that holds YAML is read as YAML', () => {
  expect(read('# note\ntext: a=b', {}, 'shop.env')).toEqual({ text: 'a=b' })
})

test('help names the variable', () => {
  expect(configHelp(settings, fromFile('.env.local', { prefix: 'SHOP' }))).toContain(
    'SHOP_DB_HOST in .env.local',
  )
})
