import assert from 'node:assert'
import { Type } from '@sinclair/typebox'
import { CheckError, param } from 'fastify-param'
import * as v from 'valibot'
import { describe, expect, test } from 'vitest'
import { z } from 'zod'

const p = param
const text = p.new('v')
const int = p.new('v', 'int')
const double = p
  .newChecker(async (n) => (n > 0 ? p.replace(n * 2) : p.reject('{{n}} is not positive', { n })))
  .withHelp('must be positive')

describe('newChecker', () => {
  test.each([
    [undefined, 'a'],
    [true, 'a'],
    [p.replace(0), 0],
    [p.replace(null), null],
    [p.replace(undefined), undefined],
  ])('passes on %j', (result, value) => {
    expect(text.withCheckers(p.newChecker(() => result)).parseSync('v=a')).toEqual({ ok: true, value })
  })

  test.each([[null], [0], ['wrong'], [{}]])("%j is the server's error", (result) => {
    expect(() => text.withCheckers(p.newChecker(() => result)).parseSync('v=a')).toThrow(
      /checker of "v" returned/,
    )
  })

  test('help is the message unless the checker gives its own', () => {
    const issue = (checker) => text.withCheckers(checker).parseSync('v=a').errors[0]
    expect(issue(p.newChecker(() => false))).toMatchObject({ code: 'custom', message: 'v must be valid' })
    expect(
      issue(
        p
          .newChecker(() => false)
          .withHelp('{{param}} is odd')
          .withCode('odd'),
      ),
    ).toMatchObject({ code: 'odd', message: 'v is odd' })
    expect(issue(p.newChecker(() => p.reject('own')).withHelp('help')).message).toBe('own')
    expect(issue(p.valueIsOneOf('ab').withHelp('pick ab')).message).toBe('pick ab')
  })

  test('a plain function that returns a promise is awaited, and parseSync says that it cannot', async () => {
    const spec = int.withCheckers(
      p.newChecker((n) => Promise.resolve(p.replace(n + 1))),
      p.valueAtMost(2),
    )
    expect([(await spec.parse('v=1')).value, (await spec.parse('v=2')).ok]).toEqual([2, false])
    expect(() => spec.parseSync('v=1')).toThrow(/parseSync cannot wait.*"v"/)
    expect(() => int.withCheckers(double).optional().parseSync('')).toThrow(/parseSync cannot wait.*"v"/)
  })

  test('it runs once, whatever else fails', () => {
    let calls = 0
    const spec = int.withCheckers(
      p.valueAtLeast(0),
      p.newChecker(() => void calls++),
      p.valueAtMost(1),
    )
    expect([spec.parseSync('v=5').ok, calls]).toEqual([false, 1])
  })
})

describe('combinators', () => {
  test('anyOf shows every alternative', () => {
    const spec = text.withCheckers(
      p.anyOf(p.textIsEmail(), p.anyOf(p.textIsUuid(), p.allOf(p.textHasPrefix('x'), p.charLengthAtMost(2)))),
    )
    expect(spec.rules()).toEqual([
      ['must be an email address', 'must be a UUID', 'must start with “x” and be at most 2 characters long'],
    ])
    expect(spec.parseSync('v=xy').ok).toBe(true)
    expect(spec.parseSync('v=xyz').errors[0]).toMatchObject({
      code: 'anyOf',
      message: 'v must be an email address, or be a UUID, or start with “x” and be at most 2 characters long',
    })
  })

  test('not turns a choice into demands, and demands into a choice', () => {
    const both = [p.valueAtLeast(1), p.valueAtMost(5)]
    expect(int.withCheckers(p.not(p.allOf(...both))).rules()).toEqual([
      ['must be less than 1', 'must be greater than 5'],
    ])
    expect(int.withCheckers(p.not(p.anyOf(...both))).rules()).toEqual([
      ['must be less than 1 and be greater than 5'],
    ])
    expect(int.withCheckers(p.not(double)).rules()).toEqual([
      ['the following must not apply: must be positive'],
    ])
  })

  test('they nest over async checkers', async () => {
    const spec = int.withCheckers(p.anyOf(p.allOf(double, p.valueAtMost(4), double), p.not(double)))
    const results = await Promise.all(['v=2', 'v=3', 'v=-1'].map((query) => spec.parse(query)))
    expect(results.map((result) => result.value)).toEqual([8, undefined, -1])
    expect((await int.withCheckers(p.allOf(p.valueAtMost(9), double)).parse('v=0')).errors[0].message).toBe(
      '0 is not positive',
    )
  })

  test('listAll replaces items and keeps the code that the app chose', async () => {
    const spec = int.list().withCheckers(p.listAll(double.withCode('sign')))
    expect((await spec.parse('v=1&v=2')).value).toEqual([2, 4])
    expect((await spec.parse('v=1&v=0')).errors).toMatchObject([
      { code: 'sign', index: 1, message: '0 is not positive' },
    ])
  })
})

