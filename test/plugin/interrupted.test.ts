import { existsSync, readdirSync, readlinkSync } from 'node:fs'
import { Agent, request as httpRequest } from 'node:http'
import { PassThrough, Readable } from 'node:stream'
import { setImmediate as tick } from 'node:timers/promises'
import formbody from '@fastify/formbody'
import multipart from '@fastify/multipart'
import fc from 'fast-check'
import { param } from 'fastify-param'
import { afterEach, expect, onTestFinished, test, vi } from 'vitest'
import { MemoryBudget } from '../../src/uploads/budget.js'
import { FORM, JSON_BODY, makeApp } from '../support/app.js'
import { SEEDED } from '../support/arbitraries.js'
import { MULTIPART, multipartBody } from '../support/multipart.js'
import { startHttp1, startHttp2 } from '../support/wire-client.js'
import { bytesOf, gate, PLAIN, scratch, uploadServer } from '../uploads/server.js'

afterEach(() => void vi.restoreAllMocks())

/** Large enough to go through a temporary file, and all of `uploadMemory`. */
const FILE = bytesOf(270_000)
/** Node does not see a client leave behind more unread bytes than it buffers. */
const UNREAD = 8000

// Every parameter is optional, so a part of a body would pass the check.
const BODIES = {
  form: [FORM, Buffer.from('to=bob&amount=1000')],
  json: [JSON_BODY, Buffer.from('{"to":"bob","amount":1000}')],
  multipart: [MULTIPART, multipartBody(['name="f"; filename="a"', FILE], ['name="amount"', '1000'])],
  file: [{ 'content-type': 'image/png' }, FILE],
}
const WHOLE = {
  form: [1000, undefined],
  json: [1000, undefined],
  multipart: [1000, true],
  file: [undefined, true],
}

const BEFORE_BODY = ['headers', 'onRequest', 'preParsing']
const AFTER_CHECK = ['handler', 'onSend', 'reply']
const STAGES = [...BEFORE_BODY, 'body', 'preValidation', 'preHandler', 'memory', 'lookup', ...AFTER_CHECK]
const CLOSING = ['onSend', 'onResponse']

const until = (assertion) => vi.waitFor(assertion, { timeout: 10_000, interval: 1 })

/** The open descriptors of files in a folder, where the system lists them. */
function descriptorsIn(directory) {
  if (!existsSync('/proc/self/fd')) return []
  return readdirSync('/proc/self/fd').filter((fd) => {
    try {
      return readlinkSync(`/proc/self/fd/${fd}`).startsWith(directory)
    } catch {
      return false
    }
  })
}

