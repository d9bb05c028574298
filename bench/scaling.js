import assert from 'node:assert/strict'
import { execFileSync } from 'node:child_process'
import Fastify from 'fastify'
import fastifyParam, { param } from 'fastify-param'
import { median, printTable } from './figures.js'

const repeat = (count, make, joint) => Array.from({ length: count }, (_, n) => make(n)).join(joint)
const form = (payload) => ({ payload, headers: { 'content-type': 'application/x-www-form-urlencoded' } })
const json = (payload) => ({ payload, headers: { 'content-type': 'application/json' } })
const multipart = (parts) => ({
  payload: `${parts}--b--\r\n`,
  headers: { 'content-type': 'multipart/form-data; boundary=b' },
})
const part = (disposition, content) =>
  `--b\r\nContent-Disposition: form-data; ${disposition}\r\n\r\n${content}\r\n`
const upload = (content) => multipart(part('name="v"; filename="a"', content))
const text = param.new('v')

// Each case: a parameter, the usual size, and the request of a size.
const CASES = {
  'form keys': [text.optional(), 1000, (size) => form(repeat(size, (n) => `key${n}=value`, '&'))],
  'indexed list items': [
    param.new('v', 'int').list(),
    100,
    (size) => form(repeat(size, (n) => `v[${size - n}]=${n}`, '&')),
  ],
  'percent-encoded bytes': [text, 100_000, (size) => form(`v=${'%C3%A9'.repeat(size / 6)}`)],
  'bytes against (a+)+$': [
    text.withCheckers(param.textMatches('(?v)(a+)+$')),
    100_000,
    (size) => form(`v=${'a'.repeat(size)}!`),
  ],
  'objects in a JSON value': [
    param.new('v', 'json'),
    4000,
    (size) => json(`{"v":[${repeat(size, (n) => `{"id":${n}}`, ',')}]}`),
  ],
  'multipart fields': [
    text.optional(),
    1000,
    (size) => multipart(repeat(size, (n) => part(`name="k${n}"`, 'value'), '')),
  ],
  'bytes in a file': [param.new('v', 'file'), 2_500_000, (size) => upload('x'.repeat(size))],
  'keys in a YAML file': [
    param.new('v', param.types.file({ as: 'yaml' })),
    2000,
    (size) => upload(repeat(size, (n) => `key${n}: ${n}`, '\n')),
  ],
}

const [name, size] = process.argv.slice(2)
if (name === undefined) {
  const measure = (...args) =>
    JSON.parse(execFileSync(process.execPath, ['--expose-gc', import.meta.filename, ...args]))
  const rows = Object.entries(CASES).map(([name, [, usual]]) => {
    const [small, large] = [measure(name, usual), measure(name, usual * 10)]
    return [
      `${usual.toLocaleString('en')} ${name}`,
      ...[small.ms, large.ms, small.mib, large.mib].map((figure) => figure.toFixed(2)),
    ]
  })
  printTable(
    'One request at its usual size and at ten times that',
    ['usual size', 'ms', 'ms at 10×', 'MiB held', 'MiB held at 10×'],
    rows,
  )
} else {
  const [v, , make] = CASES[name]
  const app = await Fastify().register(fastifyParam)
  const used = () => {
    globalThis.gc()
    globalThis.gc()
    const { heapUsed, arrayBuffers } = process.memoryUsage()
    return (heapUsed + arrayBuffers) / 2 ** 20
  }
  app.post('/', { schema: { args: param.set({ v }) } }, (request) => (request.headers.weigh ? used() : 0))
  const { payload, headers } = make(Number(size))
  const bytes = Buffer.from(payload)
  const send = async (more) => {
    const reply = await app.inject({
      method: 'POST',
      url: '/',
      payload: bytes,
      headers: { ...headers, ...more },
    })
    assert.equal(reply.statusCode, 200, reply.body)
    return Number(reply.body)
  }
  const times = []
  for (let round = 0; round < 45; round++) {
    const start = performance.now()
    await send()
    times.push(performance.now() - start)
  }
  const held = []
  for (let round = 0; round < 7; round++) {
    await new Promise(setImmediate)
    const before = used()
    held.push((await send({ weigh: '1' })) - before)
  }
  console.log(JSON.stringify({ ms: median(times.slice(20)), mib: median(held) }))
}
