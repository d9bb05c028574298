// Whole requests through Node's HTTP server. `node bench/requests.js json rows` runs the shapes whose names match.
// PEERS lists the contenders beside Ajv and ours, and ROUNDS sets the number of rounds in each process.
import assert from 'node:assert/strict'
import { execFileSync } from 'node:child_process'
import qs from 'qs'
import { makeApp, OURS, OURS_LAZY } from './app.js'
import { connect, requestBytes } from './connection.js'
import { interleave, median, printTable, spread } from './figures.js'
import { mixedFields, queryOf, rowsOf, SHAPES, valuesOf } from './shapes.js'

const NAMES = [OURS, ...(process.env.PEERS?.split(',').filter(Boolean) ?? [OURS_LAZY, 'Zod', 'TypeBox'])]
const PROCESSES = 4
const ROUNDS = Number(process.env.ROUNDS ?? 40)
const ROUND_MS = 15

const sent = SHAPES.reference.filter((field) => field.sample)
const query = (fields, n, changes) => [`?${queryOf(fields, n, changes)}`]
/** The pairs of a query in an order that depends on `n`. A list's items keep theirs. */
const shuffled = (text, n) => {
  const rank = (pair) => Math.sin(n * 31 + pair.charCodeAt(0) * 7 + pair.charCodeAt(1))
  return text
    .split('&')
    .sort((a, b) => rank(a) - rank(b))
    .join('&')
}
const form = (text) => ['', ['application/x-www-form-urlencoded', text]]
const json = (value) => ['', ['application/json', JSON.stringify(value)]]
const order = rowsOf(50, ['sku', 'amount', 'ratio', 'active'])
const large = rowsOf(1000, ['sku', 'amount', 'note', 'stamp'])
const foreign = rowsOf(20, ['q', 'city', 'amount'])
const withBadRow = (n) => {
  const values = valuesOf(order, n)
  values.items[n % 50].amount = 1000 + n
  return values
}

/** Each shape's fields, and its nth request as the end of a URL and a body. */
const CASES = {
  'query, 7 parameters': { fields: sent, make: (n) => query(sent, n) },
  'the same in varied orders': { fields: sent, make: (n) => [`?${shuffled(queryOf(sent, n), n)}`] },
  'the same with an undeclared key': { fields: sent, make: (n) => [`?${queryOf(sent, n)}&utm_source=mail`] },
  'urlencoded form': { fields: sent, make: (n) => form(queryOf(sent, n)) },
  'refused query': { fields: sent, make: (n) => query(sent, n, { amount: 1000 + n }), status: 400 },
  'query with a lookup': {
    fields: sent,
    make: (n) => query(sent, n),
    lookup: { key: 'amount', way: 'atOnce' },
  },
  'a lookup by newChecker': {
    fields: sent,
    make: (n) => query(sent, n),
    lookup: { key: 'amount', way: 'ownChecker' },
  },
  'a lookup that waits a turn': {
    fields: sent,
    make: (n) => query(sent, n),
    lookup: { key: 'amount', way: 'later' },
  },
  'flat JSON, 7 fields': { fields: sent, make: (n) => json(valuesOf(sent, n)) },
  'JSON, 50 rows of 4 fields': { fields: order, make: (n) => json(valuesOf(order, n)) },
  'the same rows with lookupAll': {
    fields: order,
    make: (n) => json(valuesOf(order, n)),
    lookup: { key: 'sku', way: 'batched' },
  },
  'the same rows, one refused': { fields: order, make: (n) => json(withBadRow(n)), status: 400 },
  'the same rows as a bracketed form': {
    fields: order,
    make: (n) => form(qs.stringify(valuesOf(order, n))),
    isNested: true,
  },
  'JSON, 20 rows of non-ASCII text': { fields: foreign, make: (n) => json(valuesOf(foreign, n)) },
  'JSON, 500 KB in 1,000 rows': { fields: large, make: (n) => json(valuesOf(large, n)), varieties: 8 },
}
const words = process.argv.slice(2).map((word) => word.toLowerCase())
const chosen = Object.entries(CASES).filter(
  ([title]) => words.length === 0 || words.some((word) => title.toLowerCase().includes(word)),
)

let last
const answer = (values) => {
  last = values
  return 'ok'
}
const methodOf = ([, body]) => (body === undefined ? 'GET' : 'POST')

// Every route has served requests before any is measured, so that no shared code is tuned to one of them.
const others = Array.from({ length: 12 }, (_, at) => {
  const fields = mixedFields(2 + (at % 9), `x${at}_`)
  return { fields, make: (n) => (at % 2 ? query(fields, n) : json(valuesOf(fields, n))) }
})
const routes = [...others, ...Object.values(CASES)]
for (const [at, route] of routes.entries()) {
  route.requests = Array.from({ length: route.varieties ?? 256 }, (_, n) => {
    const [search, body] = route.make(n)
    return requestBytes(`/route${at}${search}`, body)
  })
}

/** Starts a contender's server, and shows that it gives the right values. */
async function senderOf(name) {
  const { app, add } = await makeApp(name, { forms: true })
  for (const [at, route] of routes.entries())
    add(methodOf(route.make(0)), `/route${at}`, route.fields, answer, {
      ...route,
      isJson: route.make(0)[1]?.[0] === 'application/json',
    })
  await app.ready()
  const send = connect(app.server)
  for (const { fields, requests, status = 200, lookup } of routes) {
    await send(requests, requests.length, status)
    if (status !== 200) continue
    const expected = valuesOf(fields, requests.length - 1)
    if (lookup) for (const one of expected.items ?? [expected]) one[lookup.key] = { id: one[lookup.key] }
    const { utm_source, ...values } = JSON.parse(JSON.stringify(last))
    assert.deepEqual(values, expected, name)
  }
  return send
}

/** For each shape, the microseconds of Ajv and of one contender in every round. */
async function duel(name) {
  const names = ['Ajv', name]
  const senders = { Ajv: await senderOf('Ajv'), [name]: await senderOf(name) }
  const times = []
  for (const [, { requests, status = 200 }] of chosen) {
    let count = requests.length
    const microseconds = async (who) => {
      const start = performance.now()
      await senders[who](requests, count, status)
      return ((performance.now() - start) * 1000) / count
    }
    const warm = await interleave(names, 12, microseconds)
    count = Math.max(4, Math.round((ROUND_MS * 1000) / Math.min(...warm.Ajv)))
    times.push(await interleave(names, ROUNDS, microseconds))
  }
  return times
}

if (process.env.CONTENDER !== undefined) console.log(JSON.stringify(await duel(process.env.CONTENDER)))
else {
  // Contenders in one process slow each other through Fastify's shared code, and one process may compile luckily.
  const duels = await interleave(NAMES, PROCESSES, (CONTENDER) =>
    JSON.parse(
      execFileSync(process.execPath, [import.meta.filename, ...words], {
        env: { ...process.env, CONTENDER },
      }),
    ),
  )
  const rows = chosen.map(([title], at) => {
    const ratios = (name) =>
      duels[name].flatMap((times) => times[at].Ajv.map((time, round) => time / times[at][name][round]))
    const ajv = median(duels[OURS].flatMap((times) => times[at].Ajv))
    return [title, ajv.toFixed(0), ...NAMES.map((name) => spread(ratios(name), 2))]
  })
  printTable("Whole requests, as a ratio to the rate of Fastify's stock Ajv", ['', 'Ajv, µs', ...NAMES], rows)
}
process.exit()
