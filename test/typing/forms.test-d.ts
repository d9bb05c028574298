import type { TypeBoxTypeProvider } from '@fastify/type-provider-typebox'
import Fastify from 'fastify'
import {
  type FormChoice,
  type FormError,
  type FormField,
  type FormState,
  formState,
  param,
} from 'fastify-param'
import { expectTypeOf, test } from 'vitest'

const args = param.set(param.new('name'), param.new('age', 'uint8'))

test('formState takes the request of any route, and any set', () => {
  const app = Fastify()
  app.get('/', (request) => expectTypeOf(formState(request, args)).toEqualTypeOf<FormState>())
  app.get<{ Querystring: { a: string } }>('/', (request) => formState(request, args.partial()))
  app.post('/', { schema: { args }, attachValidation: true }, (request) => formState(request, args))
  app.setErrorHandler((_error, request) => formState(request, param.variant('kind', { person: args })))
  app.withTypeProvider<TypeBoxTypeProvider>().get('/', (request) => formState(request, args))
  Fastify({ http2: true }).get('/', (request) => formState(request, args))
})

test('its members', () => {
  expectTypeOf<FormState['ok']>().toEqualTypeOf<boolean>()
  expectTypeOf<FormState['errors']>().toEqualTypeOf<string[]>()
  expectTypeOf<FormState['allErrors']>().toEqualTypeOf<FormError[]>()
  expectTypeOf<FormState['field']>().returns.toEqualTypeOf<FormField>()
  expectTypeOf<FormState['rows']>().returns.toEqualTypeOf<string[]>()
  expectTypeOf<FormField['value']>().toEqualTypeOf<string>()
  expectTypeOf<FormField['choices']>().toEqualTypeOf<FormChoice[]>()
  expectTypeOf<FormField['attributes']['required']>().toEqualTypeOf<true | undefined>()
  expectTypeOf<FormField['attributes']['min']>().toEqualTypeOf<string | undefined>()
})

test('misuse does not compile', () => {
  Fastify().get('/', (request, reply) => {
    // @ts-expect-error A parameter is not a set.
    formState(request, param.new('name'))
    // @ts-expect-error It needs the request.
    formState(reply, args)
    // @ts-expect-error A field is named by text.
    formState(request, args).field(['items', 0])
  })
})
