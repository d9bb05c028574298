import { existsSync, readdirSync, readFileSync, statSync, truncateSync } from 'node:fs'
import fs from 'node:fs/promises'
import { dirname, join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { param as p } from 'fastify-param'
import { afterEach, describe, expect, test, vi } from 'vitest'
import { openDiskFile } from '../../src/uploads/disk/disk-file.js'
import { TempFile } from '../../src/uploads/disk/temp-file.js'
import { bytesOf, hashOf, MiB, ON_DISK, PLAIN, partHead, replyOn, scratch, uploadServer } from './server.js'

afterEach(() => vi.restoreAllMocks())

const SIZES = [0, 1, 2 ** 18, 2 ** 18 + 1, 3 * MiB + 7]

describe("store: 'disk'", () => {
  test.each(SIZES)('a file of %i bytes is private, whole, and named by us', async (size) => {
    const content = bytesOf(size)
    const { post, holds, directory } = await uploadServer([ON_DISK, p.new('n', 'int')], {
      handler: async ({ args: { f, n } }) => ({
        is: [f instanceof File, f.name, f.type, f.size, n],
        hashes: [await hashOf(f), await hashOf(readFileSync(f.path)), await hashOf(new Blob([f]))],
        place: [dirname(f.path), f.path.includes('holiday'), statSync(f.path).mode & 0o777],
      }),
    })
    expect(await post({ f: new File([content], '../holiday.png', { type: 'image/png' }), n: '3' })).toEqual({
      status: 200,
      is: [true, 'holiday.png', 'image/png', size, 3],
      hashes: Array(3).fill(await hashOf(content)),
      place: [directory, false, 0o600],
    })
    await holds(0)
  })

  test.each([false, true])(
    'saveTo keeps the file, and it stays readable; across devices: %s',
    async (isAcross) => {
      const target = scratch()
      const content = bytesOf(MiB)
      const exdev = Object.assign(new Error('cross-device link'), { code: 'EXDEV' })
      if (isAcross) vi.spyOn(fs, 'rename').mockRejectedValueOnce(exdev)
      const { post, holds } = await uploadServer([ON_DISK], {
        async handler({ args: { f } }) {
          const { ino } = statSync(f.path)
          await f.saveTo(join(target, 'one'))
          await f.saveTo(pathToFileURL(join(target, 'two')))
          return { path: f.path, isRenamed: statSync(f.path).ino === ino, hash: await hashOf(f) }
        },
      })
      const hash = await hashOf(content)
      expect(await post({ f: content })).toEqual({
        status: 200,
        path: join(target, 'one'),
        isRenamed: !isAcross,
        hash,
      })
      await holds(0)
      expect(readdirSync(target)).toEqual(['one', 'two'])
      for (const name of ['one', 'two']) expect(await hashOf(readFileSync(join(target, name)))).toBe(hash)
    },
  )

  test('a failed saveTo leaves the file usable, and one after the reply says why it fails', async () => {
    let kept
    const target = scratch()
    const { post, holds } = await uploadServer([ON_DISK], {
      async handler({ args: { f } }) {
        kept = f
        return {
          code: await f.saveTo(join(target, 'no', 'a')).catch(({ code }) => code),
          text: await f.text(),
        }
      },
    })
    expect(await post({ f: Buffer.from('é') })).toEqual({ status: 200, code: 'ENOENT', text: 'é' })
    await holds(0)
    await expect(kept.saveTo(join(target, 'a'))).rejects.toMatchObject({ code: 'FST_PARAM_NO_FILE' })
    await expect(kept.text()).rejects.toMatchObject({ code: 'FST_PARAM_NO_FILE' })
  })

  test('it can be sent back as the reply', async () => {
    const content = bytesOf(2 * MiB)
    const { url, holds } = await uploadServer([ON_DISK], {
      handler: (request, reply) => reply.send(request.args.f.stream()),
    })
    const body = new FormData()
    body.append('f', new File([content], 'a'))
    expect(await hashOf(await (await fetch(url, { method: 'POST', body })).blob())).toBe(
      await hashOf(content),
    )
    await holds(0)
  })

  test('the checkers read only the start of it', async () => {
    const read = vi.spyOn(TempFile.prototype, 'read')
    const checkers = [
      p.fileSize('9MB'),
      p.fileName(p.textHasSuffix('.pdf')),
      p.fileTypeIsOneOf('application/pdf'),
    ]
    const { post } = await uploadServer([ON_DISK.withCheckers(...checkers)], { handler: () => ({}) })
    expect((await post({ f: new File(['%PDF-1.4\n', bytesOf(8 * MiB)], 'a.pdf') })).status).toBe(200)
    expect(read.mock.calls.reduce((sum, [target]) => sum + target.length, 0)).toBeLessThan(MiB)
    expect((await post({ f: new File([bytesOf(MiB)], 'a.pdf') })).errors[0].code).toBe('fileTypeIsOneOf')
  })

  test('a file of more than 4 GiB has its true size and its true end', async () => {
    const temp = new TempFile(scratch())
    await temp.create()
    await temp.close()
    // The file is sparse, and takes no room.
    truncateSync(temp.path, 2 ** 32 + 2)
    await fs.appendFile(temp.path, 'the end')
    const file = await openDiskFile(temp, 2 ** 32 + 9, 'a', '')
    expect([
      file.size,
      await file.slice(-7).text(),
      await file
        .slice(2 ** 32)
        .slice(6, 9)
        .text(),
    ]).toEqual([2 ** 32 + 9, 'the end', 'end'])
    const copied = await new Blob([file.slice(-7)]).text().catch(() => 'refused')
    expect(['the end', 'refused']).toContain(copied)
  })

  test('outside a request it is written when it is saved', async () => {
    const path = join(scratch(), 'a')
    const { value } = await ON_DISK.parse({ f: new File(['abc'], 'a.txt') })
    expect(() => value.path).toThrow(expect.objectContaining({ code: 'FST_PARAM_NO_FILE' }))
    await value.saveTo(path)
    expect([value.name, value.path, readFileSync(path, 'utf8')]).toEqual(['a.txt', path, 'abc'])
  })

  test('it does not go with "as"', () => {
    expect(() => p.new('f', p.types.file({ store: 'disk', as: 'text' }))).toThrow(/cannot have both/)
  })
})

describe('a plain file', () => {
  test.each(SIZES)('of %i bytes stays readable after the reply, also in request.body', async (size) => {
    const content = bytesOf(size)
    const kept = []
    const { post, holds } = await uploadServer([PLAIN], {
      preHandler: async (request) => void kept.push(await hashOf(request.body.f)),
      handler: (request) => ({ kept: kept.push(request.args.f, request.body.f) }),
    })
    await post({ f: content })
    await holds(0)
    const hash = await hashOf(content)
    expect([kept[0], await hashOf(kept[1]), await hashOf(kept[2])]).toEqual([hash, hash, hash])
    const middle = await kept[1].slice(size >> 2, size - 5).arrayBuffer()
    expect(await hashOf(Buffer.from(middle))).toBe(await hashOf(content.subarray(size >> 2, size - 5)))
  })

  test('is not read into memory for a request that a guard refuses', async () => {
    const read = vi.spyOn(TempFile.prototype, 'read')
    const server = await uploadServer([PLAIN], {
      preHandler: async (_request, reply) => reply.code(401).send({ waiting: server.files().length }),
    })
    expect(await server.post({ f: bytesOf(2 * MiB) })).toEqual({ status: 401, waiting: 1 })
    await server.holds(0)
    expect(read).not.toHaveBeenCalled()
  })

  test('never touches the disk while it is small, and neither does a file that no parameter reads', async () => {
    const create = vi.spyOn(TempFile.prototype, 'create')
    const { post } = await uploadServer([PLAIN], {
      handler: (request) => ({ keys: Object.keys(request.body) }),
    })
    expect(await post({ other: bytesOf(2 * MiB), f: bytesOf(1000), _csrf: 'k' })).toEqual({
      status: 200,
      keys: ['f', '_csrf'],
    })
    expect(create).not.toHaveBeenCalled()
  })
})

test('a missing folder is made, for its owner alone', async () => {
  const uploadDirectory = join(scratch(), 'a', 'b')
  const { post } = await uploadServer([ON_DISK], { plugin: { uploadDirectory } })
  expect(existsSync(uploadDirectory)).toBe(false)
  expect([(await post({ f: bytesOf(5) })).status, statSync(uploadDirectory).mode & 0o777]).toEqual([
    200, 0o700,
  ])
})

describe('a declared size bound', () => {
  const photo = PLAIN.withLabel('Photo').withCheckers(p.fileSize(p.valueAtMost('1MB')))

  test.each([
    ['alone', photo, 'f', {}],
    ['in a list', photo.list(), 'f[]', { index: 0 }],
    [
      'in allOf',
      PLAIN.withLabel('Photo').withCheckers(
        p.allOf(p.fileName(p.textHasPrefix('a')), p.fileSize('1MB')).withStatus(413),
      ),
      'f',
      {},
    ],
  ])(
    'refuses as the bytes pass it, with the error that the check gives: %s',
    async (_name, spec, key, expected) => {
      const { app, start, holds } = await uploadServer([spec])
      const pieces = [partHead(key), bytesOf(1_000_100)]
      const early = await replyOn(start(pieces))
      const whole = await app.inject({
        method: 'POST',
        url: '/',
        headers: { 'content-type': 'multipart/form-data; boundary=boundary' },
        payload: Buffer.concat([...pieces, '\r\n--boundary--'].map((piece) => Buffer.from(piece))),
      })
      expect(early.errors).toMatchObject([{ code: 'fileSize', ...expected }])
      expect(early).toEqual(whole.json())
      await holds(0)
    },
  )

  test('with attachValidation, the handler still sees every error', async () => {
    const { post } = await uploadServer([photo, p.new('n', 'int')], {
      attachValidation: true,
      handler: (request) => ({ codes: request.validationError.validation.map(({ code }) => code) }),
    })
    expect(await post({ f: bytesOf(3 * MiB), n: 'x' })).toEqual({ status: 200, codes: ['fileSize', 'type'] })
  })

  test('above the limit is a start-up warning that names both, unless the route raises the limit', async () => {
    const large = [ON_DISK.withCheckers(p.fileSize('40MB'))]
    expect((await uploadServer(large)).log.map(({ msg }) => msg)).toEqual([
      expect.stringMatching(/"f" allows files of 40MB .* limits.fileSize is 25MiB/),
    ])
    expect((await uploadServer(large, { config: { param: { limits: { fileSize: 4e7 } } } })).log).toEqual([])
  })

  test("a limit's refusal uses the label and plain units", async () => {
    const { post } = await uploadServer([PLAIN.withLabel('Photo')], {
      plugin: { limits: { fileSize: 1000 } },
    })
    expect((await post({ f: bytesOf(1001) })).errors).toMatchObject([
      { param: 'f', code: 'limit', limit: 'fileSize', message: expect.stringMatching(/^Photo.* 1\skB/) },
    ])
  })
})
