import { readFileSync } from 'node:fs'
import { param as p } from 'fastify-param'
import { expect, test } from 'vitest'
import { MULTIPART } from '../support/multipart.js'
import { bytesOf, hashOf, MiB, ON_DISK, PLAIN, partHead, replyOn, uploadServer } from './server.js'

test('files of both kinds, in lists and in rows, keep their places', async () => {
  const row = p.set(ON_DISK, p.new('notes', p.types.file({ as: 'lines' })))
  const { post, holds } = await uploadServer([p.new('rows', row).list(), p.new('many', 'file').list()], {
    handler: async ({ args: { rows, many } }) => ({
      hashes: await Promise.all([...rows.map(({ f }) => readFileSync(f.path)), ...many].map(hashOf)),
      notes: rows.map(({ notes }) => notes.length),
    }),
  })
  const contents = [MiB, 10, 200_000, 200_000, 5].map(bytesOf)
  const reply = await post([
    ['many', contents[2]],
    ['rows[1][f]', contents[1]],
    ['rows[1][notes]', Buffer.from('a\r\n'.repeat(200_000))],
    ['many', contents[3]],
    ['rows.0.f', contents[0]],
    ['rows.0.notes', Buffer.from('a')],
    ['many', contents[4]],
  ])
  expect(reply).toEqual({ status: 200, hashes: await Promise.all(contents.map(hashOf)), notes: [1, 200_000] })
  await holds(0)
})

test.each([
  [['rows.7.f'], ['rows', 7, 'f']],
  [
    ['rows[3][f]', 'rows[1700][f]'],
    ['rows', 1700, 'f'],
  ],
  [
    ['rows[][f]', 'rows[][f]'],
    ['rows', 1, 'f'],
  ],
])('a file in a row is refused early with the error that the check gives: %j', async (keys, path) => {
  const photo = PLAIN.withLabel('Photo').withCheckers(p.fileSize('1kB'))
  const { app, start } = await uploadServer([p.new('rows', p.set(photo)).list().withLabel('Items')])
  const text = `${keys.map(partHead).join('a\r\n')}${'a'.repeat(1100)}`
  const early = await replyOn(start([text]))
  const whole = await app.inject({
    method: 'POST',
    url: '/',
    headers: MULTIPART,
    payload: `${text}\r\n--boundary--`,
  })
  expect(early.errors).toMatchObject([{ code: 'fileSize', path }])
  expect(early).toEqual(whole.json())
})

test('a file of JSON for a nested set is read, and counts against bodyLimit', async () => {
  const { post } = await uploadServer([p.new('meta', p.set(p.new('n', 'int')))], {
    bodyLimit: 100,
    handler: (request) => request.args,
  })
  expect(await post({ meta: new Blob(['{"n":1}']) })).toEqual({ status: 200, meta: { n: 1 } })
  expect(await post({ meta: new Blob([`{"n":1}${' '.repeat(100)}`]) })).toMatchObject({
    status: 413,
    errors: [{ limit: 'bodyLimit' }],
  })
})

test('each branch of a variant gets its own kind of file from one key', async () => {
  let kept
  const branches = p.variant('kind', { small: p.set(PLAIN), large: p.set(ON_DISK) })
  const { post, holds } = await uploadServer([p.new('v', branches)], {
    handler({ args: { v } }) {
      kept = v.f
      return { hasPath: 'path' in v.f }
    },
  })
  const content = bytesOf(MiB)
  expect(await post({ 'v[f]': content, 'v[kind]': 'large' })).toEqual({ status: 200, hasPath: true })
  expect(await post({ 'v[f]': content, 'v[kind]': 'small' })).toEqual({ status: 200, hasPath: false })
  await holds(0)
  expect(await hashOf(kept)).toBe(await hashOf(content))
})
