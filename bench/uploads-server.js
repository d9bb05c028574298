// One contender's server, in a process of its own. It answers its parent with its peak memory and its longest stall.
import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import Fastify from 'fastify'
import { stopwatch } from './blocking-clock.js'

const require = createRequire(import.meta.url)
const [contender, directory] = process.argv.slice(2)
const app = Fastify()
const LARGE = 2 ** 32
const refuse = async (_request, reply) => reply.code(401).send()

if (contender === '@fastify/multipart') {
  await app.register((await import('@fastify/multipart')).default, { limits: { fileSize: LARGE } })
  const save = async (request) => {
    const { files } = await request.saveRequestFiles({ tmpdir: directory })
    return files[0].file.bytesRead
  }
  app.post('/refused', { preHandler: refuse }, save)
  app.post('/disk', save)
  app.post('/memory', async (request) => (await (await request.file()).toBuffer()).length)
  // The library's search for repeated keys is quadratic, and would only flatter the comparison.
  const yaml = (text) => require('yaml').parse(text, { uniqueKeys: false })
  const readers = { text: String, lines: (text) => text.split(/\r\n?|\n/), json: JSON.parse, yaml }
  for (const [as, read] of Object.entries(readers))
    app.post(`/${as}`, async (request) => typeof read(String(await (await request.file()).toBuffer())))
} else {
  const { default: fastifyParam, param } = await import('fastify-param')
  await app.register(fastifyParam, { uploadDirectory: directory })
  const route = (type, ...checkers) => ({
    schema: { args: param.set(param.new('f', type).withCheckers(...checkers)) },
  })
  const size = (request) => request.args.f.size
  const config = { param: { limits: { fileSize: LARGE, totalFileSize: LARGE } } }
  app.post('/refused', { ...route('file'), preHandler: refuse }, size)
  app.post('/disk', { ...route(param.types.file({ store: 'disk' })), config }, size)
  app.post('/memory', route('file'), size)
  app.post('/typed', route('file', param.fileTypeIsOneOf('image/png')), size)
  for (const as of ['text', 'lines', 'json', 'yaml'])
    app.post(`/${as}`, route(param.types.file({ as })), () => 0)
}
await app.listen({ port: 0, host: '127.0.0.1' })

/** Linux counts the parent's memory in `maxRSS`, so its own figure is better where there is one. */
function peakKiB() {
  if (process.platform !== 'linux') return process.resourceUsage().maxRSS
  return Number(/VmHWM:\s*(\d+)/.exec(readFileSync('/proc/self/status', 'utf8'))[1])
}

let stall = 0
const lap = stopwatch()
setInterval(() => {
  stall = Math.max(stall, lap())
}, 2)

process.on('message', () => {
  process.send({ peak: peakKiB() / 1024, stall })
  stall = 0
})
process.on('disconnect', () => process.exit())
process.send(app.server.address().port)
