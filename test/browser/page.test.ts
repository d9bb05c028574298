import { param } from 'fastify-param'
import { expect, test } from 'vitest'
import { openHelp, send } from './chromium.js'
import { PATIENT } from './echo.js'

function shop(app) {
  const search = param.set({
    q: param.new('q').withHelp('x'.repeat(200)).seeAlso('sort'),
    sort: param.new('sort').withCheckers(param.valueIsOneOf('name', 'price')).optional().inGroup('Paging'),
    tags: param.new('tags').withCheckers(param.valueIsOneOf('a', 'b')).list().optional(),
    from: param.new('from', 'datetime').optional(),
  })
  const upload = param.set(param.new('photo', 'file'))
  app.get('/products', { schema: { args: search, summary: 'Search the catalogue' } }, () => 'found')
  app.post(`/products/:sku/${'long'.repeat(20)}`, { schema: { args: upload } }, () => 'stored')
}

const background = (page) => page.evaluate(() => getComputedStyle(document.body).backgroundColor)

test('the filter narrows the list and the page', async () => {
  const page = await openHelp(shop)
  const shown = async (words) => {
    await page.getByLabel('Filter routes').fill(words)
    return Promise.all(['nav li', '.route', '.empty'].map((part) => page.locator(`${part}:visible`).count()))
  }
  expect(await shown('get CATALOGUE')).toEqual([1, 1, 0])
  expect(await shown('photo')).toEqual([1, 1, 0])
  expect(await shown('nothing')).toEqual([0, 0, 1])
  expect(await shown('')).toEqual([2, 2, 0])
})

