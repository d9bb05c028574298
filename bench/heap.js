import { OURS } from './app.js'
import { printTable } from './figures.js'
import { get, post, send, startServer } from './load.js'
import { queryOf, SHAPES } from './shapes.js'

const STEP = 200_000
const query = (n, changes) => queryOf(SHAPES.reference, n, changes)

// No two requests are alike, in values, keys or Accept-Language, so any cache that clients can grow would show.
const KINDS = [
  (n) => get(`/reference?${query(n)}&key${n}=1`),
  (n) =>
    get(
      `/reference?${query(n, { amount: n + 1000, payment: `vis${n % 10}` })}`,
      `x${n.toString(36)}, fr;q=0.5`,
    ),
  (n) => post('/reference', query(n)),
  (n) => post('/reference', `{"amount":"${n}x","k${n}":1}`, `application/x${n}+json`),
  (n) =>
    get(
      n % 100 === 4 ? `/help?lang=x${n}&route=/r${n}` : `/reference?ident=%FF${n}`,
      `zh-x${n.toString(36)}`,
    ),
]

const server = await startServer(OURS)
const rows = []
for (let done = 0; done < 5 * STEP; done += STEP) {
  const statuses = await send(server.port, STEP, (n) => KINDS[n % KINDS.length](done + n))
  rows.push([
    (done + STEP).toLocaleString('en'),
    ((await server.ask('heap')) / 2 ** 20).toFixed(1),
    JSON.stringify(statuses),
  ])
}
server.stop()
printTable(
  'Heap after a collection, over mixed requests',
  ['requests', 'MiB', 'replies by status in this step'],
  rows,
)
