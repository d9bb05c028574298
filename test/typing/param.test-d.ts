import { Type } from '@sinclair/typebox'
import { type Checker, type Matcher, param } from 'fastify-param'
import * as v from 'valibot'
import { expectTypeOf, test } from 'vitest'
import { z } from 'zod'

interface User {
  id: number
  name: string
}
declare const find: (id: number) => Promise<User | undefined>
declare function typeOf<P extends { '~types': { value: unknown } }>(spec: P): P['~types']['value']

const loadUser = param.newChecker(async (id: number) => {
  const user = await find(id)
  return user ? param.replace(user) : param.reject('no user has the id {{id}}', { id })
})

test('a type name gives its value type', () => {
  expectTypeOf(typeOf(param.new('a'))).toEqualTypeOf<string>()
  expectTypeOf(typeOf(param.new<string>('a'))).toEqualTypeOf<string>()
  expectTypeOf(typeOf(param.new<number>('a', 'uint16'))).toEqualTypeOf<number>()
  expectTypeOf(typeOf(param.new<boolean>('a', 'bool'))).toEqualTypeOf<boolean>()
  expectTypeOf(typeOf(param.new<Date>('a', param.types.date()))).toEqualTypeOf<Date>()
  expectTypeOf(typeOf(param.new('a', 'int64'))).toEqualTypeOf<bigint>()
  expectTypeOf(typeOf(param.new('a', 'regexp'))).toEqualTypeOf<Matcher>()
  expectTypeOf(typeOf(param.new('a', 'flags'))).toEqualTypeOf<Map<string, boolean>>()
  expectTypeOf(typeOf(param.new('a', 'json'))).toEqualTypeOf<unknown>()
  expectTypeOf(typeOf(param.new('a', 'file'))).toEqualTypeOf<File>()
  expectTypeOf(typeOf(param.new('a', param.types.file({ as: 'lines' })))).toEqualTypeOf<string[]>()
  expectTypeOf(typeOf(param.new('a', param.types.json(Type.Object({ n: Type.Number() }))))).toEqualTypeOf<{
    n: number
  }>()
  // @ts-expect-error a number needs its type named
  param.new<number>('n')
  // @ts-expect-error bool is no number
  param.new<number>('n', 'bool')
  // @ts-expect-error int64 is a bigint
  param.new<number>('n', 'int64')
  // @ts-expect-error there is no such type
  param.new('n', 'integer')
})

test('modifiers change the type', () => {
  const n = param.new('n', 'int')
  expectTypeOf(typeOf(n.optional())).toEqualTypeOf<number | undefined>()
  expectTypeOf(typeOf(n.optional().withDefault(1))).toEqualTypeOf<number>()
  expectTypeOf(typeOf(n.withDefault(1).optional())).toEqualTypeOf<number>()
  expectTypeOf(typeOf(n.optional().list())).toEqualTypeOf<number[] | undefined>()
  expectTypeOf(typeOf(n.list().withDefault([]))).toEqualTypeOf<number[]>()
  expectTypeOf(typeOf(n.optional().withCheckers(loadUser))).toEqualTypeOf<User | undefined>()
  expectTypeOf(typeOf(n.withCheckers(loadUser).withDefault(1).list())).toEqualTypeOf<User[]>()
  // @ts-expect-error a default is of the declared type
  n.withDefault('1')
})

test('types follow a chain', () => {
  const length = param.newChecker((text: string) => param.replace(text.length))
  const text = param.newChecker((n: number) => param.replace(String(n)))
  const a = param.new('a')
  expectTypeOf(typeOf(a.withCheckers(param.valueIsOneOf('x', 'y'), param.charLengthAtMost(1)))).toEqualTypeOf<
    'x' | 'y'
  >()
  expectTypeOf(typeOf(a.withCheckers(param.textIsOneOf({ x: 'X', y: 'Y' })))).toEqualTypeOf<'x' | 'y'>()
  expectTypeOf(
    typeOf(param.new('n', 'int').withCheckers(param.valueIsOneOf({ 1: 'one', 2: 'two' }))),
  ).toEqualTypeOf<1 | 2>()
  expectTypeOf(typeOf(a.withCheckers(length).withCheckers(loadUser))).toEqualTypeOf<User>()
  const long = a.withCheckers(
    length,
    text,
    length,
    text,
    length,
    text,
    length,
    text,
    length,
    text,
    length,
    text,
    length,
    param.valueAtMost(3),
    loadUser,
  )
  expectTypeOf(typeOf(long)).toEqualTypeOf<User>()
  const many: Checker<string>[] = []
  expectTypeOf(typeOf(a.withCheckers(...many))).toEqualTypeOf<string>()
  // @ts-expect-error a number checker on text
  a.withCheckers(param.valueLessThan(3))
  // @ts-expect-error a text checker after the value became a number
  a.withCheckers(length, param.charLengthAtMost(3))
  // @ts-expect-error the same, far down the chain
  a.withCheckers(length, text, length, text, length, text, length, text, length, length)
  // @ts-expect-error a date bound on a number
  param.new('n', 'int').withCheckers(param.valueAtLeast(new Date()))
})

