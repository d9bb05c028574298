import { Type } from '@sinclair/typebox'
import { param } from 'fastify-param'
import { loadDefinitions, toDefinitions } from 'fastify-param/config'
import { expect, test } from 'vitest'
import { refusal } from './scratch.js'

test('writes what a person would', () => {
  const written = param.set({
    size: param.new('n', 'uint8').withCheckers(param.valueIsOneOf(10, 20)).withDefault(10),
    code: param
      .new('code')
      .withCheckers(param.textConsistsOf(`${param.AlphaNumeric}-`), param.textMatches('^\\w'))
      .withHelp('no'),
  })
  expect(toDefinitions(written)).toBe(`version: 1
parameters:
  - name: size
    key: "n"
    type: uint8
    default: 10
    choices:
      - 10
      - 20
  - name: code
    type: string
    checks:
      - textConsistsOf(AlphaNumeric + "-")
      - textMatches(\`^\\w\`)
    help: "no"
`)
})

const even = param.newChecker((value: number) => value % 2 === 0).withHelp('must be even')
const color = param.newType({ name: 'string', description: 'a colour', parse: String, format: String })
const int = param.new('a', 'int')

test('writes the code of the app under the names in the options', () => {
  const options = {
    checkers: { even, not: param.trim() },
    types: { color },
    rules: { any: param.newRule(() => true) },
  }
  const own = param
    .set(int.withCheckers(param.not(even.withStatus(409))), param.new('b', color))
    .withRules(options.rules.any)
  const text = toDefinitions(own, options)
  expect(text).toMatch(/checks: param\.not\(even\.withStatus\(409\)\)\n.*type: color\nrules: any\n/s)
  expect(loadDefinitions(text, options).parseSync('a=2&b=red').errors).toEqual(
    own.parseSync('a=2&b=red').errors,
  )
})

test.each([
  [int.withCheckers(param.not(even)), 'Parameter "a": a custom checker has no text form; give it a name'],
  [
    int.withCheckers(param.valueAtMost(1).cached({ ttl: 1, max: 1 })),
    'the checker valueAtMost has no text form',
  ],
  [int.list().withCheckers(param.listAggregate(Number, even)), 'the checker listAggregate has no text form'],
  [param.new('a', color), 'the type string has no text form'],
  [param.new('a', param.types.json(Type.Date())), 'a type that JSON lacks'],
  [param.new('a', param.types.json(Type.BigInt({ minimum: 1n }))), 'hold a bigint'],
  [param.new('a', param.types.file({ as: 'text' })).withDefault('x'), 'that is a file has no text form'],
  [
    param.new('a').emptyAsMissing().withDefault(''),
    'would not be read back: Parameter "a": its default is empty',
  ],
  [param.new('a').withCheckers(param.textContains('x'.repeat(10_000))), 'limit of 10000 characters'],
  [param.new('a').secret().withDefault('hunter2'), 'only with revealSecrets: true'],
  [param.set(int.secret()).withExample('a=1'), 'only with revealSecrets: true'],
  [param.set(int).withRules(param.newRule(() => true)), 'a custom rule has no text form'],
])('names what has no text form (%#)', (given, cause) => {
  const error = refusal(() => toDefinitions('merge' in given ? given : param.set(given)))
  expect(error.code).toBe('FST_PARAM_NO_TEXT_FORM')
  expect(error.message).toContain(cause)
})
