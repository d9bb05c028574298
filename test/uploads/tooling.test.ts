import { param as p } from 'fastify-param'
import { loadDefinitions, toDefinitions } from 'fastify-param/config'
import { casesFor, checkRoutes } from 'fastify-param/testing'
import { expect, test } from 'vitest'
import { ON_DISK, uploadServer } from './server.js'

const table = ON_DISK.withCheckers(p.fileSize('300kB'), p.fileTypeIsOneOf('text/csv'))

test("store: 'disk' and a size in plain units have a text form", async () => {
  const text = toDefinitions(p.set(table))
  expect(text).toMatch(/store: disk/)
  expect(text).toContain('300kB')
  const loaded = loadDefinitions(text)
  expect(toDefinitions(loaded)).toBe(text)
  const { value } = await loaded.parse({ f: new File(['a,b'], 'a.csv') })
  expect(value.f.saveTo).toBeTypeOf('function')
})

test('derived cases cover a file on disk and its checkers, and hold on a real route', async () => {
  const { cases, notCovered } = casesFor(p.set(ON_DISK.withCheckers(p.fileSize('300kB'))))
  expect([cases.map(({ code }) => code), notCovered]).toEqual([
    expect.arrayContaining([undefined, 'required', 'type', 'fileSize']),
    [],
  ])
  const example = new File(['a,b'], 'a.csv', { type: 'text/csv' })
  const paths = []
  const { app, holds } = await uploadServer([table.withExample(example)], {
    handler: (request) => paths.push(request.args.f.path),
  })
  await checkRoutes(app)
  expect(paths.length).toBeGreaterThan(0)
  await holds(0)
})
