import Fastify from 'fastify'
import { onTestFinished } from 'vitest'
import { newPage } from '../chromium.js'

/**
 * Opens a page under a policy that allows only its own scripts, with a bundle to import from `/main.js`. `faults` gathers
 * what it throws and each violation that it or its workers report, and `fetched` the scripts that it asks for.
 */
export async function openSite({ files }, isDown = (_name) => false) {
  const faults = []
  const fetched = []
  const app = Fastify({ forceCloseConnections: true })
  app.addHook('onRequest', async (_, reply) => {
    reply.header('content-security-policy', "default-src 'self'; report-uri /report")
  })
  app.post('/report', { onRequest: async ({ url }, reply) => reply.send(faults.push(url)) }, () => '')
  app.get('/', (_, reply) => reply.type('text/html').send('<script type="module" src="/main.js"></script>'))
  for (const { name, text } of files) {
    app.get(`/${name}`, (_, reply) => {
      fetched.push(name)
      return isDown(name) ? reply.code(503).send() : reply.type('text/javascript').send(text)
    })
  }
  onTestFinished(() => app.close())
  const page = await newPage()
  page.on('pageerror', (error) => faults.push(error.message))
  page.on('console', (line) => /Content.Security.Policy/.test(line.text()) && faults.push(line.text()))
  await page.goto(await app.listen({ port: 0, host: '127.0.0.1' }))
  return { page, faults, fetched }
}
