import type { FastifyInstance, FastifyPluginAsync } from 'fastify'
import fastifyPlugin from 'fastify-plugin'
import { serveHelp } from './help/route.js'
import { documentRoutes } from './help/swagger.js'
import { type FastifyParamOptions, toSettings } from './options.js'
import { decorateRequests } from './request/state.js'
import { attach } from './routes/attach.js'
import { discoverRoutes } from './routes/discovery.js'
import type { ArgsRoute } from './routes/route.js'

async function install(app: FastifyInstance, options: FastifyParamOptions): Promise<void> {
  const settings = toSettings(options)
  const routes: ArgsRoute[] = []
  decorateRequests(app)
  const linkTo = serveHelp(app, settings, routes)
  documentRoutes(app, settings, routes)
  discoverRoutes(app, (route) => {
    const detach = attach(route, settings, linkTo)
    routes.push(route)
    return () => {
      detach()
      routes.splice(routes.indexOf(route), 1)
    }
  })
}

/**
 * The Fastify plugin. A route opts in with `schema: { args }`, and reads `request.args`.
 * @example
 * await app.register(fastifyParam)
 * app.get('/items', { schema: { args: param.set(param.new('q')) } }, (request) => request.args.q)
 */
export const fastifyParam: FastifyPluginAsync<FastifyParamOptions> = fastifyPlugin(install, {
  name: 'fastify-param',
  fastify: '5.x',
})
