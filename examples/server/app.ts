import Fastify, { type FastifyInstance } from 'fastify'
import fastifyParam from 'fastify-param'
import { customerRoutes } from './customers.js'
import { Shop } from './database.js'
import { makeLookups } from './lookups.js'
import { messages } from './messages.js'
import { productRoutes, searchArgs } from './products.js'

/** A small shop API with a fresh database. */
export async function buildShop(): Promise<FastifyInstance> {
  const app = Fastify()
  await app.register(fastifyParam, { resources: messages })

  const shop = new Shop()
  app.addHook('onClose', async () => shop.close())
  const lookups = makeLookups(shop)

  customerRoutes(app, shop, lookups)
  productRoutes(app, shop, lookups, searchArgs)
  return app
}
