import { fileURLToPath } from 'node:url'
import view from '@fastify/view'
import { Eta } from 'eta'
import Fastify, { type FastifyInstance } from 'fastify'
import fastifyParam from 'fastify-param'
import { type ConfigSource, withDefaultsFrom } from 'fastify-param/config'
import { checkoutRoutes } from './checkout.js'
import { customerRoutes } from './customers.js'
import { Shop } from './database.js'
import { makeLookups } from './lookups.js'
import { messages } from './messages.js'
import { orderRoutes } from './orders.js'
import { productRoutes, searchArgs } from './products.js'
import { reviewRoutes } from './reviews.js'

/** A small shop with a fresh database. `defaults` are an operator's changes to the search's defaults. */
export async function buildShop(...defaults: ConfigSource[]): Promise<FastifyInstance> {
  const app = Fastify()
  await app.register(fastifyParam, { resources: messages })
  await app.register(view, {
    engine: { eta: new Eta() },
    root: fileURLToPath(new URL('./views', import.meta.url)),
  })

  const shop = new Shop()
  app.addHook('onClose', async () => shop.close())
  const lookups = makeLookups(shop)

  customerRoutes(app, shop, lookups)
  productRoutes(app, shop, lookups, withDefaultsFrom(searchArgs, ...defaults))
  reviewRoutes(app, shop, lookups)
  orderRoutes(app, shop, lookups)
  checkoutRoutes(app, shop, lookups)
  return app
}