test('a checker of your own is typed by what it returns', () => {
  const inline = param.new('n', 'int').withCheckers(
    param.newChecker((n) => param.replace(n.toFixed())),
    param.newChecker((text) => param.replace(text.split(''))),
  )
  expectTypeOf(typeOf(inline)).toEqualTypeOf<string[]>()
  const a = param.new('a')
  expectTypeOf(
    typeOf(a.withCheckers(param.newChecker((text: string) => text !== ''))),
  ).toEqualTypeOf<string>()
  expectTypeOf(typeOf(a.withCheckers(param.newChecker(() => {})))).toEqualTypeOf<string>()
  const sometimes = param.newChecker((text: string) => (text === 'none' ? param.replace(null) : undefined))
  expectTypeOf(typeOf(a.withCheckers(sometimes))).toEqualTypeOf<string | null>()
  const kept = loadUser
    .withHelp('x')
    .withCode('x')
    .withStatus(404)
    .cached({ ttl: 1, max: 1, key: (id) => id.toFixed() })
  expectTypeOf(kept).toEqualTypeOf<Checker<number, User>>()
  // @ts-expect-error a value must be wrapped in param.replace
  param.newChecker((text: string) => text.length)
})

test('combinators, lists and adapters keep exact types', () => {
  const a = param.new('a')
  const n = param.new('n', 'int')
  expectTypeOf(
    typeOf(a.withCheckers(param.anyOf(param.valueIsOneOf('x'), param.textIsOneOf('y')))),
  ).toEqualTypeOf<'x' | 'y'>()
  expectTypeOf(typeOf(n.withCheckers(param.anyOf(param.valueEquals(0), loadUser)))).toEqualTypeOf<
    number | User
  >()
  const named = param.allOf(
    param.valueAtLeast(1),
    loadUser,
    param.newChecker((user: User) => param.replace(user.name)),
  )
  expectTypeOf(typeOf(n.withCheckers(named))).toEqualTypeOf<string>()
  const nested = param.not(
    param.anyOf(param.textIsEmail(), param.allOf(param.textIsUuid(), param.not(param.textHasPrefix('0')))),
  )
  expectTypeOf(typeOf(a.withCheckers(nested))).toEqualTypeOf<string>()
  expectTypeOf(typeOf(n.withCheckers(param.not(loadUser)))).toEqualTypeOf<number>()
  expectTypeOf(
    typeOf(n.list().withCheckers(param.listAll(loadUser), param.listLength(param.valueAtMost(2)))),
  ).toEqualTypeOf<User[]>()
  expectTypeOf(
    typeOf(n.list().withCheckers(param.listAll(param.valueAtMost(2)), param.listIsSorted())),
  ).toEqualTypeOf<number[]>()
  expectTypeOf(
    typeOf(n.list().withCheckers(param.listByPosition(param.valueAtMost(90), param.valueAtMost(180)))),
  ).toEqualTypeOf<number[]>()
  const sum = n
    .list()
    .withCheckers(param.listAggregate((items) => items.reduce((x, y) => x + y, 0), param.valueAtMost(9)))
  expectTypeOf(typeOf(sum)).toEqualTypeOf<number[]>()
  expectTypeOf(typeOf(a.withCheckers(param.fromSchema(z.string().transform(Number))))).toEqualTypeOf<number>()
  expectTypeOf(typeOf(a.withCheckers(param.fromSchema(v.picklist(['x', 'y']))))).toEqualTypeOf<'x' | 'y'>()
  expectTypeOf(typeOf(a.withCheckers(param.fromSchema(Type.Literal('x'))))).toEqualTypeOf<'x'>()
  expectTypeOf(
    typeOf(param.new('d', 'duration').withCheckers(param.valueBetween('1s', '1h'))),
  ).toEqualTypeOf<number>()
  // @ts-expect-error one alternative is for numbers
  a.withCheckers(param.anyOf(param.textIsEmail(), param.valueAtMost(1)))
  // @ts-expect-error the second checker gets a user
  param.allOf(loadUser, param.valueAtMost(1))
  // @ts-expect-error a list checker before list()
  n.withCheckers(param.listHasNoDuplicates())
  // @ts-expect-error the items are numbers
  n.list().withCheckers(param.listAll(param.textIsEmail()))
})

test('a set is typed by its names', () => {
  const set = param.set({
    user: param.new('uid', 'uint32').withCheckers(loadUser),
    q: param.new('q').withCheckers(param.trim()).optional(),
    photo: param
      .new('photo', 'file')
      .withCheckers(param.fileSize(param.valueAtMost(9)), param.fileTypeIsOneOf('image/png')),
  })
  expectTypeOf<param.Infer<typeof set>>().toEqualTypeOf<{ user: User; q: string | undefined; photo: File }>()
  const keyed = param.set(
    param.new('a', 'int').optional(),
    param.new('b', 'int').withDefault(1),
    param.new('c', 'bool'),
  )
  expectTypeOf<param.Infer<typeof keyed>>().toEqualTypeOf<{ a: number | undefined; b: number; c: boolean }>()
  const merged = keyed.merge(param.set(param.new('d'))).strict()
  expectTypeOf<param.Infer<typeof merged>>().toEqualTypeOf<{
    a: number | undefined
    b: number
    c: boolean
    d: string
  }>()
  const result = keyed.parseSync('')
  if (result.ok) expectTypeOf(result.value.b).toEqualTypeOf<number>()
  if (result.ok) expectTypeOf<keyof typeof result.sources>().toEqualTypeOf<'a' | 'b' | 'c'>()
  set.toQuery({ user: 1 })
  // @ts-expect-error toQuery takes the declared type
  set.toQuery({ user: '1' })

  keyed.withRules(
    param.exactlyOneOf('a', 'b'),
    param.requires('a', 'c').withHelp('x'),
    param.inOrder('a', 'b'),
    param.newRule(({ b, c }) => c || b.toFixed() === '1'),
    param.newRule(async ({ a }) => (a === 1 ? param.reject('no') : undefined)),
  )
  // @ts-expect-error no such name
  keyed.withRules(param.exactlyOneOf('a', 'typo'))
  // @ts-expect-error no such name
  keyed.withRules(param.requires('typo', 'a'))
  // @ts-expect-error a bool has no order
  keyed.withRules(param.inOrder('a', 'c'))
})