describe('adapters', () => {
  test.each([
    [
      'Zod',
      z
        .string()
        .min(2)
        .transform((s) => s.length),
      2,
    ],
    ['async Zod', z.string().refine(async (s) => s.length > 1), 'ab'],
    ['Valibot', v.pipe(v.string(), v.minLength(2), v.toUpperCase()), 'AB'],
    ['TypeBox', Type.String({ minLength: 2 }), 'ab'],
  ])('fromSchema takes %s', async (_, schema, value) => {
    const spec = text.withCheckers(p.fromSchema(schema))
    expect(await spec.parse('v=ab')).toEqual({ ok: true, value })
    expect((await spec.parse('v=a')).errors[0].code).toBe('fromSchema')
  })

  test('fromSchema says where a value departs, and knows the kinds that JSON lacks', () => {
    const nested = p.new('v', 'json').withCheckers(p.fromSchema(z.object({ a: z.array(z.number()) })))
    expect(nested.parseSync('v={"a":["x"]}').errors[0].path).toEqual(['v', 'a', 0])
    const big = p.new('v', 'int64').withCheckers(p.fromSchema(Type.BigInt({ minimum: 2n })))
    expect([big.parseSync('v=2').ok, big.parseSync('v=1').ok]).toEqual([true, false])
  })

  test("fromSchema gives a TypeBox transform's output", () => {
    const schema = Type.Transform(Type.String({ minLength: 1 }))
      .Decode((s) => s.length)
      .Encode(String)
    expect(text.withCheckers(p.fromSchema(schema)).parseSync('v=abc').value).toBe(3)
  })

  test("fromAssertion uses the assertion's message, but never a generated one", async () => {
    const message = async (assertion) =>
      (await int.withCheckers(p.fromAssertion(assertion)).parse('v=3')).errors?.[0].message
    expect(await message((n) => assert(n % 2 === 0, 'must be even'))).toBe('v: must be even')
    expect(await message(async (n) => assert.strictEqual(n, 4))).toBe('v must be valid')
    expect(await message((n) => assert.strictEqual(n, 3))).toBeUndefined()
  })

  test('assert uses a checker outside HTTP', async () => {
    expect([
      p.trim().assert(' a '),
      p.listLength(p.valueAtMost(1)).assert([1]),
      await double.assert(2),
    ]).toEqual(['a', [1], 4])
    expect(() => p.valueLessThan(3).assert(3, { name: 'size' })).toThrow(
      expect.objectContaining({ code: 'valueLessThan', message: 'size must be less than 3' }),
    )
    await expect(double.assert(0)).rejects.toBeInstanceOf(CheckError)
  })

  test('a built-in checker refuses a value of another kind, wherever the type was not known', () => {
    for (const [checker, value] of [
      [p.charLengthAtMost(3), 5],
      [p.valueAtMost(3), null],
      [p.listIsSorted(), 'a'],
      [p.timeIsPast(), 0],
    ]) {
      expect(() => checker.assert(value)).toThrow(CheckError)
    }
    expect(p.new('v', 'json').withCheckers(p.textIsEmail()).parseSync('v=null').errors[0].code).toBe(
      'textIsEmail',
    )
  })
})

test('checkers nest to any depth', () => {
  let checker = p.charLengthAtMost(1)
  for (let level = 0; level < 50; level++) checker = p.not(p.anyOf(p.allOf(checker)))
  const set = p.set(text.withCheckers(checker))
  expect([set.parseSync('v=a').ok, set.parseSync('v=ab').ok, JSON.stringify(set.toSchema())]).toEqual([
    true,
    false,
    expect.stringContaining('"maxLength":1'),
  ])
})
