import { param } from 'fastify-param'
import { expectTypeOf } from 'vitest'

interface Comment {
  text: string
  replies: Comment[]
}
const comment = param.set(
  param.new('text'),
  param
    .new(
      'replies',
      param.lazy<Comment>(() => comment),
    )
    .list()
    .withDefault([]),
)
expectTypeOf<param.Infer<typeof comment>>().toEqualTypeOf<{ text: string; replies: Comment[] }>()

interface Filter {
  and: Filter[] | undefined
}
const filter = param.lazy<Filter>(() => param.set(param.new('and', filter).list().optional()))
expectTypeOf<param.Infer<typeof filter>>().toEqualTypeOf<Filter>()

const shapes = param.set(
  param.new('matrix', 'int').nullable().list().list(),
  param.new('pair', param.types.tuple(['int', param.set(param.new('a'))])),
  param.new('point', param.types.tuple(['float', 'float', param.new('height', 'int').optional()])).list(),
)
expectTypeOf<param.Infer<typeof shapes>>().toEqualTypeOf<{
  matrix: (number | null)[][]
  pair: [number, { a: string }]
  point: [number, number, number?][]
}>()
// @ts-expect-error A position is missing.
param.new('pair', param.types.tuple(['int', 'int'])).withDefault([1])

const company = param.variant(param.new('business', 'bool'), {
  true: param.set(param.new('vat')),
  false: param.set({}),
})
expectTypeOf<param.Infer<typeof company>>().toEqualTypeOf<
  { business: true; vat: string } | { business: false }
>()

const version = param.variant(
  param.new('v', 'uint8'),
  { 1: param.set(param.new('a')), 2: param.set({}) },
  { otherwise: param.set({}) },
)
declare const versioned: param.Infer<typeof version>
if (versioned.v === 1) expectTypeOf(versioned.a).toEqualTypeOf<string>()
expectTypeOf(versioned.v).toExtend<number>()

const hook = param.variant(
  'event',
  { push: param.set(param.new('ref')) },
  { otherwise: param.set({}).loose() },
)
declare const event: param.Infer<typeof hook>
if (event.event === 'push') expectTypeOf(event.ref).toEqualTypeOf<string>()
else {
  expectTypeOf(event.event).toExtend<string>()
  expectTypeOf(event.anything).toEqualTypeOf<unknown>()
}
hook.toQuery({ event: 'star' })

const address = param.set(param.new('city'), param.new('since', 'date'))
const user = param.newChecker((id: number) => param.replace({ id, name: 'Ann' }))
const patch = param
  .set(
    param.new('home', param.set(param.new('address', address).nullable())),
    param.new('rows', address).list(),
    param.new('byName', param.types.record(address)),
    param.new('owner', 'int').withCheckers(user),
    param.new('next', filter),
  )
  .partial({ deep: true })
type Patch = param.Infer<typeof patch>
expectTypeOf<Patch['home']>().toEqualTypeOf<
  { address?: { city?: string; since?: Date } | null } | undefined
>()
expectTypeOf<Patch['rows']>().toEqualTypeOf<{ city: string; since: Date }[] | undefined>()
expectTypeOf<Patch['byName']>().toEqualTypeOf<Record<string, { city: string; since: Date }> | undefined>()
expectTypeOf<Patch['owner']>().toEqualTypeOf<{ id: number; name: string } | undefined>()
expectTypeOf<Patch['next']>().toEqualTypeOf<{ and?: Filter[] } | undefined>()
