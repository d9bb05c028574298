import { param as p } from 'fastify-param'
import { expect, test } from 'vitest'
import { makeApp } from '../support/app.js'

test('help tells the versions of a route apart in every format', async () => {
  const app = await makeApp()
  for (const version of ['1.0.0', '2.0.0'])
    app.get('/tasks', { schema: { args: p.set(p.new('q')) }, constraints: { version } }, () => version)
  const help = (format) => app.inject(`/help?format=${format}`)
  expect((await help('json')).json().routes.map(({ version, usage }) => [version, usage])).toEqual([
    ['1.0.0', 'GET /tasks?q=<string> header:accept-version=1.0.0'],
    ['2.0.0', 'GET /tasks?q=<string> header:accept-version=2.0.0'],
  ])
  expect((await help('text')).body).toContain('accept-version=2.0.0')
  const page = (await help('html')).body
  expect(page).toContain('<span class="badge">2.0.0</span>')
  expect(page).toContain('>Accept-Version: 2.0.0</textarea>')
})
