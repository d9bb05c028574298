import { param } from 'fastify-param'
import { expect, test } from 'vitest'
import { comment, company, filter, geometry, hook } from '../support/shapes.js'
import { send } from './chromium.js'
import { errorOf, expectDelivered, openRoute } from './echo.js'

const field = (page, name) => page.locator(`.field[data-name="${name}"]`)
const control = (page, name) => field(page, name).locator('.control > :first-child')
const add = (page, name) => field(page, name).locator('xpath=../..').locator('> .members > .add').click()
const ids = (page) => page.locator('[id]').evaluateAll((all) => all.map(({ id }) => id))

async function fill(page, texts) {
  for (const [name, text] of Object.entries(texts)) await control(page, name).fill(text)
}

test('a tree grows by a row at any depth, and shows an error on its deepest field', async () => {
  const page = await openRoute(comment)
  const deepest = 'replies[0][replies][0][replies][0]'
  await fill(page, { text: 'a' })
  for (const list of ['replies', 'replies[0][replies]', 'replies[0][replies][0][replies]']) {
    await add(page, list)
    await page.keyboard.type(list.length > 20 ? 'far too long' : 'b')
  }
  await send(page)
  expect(await errorOf(page, `${deepest}[text]`)).toContain('9')
  await fill(page, { [`${deepest}[text]`]: 'c' })
  const thread = ['c', 'b', 'b', 'a'].reduce((replies, text) => [{ text, replies }], [])
  await expectDelivered(page, thread[0])
  expect(await ids(page)).toEqual([...new Set(await ids(page))])
})

test('a filter in a query unfolds from an example or a button, and folds on reset', async () => {
  const eq = { op: 'eq', field: 'a', value: 1 }
  const where = { op: 'not', arg: { op: 'or', of: [eq, { op: 'not', arg: eq }] } }
  const page = await openRoute(param.set(param.new('where', filter)).withExample({ where }), {
    method: 'GET',
  })
  await page.locator('[data-example]').click()
  await expectDelivered(page, { where })
  await page.getByRole('button', { name: 'Reset' }).click()
  expect(await page.locator('.unfolded').count()).toBe(0)
  await control(page, 'where[op]').selectOption('not')
  await page.getByRole('button', { name: 'Add the fields' }).click()
  await control(page, 'where[arg][op]').selectOption('eq')
  await fill(page, { 'where[arg][field]': 'a', 'where[arg][value]': '1' })
  await expectDelivered(page, { where: { op: 'not', arg: eq } })
})

test.each(['GET', 'POST'])('tuples and lists of lists by %s', async (method) => {
  const values = {
    at: [9.5, 48],
    rings: [
      [
        [1, 2],
        [3, 4],
      ],
      [[5, 6]],
    ],
    grid: [[1, 2], [3]],
  }
  const page = await openRoute(geometry.withExample(values), { method })
  await page.locator('[data-example]').click()
  await expectDelivered(page, values)
  await fill(page, { 'at[0]': '', 'rings[1][0][1]': '91' })
  await send(page)
  expect(await errorOf(page, 'at[0]')).toMatch(/^Enter /)
  expect(await errorOf(page, 'at[1]')).toBe('')
  expect(await errorOf(page, 'rings[1][0][1]')).toContain('90')
})

test('a bool chooses a branch, and so does a tag that names none', async () => {
  const page = await openRoute({ company: param.new('company', company), hook: param.new('hook', hook) })
  await control(page, 'company[business]').selectOption('true')
  await fill(page, { 'company[vat]': 'DE1', 'hook[event]': 'push', 'hook[size]': '2' })
  await expectDelivered(page, { company: { business: true, vat: 'DE1' }, hook: { event: 'push', size: 2 } })
  await control(page, 'company[business]').selectOption('')
  await fill(page, { 'company[born]': '1990', 'hook[event]': 'star', 'hook[note]': '5' })
  await expectDelivered(page, {
    company: { business: false, born: 1990 },
    hook: { event: 'star', note: '5' },
  })
})
