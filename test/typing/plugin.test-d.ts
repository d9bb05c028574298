import type { TypeBoxTypeProvider } from '@fastify/type-provider-typebox'
import { Type } from '@sinclair/typebox'
import Fastify, { type FastifyRequest } from 'fastify'
import fastifyParam, { type ArgSource, checkArgs, param } from 'fastify-param'
import { expectTypeOf, test } from 'vitest'

const args = param.set({
  amount: param.new<number>('amount', 'uint16').withCheckers(param.valueLessThan(1000)),
  payment: param.new('payment').withCheckers(param.valueIsOneOf('master', 'visa')).withDefault('visa'),
})
type Args = { amount: number; payment: 'master' | 'visa' }

test('request.args needs no type provider', () => {
  const app = Fastify()
  app.register(fastifyParam, {
    stage: 'preValidation',
    help: { onRequest: async () => {} },
    language: (request) => request.hostname,
  })
  app.post('/', { schema: { args } }, (request) => {
    expectTypeOf(request.args).toEqualTypeOf<Args>()
    expectTypeOf(request.argSources.amount).toEqualTypeOf<ArgSource | undefined>()
  })
  app.route({
    method: 'GET',
    url: '/',
    schema: { args },
    handler: (request) => void expectTypeOf(request.args).toEqualTypeOf<Args>(),
  })
  app.get('/plain', (request) => void expectTypeOf(request.args).toEqualTypeOf<unknown>())
  // @ts-expect-error args is a set
  app.get('/', { schema: { args: { a: param.new('a') } } }, () => {})
  // @ts-expect-error no such stage
  app.register(fastifyParam, { stage: 'onRequest' })
})

test('a typed request is still a FastifyRequest', () => {
  const log = (_request: FastifyRequest) => {}
  Fastify().get(
    '/',
    { schema: { args }, preHandler: async (request: FastifyRequest) => log(request) },
    (request) => log(request),
  )
})

test('the TypeBox provider works beside args', () => {
  const schema = {
    args,
    body: Type.Object({ note: Type.String() }),
    response: { 200: Type.Object({ ok: Type.Boolean() }) },
  }
  Fastify()
    .withTypeProvider<TypeBoxTypeProvider>()
    .post('/', { schema }, (request) => {
      expectTypeOf(request.args).toEqualTypeOf<Args>()
      expectTypeOf(request.body).toEqualTypeOf<{ note: string }>()
      return { ok: true }
    })
})

test('a checker sees the request', () => {
  param.newChecker(
    (_value: string, context) =>
      void expectTypeOf(context.request).toEqualTypeOf<FastifyRequest | undefined>(),
  )
})

test('checkArgs and config.param leave request.args typed', () => {
  const app = Fastify()
  const authenticate = async (_request: FastifyRequest) => {}
  app.post(
    '/',
    {
      schema: { args },
      config: { param: { errors: 'throw', limits: { fileSize: 1 }, bodyTypes: ['json'] } },
      preHandler: [authenticate, checkArgs],
    },
    (request) => void expectTypeOf(request.args).toEqualTypeOf<Args>(),
  )
  app.get(
    '/',
    { schema: { args }, preValidation: checkArgs },
    (request) => void expectTypeOf(request.args).toEqualTypeOf<Args>(),
  )
  // @ts-expect-error no such body type
  app.post('/', { schema: { args }, config: { param: { bodyTypes: ['xml'] } } }, () => {})
})
