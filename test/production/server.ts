// An app with what production apps run beside the plugin. Its arguments are the order of registration and the
// folder of its routes. Traces and errors stay in memory.
import { createHmac } from 'node:crypto'
import auth from '@fastify/auth'
import autoload from '@fastify/autoload'
import compress from '@fastify/compress'
import express from '@fastify/express'
import helmet from '@fastify/helmet'
import { FastifyOtelInstrumentation } from '@fastify/otel'
import rateLimit from '@fastify/rate-limit'
import swagger from '@fastify/swagger'
import { InMemorySpanExporter, NodeTracerProvider, SimpleSpanProcessor } from '@opentelemetry/sdk-trace-node'
import * as Sentry from '@sentry/node'
import Fastify from 'fastify'
import fastifyParam, { checkArgs, param } from 'fastify-param'
import { jsonSchemaTransform, serializerCompiler, validatorCompiler } from 'fastify-type-provider-zod'
import { z } from 'zod'

const [order, routes] = process.argv.slice(2)
const state = { lookups: 0, log: [], reported: [] }

const spans = new InMemorySpanExporter()
const tracing = new NodeTracerProvider({ spanProcessors: [new SimpleSpanProcessor(spans)] })
const otel = new FastifyOtelInstrumentation()
otel.setTracerProvider(tracing)

Sentry.init({
  dsn: 'http://key@localhost/1',
  tracesSampleRate: 1,
  defaultIntegrations: false,
  integrations: [Sentry.fastifyIntegration()],
  transport: () => ({
    async send([, items]) {
      for (const [, event] of items)
        state.reported.push(...(event.exception?.values ?? []).map((one) => one.value))
      return {}
    },
    flush: async () => true,
  }),
})

const loadProduct = param.newChecker(async (id) => {
  state.lookups++
  if (id === 500) throw new Error('connect failed: postgres://app:hunter2@db')
  return id !== 404 && param.replace({ id, locked: id === 403 })
})
const args = param.set({
  product: param.new('product', 'int').withCheckers(loadProduct),
  note: param.new('note').optional(),
  coupon: param.new('coupon').secret().optional(),
})
const withPhoto = args.merge(param.set(param.new('photo', 'file').optional()))
const answer = async ({ args: { product, note, photo } }) => ({
  id: product.id,
  note,
  photo: await photo?.text(),
})

const app = Fastify({ logger: { stream: { write: (line) => state.log.push(line) } } })
app.setValidatorCompiler(validatorCompiler)
app.setSerializerCompiler(serializerCompiler)
app.decorate('verifyToken', async (request) => {
  if (request.headers.authorization !== 'Bearer good') throw new Error('who are you?')
})

// Sentry and @fastify/otel both add `request.opentelemetry`, so the second must be registered in a scope of its own.
await app.register(async (scope) => {
  const others = [
    [otel.plugin()],
    [swagger, { openapi: {}, transform: jsonSchemaTransform }],
    [auth],
    [rateLimit, { global: false, hook: 'preHandler' }],
    [compress],
    [helmet],
    [express],
  ]
  const ours = [[fastifyParam]]
  for (const [plugin, options] of order === 'first' ? [...ours, ...others] : [...others, ...ours])
    await scope.register(plugin, options)
  scope.use((_request, response, next) => {
    response.setHeader('x-express', 'ran')
    next()
  })
  await scope.register(autoload, { dir: routes, options: { args, withPhoto, checkArgs, answer } })

  const dry = param.set(param.new('dry', 'bool').withDefault(false)).strict()
  scope.post('/zod', { schema: { args: dry, body: z.object({ role: z.enum(['user']) }) } }, (request) => ({
    ...request.args,
    ...request.body,
  }))
  await scope.register(async (hooks) => {
    hooks.addContentTypeParser('application/json', { parseAs: 'buffer' }, async (request, bytes) => {
      if (request.headers['x-signature'] === createHmac('sha256', 'key').update(bytes).digest('hex'))
        return {}
      throw Object.assign(new Error('bad signature'), { statusCode: 401 })
    })
    hooks.post('/webhook', { schema: { args }, config: { param: { bodyTypes: ['json'] } } }, answer)
  })
  scope.get('/openapi', () => scope.swagger())
  scope.get('/state', async () => {
    await Sentry.flush(5000)
    const seen = { ...state, spans: spans.getFinishedSpans().length, fastify: app.version }
    Object.assign(state, { lookups: 0, log: [], reported: [] })
    return seen
  })
})

console.log(await app.listen({ host: '127.0.0.1', port: 0 }))