/** An app with routes that have `args`, and `/plain` that has none. A request waits at the stage that its visit names. */
async function serve(http2, setup) {
  const directory = scratch()
  const app = await makeApp(
    { help: false, uploadDirectory: directory, limits: { uploadMemory: FILE.length } },
    { http2, forceCloseConnections: http2 ? undefined : true },
  )
  const visits = []
  const visitOf = (request) => visits[request.query.visit]
  const pass = async (request, stage) => {
    const visit = visitOf(request)
    visit.trace.push(stage)
    if (visit.stage !== stage) return
    visit.reached.open()
    await visit.resumed.opened
  }
  app.addHook('onRequest', async (request, reply) => {
    const visit = Object.assign(visitOf(request), { raw: request.raw })
    reply.raw.once('close', visit.closed.open)
  })
  for (const name of ['onRequest', 'preParsing', 'preValidation', 'preHandler', 'onError', ...CLOSING])
    app.addHook(name, (request) => pass(request, name))

  async function* slowly(request) {
    yield 'a'
    await pass(request, 'reply')
  }
  const handler = async (request) => {
    const { amount, f } = request.args ?? {}
    visitOf(request).got = [amount, f && FILE.equals(Buffer.from(await f.arrayBuffer()))]
    await pass(request, 'handler')
    return visitOf(request).stage === 'reply' ? Readable.from(slowly(request)) : 'done'
  }
  const preHandler = (request) => pass(request, 'lookup')
  const id = param
    .new('visit')
    .from('query')
    .withCheckers(param.newChecker(async (_, { request }) => pass(request, 'lookup')))
  await app.register(async (scope) => {
    if (setup === 'with parsers') await scope.register(formbody).register(multipart)
    if (setup === 'behind a stream')
      scope.addHook('preParsing', async (_request, _reply, payload) => payload.pipe(new PassThrough()))
    // A lookup stops a request whose client has left, which would hide a part of a body that got so far.
    for (const [path, specs] of [
      ['/fields', [param.new('amount', 'int').optional(), PLAIN.optional()]],
      ['/file', [PLAIN.from('body').optional()]],
    ]) {
      scope.post(path, { schema: { args: param.set(...specs) }, preHandler }, handler)
      scope.post(`${path}/lookup`, { schema: { args: param.set(id, ...specs) } }, handler)
    }
  })
  await app.register(async (scope) => {
    scope.addContentTypeParser('*', { parseAs: 'buffer' }, async (_request, bytes) => bytes)
    scope.post('/plain', { preHandler }, handler)
  })
  await app.listen({ host: '127.0.0.1', port: 0 })

  /** Sends a request as far as a stage. `finish` lets the client and the server go on. */
  async function begin(path, { kind, stage, hasLength, share }) {
    const visit = { stage, trace: [], reached: gate(), resumed: gate(), closed: gate() }
    const [type, body] = BODIES[kind]
    const headers = { ...type, ...(hasLength && { 'content-length': body.length }) }
    const url = `${path}?visit=${visits.push(visit) - 1}`
    const client = await (http2 ? startHttp2 : startHttp1)(app.server.address().port, url, headers)
    onTestFinished(() => void client.close())
    // Beside @fastify/multipart, the body is read only after the scope's preValidation hooks.
    const isUnread =
      BEFORE_BODY.includes(stage) ||
      (stage === 'preValidation' && kind === 'multipart' && setup === 'with parsers' && path !== '/plain')
    const most = isUnread ? Math.min(body.length, UNREAD) : body.length - 1
    const isEarly = isUnread || stage === 'body'
    const sent = stage === 'headers' ? 0 : isEarly ? Math.round(most * share) : body.length
    if (stage !== 'headers') await client.write(body.subarray(0, sent), sent === body.length)
    if (stage === 'body' || (stage === 'headers' && http2))
      await until(() => expect(visit.trace).toContain('preParsing'))
    else if (stage !== 'headers' && stage !== 'memory') await visit.reached.opened
    const finish = async () => {
      visit.resumed.open()
      if (sent < body.length) await client.write(body.subarray(sent), true)
      const status = await client.status
      await visit.closed.opened
      client.close()
      return status
    }
    return Object.assign(visit, { client, finish })
  }
  return { begin, directory }
}

/** Does to a request that has begun what its scenario says. */
async function interrupt(visit, action) {
  if (action === 'stall') return expect(await visit.finish()).toBe(200)
  visit.client[action]()
  if (visit.raw !== undefined) await visit.closed.opened
  visit.resumed.open()
  visit.client.close()
}

const variations = fc.record({
  kind: fc.constantFrom(...Object.keys(BODIES)),
  hasLength: fc.boolean(),
  hasLookup: fc.constantFrom(false, false, true),
  share: fc.constantFrom(0, 0.3, 0.9, 0.99, 1),
})

const servers = [false, true].flatMap((http2) =>
  ['alone', 'with parsers', 'behind a stream'].map((setup) => [http2 ? '2' : '1.1', setup, http2]),
)

