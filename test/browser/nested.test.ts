import { mkdtemp, rm, writeFile } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { param } from 'fastify-param'
import { expect, onTestFinished, test } from 'vitest'
import { event, order } from '../help/orders.js'
import { send } from './chromium.js'
import { errorOf, expectDelivered, openRoute, PATIENT } from './echo.js'

const { types } = param
const URLENCODED = 'application/x-www-form-urlencoded'

const field = (page, name) => page.locator(`.field[data-name="${name}"]`)
const control = (page, name) => field(page, name).locator('.control > :first-child')
const nodeOf = (page, name) => field(page, name).locator('xpath=../..')
const add = (page, name) => nodeOf(page, name).locator('> .members > .add').click()
const tick = (page, name, label) => field(page, name).getByLabel(label).check()

async function fill(page, texts) {
  for (const [name, text] of Object.entries(texts)) await control(page, name).fill(text)
}

async function addEntry(page, record, name) {
  await add(page, record)
  await page.keyboard.type(name)
}

async function folderWith(files) {
  const folder = await mkdtemp(join(tmpdir(), 'help-'))
  onTestFinished(() => rm(folder, { recursive: true }))
  for (const [name, content] of Object.entries(files)) await writeFile(join(folder, name), content)
  return folder
}

async function typeSent(page) {
  const [request] = await Promise.all([page.waitForRequest(() => true), send(page)])
  return request.headers()['content-type']?.split(';')[0]
}

test.each(['application/json', URLENCODED, 'multipart/form-data', 'a query'])(
  'an order as %s',
  async (type) => {
    const page = await openRoute(order, { method: type === 'a query' ? 'GET' : 'POST' })
    if (type !== 'a query') await page.getByLabel('Send the body as').selectOption(type)
    await add(page, 'items')
    await add(page, 'items')
    await fill(page, { 'items[0][sku]': 'gone', 'items[1][sku]': 'a', 'items[2][qty]': '11' })
    await nodeOf(page, 'items[0]').getByRole('button', { name: 'Remove' }).click()
    await control(page, 'payment[type]').selectOption('card')
    await fill(page, { 'payment[number]': '4242' })
    expect(await page.locator('.curl pre').innerText()).not.toContain('4242')
    await control(page, 'payment[type]').selectOption('sepa')

    expect(await typeSent(page)).toBe(type === 'a query' ? undefined : type)
    const failed = page.locator('.field:has(.error:not(:empty))')
    expect(await failed.evaluateAll((all) => all.map(({ dataset }) => dataset.name))).toEqual([
      'address[city]',
      'items[1][sku]',
      'items[1][qty]',
      'payment[iban]',
    ])
    expect(await control(page, 'address[city]').and(page.locator(':focus')).count()).toBe(1)

    await addEntry(page, 'limits', 'a.b')
    await addEntry(page, 'limits', 'c][d=')
    await fill(page, {
      'address[city]': 'Ulm',
      'items[1][sku]': 'b',
      'items[1][qty]': '2',
      'payment[iban]': 'DE1',
    })
    await fill(page, { 'limits[a.b]': '1', 'limits[c][d=]': '2', 'size[max]': '3' })
    await tick(page, 'note', 'Send null')
    await expectDelivered(page, {
      address: { city: 'Ulm' },
      items: [
        { code: 'a', qty: 1 },
        { code: 'b', qty: 2 },
      ],
      limits: { 'a.b': 1, 'c][d=': 2 },
      payment: { type: 'sepa', iban: 'DE1' },
      size: { max: 3 },
      note: null,
    })
  },
)

test('Reset takes the added rows away, and copies keep their ids apart', async () => {
  const inner = param.set(param.new('parts', param.set(param.new('n', 'int'))).list())
  const page = await openRoute({ rows: param.new('rows', inner).list() })
  await add(page, 'rows')
  for (const name of ['rows[0][parts]', 'rows[1][parts]', 'rows[1][parts]']) await add(page, name)
  await fill(page, { 'rows[0][parts][0][n]': '1', 'rows[1][parts][0][n]': '2', 'rows[1][parts][1][n]': '3' })
  await expectDelivered(page, { rows: [{ parts: [{ n: 1 }] }, { parts: [{ n: 2 }, { n: 3 }] }] })
  const ids = await page.locator('[id]').evaluateAll((all) => all.map(({ id }) => id))
  expect(new Set(ids).size).toBe(ids.length)
  await nodeOf(page, 'rows[1][parts][1][n]').getByText('n', { exact: true }).click()
  expect(await page.locator(':focus').inputValue()).toBe('3')
  await page.getByRole('button', { name: 'Reset' }).click()
  await expect.poll(() => page.locator('.item:not(.pattern)').count(), PATIENT).toBe(1)
})

