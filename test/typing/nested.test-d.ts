import Fastify, { type FastifyRequest } from 'fastify'
import { param } from 'fastify-param'
import { expectTypeOf, test } from 'vitest'

interface Product {
  id: number
}
const loadProduct = param.newChecker(async (sku: string) => param.replace<Product>({ id: sku.length }))
const line = param.set({
  product: param.new('sku').withCheckers(loadProduct),
  qty: param.new('qty', 'uint8').withDefault(1),
})
const range = param.set(param.new('gte', 'date'))
const payment = param.variant('type', {
  card: param.set(param.new('number')),
  sepa: param.set(param.new('iban')),
})
const args = param.set({
  items: param.new('items', line).list({ max: 50 }),
  limits: param.new('limits', param.types.record('int')).optional(),
  lines: param.new('lines', param.types.record(line)),
  payment: param.new('payment', payment),
  created: param.new('created', param.types.either('date', range)).optional(),
  note: param.new('note').nullable().withCheckers(param.trim()).optional(),
  marks: param.new('marks', 'int').nullable().list(),
})
type Line = { product: Product; qty: number }
type Payment = { type: 'card'; number: string } | { type: 'sepa'; iban: string }

test('nested values are typed exactly', () => {
  expectTypeOf<param.Infer<typeof args>>().toEqualTypeOf<{
    items: Line[]
    limits: Record<string, number> | undefined
    lines: Record<string, Line>
    payment: Payment
    created: Date | { gte: Date } | undefined
    note: string | null | undefined
    marks: (number | null)[]
  }>()
  args.toQuery({
    items: [{ product: 'a' }],
    lines: { a: { product: 'b' } },
    payment: { type: 'card' },
    note: null,
  })
  param.new('m', param.types.record('int')).withCheckers(param.mapValues(param.valueAtMost(3)))
  param.new('n').nullable().withDefault(null)
  // @ts-expect-error a row is written before its checkers
  args.toQuery({ items: [{ product: { id: 1 } }] })
  // @ts-expect-error only a nullable parameter can default to null
  param.new('n').withDefault(null)
  // @ts-expect-error a branch is a set
  param.variant('type', { card: param.new('number') })
})

test('the methods of a set keep exact types', () => {
  const task = param.set(
    param.new('title'),
    param.new('due', 'date').nullable().optional(),
    param.new('rank', 'int'),
  )
  const [picked, omitted] = [task.pick('title'), task.omit('title', 'due')]
  const extended = task.omit('due').extend({ rank: param.new('rank', 'bool'), id: param.new('id', 'int64') })
  const patch = task.partial()
  const withId = payment.extend({ id: param.new('id', 'int') }).omit('iban')
  expectTypeOf<param.Infer<typeof picked>>().toEqualTypeOf<{ title: string }>()
  expectTypeOf<param.Infer<typeof omitted>>().toEqualTypeOf<{ rank: number }>()
  expectTypeOf<param.Infer<typeof extended>>().toEqualTypeOf<{ title: string; rank: boolean; id: bigint }>()
  expectTypeOf<param.Infer<typeof patch>>().toEqualTypeOf<{
    title?: string
    due?: Date | null
    rank?: number
  }>()
  expectTypeOf<param.Infer<typeof withId>>().toEqualTypeOf<
    { type: 'card'; number: string; id: number } | { type: 'sepa'; id: number }
  >()

  const checked = task
    .withCheck('title', ['rank'], (title, { rank }) => title.length > rank)
    .withCheck('due', ['title'], async (due, { title }) => param.replace(`${title}${due.getTime()}`))
    .withRules(param.newRule(({ rank }) => rank.toFixed() !== '1', { code: 'one' }))
  expectTypeOf<param.Infer<typeof checked>>().toEqualTypeOf<{
    title: string
    due: string | null | undefined
    rank: number
  }>()
  // @ts-expect-error no such name
  task.pick('titel')
  // @ts-expect-error a check sees only the values that it names
  task.withCheck('title', ['rank'], (_, { due }) => due === null)
})

test('of types a route with generics, and a handler in another file', () => {
  Fastify().get<{ Reply: string }>('/', { schema: { args: payment } }, (request) => {
    expectTypeOf(payment.of(request)).toEqualTypeOf<Payment>()
    return 'ok'
  })
  Fastify().post(
    '/',
    { schema: { args: payment } },
    (request) => void expectTypeOf(request.args).toEqualTypeOf<Payment>(),
  )
  expectTypeOf((request: FastifyRequest) => args.of(request).items).returns.toEqualTypeOf<Line[]>()
})