test.each(servers)(
  'HTTP/%s, %s: an interrupted request ends as without args, and leaves nothing',
  { timeout: 120_000 },
  async (_version, setup, http2) => {
    const take = vi.spyOn(MemoryBudget.prototype, 'take')
    const { begin, directory } = await serve(http2, setup)
    const isMemoryFree = async () => {
      const [budget] = take.mock.contexts
      const share = await budget?.take(FILE.length, 2000, new AbortController().signal)
      share?.keep(0)
      return budget === undefined || share !== undefined
    }

    async function check(scenario) {
      const { kind, stage, action } = scenario
      const plain = await begin('/plain', { ...scenario, stage: stage === 'memory' ? 'lookup' : stage })
      await interrupt(plain, action)

      const holder = stage === 'memory' && (await begin('/file', { kind: 'file', stage: 'handler' }))
      const asked = take.mock.calls.length
      const path = kind === 'file' ? '/file' : '/fields'
      const ours = await begin(stage === 'lookup' || scenario.hasLookup ? `${path}/lookup` : path, scenario)
      if (holder) await until(() => expect(take.mock.calls.length).toBeGreaterThan(asked))
      else if (stage !== 'lookup' && stage !== 'handler') expect(await isMemoryFree()).toBe(true)
      const ending = interrupt(ours, action)
      if (action !== 'stall') await ending
      if (holder) expect(await holder.finish()).toBe(200)
      await ending
      if (ours.raw === undefined) return expect(plain.trace).toEqual([])

      await until(() => expect(ours.trace).toContain('onSend'))
      await until(() => expect([readdirSync(directory), descriptorsIn(directory)]).toEqual([[], []]))
      await tick()
      expect([await isMemoryFree(), ours.raw.listenerCount('data') > (setup === 'behind a stream')]).toEqual([
        true,
        false,
      ])
      expect(ours.trace).toEqual([...new Set(ours.trace)])
      if (ours.trace.includes('handler')) expect(ours.got).toEqual(WHOLE[kind])
      else expect(ours.trace).toContain('onError')

      // Without its client, a request may end in an error before its check is done. Fastify alone may never end it.
      const only = (names) =>
        [ours, plain].map(({ trace }) => trace.filter((name) => names.includes(name)).sort())
      const [mine, theirs] =
        action === 'stall' || AFTER_CHECK.includes(stage) ? [ours.trace, plain.trace] : only(CLOSING)
      if (plain.trace.includes('onSend')) expect(mine).toEqual(theirs)
      if (plain.trace.includes('onError')) expect(ours.trace).toContain('onError')
    }

    let { seed } = SEEDED
    seed += 100 * servers.findIndex((one) => one[1] === setup && one[2] === http2)
    for (const stage of STAGES)
      for (const action of ['cut', 'abandon', 'stall']) {
        const fitting = variations.filter(({ kind }) => stage !== 'memory' || WHOLE[kind][1] === true)
        const property = fc.asyncProperty(
          fitting.map((some) => ({ ...some, stage, action })),
          async (scenario) => void (await check(scenario)),
        )
        await fc.assert(property, {
          seed: seed++,
          examples: stage === 'body' ? [[{ kind: 'form', hasLength: true, share: 0.9, stage, action }]] : [],
          numRuns: stage === 'body' || stage === 'onRequest' ? 4 : 1,
          endOnFailure: true,
          timeout: 20_000,
        })
      }
  },
)

test('uploads on one connection leave no listeners on it', async () => {
  const counts = []
  const { url } = await uploadServer([PLAIN.from('body')], {
    handler: ({ raw: { socket } }) =>
      counts.push(socket.eventNames().flatMap((name) => socket.listeners(name)).length),
  })
  const agent = new Agent({ keepAlive: true, maxSockets: 1 })
  onTestFinished(() => agent.destroy())
  for (let round = 0; round < 5; round++)
    await new Promise((resolve) =>
      httpRequest(url, { method: 'PUT', agent }, (reply) => reply.resume().on('end', resolve)).end('a'),
    )
  expect(counts).toEqual(Array(5).fill(counts[0]))
})
