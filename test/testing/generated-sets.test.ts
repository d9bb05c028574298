import fc from 'fast-check'
import Fastify from 'fastify'
import fastifyParam, { param as p } from 'fastify-param'
import { casesFor, checkRoutes } from 'fastify-param/testing'
import { expect, test } from 'vitest'
import { schemaWithValues } from '../schemas/any-schema.js'
import { makeApp } from '../support/app.js'

const seed = Number(process.env.FUZZ_SEED ?? 13)
const numRuns = Number(process.env.FUZZ_RUNS ?? 20)
const TIMEOUT = 6000 * numRuns

// The app's own code passes only the example, so a case that trusts any other value fails.
const lookup = p.newChecker(async (id) => (id === 7 ? p.replace({ id }) : false))
const own = p.newChecker((text) => text === 'known')

const LEAVES = [
  (key) => p.new(key),
  (key) => p.new(key).withCheckers(p.trim(), p.charLengthBetween(1, 4)),
  (key) => p.new(key).withCheckers(p.valueIsOneOf('x', 'y,z')).secret(),
  (key) => p.new(key, 'uint8').withCheckers(p.valueBetween(2, 9)),
  (key) => p.new(key, 'int64'),
  (key) => p.new(key, 'bool'),
  (key) => p.new(key, 'date').withCheckers(p.valueAtLeast('2030-01-01')),
  (key) => p.new(key, p.types.decimal({ scale: 2 })).withCheckers(p.valueAtMost('9.99')),
  (key) => p.new(key, 'time').withCheckers(p.valueBetween('09:00', '17:00')),
  (key) => p.new(key, p.types.datetime({ epoch: 's' })),
  (key) => p.new(key, 'size'),
  (key) => p.new(key, 'url'),
  (key) => p.new(key, 'json'),
  (key) => p.new(key, 'bytes'),
  (key) => p.new(key, 'keyValue'),
  (key) => p.new(key, 'int').withCheckers(lookup).withExample(7),
  (key) => p.new(key).withCheckers(own).withExample('known'),
  (key) => p.new(key, 'file').withCheckers(p.fileSize(p.valueAtMost(5))),
]

const MODIFIERS = [
  (spec) => spec,
  (spec) => spec,
  (spec) => spec.optional(),
  (spec) => spec.nullable(),
  (spec) => spec.nullable().optional(),
  (spec) => spec.withAliases(`${spec.name()}2`),
  (spec) => spec.list({ max: 3 }),
  (spec) => spec.list({ max: 2 }).list(),
  (spec) => spec.nullable().list().optional(),
  // An example of one item would not fit a list that must have two.
  (spec) =>
    spec.list().withCheckers(p.listLength(p.valueBetween(spec.declaration.examples.length > 0 ? 1 : 2, 3))),
  (spec) => spec.list().withCheckers(p.listHasNoDuplicates()).optional(),
]

const SET_MODIFIERS = [
  (set) => set,
  (set) => set.strict(),
  (set) => set.partial(),
  (set) => set.emptyAsMissing(),
  (set) => set.exactJson(),
  (set) => set.loose().partial({ deep: true }),
  (set) => set.partial().withRules(p.exactlyOneOf('a', 'b')).strict(),
  (set) => set.withRules(p.requires('a', 'b')),
  (set) => set.withCheck('a', ['b'], () => false),
  (set) =>
    set
      .extend({ from: p.new('from', 'month'), to: p.new('to', 'month').withDefault('2025-01') })
      .withRules(p.inOrder('from', 'to')),
]

const NESTINGS = [
  (key, set) => p.new(key, set),
  (key, set) => p.new(key, set),
  (key, set) => p.new(key, p.types.either('int', set)),
  (key, set) => p.new(key, p.types.record(set)),
  (key, set, leaf) => p.new(key, p.types.tuple([leaf, set, p.new('last', 'int').optional()])),
  (key, _, leaf) => p.new(key, p.types.tuple(['float', leaf], { separator: ';' })),
  (key, _, leaf) => {
    const tree = p.variant('is', {
      leaf: p.set(leaf),
      fork: p.set(
        p
          .new(
            'of',
            p.lazy(() => tree),
          )
          .list(),
      ),
    })
    return p.new(key, tree)
  },
  (key, _, leaf) =>
    p
      .new(key, p.types.record(leaf))
      .withCheckers(p.mapSize(p.valueAtMost(2)), p.mapKeys(p.textHasPrefix('k'))),
]

