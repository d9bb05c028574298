import { Type } from '@sinclair/typebox'
import { type Param, type ParamSet, type ParamType, param } from 'fastify-param'
import { expectTypeOf } from 'vitest'

type In<Set extends ParamSet<unknown>> = param.Input<Set>

enum Role {
  Admin = 'admin',
  Guest = 'guest',
}
const user = param.lookup(async (id: number) => ({ id, name: 'Ann' }))
const address = param.set({ postcode: param.new('zip'), floor: param.new('floor', 'int8').optional() })
type Address = { zip: string; floor?: number | undefined }

const order = param.set({
  user: param.new('uid', 'uint32').withCheckers(user),
  due: param.new('due', 'date').nullable(),
  card: param.new('card').withCheckers(param.trim(), param.valueIsOneOf('visa', 'amex')).withDefault('visa'),
  shipTo: param.new('ship_to', address),
  stops: param.new('stops', address).list().optional(),
  token: param.new('x-token').from('header'),
})
expectTypeOf<In<typeof order>>().toEqualTypeOf<{
  uid: number
  due: string | null
  card?: 'visa' | 'amex' | undefined
  ship_to: Address
  stops?: Address[] | undefined
}>()

const kinds = param.set(
  param.new('role').withCheckers(param.valueIsInEnum(Role)),
  param
    .new('sizes', 'uint8')
    .list()
    .withCheckers(param.listAll(param.valueIsOneOf(1, 2))),
  param
    .new('email')
    .withCheckers(param.newChecker((text: string) => param.replace(text as string & { ok: 1 }))),
  param.new('wait', 'duration'),
  param.new('big', 'int64'),
  param.new('price', 'decimal'),
  param.new('site', param.types.url()),
  param.new('labels', 'keyValue'),
  param.new('photo', param.types.file({ store: 'disk' })),
  param.new('notes', param.types.file({ as: 'text' })).list(),
  param.new('grid', 'int').nullable().list().list(),
  param.new('spot', param.types.tuple(['date', address, param.new('z', 'float').optional()])),
  param.new('homes', param.types.record(address)),
  param.new('near', param.types.either('date', address)),
  param.new('meta', 'json'),
  param.new('sheet', param.types.csv(address)),
)
expectTypeOf<In<typeof kinds>>().toEqualTypeOf<{
  role: 'admin' | 'guest'
  sizes: (1 | 2)[]
  email: string
  wait: string
  big: number | string
  price: number | string
  site: string
  labels: Record<string, string>
  photo: File
  notes: File[]
  grid: (number | null)[][]
  spot: [string, Address, number?]
  homes: Record<string, Address>
  near: string | Address
  meta: unknown
  sheet: File
}>()

// The methods of a set go by names, and the input by keys.
const changed = order
  .pick('user', 'shipTo', 'due')
  .omit('due')
  .extend({ user: param.new('login').optional() })
  .merge(param.set(param.new('n', 'int')))
  .withCheck('n', [], (n) => param.replace(String(n)))
  .strict()
expectTypeOf<In<typeof changed>>().toEqualTypeOf<{
  ship_to: Address
  login?: string | undefined
  n: number
}>()

const patch = order.pick('shipTo', 'stops').partial()
expectTypeOf<In<typeof patch>>().toEqualTypeOf<{
  ship_to?: Address | undefined
  stops?: Address[] | undefined
}>()
const deep = order.pick('shipTo', 'stops').partial({ deep: true })
expectTypeOf<In<typeof deep>>().toEqualTypeOf<{
  ship_to?: { zip?: string | undefined; floor?: number | undefined } | undefined
  stops?: Address[] | undefined
}>()

const loose = address.loose()
export const extra: In<typeof loose> = { zip: '1', other: 1 }
// @ts-expect-error A loose set still needs its own keys.
export const lacking: In<typeof loose> = { other: 1 }

const payer = param.variant(param.new('business', 'bool'), { true: address, false: param.set() })
const paid = param.set(param.new('payer', payer))
expectTypeOf<In<typeof paid>>().toEqualTypeOf<{
  payer: { business: true; zip: string; floor?: number | undefined } | { business: false }
}>()
const hook = param.variant('type', { moved: address }, { otherwise: param.set() })
expectTypeOf<In<typeof hook>>().toEqualTypeOf<
  { type: 'moved'; zip: string; floor?: number | undefined } | { type: string }
>()

interface Comment {
  at: Date
  replies: Comment[] | undefined
}
const comment = param.set(
  param.new('at', 'datetime'),
  param
    .new(
      'replies',
      param.lazy<Comment>(() => comment),
    )
    .list()
    .optional(),
)
export const tree: In<typeof comment> = { at: '', replies: [{ at: '', replies: [{ at: '' }] }] }
// @ts-expect-error A date is text at any depth.
export const dated: In<typeof comment> = { at: '', replies: [{ at: '', replies: [{ at: new Date() }] }] }

const fromSchema = param.setFromSchema(
  Type.Object({ a: Type.Optional(Type.Literal('x')), b: Type.Array(Type.Object({ c: Type.Number() })) }),
)
expectTypeOf<In<typeof fromSchema>>().toEqualTypeOf<{ a?: 'x' | undefined; b: { c: number }[] }>()

// A form holds text for any scalar.
const form = order.pick('user', 'stops').standard({ lang: 'de' })
expectTypeOf<NonNullable<(typeof form)['~standard']['types']>['input']>().toEqualTypeOf<{
  uid: number | string
  stops?: { zip: string; floor?: number | string | undefined }[] | undefined
}>()

// What is sent never decides what may stand for what.
const annotated: Param<Date, Date, 'at', 'required'> = param.new('at', 'date')
const around = param.set(annotated)
expectTypeOf<In<typeof around>>().toEqualTypeOf<{ at: string }>()
expectTypeOf<In<ParamSet<{ a: 1 }>>>().toEqualTypeOf<{ [key: string]: unknown }>()
declare function traced<A, I>(set: ParamSet<A, I>): ParamSet<A, I>
export let reused = param.set({ n: param.new('n', 'int') })
reused = traced(reused)
reused = reused.extend({ n: param.new('count', 'duration').withDefault(1) })
export let limit = param.new('limit', 'int')
limit = param.new('limit', 'duration')
export const generic = <T>(type: ParamType<T>) => param.new<T>('x', type)

declare const args: param.Infer<typeof order>
expectTypeOf(param.withoutUndefined(args).stops).toEqualTypeOf<
  { postcode: string; floor?: number }[] | undefined
>()
expectTypeOf(param.withoutUndefined(args).due).toEqualTypeOf<Date | null>()
