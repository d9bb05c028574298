// Sends the same random requests to the same random sets in the released build and in today's, and fails if an
// answer differs in a way that intended.js does not list.
import { once } from 'node:events'
import { unescape as decode } from 'node:querystring'
import { Worker } from 'node:worker_threads'
import { buildReleased, buildToday, RELEASED } from '../../scripts/build-released.js'
import { changes, kindOfDifference } from './difference.js'
import { INTENDED } from './intended.js'
import { seeded } from './random.js'
import { randomRequest } from './requests.js'
import { randomRoute } from './sets.js'
import { shrink } from './shrink.js'
import { typeText } from './source-text.js'
import { onTheWire } from './wire.js'

const { RELEASED_SEED = '1', RELEASED_SETS = '300', RELEASED_SHOW = '12', RELEASED_KIND = '' } = process.env
const REQUESTS_PER_SET = 25

/** Below this share of accepted requests, the comparison would say little about values. */
const LEAST_ACCEPTED = 0.3

const builds = await Promise.all([buildReleased(), buildToday()])
const sides = builds.map((workerData) => new Worker(new URL('./side.js', import.meta.url), { workerData }))

/** Both answers to each request, with the `kind` of their difference and the entry that makes it `intended`. */
async function compare(route, requests) {
  const sent = requests.map((request) => onTheWire(request, route))
  const ask = async (side) => {
    side.postMessage({ route, requests: sent })
    return JSON.parse((await once(side, 'message'))[0])
  }
  const [before, after] = await Promise.all(sides.map(ask))
  const set = typeText(route.set)
  return sent.map((wire, index) => {
    const { parse, url, headers = {}, payload } = wire
    const request = decode([parse ?? url, ...Object.values(headers), payload ?? ''].join('\n'))
    const found = { set, wire, request, released: before[index], today: after[index] }
    const kind = kindOfDifference(found.released, found.today)
    return { ...found, kind, intended: kind && INTENDED.find(({ holds }) => holds(found)) }
  })
}

async function printSmallest(kind, examples) {
  const size = (example) => JSON.stringify(example).length
  const first = examples.reduce((best, example) => (size(example) < size(best) ? example : best))
  const run = async ({ route, request }) => (await compare(route, [request]))[0]
  const small = await shrink(first, async (example) => {
    const found = await run(example)
    return found.kind === kind && !found.intended
  })
  const { set, wire, released, today } = await run(small)
  console.log(`\n${kind} (${examples.length} times)\n  set       ${set}`)
  for (const { name, value } of small.route.limits) console.log(`  limit     ${name}: ${value}`)
  console.log(`  request   ${wire.parse ? `set.parse(${wire.parse})` : JSON.stringify(wire)}`)
  const differs = (part) => part === 'value' || changes(released[part], today[part]).length > 0
  for (const [name, answer] of Object.entries({ released, today })) {
    const parts = Object.entries(answer).filter(
      ([part]) => ['status', 'errors'].includes(part) || differs(part),
    )
    console.log(`  ${name.padEnd(10)}${JSON.stringify(Object.fromEntries(parts))}`)
  }
}

const unintended = new Map()
const intended = new Map()
const ways = new Map()
const add = (groups, key, item) => (groups.get(key) ?? groups.set(key, []).get(key)).push(item)
let undeclared = 0

for (let index = 0; index < Number(RELEASED_SETS); index++) {
  const random = seeded(`${RELEASED_SEED}/${index}`)
  const route = randomRoute(random)
  const requests = Array.from({ length: REQUESTS_PER_SET }, () => randomRequest(random, route))
  const results = await compare(route, requests)
  // What the release refused to declare is no program of anyone's.
  if (results[0].released.isUndeclared) {
    undeclared++
    continue
  }
  for (const [at, found] of results.entries()) {
    add(ways, requests[at].way, found.released.status === 200)
    if (found.intended) add(intended, found.intended.name, at)
    else if (found.kind) add(unintended, found.kind, { route, request: requests[at] })
  }
}

const share = (passes) => passes.filter(Boolean).length / passes.length
const tally = (passes) => `${passes.length} requests, ${Math.round(share(passes) * 100)}% accepted`
const all = [...ways.values()].flat()
console.log(`Against ${RELEASED} with the seed ${RELEASED_SEED}: ${tally(all)}`)
console.log(`  ${RELEASED_SETS} sets, of which the release refused to declare ${undeclared}`)
for (const [way, passes] of [...ways].sort()) console.log(`  ${way}: ${tally(passes)}`)
for (const [name, { length }] of intended) console.log(`Intended, ${length} times: ${name}`)

const kinds = [...unintended].sort(([, a], [, b]) => b.length - a.length)
for (const [kind, { length }] of kinds) console.log(`NOT INTENDED, ${length} times: ${kind}`)
const shown = kinds.filter(([kind]) => kind.includes(RELEASED_KIND)).slice(0, Number(RELEASED_SHOW))
for (const [kind, examples] of shown) await printSmallest(kind, examples)
await Promise.all(sides.map((side) => side.terminate()))

if (!(share(all) >= LEAST_ACCEPTED))
  throw new Error('Too few requests were accepted for the comparison to count.')
if (kinds.length > 0) process.exitCode = 1
else console.log('No other answer differs.')
