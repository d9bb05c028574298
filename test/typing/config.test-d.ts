import { param } from 'fastify-param'
import { fromEnv, loadDefinitions, parseCheckers, readConfig, withDefaultsFrom } from 'fastify-param/config'
import { expectTypeOf, test } from 'vitest'

declare const text: string

test("built-in checkers from text keep the value's type", () => {
  const user = param.newChecker(async (id: number) => param.replace({ id }))
  const set = param.set({
    name: param.new('name').withCheckers(...parseCheckers(text)),
    size: param.new('size', 'int').withCheckers(param.valueAtMost(9), ...parseCheckers(text, 'int')),
    day: param.new('day', 'date').withCheckers(...parseCheckers(text, param.types.date())),
    ids: param
      .new('id', 'int')
      .list()
      .withCheckers(...parseCheckers(text, 'int', { list: true })),
    any: param.new('any', 'bool').withCheckers(...parseCheckers(text, text)),
    user: param.new('uid', 'int').withCheckers(...parseCheckers(text, 'int', { checkers: { user } })),
  })
  expectTypeOf<param.Infer<typeof set>>().toEqualTypeOf<{
    name: string
    size: number
    day: Date
    ids: number[]
    any: boolean
    user: unknown
  }>()
  // @ts-expect-error checkers of numbers do not fit text
  param.new('name').withCheckers(...parseCheckers(text, 'int'))
})

test('sources keep the types of a set', () => {
  const set = param.set({ port: param.new('port', 'uint16').withDefault(3000) })
  expectTypeOf(withDefaultsFrom(set, fromEnv('SHOP'))).toEqualTypeOf<typeof set>()
  expectTypeOf(readConfig(set, fromEnv())).toEqualTypeOf<{ port: number }>()
  // @ts-expect-error a source is made by a call
  readConfig(set, fromEnv)
})

test("a loaded set has unknown values, or those of the caller's word", () => {
  expectTypeOf(readConfig(loadDefinitions(text))).toEqualTypeOf<Record<string, unknown>>()
  expectTypeOf(readConfig(loadDefinitions<{ port: number }>(text))).toEqualTypeOf<{ port: number }>()
})
