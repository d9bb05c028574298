import { param } from 'fastify-param'
import { expect, test } from 'vitest'

function said(spec, check, v, lang) {
  return spec.withCheckers(param.newChecker(check)).parseSync({ v }, { lang }).errors[0].message
}

test.each([
  ['%q %.2f then %s', ['a"b', 1.239, 'c'], '"a\\"b" 1.24 then c'],
  ['%f %.0f', [1.5, 2n], '1.500000 2'],
  ['%.2f', ['9007199254740993.005'], '9007199254740993.01'],
  ['%x %X %x %04x', [255, 255n, 'é', 10], 'ff FF c3a9 000a'],
  ['%03d|%-3s|%3s|%+.1f', [-5, 'a', 'b', 2], '-05|a  |  b|+2.0'],
  ['%t %+v %s', [true, 1, 'c'], 'true 1 c'],
  ['50%off, 5% sure, 1%% of %s', ['a'], '50%off, 5% sure, 1% of a'],
  ['%q %q', ['{{0}} %s'], '"{{0}} %s" %q'],
])('reject fills %j', (text, values, expected) => {
  expect(said(param.new('v'), () => param.reject(text, values), 'a')).toBe(expected)
})

test('each language prints a value with its own verb', () => {
  const check = () => param.reject({ en: '%.1f', de: '%.2f' }, [1])
  expect(['en', 'de'].map((lang) => said(param.new('v'), check, 'a', lang))).toEqual(['1.0', '1.00'])
})

test('no verb shows a secret', () => {
  const check = (v) => param.reject('%q %x %x', [v, v, `<${v}>`])
  expect(said(param.new('v').secret(), check, 'a"b')).toBe('*** *** ***')
})
