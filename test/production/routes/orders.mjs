// @fastify/autoload reads this file from disk, so the app hands it what the bundle holds.
export default async function orders(app, { args, withPhoto, checkArgs, answer }) {
  const authenticate = app.auth([app.verifyToken])
  const authorize = async (request, reply) => {
    if (request.args.product.locked) await reply.code(403).send({ locked: true })
  }
  app.route({
    method: ['GET', 'POST'],
    url: '/orders',
    schema: { args: withPhoto },
    preHandler: authenticate,
    handler: answer,
  })
  app.get('/owned', { schema: { args }, preHandler: [authenticate, checkArgs, authorize] }, answer)
  app.get('/limited', { schema: { args }, config: { rateLimit: { max: 1, timeWindow: 600_000 } } }, answer)
}
