import { param } from 'fastify-param'
import { expectTypeOf, test } from 'vitest'

test('the further types give their values', () => {
  const result = param
    .set(
      param
        .new('price', 'decimal')
        .withCheckers(param.valueGreaterThan(0), param.valueAtMost('99.99'), param.valueIsMultipleOf('0.05'))
        .withDefault('1.5'),
      param.new('at', 'time').withCheckers(param.valueBetween('09:00', '17:00')),
      param.new('size', 'size').withCheckers(param.valueAtMost('5MB')),
      param.new('link', 'url'),
    )
    .withRules(param.inOrder('price', 'price'))
    .parseSync('')
  if (!result.ok) return
  expectTypeOf(result.value.price).toEqualTypeOf<`${number}`>()
  expectTypeOf(result.value.at).toEqualTypeOf<string>()
  expectTypeOf(result.value.size).toEqualTypeOf<number>()
  expectTypeOf(result.value.link).toEqualTypeOf<URL>()
})

test('an explicit type argument fits the names that give it', () => {
  param.new<string>('k', 'string')
  param.new<string>('k', 'decimal').withCheckers(param.valueAtLeast('0'))
  param.new<string>('k', 'week')
  param.new<number>('k', 'size')
  param.new<URL>('k', 'url')
  // @ts-expect-error a decimal is no number
  param.new<number>('k', 'decimal')
  // @ts-expect-error a time has no numeric bound
  param.new('k', 'time').withCheckers(param.valueAtLeast(9))
  // @ts-expect-error not a number
  param.new('k', 'decimal').withDefault('free')
})
