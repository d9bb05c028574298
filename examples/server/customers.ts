import type { FastifyInstance } from 'fastify'
import { param } from 'fastify-param'
import type { Shop } from './database.js'
import type { Lookups } from './lookups.js'

export function customerRoutes(app: FastifyInstance, shop: Shop, { loadUser }: Lookups): void {
  const user = param.new('uid', 'uint32').withCheckers(loadUser).withHelp('user.help').withExample(1)

  app.get(
    '/users/:uid',
    { schema: { summary: 'route.user', args: param.set({ user }) } },
    (request) => request.args.user,
  )

  const signUp = param.set(
    param
      .new('name')
      .withCheckers(param.charLengthBetween(3, 20), param.textMatches('(?v)(?i)^admin'))
      .withHelp('name.help')
      .withExample('tester'),
    param.new('email').withCheckers(param.trim(), param.textIsEmail()),
  )
  app.post('/users', { schema: { summary: 'route.signUp', args: signUp } }, (request) =>
    shop.saveUser(request.args.name, request.args.email),
  )

  const order = param
    .set({
      ident: param
        .new<string>('ident')
        .withCheckers(param.charLengthBetween(1, 16), param.textConsistsOf(param.AlphaNumeric))
        .withHelp('order.ident'),
      user,
      amount: param
        .new<number>('amount', 'uint16')
        .withCheckers(param.valueAtLeast(1), param.valueLessThan(1000))
        .withHelp('order.amount'),
      payment: param.new('payment').withCheckers(param.valueIsOneOf('master', 'visa')).withDefault('visa'),
      delivery: param
        .new('delivery', param.types.date({ relative: true }))
        .withCheckers(param.timeIsFuture(), param.not(param.timeIsOnWeekday('sunday')))
        .withHelp('order.delivery')
        .optional(),
      express: param.new('express', 'bool').withDefault(false),
    })
    .withExample({ ident: 'a1', user: 1, amount: 3 })
  app.post('/orders/:ident', { schema: { summary: 'route.order', args: order } }, (request, reply) => {
    const { ident, user, amount, payment, express } = request.args
    const delivery = request.args.delivery?.toISOString().slice(0, 10) ?? null
    const id = shop.addQuickOrder(ident, user, amount, payment, delivery)
    return reply.code(201).send({ id, ident, user, amount, payment, delivery, express })
  })
}
