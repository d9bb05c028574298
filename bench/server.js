// One contender's server, in a process of its own. It answers its parent's questions about the heap.
import { makeApp } from './app.js'
import { mixedFields, SHAPES } from './shapes.js'

const { app, add } = await makeApp(process.argv[2], { forms: true })
for (const method of ['GET', 'POST']) add(method, '/reference', SHAPES.reference, (values) => values.ident)
for (let at = 0; at < 20; at++) add('GET', `/other${at}`, mixedFields(2 + (at % 9), `x${at}_`), () => 'ok')
await app.listen({ port: 0, host: '127.0.0.1' })

process.on('message', () => {
  globalThis.gc()
  process.send(process.memoryUsage().heapUsed)
})
process.on('disconnect', () => process.exit())
process.send(app.server.address().port)
