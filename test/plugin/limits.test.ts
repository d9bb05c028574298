import { once } from 'node:events'
import { connect } from 'node:net'
import { param } from 'fastify-param'
import { FormData, fetch } from 'undici'
import { expect, onTestFinished, test } from 'vitest'
import { FORM, JSON_BODY, serve } from '../support/app.js'
import { MULTIPART, multipartBody } from '../support/multipart.js'

const specs = {
  v: param.new('v', 'int').list({ separator: ',' }).optional(),
  m: param.new('m', 'keyValue').optional(),
  f: param.new('f', 'file').list().optional(),
}
const limits = { keys: 5, listItems: 3, jsonDepth: 2, fileSize: 10, totalFileSize: 15, files: 2 }
const files = (...sizes) => ({
  headers: MULTIPART,
  payload: multipartBody(...sizes.map((size) => ['name="f"; filename="a"', 'x'.repeat(size)])),
})
const fields = (count, text = '') => ({
  headers: MULTIPART,
  payload: multipartBody(...Array(count).fill(['name="x"', text])),
})
const form = (payload, url = '/') => ({ url, headers: FORM, payload })
const json = (payload) => ({ headers: JSON_BODY, payload })

test.each([
  ['keys', 400, 'a&b&c&d&e', 'a&b&c&d&e&f'],
  ['keys', 400, form('a&b', '/?a&b&c'), form('a&b&c', '/?a&b&c')],
  ['keys', 400, fields(5), fields(6)],
  ['keys', 400, json('{"a":1,"b":1,"c":1,"d":1,"e":1}'), json('{"a":1,"b":1,"c":1,"d":1,"e":1,"f":1}')],
  ['listItems', 400, 'v=1,2,3,', 'v=1,2,3,4'],
  ['listItems', 400, json('{"v":[1,2,3]}'), json('{"v":[1,2,3,4]}')],
  ['listItems', 400, 'm=a:1,b:1,c:1', 'm=a:1,b:1,c:1&m[d]=1'],
  ['jsonDepth', 400, json('{"a":["[["]}'), json('{"a":[[]]}')],
  ['fileSize', 413, files(10), files(11)],
  ['totalFileSize', 413, files(10, 5), files(10, 6)],
  ['files', 400, files(1, 1), files(1, 1, 1)],
  ['bodyLimit', 413, form('a'.repeat(100)), form('a'.repeat(101))],
  ['bodyLimit', 413, fields(2, 'a'.repeat(50)), fields(2, 'a'.repeat(51))],
])('%s is named in a %i: %#', async (name, status, within, beyond) => {
  const { send } = await serve(specs, { limits }, { bodyLimit: 100 })
  expect((await send(within)).status).toBe(200)
  expect(await send(beyond)).toMatchObject({
    status,
    errors: [{ code: 'limit', limit: name }],
  })
})

test('at most fifty errors are listed, and the last says so', async () => {
  const { send } = await serve(param.set(specs).strict())
  const { errors } = await send(Array.from({ length: 300 }, (_, at) => `key${at}=1`).join('&'))
  expect([errors.length, errors[48].code, errors[49].code]).toEqual([50, 'unknown', 'limit'])
})

/** Starts a chunked POST on a raw socket, and never ends it. */
function startPost(url, headers, start) {
  const socket = connect(Number(new URL(url).port), '127.0.0.1')
  onTestFinished(() => void socket.destroy())
  socket.write(
    `POST / HTTP/1.1\r\nHost: x\r\nContent-Type: ${headers['content-type']}\r\nTransfer-Encoding: chunked\r\n\r\n`,
  )
  socket.write(`${start.length.toString(16)}\r\n${start}\r\n`)
  return socket
}

const OPEN_FILE = '--boundary\r\nContent-Disposition: form-data; name="f"; filename="a"\r\n\r\n'

test.each([
  [MULTIPART, OPEN_FILE + 'x'.repeat(200)],
  [FORM, 'x'.repeat(200)],
])('the refusal comes before the body has ended: %o', async (headers, start) => {
  const { listen } = await serve(specs, { limits }, { bodyLimit: 100 })
  const [reply] = await once(startPost(await listen(), headers, start), 'data')
  expect(String(reply)).toMatch(/^HTTP\/1.1 413/)
})

test('a real client that sends far too much still reads the 413', async () => {
  const { listen } = await serve(specs, { limits: { fileSize: 1000 } })
  const body = new FormData()
  body.append('f', new File([new Uint8Array(20 * 2 ** 20)], 'big'))
  const reply = await fetch(await listen(), { method: 'POST', body })
  expect([reply.status, (await reply.json()).errors]).toMatchObject([413, [{ param: 'f', code: 'limit' }]])
})

test('an aborted upload never reaches the handler, and the server goes on', async () => {
  const { app, listen, seen } = await serve(specs)
  const url = await listen()
  for (const [headers, start] of [
    [MULTIPART, `${OPEN_FILE}abc`],
    [FORM, 'v=1'],
  ]) {
    const arrived = once(app.server, 'request')
    const socket = startPost(url, headers, start)
    const [request] = await arrived
    socket.destroy()
    await new Promise((resolve) => request.on('close', resolve))
  }
  expect([(await fetch(`${url}/?v=2`)).status, seen.map((args) => args.v)]).toEqual([200, [[2]]])
})

test('a file read as YAML has a limit of its own', async () => {
  const { send } = await serve(
    { f: param.new('f', param.types.file({ as: 'yaml' })) },
    { limits: { yamlSize: 4 } },
  )
  expect((await send(files(4))).value).toEqual({ f: 'xxxx' })
  expect(await send(files(5))).toMatchObject({
    status: 413,
    errors: [{ code: 'limit', limit: 'yamlSize' }],
  })
})
