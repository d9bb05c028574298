// A CSV upload of growing length: the whole time, and the longest that it holds the event loop.
import Fastify from 'fastify'
import fastifyParam, { param } from 'fastify-param'
import { stopwatch } from './blocking-clock.js'
import { median, printTable } from './figures.js'

/** The rows are made beforehand, since the time that an app's function takes over them is its own. */
let products
const product = param.lookupAll(() => products)
const plain = param.set(param.new('sku'), param.new('price', 'decimal'), param.new('day', 'date'))
const looked = plain.extend({ sku: param.new('sku').withCheckers(product) })
const file = (set) => param.new('file', param.types.csv(set, { maxRows: 100_000 })).from('body')
const SETS = {
  plain: param.set(file(plain)),
  localized: param.set(file(plain)).localized(),
  'lookupAll and unique rows': param.set(file(looked).withCheckers(param.listHasNoDuplicates('sku'))),
}

const app = Fastify()
await app.register(fastifyParam)
for (const [at, args] of Object.values(SETS).entries())
  app.post(`/${at}`, { schema: { args } }, (request) => request.args.file.length)
const url = await app.listen({ port: 0, host: '127.0.0.1' })

async function measure(at, count) {
  const cells = at === 1 ? '1.234,50;31.12.2026' : '1234.50;2026-12-31'
  const body = `sku;price;day\n${Array.from({ length: count }, (_, n) => `A-${n};${cells}\n`).join('')}`
  products = new Map(Array.from({ length: count }, (_, n) => [`A-${n}`, { id: n }]))
  let held = 0
  const lap = stopwatch()
  const timer = setInterval(() => {
    held = Math.max(held, lap())
  }, 1)
  const start = performance.now()
  const headers = { 'content-type': 'text/csv', 'accept-language': 'de' }
  const answer = await (await fetch(`${url}/${at}`, { method: 'POST', headers, body })).text()
  clearInterval(timer)
  if (answer !== String(count)) throw new Error(answer)
  return [performance.now() - start, held]
}

const rows = []
for (const [at, name] of Object.keys(SETS).entries()) {
  await measure(at, 2000)
  const row = [name]
  for (const count of [10_000, 100_000]) {
    const runs = [await measure(at, count), await measure(at, count), await measure(at, count)]
    row.push(median(runs.map(([time]) => time)).toFixed(0), median(runs.map(([, held]) => held)).toFixed(0))
  }
  rows.push(row)
}
printTable('A CSV file, in ms', ['', '10,000 rows', 'longest hold', '100,000 rows', 'longest hold'], rows)
await app.close()
