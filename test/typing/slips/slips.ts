// Each line is a usual mistake. test/typing/slips.test.ts reads what the compiler says about it.
import { param } from 'fastify-param'

const payment = param.variant('type', { card: param.set(param.new('cvc')), cash: param.set() })
const item = param.set({ count: param.new('qty', 'int'), note: param.new('note').optional() })

export const typeName = param.new('n', 'number')
export const checker = param.new('n', 'int').withCheckers(param.trim())
export const rule = item.withRules(param.requires('count', 'nope'))
export const variant: 0 = {} as param.Infer<typeof payment>
export const set: 0 = item
export const key: param.Input<typeof item> = { qty: 1, notes: '' }

declare function save(item: { count: number; note?: string }): void
declare const args: param.Infer<typeof item>
export const strict = save(args)
export const mended = save(param.withoutUndefined(args))
