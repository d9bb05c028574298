import assert from 'node:assert/strict'
import { NONE, OURS, OURS_LAZY } from './app.js'
import { interleave, printTable, spread } from './figures.js'
import { get, post, send, startServer } from './load.js'
import { PEERS } from './peers.js'
import { mixedFields, queryOf, SHAPES, valuesOf } from './shapes.js'

const REQUESTS = 4000
const ROUNDS = 61

const { reference } = SHAPES
const varied = (make) => Array.from({ length: 512 }, (_, n) => make(n))
const SCENARIOS = {
  accepted: { status: 200, requests: varied((n) => get(`/reference?${queryOf(reference, n)}`)) },
  refused: {
    status: 400,
    requests: varied((n) => get(`/reference?${queryOf(reference, n, { amount: 1000 + n })}`)),
  },
  'form POST': { status: 200, requests: varied((n) => post('/reference', queryOf(reference, n))) },
}

const names = [NONE, OURS, OURS_LAZY, ...Object.keys(PEERS)]
const servers = {}
const others = varied((n) =>
  get(`/other${n % 20}?${queryOf(mixedFields(2 + ((n % 20) % 9), `x${n % 20}_`), n)}`),
)
for (const name of names) {
  servers[name] = await startServer(name)
  const { port } = servers[name]
  assert.deepEqual(await send(port, REQUESTS, (n) => others[n % 512]), { 200: REQUESTS }, name)
  if (name === NONE) continue
  const echo = `http://127.0.0.1:${port}/echo`
  const replies = [
    await fetch(`${echo}?${queryOf(reference, 1)}`),
    await fetch(echo, { method: 'POST', body: new URLSearchParams(queryOf(reference, 1)) }),
  ]
  for (const reply of replies) assert.deepEqual(await reply.json(), valuesOf(reference, 1), name)
}

for (const [title, { status, requests }] of Object.entries(SCENARIOS)) {
  const taking = names.filter((name) => status === 200 || name !== NONE)
  const measure = async (name) => {
    const { port, ask } = servers[name]
    const [cpu, start] = [await ask('cpu'), performance.now()]
    assert.deepEqual(await send(port, REQUESTS, (n) => requests[n % 512]), { [status]: REQUESTS }, name)
    return {
      rate: (REQUESTS / (performance.now() - start)) * 1000,
      cpu: ((await ask('cpu')) - cpu) / REQUESTS,
    }
  }
  await interleave(taking, 8, measure)
  const samples = await interleave(taking, ROUNDS, measure)
  // The machine's speed drifts, so a rate is also compared with the yardstick's in the same round.
  const yardstick = status === 200 ? NONE : 'Ajv'
  const row = (name) => [
    name,
    spread(samples[name].map((one) => one.rate)),
    spread(
      samples[name].map((one, round) => one.rate / samples[yardstick][round].rate),
      2,
    ),
    spread(
      samples[name].map((one) => one.cpu),
      1,
    ),
  ]
  printTable(
    `Over loopback: ${title}`,
    ['', 'requests/s', `× ${yardstick}`, 'server CPU per request, µs'],
    taking.map(row),
  )
}
for (const server of Object.values(servers)) server.stop()
