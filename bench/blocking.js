// The longest that one request within the default limits holds the event loop, for the slowest inputs known.
//   node bench/blocking.js regexp uniqueItems    runs the cases with one of these words in their names
//   node bench/blocking.js --heap=128 rows       gives each case a process of its own, with a heap of 128 MiB
import { spawnSync } from 'node:child_process'
import { parseArgs } from 'node:util'
import formbody from '@fastify/formbody'
import Fastify from 'fastify'
import fastifyParam, { param } from 'fastify-param'
import { stopwatch } from './blocking-clock.js'
import { NESTED_CASES } from './blocking-nested.js'
import { SCHEMA_CASES } from './blocking-schemas.js'
import { VALUE_CASES } from './blocking-values.js'
import { printTable } from './figures.js'

const CASES = { ...VALUE_CASES, ...NESTED_CASES, ...SCHEMA_CASES }
const ROUNDS = Number(process.env.ROUNDS ?? 3)
/** A request may hold the event loop for this many milliseconds, or twice as long as it holds stock Fastify. */
const BOUND = 100

/** Sends a request, and gives its reply with the longest time between two turns of the event loop. */
async function watch(app, payload, type = 'application/json') {
  let held = 0
  const lap = stopwatch()
  let timer
  const beat = () => {
    held = Math.max(held, lap())
    timer = setImmediate(beat)
  }
  beat()
  const headers = { 'content-type': type }
  const reply = await app.inject({ method: 'POST', url: '/', payload, headers })
  clearImmediate(timer)
  beat()
  clearImmediate(timer)
  return { reply, held }
}

function requestOf(name) {
  const made = CASES[name]()
  const { args, body, type } = Array.isArray(made)
    ? { args: param.set({ v: made[0] }), body: JSON.stringify({ v: made[1] }) }
    : made
  return { args, payload: Buffer.from(body), type }
}

/** The answer of an app, its first hold, and its least, which other work on the machine disturbs least. */
async function measure(plugin, schema, { payload, type }) {
  const app = await Fastify().register(plugin)
  app.post('/', { schema }, () => 'ok')
  // The first refusal loads the translations, which is no part of any type's work.
  await watch(app, '{}')
  const times = []
  let answer
  for (let round = 0; round < ROUNDS; round++) {
    const { reply, held } = await watch(app, payload, type)
    if (reply.statusCode !== 200 && reply.statusCode !== 400) throw new Error(reply.body)
    answer = reply.statusCode === 200 ? 'accepted' : reply.json().errors?.[0].code
    times.push(held)
  }
  await app.close()
  return { answer, first: times[0], least: Math.min(...times) }
}

const measureOurs = (request) => measure(fastifyParam, { args: request.args }, request)

/** Stock Fastify only parses the body. A schema would raise the bound, by seconds where it has `uniqueItems`. */
const measureStock = (request) => measure(formbody, {}, request)

function measureInHeap(name, heap) {
  const options = [`--max-old-space-size=${heap}`, import.meta.filename, `--only=${name}`]
  const { status, stdout, stderr } = spawnSync(process.execPath, options, { encoding: 'utf8' })
  if (status === 0) return JSON.parse(stdout)
  if (!stderr.includes('out of memory')) throw new Error(`${name}: ${stderr}`)
  return { answer: 'out of memory', first: Infinity, least: Infinity }
}

async function compare(words, heap) {
  const names = Object.keys(CASES).filter(
    (name) => words.length === 0 || words.some((word) => name.includes(word)),
  )
  if (names.length === 0) throw new Error(`No case has any of these in its name: ${words.join(', ')}`)
  const rows = []
  for (const name of names) {
    const request = requestOf(name)
    const ours = heap === undefined ? await measureOurs(request) : measureInHeap(name, heap)
    const stock = (await measureStock(request)).least
    rows.push({ name, ...ours, stock, bound: Math.max(BOUND, 2 * stock) })
  }
  printTable(
    `The longest hold of the event loop by one request${heap === undefined ? '' : `, in a heap of ${heap} MiB`}`,
    [
      'input',
      'answer',
      'ms, first request',
      `ms, least of ${ROUNDS}`,
      'ms, stock Fastify',
      'ms, bound',
      'within it',
    ],
    rows
      .sort((a, b) => b.least / b.bound - a.least / a.bound)
      .map(({ name, answer, first, least, stock, bound }) => [
        name,
        answer,
        ...[first, least, stock, bound].map(Math.round),
        least <= bound ? 'yes' : 'NO',
      ]),
  )
  console.log(
    `\n${rows.filter(({ least, bound }) => least > bound).length} of ${rows.length} are beyond the bound.`,
  )
}

const { values, positionals } = parseArgs({
  options: { heap: { type: 'string' }, only: { type: 'string' } },
  allowPositionals: true,
})
if (values.only === undefined) await compare(positionals, values.heap)
else console.log(JSON.stringify(await measureOurs(requestOf(values.only))))
