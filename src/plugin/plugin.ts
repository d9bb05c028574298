import type { FastifyInstance, FastifyPluginAsync } from 'fastify'
import fastifyPlugin from 'fastify-plugin'
import { bodyParsersOf } from './body/parsers.js'
import { helpLink } from './help/link.js'
import { listingsOf, servesHelpAt } from './help/listing.js'
import { helpUrlOf, serveHelp } from './help/route.js'
import { documentRoutes } from './help/swagger.js'
import { type FastifyParamOptions, inherit, toSettings } from './options.js'
import { notePrecognition } from './precognition/protocol.js'
import { demandFree, enrol, type Registration, registrationOf } from './registration.js'
import { decorateRequests } from './request/state.js'
import { claimRoutes, watchApp } from './routes/discovery.js'
import { Uploads } from './uploads/storage.js'

async function install(scope: FastifyInstance, given: FastifyParamOptions): Promise<void> {
  // A program that only parses should not pay for loading Fastify.
  const { errorCodes } = await import('fastify')
  demandFree(scope)
  watchApp(scope)
  const parent = registrationOf(scope)
  const options = parent === undefined ? given : inherit(parent.options, given)
  const settings = toSettings(options)

  const url = helpUrlOf(scope, settings)
  const servesHelp = url !== undefined && (given.help !== undefined || !servesHelpAt(parent, url))
  const listing = servesHelp ? { url, routes: [], linkTo: helpLink(url) } : undefined
  // A nested registration must not double the memory that uploads may take.
  const sharesUploads =
    parent !== undefined && given.uploadDirectory === undefined && given.limits?.uploadMemory === undefined
  const registration: Registration = {
    scope,
    parent,
    given,
    options,
    settings,
    listing,
    linkTo: (route, request) => listingsOf(registration)[0]?.linkTo(route, request),
    uploads: sharesUploads ? parent.uploads : new Uploads(scope, settings.uploadDirectory, settings.limits),
    parsersFor: (inner) => bodyParsersOf(inner, errorCodes),
  }
  enrol(registration)
  if (settings.precognition !== undefined) notePrecognition(scope)
  decorateRequests(scope)
  if (listing !== undefined) serveHelp(scope, settings, listing.routes)
  documentRoutes(registration)
  claimRoutes(scope)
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