test('another language keeps the route, turns the page, and words the errors', async () => {
  const page = await openHelp(shop, { path: '/api/help?route=/api/products#get-api-products' })
  await page.locator('.languages summary').click()
  await page.getByRole('link', { name: 'العربية' }).click()
  await page.waitForURL(/lang=ar&route=%2Fapi%2Fproducts#get-api-products$/)
  expect(await page.locator('html').getAttribute('dir')).toBe('rtl')
  const [nav, main] = await Promise.all(['nav', 'main'].map((part) => page.locator(part).boundingBox()))
  expect(nav.x).toBeGreaterThan(main.x)
  await send(page, await page.locator('.send').innerText())
  expect(await page.locator('[data-key="q"] .error').innerText()).toMatch(/\p{Script=Arabic}/u)
  expect(await page.locator('.curl pre').innerText()).toContain("-H 'Accept-Language: ar'")
})

test('a date and a pattern read left to right inside Arabic', async () => {
  const args = param.set(
    param.new('day', 'date').withCheckers(param.valueAtLeast(new Date('2024-03-31'))),
    param.new('name').withCheckers(param.textMatches('(?i)^a+$')),
  )
  const page = await openHelp((app) => app.get('/', { schema: { args } }, () => ''), {
    path: '/api/help?lang=ar',
  })
  await page.getByLabel('day').fill('2024-01-01')
  await page.getByLabel('name').fill('b')
  await send(page, await page.locator('.send').innerText())
  expect(await page.locator('.expects [dir=ltr]').allInnerTexts()).toEqual(['2024-03-31'])
  expect(await page.locator('.demands [dir=ltr]').allInnerTexts()).toContain('(?i)^a+$')
  expect(await page.locator('.error [dir=ltr]').allInnerTexts()).toEqual(['2024-03-31'])
})

test('the theme follows the system until the reader chooses', async () => {
  const page = await openHelp(shop, { context: { colorScheme: 'dark' } })
  const dark = await background(page)
  await page.getByRole('button', { name: 'Dark theme', pressed: true }).click()
  const light = await background(page)
  expect(light).not.toBe(dark)
  await page.reload()
  expect(await background(page)).toBe(light)
})

test.each(['en', 'zh', 'ar', 'de'])('nothing overflows a phone in %s', async (lang) => {
  const context = { viewport: { width: 320, height: 640 } }
  const page = await openHelp(shop, { path: `/api/help?lang=${lang}`, context })
  await page.locator('.languages summary').click()
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(320)
})

test('the keyboard alone sends a request', async () => {
  const page = await openHelp(shop)
  for (const key of ['Tab', 'Enter', 'Tab', 'Tab', 'Tab']) await page.keyboard.press(key)
  await page.keyboard.type('tea')
  await page.keyboard.press('Enter')
  await expect.poll(() => page.locator('.reply-body').first().innerText(), PATIENT).toBe('found')
})

test('every control has a name, and every reference a target', async () => {
  const page = await openHelp(shop)
  const tree = await page.locator('body').ariaSnapshot()
  expect(tree).toContain('textbox "sku"')
  expect(tree).not.toMatch(/- (?:textbox|searchbox|combobox|checkbox|button|link)(?: \[.*)?:?$/m)
  const dangling = await page.evaluate(() =>
    [...document.querySelectorAll('*')]
      .flatMap((element) => [
        ...['aria-labelledby', 'aria-describedby', 'for'].flatMap(
          (name) => element.getAttribute(name)?.split(' ') ?? [],
        ),
        ...(element.getAttribute('href')?.match(/(?<=^#).*/) ?? []),
      ])
      .filter((id) => document.querySelectorAll(`[id="${id}"]`).length !== 1),
  )
  expect(dangling).toEqual([])
})

test('without scripts the help is readable and the form is gone', async () => {
  const page = await openHelp(shop, { context: { javaScriptEnabled: false } })
  expect(await page.getByText('must be name or price').isVisible()).toBe(true)
  expect(await page.locator('input:visible, button:visible').count()).toBe(0)
})

test('declared text and replies stay text', async () => {
  const markup = `"'><img src=x></textarea></pre>&amp;`
  const spec = param
    .new(markup)
    .withCheckers(
      param.valueIsOneOf({ [markup]: markup }),
      param.newChecker(() => param.reject(markup)).withHelp(markup),
    )
    .withHelp(markup)
    .withLabel(markup)
    .inGroup(markup)
    .deprecated(markup)
    .withAliases(`${markup}2`)
    .seeAlso(`https://example.com/${markup}`)
  const args = param
    .set(spec.optional(), param.new('d').withDefault(markup))
    .withNote(markup)
    .withExample({ d: markup }, markup)
  const page = await openHelp((app) =>
    app.get('/<img>', { schema: { args, summary: markup, description: markup } }, (_, reply) =>
      reply.type('text/html').send(markup),
    ),
  )
  expect(await page.locator('.summary').innerText()).toBe(markup)
  expect((await send(page)).body).toBe(markup)
  await page.locator('select').selectOption({ index: 1 })
  await send(page)
  expect(await page.locator('.field:has(select) .error').innerText()).toBe(markup)
  expect(await page.locator('img').count()).toBe(0)
})

function largeApp(app) {
  for (let n = 0; n < 51; n++)
    app.get(
      `/things${n}`,
      { schema: { args: param.set(param.new(`key${n}x`).optional()) } },
      () => `thing ${n}`,
    )
}

test('a large app gets an index, whose filter knows the parameters', async () => {
  const page = await openHelp(largeApp)
  await page.getByLabel('Filter routes').fill('key7x')
  await page.locator('.routes a:visible').click()
  expect((await send(page)).body).toBe('thing 7')
})

test.each(['#get-api-things7', '#get-api-things7--0'])(
  'in a large app, %s leads to the route',
  async (hash) => {
    const page = await openHelp(largeApp, { path: `/api/help${hash}` })
    await page.waitForURL(/route=/)
    expect(await page.locator(':target').innerText()).toContain('key7x')
  },
)

test('the index works without scripts', async () => {
  const page = await openHelp(largeApp, {
    path: '/api/help#get-api-things7',
    context: { javaScriptEnabled: false },
  })
  await page.locator(':target a').click()
  expect(await page.locator('.usage').innerText()).toBe('GET /api/things7[?key7x=<string>]')
})
