import { type Checker, param } from 'fastify-param'
import type { Order, Product, Shop, User } from './database.js'

/** The checkers that turn ids into rows. */
export interface Lookups {
  loadUser: Checker<number, User>
  loadOrder: Checker<number, Order>
  loadProduct: Checker<string, Product>
  loadProductById: Checker<number, Product>
}

export function makeLookups(shop: Shop): Lookups {
  const loadUser = param.lookup(
    async (id: number) => (await shop.findUser(id)) ?? param.reject('user.unknown', { id }),
    { help: 'user.rule', code: 'unknownUser', status: 404 },
  )

  const loadOrder = param.lookup((id: number) => shop.findOrder(id), { help: 'order.rule', status: 404 })

  // All lines of an order cost one query. It is not cached, since an import can change a price at any time.
  const inCatalogue = { help: 'product.rule', status: 404 }
  const loadProduct = param.lookupAll((skus: string[]) => shop.findProductsBySku(skus), {
    ...inCatalogue,
    key: (row) => row.sku,
  })

  const loadProductById = param.lookupAll((ids: number[]) => shop.findProducts(ids), {
    ...inCatalogue,
    key: (row) => row.id,
  })

  return { loadUser, loadOrder, loadProduct, loadProductById }
}
