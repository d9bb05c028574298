// One contender's server, in a process of its own. It answers its parent's questions about CPU time and heap.
import { makeApp } from './app.js'
import { mixedFields, SHAPES } from './shapes.js'

const { app, add } = await makeApp(process.argv[2], { forms: true })
for (const method of ['GET', 'POST']) {
  add(method, '/reference', SHAPES.reference, (values) => values.ident)
  add(method, '/echo', SHAPES.reference, (values) => ({ ...values }))
}
for (let at = 0; at < 20; at++) add('GET', `/other${at}`, mixedFields(2 + (at % 9), `x${at}_`), () => 'ok')
await app.listen({ port: 0, host: '127.0.0.1' })

process.on('message', (question) => {
  if (question === 'heap') globalThis.gc()
  const { user, system } = process.cpuUsage()
  process.send(question === 'heap' ? process.memoryUsage().heapUsed : user + system)
})
process.on('disconnect', () => process.exit())
process.send(app.server.address().port)
