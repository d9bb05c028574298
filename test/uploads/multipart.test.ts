import { Readable } from 'node:stream'
import axios from 'axios'
import fc from 'fast-check'
import { param as p } from 'fastify-param'
import { expect, test } from 'vitest'
import { serve } from '../support/app.js'
import { SEEDED } from '../support/arbitraries.js'
import { MULTIPART, multipartBody } from '../support/multipart.js'
import { bytesOf, hashOf, PLAIN, replyOn, uploadServer } from './server.js'

const V = 'Content-Disposition: form-data; name="v"'
const encoded = (encoding, content) =>
  multipartBody([`name="v"\r\nContent-Transfer-Encoding: ${encoding}`, content])

test.each([
  [`--boundary \t\r\n${V}\r\n\r\na\r\n--boundary-- \r\n`, 'a'],
  [`preamble\r\n--boundary\r\n${V}\r\n\r\na\r\n--boundary--\r\nepilogue`, 'a'],
  [`--boundary\r\n${V}\r\n\r\n--boundary--`, ''],
  [`--boundary\r\ncontent-disposition:form-data;\r\n\tname=v\r\n\r\n\r\na\r\r\n--boundary--`, '\r\na\r'],
  [encoded('BASE64', 'w6ni\r\ngqw=\r\n'), 'é€'],
  [encoded('base64', 'YQ'), 'a'],
  [encoded('quoted-printable', 'caf=C3=a9 =3D=\r\n x= \r\n\r\ny='), 'café = x\r\ny'],
  [encoded('8bit', '=41'), '=41'],
])('body %# is read, however it is cut', async (body, expected) => {
  const { send } = await serve({ v: p.new('v') })
  for (const payload of [body, Readable.from(Array.from(Buffer.from(body), (byte) => Buffer.of(byte)))])
    expect(await send({ headers: MULTIPART, payload })).toEqual({ status: 200, value: { v: expected } })
})

test.each([
  [encoded('base64', 'YQ==YQ=='), 'encoding', 'not valid base64'],
  [encoded('base64', 'Y*Jj'), 'encoding', 'not valid base64'],
  [encoded('base64', 'YWJjZ'), 'encoding', 'not valid base64'],
  [encoded('quoted-printable', 'a=zz'), 'encoding', 'not valid quoted-printable'],
  [encoded('quoted-printable', 'a=4'), 'encoding', 'not valid quoted-printable'],
  [encoded('x-uuencode', 'a'), 'encoding', 'x-uuencode'],
  [multipartBody(['name="v"\r\nContent-Type: text/plain; charset=klingon', 'a']), 'encoding', 'klingon'],
  ['--boundary\r\nContent-Disposition: attachment; name="v"\r\n\r\na\r\n--boundary--', 'type', 'attachment'],
  ['--boundary\r\n\r\na\r\n--boundary--', 'type', 'Content-Disposition'],
  [multipartBody(['filename="a"', 'a']), 'type', 'a name'],
  [multipartBody([`name="v"; filename="${'x'.repeat(9000)}"`, 'a']), 'type', 'bytes of headers'],
  [`--boundary\n${V}\n\na\n--boundary--\n`, 'type', 'CR LF'],
  [`--other\r\n${V}\r\n\r\na\r\n--other--`, 'type', 'does not contain the boundary'],
  [`--boundary\r\n${V}\r\n\r\na\r\n--boundaryX\r\n--boundary--`, 'type', 'malformed'],
  [`--boundary\r\n${V}\r\n--boundary\r\n${V}\r\n\r\na\r\n--boundary--`, 'type', 'malformed'],
])('the refusal of body %# names its cause', async (body, code, cause) => {
  const { send } = await serve({ v: p.new('v') })
  const bytes = Buffer.from(body)
  const halves = [bytes.subarray(0, -17), bytes.subarray(-17)]
  for (const payload of [body, Readable.from(halves)])
    expect(await send({ headers: MULTIPART, payload })).toMatchObject({
      status: 400,
      errors: [{ code, message: expect.stringContaining(cause) }],
    })
})

