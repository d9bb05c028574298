import { param } from 'fastify-param'

const { types } = param

export const comment = param.set(
  param.new('text').withCheckers(param.charLengthBetween(1, 9)),
  param
    .new(
      'replies',
      param.lazy(() => comment),
    )
    .list()
    .withDefault([]),
)

const operands = param.set(
  param
    .new(
      'of',
      param.lazy(() => filter),
    )
    .list()
    .withCheckers(param.listLength(param.valueAtLeast(1))),
)

export const filter = param.variant('op', {
  and: operands,
  or: operands,
  not: param.set(
    param.new(
      'arg',
      param.lazy(() => filter),
    ),
  ),
  eq: param.set(param.new('field'), param.new('value', 'int')),
})

const latitude = param
  .new('latitude', 'float')
  .withLabel('Latitude')
  .withCheckers(param.valueBetween(-90, 90))

export const geometry = param.set(
  param.new(
    'at',
    types.tuple(['float', latitude, param.new('height', 'int').optional()], { separator: ',' }),
  ),
  param
    .new('rings', types.tuple(['float', latitude]))
    .list({ max: 4 })
    .list()
    .optional(),
  param.new('grid', 'int').list({ separator: ',' }).list().optional(),
)

export const company = param.variant(param.new('business', 'bool').withDefault(false), {
  true: param.set(param.new('vat')),
  false: param.set(param.new('born', 'uint16').optional()),
})

export const hook = param
  .variant(
    'event',
    { push: param.set(param.new('size', 'int')) },
    { otherwise: param.set(param.new('note').optional()).loose() },
  )
  .exactJson()
