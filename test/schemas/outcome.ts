import { setFromOperation } from 'fastify-param/config'
import { JSON_BODY, makeApp } from '../support/app.js'

export const [string, integer] = [{ type: 'string' }, { type: 'integer' }]
export const object = (properties, more = {}) => ({ type: 'object', properties, ...more })
export const listOf = (items, more = {}) => ({ type: 'array', items, ...more })
export const json = (value) => ({ payload: JSON.stringify(value), headers: JSON_BODY })
export const refused = (...errors) => ({ errors })

export const operation = (post, options = {}, path = '/') =>
  setFromOperation({ openapi: '3.1.0', paths: { [path]: { post } } }, 'post', path, options)

export const bodyOf = (schema, type = 'application/json', encoding = undefined) => ({
  requestBody: { required: true, content: { [type]: { schema, encoding } } },
})

/** What a route makes of a URL or a request: its values, or each error as `param code`. */
export async function outcome(args, sent, route = '/') {
  const app = await makeApp()
  let seen
  app.post(route, { schema: { args } }, (request) => {
    seen = request.args
    return {}
  })
  const reply = await app.inject({
    method: 'POST',
    url: '/',
    ...(typeof sent === 'string' ? { url: sent } : sent),
  })
  return seen ?? refused(...reply.json().errors.map(({ param, code }) => `${param} ${code}`))
}
