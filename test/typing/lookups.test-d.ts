import { type Checker, param } from 'fastify-param'
import { withFaults } from 'fastify-param/testing'
import { expectTypeOf, test } from 'vitest'

interface Product {
  id: number
  sku: string
}
declare function findOne(sku: string, signal?: AbortSignal): Promise<Product | null>
declare function findRows(skus: readonly string[]): Promise<Product[]>
declare const bySku: Map<string, Product | undefined>
const closed = param.reject('is closed')

type Loads = Checker<string, Product>

test('lookup gives the row, without null and rejections', () => {
  expectTypeOf(param.lookup((sku: string, { signal }) => findOne(sku, signal))).toEqualTypeOf<Loads>()
  expectTypeOf(param.lookup(findOne as (sku: string) => Promise<Product | null>)).toEqualTypeOf<Loads>()
  expectTypeOf(param.lookup((sku: string) => bySku.get(sku), { status: 404 })).toEqualTypeOf<Loads>()
  expectTypeOf(
    param.lookup(async (sku: string) => (sku === '' ? closed : findOne(sku))),
  ).toEqualTypeOf<Loads>()
  expectTypeOf(param.lookup((id: number) => [id].at(0))).toEqualTypeOf<Checker<number, number>>()
})

test('lookupAll gives the row of a Map, or of rows with a key', () => {
  expectTypeOf(
    param.lookupAll((skus: string[]) => findRows(skus), { key: (row) => row.sku }),
  ).toEqualTypeOf<Loads>()
  expectTypeOf(param.lookupAll(findRows, { key: (row) => row.sku, batchSize: 9 })).toEqualTypeOf<Loads>()
  expectTypeOf(param.lookupAll((_: string[]) => bySku)).toEqualTypeOf<Loads>()
  const some = param.lookupAll(async (skus: string[]) => (skus.length > 9 ? closed : findRows(skus)), {
    key: (row) => row.sku,
  })
  expectTypeOf(some).toEqualTypeOf<Loads>()
  const each = param.lookupAll(
    async (skus: string[]) => new Map(skus.map((sku) => [sku, sku === '' ? closed : bySku.get(sku)])),
  )
  expectTypeOf(each).toEqualTypeOf<Loads>()
  const gaps = param.lookupAll((skus: string[]) => skus.map((sku) => bySku.get(sku)), {
    key: (row) => row.sku,
  })
  expectTypeOf(gaps).toEqualTypeOf<Loads>()
  expectTypeOf(withFaults(each.cached({ ttl: 1, max: 1 }), {})).toEqualTypeOf<Loads>()
})

test('the value’s type comes from the parameter, and the row’s goes to the handler', () => {
  const args = param.set({
    one: param.new('one').withCheckers(param.lookup((sku) => findOne(sku))),
    many: param
      .new('many')
      .withCheckers(param.lookupAll((skus) => findRows(skus), { key: (row) => row.sku }))
      .list(),
    maybe: param
      .new('maybe')
      .withCheckers(param.lookupAll((_) => bySku))
      .optional(),
  })
  type Values = param.Infer<typeof args>
  expectTypeOf<Values['one']>().toEqualTypeOf<Product>()
  expectTypeOf<Values['many']>().toEqualTypeOf<Product[]>()
  expectTypeOf<Values['maybe']>().toEqualTypeOf<Product | undefined>()
})

test('misuses do not compile', () => {
  // @ts-expect-error the lookup takes text
  param.new('id', 'int').withCheckers(param.lookup((sku: string) => findOne(sku)))
  // @ts-expect-error rows need a key
  param.lookupAll(findRows)
  // @ts-expect-error the key is of another type than the values
  param.lookupAll(findRows, { key: (row) => row.id })
  // @ts-expect-error the Map is keyed by another type than the values
  param.lookupAll((_: number[]) => bySku)
  // @ts-expect-error only lookupAll has batches
  param.lookup((sku: string) => findOne(sku), { batchSize: 2 })
})