test.each(['application/json', URLENCODED])('a PATCH says null, empty and nothing as %s', async (type) => {
  const flag = param.set(param.new('on', 'bool'), param.new('text').nullable().optional())
  const args = param.set(
    ...['gone', 'untouched', 'off'].map((key) => param.new(key, flag).nullable()),
    param.new('blank', param.set(param.new('text').nullable())),
    param.new('rows', flag).list(),
    param.new('tags').list(),
    param.new('scores', 'int64').nullable().list(),
  )
  const page = await openRoute(args.partial(), { method: 'PATCH' })
  await page.getByLabel('Send the body as').selectOption(type)
  for (const name of ['off', 'rows', 'tags']) await tick(page, name, 'Send even if empty')
  await add(page, 'scores')
  await fill(page, { 'scores[]': '9007199254740993' })
  await add(page, 'scores')
  for (const name of ['gone', 'blank[text]', 'scores[]'])
    await field(page, name).getByLabel('Send null').click()
  await expectDelivered(page, {
    gone: null,
    off: { on: false },
    blank: { text: null },
    rows: [],
    tags: [],
    scores: ['9007199254740993n', null],
  })
})

test('an entry with a name is sent with an empty value, and one without either is not', async () => {
  const page = await openRoute({ labels: param.new('labels', types.record('string')).optional() })
  await addEntry(page, 'labels', 'a')
  await add(page, 'labels')
  await expectDelivered(page, { labels: { a: '' } })
})

test('a variant can be the whole set', async () => {
  const page = await openRoute(event, { url: '/events/:id' })
  await fill(page, { id: 'e1' })
  await control(page, 'kind').selectOption('click')
  await fill(page, { x: '4' })
  await expectDelivered(page, { id: 'e1', kind: 'click', x: 4 })
  await control(page, 'kind').selectOption('key')
  await send(page)
  expect(await errorOf(page, 'code')).toBe('Enter a value')
})

test('files inside rows make the body multipart', async () => {
  const folder = await folderWith({ 'a.txt': 'A', 'b.txt': 'B' })
  const page = await openRoute({
    docs: param.new('docs', param.set(param.new('title'), param.new('file', 'file'))).list(),
  })
  await add(page, 'docs')
  await fill(page, { 'docs[0][title]': 'a', 'docs[1][title]': 'b' })
  await control(page, 'docs[0][file]').setInputFiles(join(folder, 'a.txt'))
  await control(page, 'docs[1][file]').setInputFiles(join(folder, 'b.txt'))
  expect(await page.getByLabel('Send the body as').inputValue()).toBe('multipart/form-data')
  const docs = ['a', 'b'].map((title) => ({
    title,
    file: { name: `${title}.txt`, type: 'text/plain', text: title.toUpperCase() },
  }))
  await expectDelivered(page, { docs }, folder)
})

const point = param.set(param.new('x', 'int'))

test.each([
  ['text', param.new('v'), 'v', '@a\n"b"', '@a\n"b"', 'text/plain'],
  ['a number', param.new('v', 'int'), 'v', '7', 7, 'text/plain'],
  ['a list', param.new('v', 'int').list(), 'v', '1\n2', [1, 2], 'application/json'],
  ['JSON', param.new('v', 'json'), 'v', '{"a": [1]}', { a: [1] }, 'application/json'],
  ['an object', param.new('v', point), 'v[x]', '1', { x: 1 }, 'application/json'],
  ['rows', param.new('v', point).list(), 'v[0][x]', '1', [{ x: 1 }], 'application/json'],
  ['either', param.new('v', types.either('int', point)), 'v', '1', 1, 'application/json'],
])('the whole body is %s', async (_, spec, name, text, v, type) => {
  const page = await openRoute({ v: spec.from('body') })
  await send(page)
  expect(await errorOf(page, name)).toBe('Enter a value')
  await fill(page, { [name]: text })
  expect(await typeSent(page)).toBe(type)
  await expectDelivered(page, { v })
})

