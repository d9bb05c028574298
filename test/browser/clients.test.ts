import { cpSync } from 'node:fs'
import { join } from 'node:path'
import cors from '@fastify/cors'
import { build } from 'esbuild'
import { param } from 'fastify-param'
import { beforeAll, expect, test, vi } from 'vitest'
import { newProject } from '../../bench/bundles.js'
import { makeApp } from '../support/app.js'
import { compile, ROOT } from '../support/compile.js'
import { newPage } from './chromium.js'
import { signUp } from './clients/sign-up.js'

let project
beforeAll(async () => {
  project = await newProject('clients')
  cpSync(join(ROOT, 'test/browser/clients'), project, {
    recursive: true,
    filter: (path) => !path.endsWith('.json'),
  })
})

/** Bundles a client with the package's build for browsers, and opens it on an origin of its own. */
async function open(entry, lang, api = '') {
  const { outputFiles } = await build({
    absWorkingDir: project,
    entryPoints: { main: entry },
    tsconfigRaw: {},
    outdir: 'out',
    jsx: 'automatic',
    format: 'esm',
    bundle: true,
    splitting: true,
    write: false,
  })
  const site = await makeApp()
  const html = `<html lang="${lang}"><body data-api="${api}"><main></main><script type="module" src="/main.js"></script>`
  site.get('/', (_, reply) => reply.type('text/html').send(html))
  for (const { path, text } of outputFiles)
    site.get(`/${path.split(/[\\/]/).at(-1)}`, (_, reply) => reply.type('text/javascript').send(text))
  const page = await newPage()
  await page.goto(await site.listen({ port: 0, host: '127.0.0.1' }))
  return page
}

const shows = (page, selector, text) =>
  expect.poll(() => page.locator(selector).textContent(), { timeout: 10_000 }).toBe(text)

async function type(page, values) {
  for (const [name, value] of Object.entries(values)) {
    await page.locator(`[name="${name}"]`).fill(value)
    await page.locator(`[name="${name}"]`).blur()
  }
}

test('the clients compile, and a misspelt field name does not', () => {
  expect(compile('test/browser/clients')).toBe('')
})

test('react-hook-form shows the server’s own messages, and gets the checked values', async () => {
  const page = await open('hook-form.tsx', 'de')
  const wrong = { user: 'x', plan: 'pro', born: '1990-12-09', 'guests.0.name': 'Al', 'guests.0.age': '300' }
  await type(page, wrong)
  await page.getByRole('button').click()
  const [user, age] = signUp.parseSync(wrong, { lang: 'de' }).errors
  await shows(page, '#user', user.message)
  await shows(page, '#age', age.message)

  await type(page, { user: ' grace ', 'guests.0.age': '3' })
  await page.getByRole('button').click()
  await shows(page, 'output', 'grace 1990 4')
})

test('laravel-precognition says that a name is taken while the other fields are empty', async () => {
  const handler = vi.fn(() => ({}))
  const api = await makeApp({ precognition: true })
  await api.register(cors)
  const args = signUp.withCheck(
    'login',
    [],
    async (name) => name !== 'ada' || param.reject('this name is taken'),
  )
  api.post('/', { schema: { args } }, handler)
  const page = await open('precognition.tsx', 'en', await api.listen({ port: 0, host: '127.0.0.1' }))

  await type(page, { user: 'ada' })
  await shows(page, '#user', 'this name is taken')
  await shows(page, '#born', '')
  await type(page, { user: 'grace' })
  await shows(page, '#user', 'fine')
  await page.getByRole('button').click()
  await shows(page, '#born', 'born is required')
  await type(page, { born: '1990-12-09' })
  await shows(page, '#born', 'fine')
  expect(handler).not.toHaveBeenCalled()

  await page.getByRole('button').click()
  await shows(page, 'output', 'saved')
  expect(handler).toHaveBeenCalledOnce()
})
