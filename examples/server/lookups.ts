import { type Checker, param } from 'fastify-param'
import type { Order, Product, Shop, User } from './database.js'

/** The checkers that turn ids into rows. */
export interface Lookups {
  loadUser: Checker<number, User>
  loadOrder: Checker<number, Order>
  loadProduct: Checker<string, Product>
  loadProducts: Checker<number[], Product[]>
}

export function makeLookups(shop: Shop): Lookups {
  const loadUser = param
    .newChecker(async (id: number) => {
      const user = await shop.findUser(id)
      return user ? param.replace(user) : param.reject('user.unknown', { id })
    })
    .withHelp('user.rule')
    .withCode('unknownUser')
    .withStatus(404)

  const loadOrder = param
    .newChecker(async (id: number) => {
      const order = await shop.findOrder(id)
      return order ? param.replace(order) : param.reject('order.unknown', { id })
    })
    .withHelp('order.rule')
    .withStatus(404)

  // The catalogue is the same for every caller, so the SKU alone is the cache's key.
  const loadProduct = param
    .newChecker(async (sku: string) => {
      const product = await shop.findProduct(sku)
      return product ? param.replace(product) : param.reject('product.unknown', { id: sku })
    })
    .withHelp('product.rule')
    .withStatus(404)
    .cached({ ttl: 60_000, max: 1000 })

  // Placed after list(), it sees all the ids, so the whole list costs one query.
  const loadProducts = param
    .newChecker(async (ids: number[]) => {
      const found = new Map((await shop.findProducts(ids)).map((product) => [product.id, product]))
      const missing = ids.find((id) => !found.has(id))
      if (missing !== undefined) return param.reject('product.unknown', { id: missing })
      return param.replace(ids.flatMap((id) => found.get(id) ?? []))
    })
    .withHelp('product.rule')
    .withStatus(404)

  return { loadUser, loadOrder, loadProduct, loadProducts }
}
