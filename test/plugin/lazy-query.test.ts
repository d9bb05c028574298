import Fastify from 'fastify'
import { lazyQueryParser, param } from 'fastify-param'
import { expect, test, vi } from 'vitest'
import lazy from '../../src/lazy/modules.cjs'
import { makeApp, withRouter } from '../support/app.js'

const lazily = () => withRouter({ querystringParser: lazyQueryParser })

test('a route with args never has its query parsed twice', async () => {
  const loads = vi.spyOn(lazy, 'querystring')
  const app = await makeApp({}, lazily())
  app.get('/', { schema: { args: param.set(param.new('a')) } }, (request) => request.args)
  expect([(await app.inject('/?a=1')).json(), loads.mock.calls]).toEqual([{ a: '1' }, []])
  loads.mockRestore()
})

test.each(['', 'n=1&n=2&x=caf%E9', '__proto__=1&constructor=2&gone=1', 'n=x'])(
  "other routes see what Fastify's parser gives for %j",
  async (query) => {
    const answers = async (app) => {
      const querystring = {
        type: 'object',
        properties: { n: { type: 'array', items: { type: 'integer' } }, d: { default: 5 } },
      }
      app.get('/checked', { schema: { querystring } }, (request) => request.query)
      app.get('/changed', ({ query }) => {
        query.n = 'set'
        delete query.gone
        return [Object.entries(Object.freeze(query)), 'x' in query, 'toString' in query]
      })
      return Promise.all(
        ['checked', 'changed'].map(async (path) => (await app.inject(`/${path}?${query}`)).body),
      )
    }
    expect(await answers(Fastify(lazily()))).toEqual(await answers(Fastify()))
  },
)
