import Fastify, { type FastifyInstance } from 'fastify'
import fastifyParam from 'fastify-param'
import { type ConfigSource, withDefaultsFrom } from 'fastify-param/config'
import { customerRoutes } from './customers.js'
import { Shop } from './database.js'
import { makeLookups } from './lookups.js'
import { messages } from './messages.js'
import { productRoutes, searchArgs } from './products.js'
import { reviewRoutes } from './reviews.js'

/** A small shop API with a fresh database. `defaults` are an operator's changes to the search's defaults. */
export async function buildShop(...defaults: ConfigSource[]): Promise<FastifyInstance> {
  const app = Fastify()
  await app.register(fastifyParam, { resources: messages })

  const shop = new Shop()
  app.addHook('onClose', async () => shop.close())
  const lookups = makeLookups(shop)

  customerRoutes(app, shop, lookups)
  productRoutes(app, shop, lookups, withDefaultsFrom(searchArgs, ...defaults))
  reviewRoutes(app, shop, lookups)
  return app
}
