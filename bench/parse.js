import assert from 'node:assert/strict'
import querystring from 'fast-querystring'
import { interleave, median, printTable, spread } from './figures.js'
import { loadOurs, PEERS } from './peers.js'
import { mixedFields, queryOf, SHAPES, valuesOf } from './shapes.js'

const OURS = 'fastify-param'
const QUERIES = 512

const declareOurs = await loadOurs()
const contenders = {
  [OURS](fields) {
    const set = declareOurs(fields)
    return (text) => set.parseSync(text)
  },
}
for (const [name, load] of Object.entries(PEERS)) {
  const declare = await load()
  contenders[name] = (fields) => {
    const check = declare(fields)
    return (text) => check(querystring.parse(text))
  }
}

/** A contender's parser for a shape, once it has given the right values and refused a wrong one. */
function prepare(name, shape) {
  const parse = contenders[name](shape)
  const queries = Array.from({ length: QUERIES }, (_, n) => queryOf(shape, n))
  for (const [n, query] of queries.entries())
    assert.deepEqual({ ...parse(query).value }, valuesOf(shape, n), name)
  assert.equal(
    parse(queryOf(shape, 0, { [shape.find((field) => field.below).key]: 1000 })).value,
    undefined,
    name,
  )
  return { parse, queries }
}

function nanoseconds({ parse, queries }, passes) {
  let accepted = 0
  const start = process.hrtime.bigint()
  for (let pass = 0; pass < passes; pass++)
    for (const query of queries) if (parse(query).value !== undefined) accepted++
  const elapsed = Number(process.hrtime.bigint() - start)
  assert.equal(accepted, passes * QUERIES)
  return elapsed / accepted
}

const names = Object.keys(contenders)
const prepareAll = (shape) => Object.fromEntries(names.map((name) => [name, prepare(name, shape)]))

// Forty other sets run first and stay alive, so that no shared code is tuned to one shape.
const others = Array.from({ length: 40 }, (_, at) => prepareAll(mixedFields(2 + (at % 9), `x${at}_`)))
const measured = Object.values(SHAPES).map(prepareAll)
for (const prepared of [...others, ...measured]) for (const name of names) nanoseconds(prepared[name], 8)

const columns = []
for (const prepared of measured)
  columns.push(await interleave(names, 31, (name) => nanoseconds(prepared[name], 30)))
const lead = (samples) =>
  Math.min(...names.slice(1).map((name) => median(samples[name]))) / median(samples[OURS])

printTable(
  `Query text to checked values, in ns, beside ${others.length} other sets`,
  ['', ...Object.keys(SHAPES)],
  [
    ...names.map((name) => [name, ...columns.map((samples) => spread(samples[name]))]),
    ['lead over the fastest peer', ...columns.map((samples) => `${lead(samples).toFixed(2)}×`)],
  ],
)
