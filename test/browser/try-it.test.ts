import { mkdtemp, rm, writeFile } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { param } from 'fastify-param'
import { expect, onTestFinished, test } from 'vitest'
import { openHelp, send } from './chromium.js'
import { curl, errorOf, expectDelivered, input, openRoute, PATIENT } from './echo.js'

const AWKWARD = `@/a b'c"d $HOME \`id\` [1-3]{x,y}&e=f+%41;<é漢`

test('fill in the form, see an error beside its field, mend it', async () => {
  const page = await openRoute(
    {
      ident: param.new('ident'),
      amount: param.new('amount', 'uint16').withCheckers(param.valueLessThan(1000)),
      payment: param.new('payment').withCheckers(param.valueIsOneOf('master', 'visa')).withDefault('visa'),
    },
    { url: '/orders/:ident' },
  )
  await input(page, 'ident').fill('a1')
  await input(page, 'amount').fill('5000')
  expect((await send(page)).status).toBe('400 Bad Request')
  expect(await errorOf(page, 'amount')).toBe('Must be less than 1000')
  expect(await input(page, 'amount').and(page.locator(':focus')).getAttribute('aria-invalid')).toBe('true')

  await input(page, 'amount').fill('12')
  await input(page, 'payment').selectOption('master')
  await expectDelivered(page, { ident: 'a1', amount: 12, payment: 'master' })
  expect(await page.locator('[aria-invalid]').count()).toBe(0)

  await page.getByRole('button', { name: 'Reset' }).click()
  await expect.poll(() => page.locator('.curl pre').innerText(), PATIENT).toMatch(/\/api\/orders\/:ident$/)
  expect(await page.locator('.reply').isVisible()).toBe(false)
})

test('awkward text arrives unchanged from every source', async () => {
  const sources = ['path', 'query', 'form', 'header', 'cookie']
  const specs = Object.fromEntries(sources.map((source) => [source, param.new(source).from(source)]))
  const page = await openRoute(
    {
      ...specs,
      odd: param.new('@a[b] c&').from('form'),
      rest: param.new('*'),
      dataset: param.new('dataset'),
    },
    { url: '/e::cho/:path/*' },
  )
  for (const name of [...sources, '@a[b] c&', '*', 'dataset']) await input(page, name).fill(AWKWARD)
  await expectDelivered(
    page,
    Object.fromEntries([...sources, 'odd', 'rest', 'dataset'].map((name) => [name, AWKWARD])),
  )
  expect(await page.context().cookies()).toEqual([])
})

test('files are uploaded, with text beside them that curl must not take for a file', async () => {
  const folder = await mkdtemp(join(tmpdir(), 'help-'))
  onTestFinished(() => rm(folder, { recursive: true }))
  const files = ["it's; a,b.txt", 'plain.txt'].map((name) => ({
    name,
    type: 'text/plain',
    text: `in ${name}`,
  }))
  for (const { name, text } of files) await writeFile(join(folder, name), text)
  const page = await openRoute({
    docs: param.new('docs', 'file').withCheckers(param.fileTypeIsOneOf('text/plain')).list(),
    at: param.new('at'),
    less: param.new('less'),
  })
  expect(await input(page, 'docs').getAttribute('accept')).toBe('text/plain')
  await input(page, 'docs').setInputFiles(files.map(({ name }) => join(folder, name)))
  await input(page, 'at').fill('@plain.txt')
  await input(page, 'less').fill('<plain.txt;type=a/b')
  await expectDelivered(page, { docs: files, at: '@plain.txt', less: '<plain.txt;type=a/b' }, folder)
})

test('untouched optional fields are not sent', async () => {
  const types = ['string', 'int', 'bool', 'date', 'datetime', 'file']
  const page = await openRoute(
    {
      ...Object.fromEntries(types.map((type) => [type, param.new(type, type).optional()])),
      id: param.new('id').optional(),
      on: param.new('on', 'bool').withDefault(true),
      pick: param.new('pick').withCheckers(param.valueIsOneOf('', 'a')).withDefault('a'),
      list: param.new('list').list({ separator: ',' }).optional(),
      header: param.new('x-h').from('header').optional(),
    },
    { url: '/echo/:id?' },
  )
  const [request] = await Promise.all([page.waitForRequest(() => true), send(page)])
  expect(request.url()).toMatch(/\/api\/echo$/)
  expect([request.postData(), request.headers()['x-h']]).toEqual([null, undefined])
  await input(page, 'pick').selectOption({ label: '""' })
  await expectDelivered(page, { on: true, pick: '' })
})

test('bools, lists and dates have fitting inputs', async () => {
  const page = await openRoute(
    {
      must: param.new('must', 'bool'),
      on: param.new('on', 'bool').withDefault(true),
      maybe: param.new('maybe', 'bool').optional(),
      many: param.new('many').list(),
      ids: param.new('ids', 'int').list({ separator: '|' }),
      tags: param
        .new('tags')
        .withCheckers(param.valueIsOneOf('a', 'b', 'c'))
        .list(),
      day: param.new('day', param.types.date({ order: 'dmy' })),
      here: param.new('here', 'datetime'),
      there: param.new('there', param.types.datetime({ zone: 'Asia/Tokyo' })),
    },
    { method: 'GET', context: { timezoneId: 'America/St_Johns' } },
  )
  await input(page, 'on').uncheck()
  await input(page, 'maybe').selectOption('false')
  await input(page, 'many').fill('a,b\n\nc\n')
  await input(page, 'ids').fill('1\nx')
  for (const tag of ['a', 'c']) await input(page, tag).check()
  await input(page, 'day').fill('2024-03-01')
  for (const name of ['here', 'there']) await input(page, name).fill('2024-07-01T12:00')
  await send(page)
  expect(await errorOf(page, 'ids')).toBe('ids (item 2) must be a whole number')
  await input(page, 'ids').fill('1\n2')
  await expectDelivered(page, {
    must: false,
    on: false,
    maybe: false,
    many: ['a,b', 'c'],
    ids: [1, 2],
    tags: ['a', 'c'],
    day: '2024-03-01T00:00:00.000Z',
    here: '2024-07-01T14:30:00.000Z',
    there: '2024-07-01T03:00:00.000Z',
  })
})

