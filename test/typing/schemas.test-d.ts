import { Type } from '@sinclair/typebox'
import { param } from 'fastify-param'
import { setFromOperation } from 'fastify-param/config'
import Type1 from 'typebox'
import { expectTypeOf, test } from 'vitest'
import { z } from 'zod'

const order = Type.Object({ sku: Type.String(), qty: Type.Optional(Type.Integer()) })

test('a set from a TypeBox schema is typed by Static', () => {
  const set = param.setFromSchema(order, { from: 'form' })
  expectTypeOf<param.Infer<typeof set>>().toEqualTypeOf<{ sku: string; qty?: number }>()

  const load = param.newChecker(async (sku: string) => param.replace({ sku, price: 1 }))
  const extended = set.extend({ sku: param.new('sku').withCheckers(load) })
  expectTypeOf<param.Infer<typeof extended>['sku']>().toEqualTypeOf<{ sku: string; price: number }>()
  const checked = set.withCheck('sku', [], async (sku) => param.replace(sku.length))
  expectTypeOf<param.Infer<typeof checked>>().toEqualTypeOf<{ sku: number; qty?: number }>()

  const whole = param.setFromSchema(Type.Array(order), { from: 'body' })
  expectTypeOf<param.Infer<typeof whole>>().toEqualTypeOf<{ body: { sku: string; qty?: number }[] }>()

  // @ts-expect-error There is no such source.
  param.setFromSchema(order, { from: 'querystring' })
  // @ts-expect-error The schema has no such field.
  set.pick('price')
})

test('other sets have unknown values, unless they are given a type', () => {
  const plain = param.setFromSchema({ type: 'object' })
  expectTypeOf<param.Infer<typeof plain>>().toEqualTypeOf<Record<string, unknown>>()
  const operation = setFromOperation<{ id: number }>({}, 'get', '/')
  expectTypeOf<param.Infer<typeof operation>>().toEqualTypeOf<{ id: number }>()
})

test('TypeBox 1 and Standard Schemas give their types', () => {
  const user = Type1.Object({ name: Type1.String(), age: Type1.Optional(Type1.Integer()) })
  const set = param.setFromSchema(user)
  expectTypeOf<param.Infer<typeof set>>().toEqualTypeOf<{ name: string; age?: number }>()
  const typed = param.set(
    param.new('a', param.types.json(user)),
    param.new('b', param.types.json(z.array(z.string()))),
  )
  expectTypeOf<param.Infer<typeof typed>>().toEqualTypeOf<{
    a: { name: string; age?: number }
    b: string[]
  }>()
})
