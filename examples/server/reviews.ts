import type { FastifyInstance } from 'fastify'
import { loadDefinitions } from 'fastify-param/config'
import type { Product, Shop } from './database.js'
import type { Lookups } from './lookups.js'

interface Review {
  product: Product
  stars: number
  comment: string | undefined
}

/** A route whose parameters are defined in a file. */
export function reviewRoutes(app: FastifyInstance, shop: Shop, { loadProduct }: Lookups): void {
  const args = loadDefinitions<Review>(new URL('./reviews.yaml', import.meta.url), {
    checkers: { loadProduct },
  })
  app.post('/products/:sku/reviews', { schema: { summary: 'route.review', args } }, (request, reply) => {
    const { product, stars, comment = null } = request.args
    return reply
      .code(201)
      .send({ id: shop.addReview(product, stars, comment), sku: product.sku, stars, comment })
  })
}
