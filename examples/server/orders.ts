import type { FastifyInstance } from 'fastify'
import { param } from 'fastify-param'
import type { Product, Shop } from './database.js'
import type { Lookups } from './lookups.js'

const text = <Key extends string>(key: Key) =>
  param.new(key).withCheckers(param.trim(), param.charLengthBetween(1, 80)).withLabel(`label.${key}`)

const address = param.set(
  text('name'),
  text('street'),
  param.new('zip').withCheckers(param.textMatches('^\\d{4,5}$')).withLabel('label.zip').withExample('20095'),
  text('city'),
  param
    .new('country')
    .withCheckers(param.valueIsOneOf({ DE: 'country.DE', AT: 'country.AT', CH: 'country.CH' }))
    .withLabel('label.country')
    .withDefault('DE'),
)

/** What a customer says about an order. The API and the checkout page share it. */
export function orderDetails({ loadProduct }: Lookups) {
  const line = param.set(
    param
      .new('sku')
      .withCheckers(
        loadProduct,
        param.newChecker((product: Product) => param.replace(product.sku)),
      )
      .withLabel('label.sku')
      .withExample('TE-0001'),
    param.new('qty', 'uint8').withCheckers(param.valueBetween(1, 99)).withLabel('label.qty'),
  )
  return param.set(
    param
      .new('lines', line)
      .list({ max: 20 })
      .withCheckers(param.listLength(param.valueAtLeast(1)))
      .withLabel('label.lines'),
    param.new('address', address).withLabel('label.address'),
    param
      .new('delivery', 'date')
      .withCheckers(
        param.timeIsFuture(),
        param.newChecker((day: Date) => param.replace(day.toISOString().slice(0, 10))),
      )
      .withLabel('label.delivery')
      .withHelp('hint.delivery')
      .nullable()
      .withDefault(null),
    param
      .new('note')
      .withCheckers(param.charLengthAtMost(200))
      .withLabel('label.note')
      .nullable()
      .withDefault(null),
    param
      .new('tip', param.types.decimal({ scale: 2 }))
      .withCheckers(param.valueBetween('0', '50'))
      .withLabel('label.tip')
      .nullable()
      .withDefault(null),
  )
}

export function orderRoutes(app: FastifyInstance, shop: Shop, lookups: Lookups): void {
  const details = orderDetails(lookups)

  const place = details.extend({
    user: param.new('uid', 'uint32').withCheckers(lookups.loadUser).withHelp('user.help').withExample(1),
  })
  app.post('/orders', { schema: { summary: 'route.orderLines', args: place } }, (request, reply) =>
    reply.code(201).send(shop.saveOrder({ ...request.args, user: request.args.user.id })),
  )

  // What was not sent is no key of `changes`, so it stays as it is stored; `null` clears a value.
  const change = details.partial().extend({
    order: param.new('id', 'uint32').withCheckers(lookups.loadOrder).withExample(1),
  })
  app.patch('/orders/:id', { schema: { summary: 'route.changeOrder', args: change } }, (request) => {
    const { order, ...changes } = request.args
    return shop.saveOrder({ ...order, ...changes })
  })
}
