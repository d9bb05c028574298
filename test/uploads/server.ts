import { createHash } from 'node:crypto'
import { once } from 'node:events'
import { mkdtempSync, readdirSync, rmSync } from 'node:fs'
import { connect } from 'node:net'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { param } from 'fastify-param'
import { FormData, fetch } from 'undici'
import { expect, onTestFinished, vi } from 'vitest'
import { makeApp } from '../support/app.js'

export const MiB = 2 ** 20
export const PLAIN = param.new('f', 'file')
export const ON_DISK = param.new('f', param.types.file({ store: 'disk' }))

/** Waits until an assertion holds, however slow the machine. */
export const eventually = (assertion) => vi.waitFor(assertion, { timeout: 15_000, interval: 5 })

/** A folder that is removed with the test. */
export function scratch(parent = tmpdir()) {
  const path = mkdtempSync(join(parent, 'uploads-test-'))
  onTestFinished(() => rmSync(path, { recursive: true, force: true }))
  return path
}

/** Bytes that look random, and differ by seed. */
export function bytesOf(size, seed = '') {
  return createHash('shake256', { outputLength: size }).update(String(seed)).digest()
}

/** The hash of bytes, or of what a file's stream gives. */
export async function hashOf(content) {
  const hash = createHash('sha256')
  for await (const chunk of content.stream?.() ?? [content]) hash.update(chunk)
  return hash.digest('hex')
}

/** A promise with the function that resolves it. */
export function gate() {
  let open
  const opened = new Promise((resolve) => {
    open = resolve
  })
  return { opened, open }
}

/** The head of a file's part, after which its content follows. */
export const partHead = (name = 'f') =>
  `--boundary\r\nContent-Disposition: form-data; name="${name}"; filename="a"\r\n\r\n`

/** Listens with one route on POST and PUT `/`, whose uploads go to a folder of the test's own. */
export async function uploadServer(specs, { plugin = {}, fastify = {}, before, ...route } = {}) {
  const directory = plugin.uploadDirectory ?? scratch()
  const log = []
  const logger = { level: 'warn', stream: { write: (line) => log.push(JSON.parse(line)) } }
  const app = await makeApp({ uploadDirectory: directory, ...plugin }, { logger, ...fastify })
  await before?.(app)
  app.route({
    method: ['POST', 'PUT'],
    url: '/',
    schema: { args: param.set(...specs) },
    handler: async (request) => ({ hash: await hashOf(request.args.f) }),
    ...route,
  })
  const url = await app.listen({ port: 0, host: '127.0.0.1' })
  const files = () => readdirSync(directory)

  /** Sends a form with a real client. A Buffer goes as a file. */
  const post = async (fields, options = {}) => {
    const body = new FormData()
    for (const [key, value] of Array.isArray(fields) ? fields : Object.entries(fields))
      body.append(key, Buffer.isBuffer(value) ? new File([value], 'a.bin') : value)
    const reply = await fetch(url, { method: 'POST', body, ...options })
    return { status: reply.status, ...(await reply.json()) }
  }

  /** Sends a request's head and the start of its body on a socket of its own. `missing` bytes are announced but not sent. */
  const start = (
    pieces,
    missing = 10 * MiB,
    type = 'multipart/form-data; boundary=boundary',
    socket = open(),
  ) => {
    const body = Buffer.concat(pieces.map((piece) => Buffer.from(piece)))
    socket.write(
      `POST / HTTP/1.1\r\nHost: x\r\nContent-Type: ${type}\r\nContent-Length: ${body.length + missing}\r\n\r\n`,
    )
    socket.write(body)
    return socket
  }
  const open = () => {
    const socket = connect(app.server.address().port, '127.0.0.1').on('error', () => undefined)
    onTestFinished(() => void socket.destroy())
    return socket
  }
  const holds = (count) => eventually(() => expect(files()).toHaveLength(count))
  return { app, url, directory, log, files, holds, post, start }
}

/** The status and JSON body of the first reply on a socket. */
export async function replyOn(socket) {
  let text = ''
  while (!text.endsWith('}')) text += (await once(socket, 'data'))[0]
  return { ...JSON.parse(text.slice(text.indexOf('\r\n\r\n'))), status: Number(text.slice(9, 12)) }
}
