import { readdirSync, readFileSync } from 'node:fs'
import * as kit from 'fastify-param/testing'
import { expect, test } from 'vitest'

const root = new URL('../../', import.meta.url)
const read = (path: string) => readFileSync(new URL(path, root), 'utf8')
const sources = readdirSync(new URL('src', root), { recursive: true, encoding: 'utf8' }).filter((path) =>
  /\.c?ts$/.test(path),
)
const importsOf = (path: string) =>
  Array.from(
    read(`src/${path}`).matchAll(/(?:\bfrom |\bimport[ (]|\brequire\()'([^']+)'/g),
    (match) => match[1],
  )

test('the kit exports only what is promised', () => {
  expect(Object.keys(kit).sort()).toEqual([
    'RouteCheckError',
    'casesFor',
    'checkRoutes',
    'request',
    'withFaults',
  ])
})

test('nothing outside the kit imports it', () => {
  const others = sources.filter((path) => !path.startsWith('testing'))
  expect(others).toContain('index.ts')
  expect(others.filter((path) => importsOf(path).some((name) => name.includes('/testing')))).toEqual([])
})

test('the kit needs no package but Fastify', () => {
  const imported = sources.filter((path) => path.startsWith('testing')).flatMap(importsOf)
  expect([...new Set(imported.filter((name) => !/^(?:\.|node:)/.test(name)))]).toEqual(['fastify'])
})
