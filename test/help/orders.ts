import { param } from 'fastify-param'

const { types } = param

const address = param
  .set(
    param.new('city').withLabel('City'),
    param.new('zip').withCheckers(param.textMatches('^\\d{5}$')).optional(),
  )
  .strict()
  .withNote('We deliver within Germany.')

const line = param.set({
  code: param.new('sku').withHelp('The article number.'),
  qty: param.new('qty', 'uint8').withCheckers(param.valueBetween(1, 10)).withDefault(1),
})

const payment = param.variant('type', {
  card: param.set(param.new('number').secret()),
  sepa: param.set(param.new('iban'), param.new('bic').optional()).withRules(param.requires('bic', 'iban')),
})

/** A set with each kind of nested parameter. */
export const order = param.set(
  param.new('address', address),
  param.new('items', line).list({ max: 5 }),
  param.new('limits', types.record('int')).optional(),
  param.new('payment', payment).optional(),
  param.new('size', types.either('int', param.set(param.new('max', 'int')))).optional(),
  param.new('note').nullable().optional(),
)

/** A variant as a route's whole set, with a parameter that both branches have. */
export const event = param
  .variant('kind', {
    click: param.set(param.new('x', 'int')).withNote('In pixels.'),
    key: param.set(param.new('code')),
  })
  .merge(param.set(param.new('id')))
