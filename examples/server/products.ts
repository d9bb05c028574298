import type { FastifyInstance } from 'fastify'
import { param } from 'fastify-param'
import type { Shop } from './database.js'
import type { Lookups } from './lookups.js'

const price = (key: string) =>
  param.new(key, 'float').withCheckers(param.valueAtLeast(0), param.valueIsMultipleOf(0.01))

const filter = param
  .set({
    q: param
      .new('q')
      .withCheckers(param.trim(), param.charLengthAtMost(40))
      .withHelp('search.q')
      .inGroup('search.filter')
      .optional(),
    categories: param
      .new('category')
      .withCheckers(
        param.textIsOneOf({ tea: 'category.tea', coffee: 'category.coffee', gear: 'category.gear' }),
      )
      .list({ separator: ',' })
      .inGroup('search.filter')
      .optional(),
    minPrice: price('minPrice').inGroup('search.filter').optional(),
    maxPrice: price('maxPrice').inGroup('search.filter').seeAlso('minPrice').optional(),
  })
  .withRules(param.inOrder('minPrice', 'maxPrice'))

const paging = param.set(
  param
    .new('sort')
    .withCheckers(param.valueIsOneOf('name', 'price'))
    .withDefault('name')
    .inGroup('search.paging'),
  param.new('page', 'uint16').withCheckers(param.valueAtLeast(1)).withDefault(1).inGroup('search.paging'),
  param
    .new('pageSize', 'uint8')
    .withCheckers(param.valueBetween(1, 50))
    .withDefault(20)
    .withAliases('limit')
    .inGroup('search.paging'),
)

/** The search's parameters, with the defaults that an operator may change. */
export const searchArgs = filter
  .merge(paging)
  .strict()
  .withNote('search.note')
  .withExample({ categories: ['tea', 'gear'], maxPrice: 25 })

export function productRoutes(
  app: FastifyInstance,
  shop: Shop,
  lookups: Lookups,
  args: typeof searchArgs,
): void {
  app.get('/products', { schema: { summary: 'route.search', args } }, (request) => ({
    page: request.args.page,
    products: shop.search(request.args),
  }))

  const compared = param.set({
    products: param
      .new('ids', 'uint32')
      .list({ separator: ',', max: 5 })
      .withCheckers(
        param.listLength(param.valueAtLeast(2)),
        param.listHasNoDuplicates(),
        param.listAll(lookups.loadProductById),
      )
      .withExample([1, 2]),
  })
  app.get(
    '/products/compare',
    { schema: { summary: 'route.compare', args: compared } },
    (request) => request.args.products,
  )

  const priceRow = param.set({
    product: param.new('sku').withCheckers(param.trim(), lookups.loadProduct),
    price: param
      .new('price', param.types.decimal({ scale: 2 }))
      .withLabel({ en: 'Price', de: 'Preis', zh: '价格' })
      .withCheckers(param.valueAtLeast('0')),
  })
  const priceList = param
    .new('prices', param.types.csv(priceRow, { maxRows: 10_000 }))
    .withCheckers(param.listHasNoDuplicates('product'))
    .withExample([{ product: 'TE-0001', price: '4.90' }])
  const imported = param.set(priceList).localized()
  app.post('/products/prices', { schema: { summary: 'route.prices', args: imported } }, (request) => {
    shop.setPrices(request.args.prices)
    return { changed: request.args.prices.length }
  })

  const upload = param.set({
    product: param
      .new('sku')
      .withCheckers(param.textMatches('^[A-Z]{2}-[0-9]{4}$'), lookups.loadProduct)
      .withExample('TE-0001'),
    photo: param
      .new('photo', 'file')
      .withCheckers(
        param.fileSize(param.valueAtMost(2_000_000)),
        param.fileTypeIsOneOf('image/png', 'image/jpeg'),
      ),
  })
  app.post('/products/:sku/photo', { schema: { summary: 'route.photo', args: upload } }, async (request) => {
    const { product, photo } = request.args
    shop.setPhoto(product, new Uint8Array(await photo.arrayBuffer()))
    return { sku: product.sku, name: photo.name, size: photo.size }
  })
}