test('a body schema gets no editor beside a parameter that is the whole body', async () => {
  const page = await openRoute(
    { v: param.new('v', point).from('body') },
    { schema: { body: { type: 'object' } } },
  )
  expect(await page.getByLabel('JSON body').count()).toBe(0)
  await fill(page, { 'v[x]': '1' })
  await expectDelivered(page, { v: { x: 1 }, body: { x: 1 } })
})

test('the whole body is the bytes of a file', async () => {
  const folder = await folderWith({ '-': Buffer.from([0, 255, 13, 10]) })
  const page = await openRoute({ v: param.new('v', 'bytes').from('body') })
  await control(page, 'v').setInputFiles(join(folder, '-'))
  await expectDelivered(page, { v: [0, 255, 13, 10] }, folder)
})

test.each([
  ['json', 'form', 'application/json'],
  ['text', 'form', 'text/plain'],
  ['multipart', 'form', 'multipart/form-data'],
  ['json', 'body', 'application/json'],
])('a route that takes only %s gets its %s so', async (name, source, type) => {
  const page = await openRoute(
    { v: param.new('v').from(source) },
    { config: { param: { bodyTypes: [name] } } },
  )
  await fill(page, { v: '12' })
  expect(await typeSent(page)).toBe(type)
  await expectDelivered(page, { v: '12' })
})

test('two parameters on one key each get their own value and error', async () => {
  const specs = { a: param.new('id', 'uint8').from('path'), b: param.new('id', 'uint8').from('form') }
  const page = await openRoute(specs, { url: '/users/:id' })
  const [path, form] = await control(page, 'id').all()
  await path.fill('1')
  await form.fill('300')
  await send(page)
  expect([await path.getAttribute('aria-invalid'), await form.getAttribute('aria-invalid')]).toEqual([
    null,
    'true',
  ])
  await form.fill('2')
  await expectDelivered(page, { a: 1, b: 2 })
})

test('an error about a hidden field stands beside its object', async () => {
  const page = await openRoute({ o: param.new('o', param.set(param.new('inner').hidden())) })
  await send(page)
  expect(await errorOf(page, 'o')).toContain('required')
})

test('a nested example fills the form', async () => {
  const values = {
    address: { city: 'Ulm' },
    items: [
      { code: 'a', qty: 2 },
      { code: 'b', qty: 3 },
    ],
    limits: { 'a.b': 1 },
    payment: { type: 'sepa', iban: 'DE1' },
    size: 4,
    note: null,
  }
  const page = await openRoute(order.withExample(values))
  await fill(page, { 'size[max]': '9' })
  await page.getByRole('button', { name: 'Try it' }).click()
  await expectDelivered(page, values)
})

test.each([
  ['decimal', 'number', '19.99', '19.99'],
  ['time', 'time', '14:30', '14:30:00'],
  ['month', 'month', '2024-03', '2024-03'],
  ['week', 'week', '2024-W09', '2024-W09'],
  ['size', 'text', '2 kB', 2000],
  ['url', 'url', 'https://example.com/a', 'https://example.com/a'],
])('%s has an input of the type %s', async (type, inputType, text, v) => {
  const page = await openRoute({ v: param.new('v', type) })
  expect(await control(page, 'v').getAttribute('type')).toBe(inputType)
  await fill(page, { v: text })
  await expectDelivered(page, { v })
})

test('half a number is not left out in silence, and an example keeps its own spelling', async () => {
  const args = param.set(
    param.new('n', 'int').optional(),
    param.new('day', types.date({ order: 'dmy' })).optional(),
  )
  const page = await openRoute(args.withExample('day=31.12.2024'))
  await control(page, 'n').pressSequentially('1e')
  await page.getByRole('button', { name: 'Send' }).click()
  expect(await control(page, 'n').and(page.locator(':focus')).count()).toBe(1)
  await page.getByRole('button', { name: 'Try it' }).click()
  await expectDelivered(page, { day: '2024-12-31T00:00:00.000Z' })
})

test('without scripts every nested field is described', async () => {
  const page = await openRoute(order, { context: { javaScriptEnabled: false } })
  for (const text of ['The article number.', 'iban', 'number', 'We deliver within Germany.'])
    expect(await page.getByText(text, { exact: true }).isVisible()).toBe(true)
  expect(await page.locator('input:visible, select:visible, button:visible').count()).toBe(0)
})
