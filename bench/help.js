// What the first request for help costs an app of 500 routes: its time, its size, and the longest that it
// holds the event loop. Each sample is a new process, so loading the renderers is part of it.
import { execFileSync } from 'node:child_process'
import { get } from 'node:http'
import { median, printTable, spread } from './figures.js'

const ROUTES = 500
const ROUNDS = Number(process.env.ROUNDS ?? 5)

const CASES = {
  page: 'format=html',
  'page of one route': 'format=html&route=/things7/:id',
  JSON: 'format=json',
  text: 'format=text',
  'text in Chinese': 'format=text&lang=zh',
  'schema of the JSON': 'asset=schema.json',
}

async function startApp() {
  const { default: Fastify } = await import('fastify')
  const { default: fastifyParam, param } = await import('fastify-param')
  const app = Fastify()
  await app.register(fastifyParam)
  app.get('/ping', () => 'pong')
  for (let n = 0; n < ROUTES; n++) {
    const args = param.set(
      param.new('id', 'uint32'),
      param.new('q').withHelp(`Words to look for in thing ${n}.`).optional(),
      param
        .new('page', 'int')
        .withCheckers(param.valueBetween(1, 100 + n))
        .withDefault(1),
      param
        .new('sort')
        .withCheckers(param.valueIsOneOf('name', 'price', 'date'))
        .withDefault('name'),
      param.new('tags').list({ separator: ',' }).optional(),
      param.new('since', 'date').optional(),
      param.new('active', 'bool').withDefault(true),
    )
    const schema = { args, summary: `Thing ${n}` }
    app.route({ method: n % 2 ? 'GET' : 'POST', url: `/things${n}/:id`, schema, handler: () => '' })
  }
  return { app, origin: await app.listen({ port: 0, host: '127.0.0.1' }) }
}

function sizeOf(url) {
  return new Promise((resolve, reject) => {
    get(url, (reply) => {
      if (reply.statusCode !== 200) reject(new Error(`${url} gave ${reply.statusCode}`))
      let bytes = 0
      reply.on('data', (chunk) => (bytes += chunk.length)).on('end', () => resolve(bytes))
    }).on('error', reject)
  })
}

function cpuTime() {
  const { user, system } = process.cpuUsage()
  return (user + system) / 1000
}

/** A block is the time between two turns of the event loop. CPU time leaves out the machine's other work. */
async function sample(query) {
  const { app, origin } = await startApp()
  await sizeOf(`${origin}/ping`)
  const start = performance.now()
  const result = { block: 0, cpuBlock: 0 }
  let last = [start, cpuTime()]
  let turn
  const noteTurn = () => {
    const now = [performance.now(), cpuTime()]
    result.block = Math.max(result.block, now[0] - last[0])
    result.cpuBlock = Math.max(result.cpuBlock, now[1] - last[1])
    last = now
    turn = setImmediate(noteTurn)
  }
  noteTurn()
  result.bytes = await sizeOf(`${origin}/help?${query}`)
  result.total = performance.now() - start
  clearImmediate(turn)
  await app.close()
  return result
}

if (process.argv[2] !== undefined) console.log(JSON.stringify(await sample(process.argv[2])))
else {
  const rows = Object.entries(CASES).map(([name, query]) => {
    const samples = Array.from({ length: ROUNDS }, () =>
      JSON.parse(execFileSync(process.execPath, [import.meta.filename, query], { encoding: 'utf8' })),
    )
    const all = (key) => samples.map((one) => one[key])
    const kilobytes = Math.round(median(all('bytes')) / 1000)
    return [name, kilobytes, spread(all('total')), spread(all('block')), spread(all('cpuBlock'))]
  })
  const head = ['answer', 'kB', 'ms in all', 'longest block, ms', 'longest block, ms of CPU']
  printTable(`The first request for help, ${ROUTES} routes of 7 parameters`, head, rows)
}