const VARIANTS = [
  (one, two) => p.variant('kind', { one, two }),
  (one, two) => p.variant(p.new('kind', 'bool'), { true: one, false: two }),
  (one, otherwise) => p.variant(p.new('kind', 'uint8'), { 0: one }, { otherwise }),
]

/** Sets are generated as positions in the lists above, so that a counterexample can be read. */
const position = (list) => fc.nat(list.length - 1)

function specPlan(depth) {
  const leaf = { leaf: position(LEAVES), modifier: position(MODIFIERS) }
  if (depth === 0) return fc.record(leaf)
  return fc.oneof(
    fc.record(leaf),
    fc.record({ ...leaf, nesting: position(NESTINGS), set: setPlan(depth - 1) }),
  )
}

function setPlan(depth) {
  const plain = fc.record({ a: specPlan(depth), b: specPlan(depth), modifier: position(SET_MODIFIERS) })
  return fc.oneof(
    { arbitrary: plain, weight: 3 },
    { arbitrary: fc.record({ one: plain, two: plain }), weight: 1 },
  )
}

function toSpec(key, { leaf, modifier, nesting, set }) {
  const spec = set ? NESTINGS[nesting](key, toSet(set), LEAVES[leaf]('value')) : LEAVES[leaf](key)
  return MODIFIERS[modifier](spec)
}

function toSet({ a, b, modifier, one, two }) {
  if (one) return VARIANTS[(one.modifier + two.modifier) % VARIANTS.length](toSet(one), toSet(two))
  return SET_MODIFIERS[modifier](p.set(toSpec('a', a), toSpec('b', b)))
}

test(
  'set.parse treats every case of a generated nested set as predicted',
  async () => {
    const seen = { accepted: 0, refused: 0, nested: 0 }
    const property = fc.asyncProperty(setPlan(2), async (plan) => {
      const set = toSet(plan)
      const { cases } = casesFor(set)
      expect(new Set(cases.map(({ name }) => name)).size).toBe(cases.length)
      for (const { name, param, input, code } of cases) {
        const { errors = [] } = await set.parse(input)
        const found = errors.map((error) => `${error.param} ${error.code}`)
        if (code === undefined) expect(found, name).toEqual([])
        else expect(found, name).toContain(`${param} ${code}`)
        seen[code === undefined ? 'accepted' : 'refused']++
        if (param.includes('][')) seen.nested++
      }
    })
    await fc.assert(property, { seed, numRuns, endOnFailure: true })
    expect(Math.min(...Object.values(seen))).toBeGreaterThan(200)
  },
  TIMEOUT,
)

test(
  'a route treats every case of a generated nested set as predicted, whatever bodies it takes',
  async () => {
    const args = fc.oneof(
      { arbitrary: fc.record({ set: setPlan(1) }), weight: 2 },
      { arbitrary: fc.record({ whole: specPlan(1) }), weight: 1 },
    )
    const bodyTypes = fc.constantFrom(
      undefined,
      ['json'],
      ['text'],
      ['urlencoded'],
      ['multipart'],
      ['json', 'multipart'],
    )
    let passed = 0
    const property = fc.asyncProperty(args, bodyTypes, async ({ set, whole }, types) => {
      const app = Fastify()
      await app.register(fastifyParam, { help: false })
      const schema = { args: set ? toSet(set) : p.set(toSpec('a', whole).from('body')) }
      app.post('/', { schema, config: { param: { bodyTypes: types } } }, () => 'done')
      passed += (await checkRoutes(app).finally(() => app.close())).passed.length
    })
    await fc.assert(property, { seed, numRuns, endOnFailure: true })
    expect(passed).toBeGreaterThan(200)
  },
  TIMEOUT,
)

test(
  'a route treats every case of a set from a generated JSON Schema as predicted',
  async () => {
    const app = await makeApp({ help: false })
    for (const [at, [schema]] of fc.sample(schemaWithValues, { seed, numRuns, unbiased: true }).entries()) {
      const config = { param: { bodyTypes: at % 2 === 0 ? ['json'] : undefined } }
      app.post(`/${at}`, { schema: { args: p.setFromSchema(schema) }, config }, () => 'done')
    }
    expect((await checkRoutes(app)).passed.length).toBeGreaterThan(200)
  },
  TIMEOUT,
)