test('a boundary that is not ASCII is matched byte for byte, and one too long is a 400', async () => {
  const { app, start } = await uploadServer([p.new('v')], { handler: (request) => request.args })
  const body = (boundary) => `--${boundary}\r\n${V}\r\n\r\na\r\n--${boundary}--`
  const type = (boundary) => `multipart/form-data; boundary="${boundary}"`
  const send = (boundary) => replyOn(start([body(boundary)], 0, type(boundary)))
  const long = 'é'.repeat(200)
  expect(await send('é'.repeat(100))).toEqual({ status: 200, v: 'a' })
  expect(await send(long)).toMatchObject({ status: 400, detail: expect.stringContaining('boundary') })
  const injected = await app.inject({
    method: 'POST',
    url: '/',
    headers: { 'content-type': type(long) },
    payload: body(long),
  })
  expect(injected.statusCode).toBe(400)
})

test('an encoded file comes out as it went in', async () => {
  const { send } = await serve({ v: p.new('v', 'file') })
  const encoders = {
    base64: (bytes) => bytes.toString('base64').replace(/.{76}/g, '$&\r\n'),
    'quoted-printable': (bytes) => bytes.toString('hex').replace(/../g, '=$&').replace(/.{75}/g, '$&=\r\n'),
  }
  const sizes = fc.oneof(fc.integer({ min: 1, max: 200 }), fc.constant(300_000))
  const property = fc.asyncProperty(
    fc.constantFrom(...Object.keys(encoders)),
    sizes,
    async (encoding, size) => {
      const content = bytesOf(size)
      const headers = `name="v"; filename="a"\r\nContent-Transfer-Encoding: ${encoding}`
      const { value } = await send({
        headers: MULTIPART,
        payload: multipartBody([headers, encoders[encoding](content)]),
      })
      expect(await hashOf(value.v)).toBe(await hashOf(content))
    },
  )
  await fc.assert(property, { ...SEEDED, numRuns: 12 })
})

test('a Buffer from axios, which has no file name, is a file', async () => {
  const { url } = await uploadServer([PLAIN])
  for (const content of [Buffer.from('text'), bytesOf(500_000)])
    expect((await axios.postForm(url, { f: content }, { proxy: false })).data).toEqual({
      hash: await hashOf(content),
    })
})

test.each([
  ['name="v"\r\nContent-Type: text/csv', 'a,b', 3],
  ['name="v"', Buffer.of(0xff, 0), 2],
  ['name="v"', 'photo.png', 'type'],
  ['name="v"', '', 'required'],
  ['name="v"\r\nContent-Type: application/octet-stream', '', 'required'],
])('without a file name, %j with %j gives %j', async (headers, content, expected) => {
  const { send } = await serve({ v: p.new('v', 'file') })
  const { value, errors } = await send({ headers: MULTIPART, payload: multipartBody([headers, content]) })
  expect(value?.v.size ?? errors[0].code).toBe(expected)
})

test('a file is kept whose key is in a charset that the form names only afterwards', async () => {
  const { send } = await serve({ v: p.new('é', 'file') })
  const body = multipartBody(['name="?"; filename="?.txt"', 'abc'], ['name="_charset_"', 'windows-1252'])
  const { value } = await send({
    headers: MULTIPART,
    payload: body.map((byte) => (byte === 63 ? 0xe9 : byte)),
  })
  expect([value.v.name, await value.v.text()]).toEqual(['é.txt', 'abc'])
})

test('a strict set still reports a file that it does not read', async () => {
  const { send } = await serve(p.set(p.new('v').optional()).strict())
  const { errors } = await send({
    headers: MULTIPART,
    payload: multipartBody(['name="x"; filename="a"', 'a']),
  })
  expect(errors).toMatchObject([{ param: 'x', code: 'unknown' }])
})

test.each([
  ['before the first boundary', (filler) => filler],
  ['after a boundary', (filler) => `--boundary${filler}`],
  [
    'in an encoded file',
    (filler) => multipartBody(['name="v"; filename="a"\r\nContent-Transfer-Encoding: base64', filler]),
  ],
])('filler %s counts against bodyLimit', async (_name, make) => {
  const { send } = await serve({ v: p.new('v', 'file') })
  expect((await send({ headers: MULTIPART, payload: make(' '.repeat(3 * 2 ** 20)) })).status).toBe(413)
})