test('an example fills the form', async () => {
  const values = {
    text: 'a b',
    yes: true,
    maybe: false,
    ids: [1, 2],
    tags: ['b'],
    when: new Date('2024-07-01T12:00:01.5Z'),
    day: new Date('2024-03-01'),
    pairs: new Map([
      ['a', '1'],
      ['b', '2'],
    ]),
  }
  const args = param.set({
    text: param.new('text'),
    yes: param.new('yes', 'bool'),
    maybe: param.new('maybe', 'bool').optional(),
    ids: param.new('ids', 'int').list({ separator: ',' }),
    tags: param.new('tags').withCheckers(param.valueIsOneOf('a', 'b')).list(),
    when: param.new('when', 'datetime'),
    day: param.new('day', 'date'),
    pairs: param.new('pairs', 'keyValue'),
    other: param.new('other').optional(),
  })
  const page = await openRoute(args.withExample(values), { context: { timezoneId: 'Asia/Kolkata' } })
  await input(page, 'other').fill('left over')
  await page.getByRole('button', { name: 'Try it' }).click()
  await expectDelivered(page, JSON.parse(JSON.stringify({ ...values, pairs: { a: '1', b: '2' } })))
})

test('a secret is not on the screen, but is sent and copied', async () => {
  const page = await openRoute({ key: param.new('x-key').from('header').secret() })
  expect(await input(page, 'x-key').getAttribute('type')).toBe('password')
  await input(page, 'x-key').fill('open sesame')
  expect(await page.locator('.curl pre').innerText()).toContain("-H 'x-key: ***'")
  await expectDelivered(page, { key: 'open sesame' })
})

test('a body schema gets an editor, and other headers can be added', async () => {
  const page = await openRoute(
    {
      q: param.new('q'),
      f: param.new('f').from('form'),
      auth: param.new('authorization').from('header').hidden(),
    },
    { schema: { body: { type: 'object' } } },
  )
  await input(page, 'q').fill('1')
  await input(page, 'f').fill('2')
  await input(page, 'JSON body').fill('{ "a": "it\'s" }')
  await send(page)
  expect(await page.getByRole('alert').innerText()).toBe('authorization is required')
  await page.getByText('Other headers').click()
  await input(page, 'Other headers').fill('Authorization: Bearer a:b')
  await expectDelivered(page, { q: '1', f: '2', auth: 'Bearer a:b', body: { f: '2', a: "it's" } })
})

test('the reader keeps a cookie of the same name', async () => {
  const page = await openRoute({ c: param.new('c').from('cookie') }, { prefix: '', url: '/' })
  await page.context().addCookies([{ name: 'c', value: 'own', url: new URL('/', page.url()).href }])
  await input(page, 'c').fill('typed')
  await expectDelivered(page, { c: 'typed' })
  expect(await page.context().cookies()).toMatchObject([{ name: 'c', value: 'own' }])
})

test('what a browser cannot send is left to curl', async () => {
  const page = await openRoute(
    { id: param.new('id'), agent: param.new('User-Agent').from('header') },
    { method: 'DELETE', url: '/items/:id/tag' },
  )
  const requests = []
  page.on('request', (request) => request.method() === 'DELETE' && requests.push(request.url()))
  await page.getByRole('button', { name: 'Send' }).click()
  await input(page, 'id').fill('..')
  await input(page, 'User-Agent').fill('mine')
  await page.getByRole('button', { name: 'Send' }).click()
  expect(await page.getByRole('alert').innerText()).toBe('The request could not be sent.')
  expect(await page.locator('.curl-only:visible').count()).toBe(2)
  expect(JSON.parse(await curl(page))).toEqual({ id: '..', agent: 'mine' })
  expect(requests).toEqual([])
})

test('requests keep the path that a proxy puts before the app', async () => {
  const rewriteUrl = ({ url }) => (url.startsWith('/outer/') ? url.slice('/outer'.length) : '/not-proxied')
  const page = await openRoute({ q: param.new('q') }, { fastify: { rewriteUrl }, path: '/outer/api/help' })
  await input(page, 'q').fill('1')
  await expectDelivered(page, { q: '1' })
})

test('a reply is shown exactly, or offered as a download', async () => {
  const replies = { big: '{"n":9007199254740993,"a":[],"s":"{ ,"}', bytes: Buffer.from([0xff, 0]) }
  const schema = { args: param.set(param.new('kind')) }
  const page = await openHelp((app) => app.get('/reply', { schema }, ({ args }) => replies[args.kind]))
  await input(page, 'kind').fill('big')
  expect((await send(page)).body).toBe('{\n  "n": 9007199254740993,\n  "a": [],\n  "s": "{ ,"\n}')
  await input(page, 'kind').fill('bytes')
  await send(page)
  const [download] = await Promise.all([
    page.waitForEvent('download'),
    page.getByText('Download the reply').click(),
  ])
  expect(Buffer.concat(await (await download.createReadStream()).toArray())).toEqual(replies.bytes)

  await page.context().setOffline(true)
  await page.getByRole('button', { name: 'Send' }).click()
  await expect
    .poll(() => page.getByRole('alert').innerText(), PATIENT)
    .toContain('The request could not be sent.')
})
