import { execFileSync } from 'node:child_process'
import { makeApp, NONE, OURS } from './app.js'
import { interleave, median, printTable, spread } from './figures.js'
import { PEERS } from './peers.js'
import { SHAPES } from './shapes.js'

const ROUTES = 1000
const ROUNDS = Number(process.env.ROUNDS ?? 31)
const [contender] = process.argv.slice(2)

if (contender === undefined) {
  const names = [NONE, OURS, ...(process.env.PEERS?.split(',').filter(Boolean) ?? Object.keys(PEERS))]
  const samples = await interleave(names, ROUNDS, (name) =>
    Number(execFileSync(process.execPath, [import.meta.filename, name])),
  )
  const added = (name) => Math.round(median(samples[name]) - median(samples[NONE]))
  const title = `Start-up with ${ROUTES} routes, each with its own declaration, loading the library included`
  printTable(
    title,
    ['', 'ms to ready', 'added'],
    names.map((name) => [name, spread(samples[name]), added(name)]),
  )
} else {
  const start = performance.now()
  const { app, add } = await makeApp(contender, { forms: false })
  for (let at = 0; at < ROUTES; at++) add('GET', `/route${at}`, SHAPES.reference, () => 'ok')
  await app.ready()
  console.log(performance.now() - start)
}
