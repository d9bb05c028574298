import { param } from 'fastify-param'
import { expect, onTestFinished, test, vi } from 'vitest'
import { buildShop } from '../../examples/server/app.js'
import { checkoutTexts } from '../../examples/server/checkout-texts.js'
import { Shop } from '../../examples/server/database.js'
import { fitTo } from '../../src/help/inputs/fit.js'
import { inputOf } from '../../src/help/inputs/input.js'
import { readText } from '../support/app.js'
import { openHelp } from './chromium.js'

const openBlank = (context = {}) => openHelp(() => {}, { context })

async function openCheckout(locale, javaScriptEnabled = false) {
  const app = await buildShop()
  const origin = await app.listen({ port: 0, host: '127.0.0.1' })
  onTestFinished(() => {
    app.server.closeAllConnections()
    return app.close()
  })
  const page = await (await openBlank({ locale, javaScriptEnabled })).context().newPage()
  await page.goto(`${origin}/checkout`)
  return page
}

const inputAt = (page, name) => page.locator(`form [name="${name}"]`)

async function fill(page, values) {
  for (const [name, value] of Object.entries(values)) {
    if (/sku|country/.test(name)) await inputAt(page, name).selectOption(value)
    else await inputAt(page, name).fill(value)
  }
}

async function submit(page) {
  const [response] = await Promise.all([page.waitForNavigation(), page.getByRole('button').click()])
  return response.status()
}

/** The error that each invalid input points at, by the input's name. */
async function errorsOn(page) {
  const errors = {}
  for (const input of await page.locator('[aria-invalid=true]').all()) {
    const ids = (await input.getAttribute('aria-describedby')).split(' ')
    const beside = input.locator('..').locator(ids.map((id) => `.error[id="${id}"]`).join())
    errors[await input.getAttribute('name')] = await beside.innerText()
  }
  return errors
}

const MARKUP = `"><img src=x><b>'&amp;</b>`
const WRONG = {
  'lines[0][sku]': 'TE-0001',
  'lines[0][qty]': '2',
  'lines[2][sku]': 'GE-0001',
  'lines[2][qty]': '100',
  'address[name]': MARKUP,
  'address[street]': '茶园路 1 号',
  'address[zip]': '12',
  'address[city]': '',
  'address[country]': 'AT',
  delivery: '2020-01-01',
  tip: '1.505',
  note: ' as typed ',
  email: MARKUP,
}
const MENDED = {
  'lines[2][qty]': '1',
  'address[zip]': '1010',
  'address[city]': 'Wien',
  delivery: '2999-01-02',
  tip: '2',
  email: 'ada@example.com',
}
const PASSWORD = 'correct horse'

test('with scripts, a changed field shows its error at once, and no other does', async () => {
  const saved = vi.spyOn(Shop.prototype, 'saveOrder').mockClear()
  const page = await openCheckout('de', true)
  const change = async (values) => {
    await fill(page, values)
    await inputAt(page, 'note').focus()
  }
  await change({ email: MARKUP, password: PASSWORD, again: 'another horse', 'lines[1][qty]': '100' })
  await expect
    .poll(() => errorsOn(page), { timeout: 10_000 })
    .toEqual({
      'lines[1][qty]': 'Bitte geben Sie einen Wert von 1 bis 99 ein',
      email: 'Bitte geben Sie eine E-Mail-Adresse wie name@example.com ein',
      again: checkoutTexts.de.page.differs,
    })
  await change({ email: 'ada@example.com', password: 'another horse', 'lines[1][qty]': '1' })
  await page.locator('[aria-invalid=true]').first().waitFor({ state: 'detached' })
  expect(await page.locator('.field .error').count()).toBe(0)
  expect(saved).not.toHaveBeenCalled()
})

test.each([
  ['en-GB', 'en'],
  ['de-AT', 'de'],
  ['zh-CN', 'zh'],
  ['ar', 'ar'],
])('in %s, a wrong order comes back whole, is mended and succeeds', async (locale, language) => {
  const { label, page: words } = checkoutTexts[language]
  const saved = vi.spyOn(Shop.prototype, 'saveOrder').mockClear()
  const page = await openCheckout(locale)
  expect([await page.locator('html').getAttribute('lang'), await errorsOn(page)]).toEqual([language, {}])

  await fill(page, { ...WRONG, password: PASSWORD, again: 'another horse' })
  expect(await submit(page)).toBe(400)
  for (const [name, value] of Object.entries({ ...WRONG, password: '', again: '' }))
    expect([name, await inputAt(page, name).inputValue()]).toEqual([name, value])
  expect(await page.content()).not.toContain('horse')
  expect(await page.locator('img, b').count()).toBe(0)
  const errors = await errorsOn(page)
  const names = [
    'lines[2][qty]',
    'address[zip]',
    'address[city]',
    'delivery',
    'tip',
    'email',
    'again',
    'terms',
  ]
  expect([Object.keys(errors), errors.again]).toEqual([names, words.differs])
  expect(errors['address[city]']).toBe(
    {
      ar: 'يُرجى ملء هذا الحقل',
      en: 'Enter a value',
      de: 'Bitte füllen Sie dieses Feld aus',
      zh: '请填写此项',
    }[language],
  )
  // The summary has whole sentences, which name their fields.
  const named = [
    label.qty,
    label.zip,
    label.city,
    label.delivery,
    label.tip,
    label.email,
    words.differs,
    label.terms,
  ]
  expect(await page.getByRole('alert').getByRole('link').allInnerTexts()).toEqual(
    named.map((text) => expect.stringContaining(text)),
  )

  await fill(page, MENDED)
  await page.getByLabel(label.terms).check()
  expect(await submit(page)).toBe(400)
  expect(Object.keys(await errorsOn(page))).toEqual(['password', 'again'])
  expect(await page.getByLabel(label.terms).isChecked()).toBe(true)

  await fill(page, { password: PASSWORD, again: PASSWORD })
  expect([await submit(page), await page.locator('h1').innerText()]).toEqual([200, words.thanks])
  expect(saved.mock.calls).toEqual([
    [
      {
        user: 3,
        lines: [
          { sku: 'TE-0001', qty: 2 },
          { sku: 'GE-0001', qty: 1 },
        ],
        address: { name: MARKUP, street: '茶园路 1 号', zip: '1010', city: 'Wien', country: 'AT' },
        delivery: '2999-01-02',
        note: ' as typed ',
        tip: '2.00',
      },
    ],
  ])
})

test.each([
  ['ar', 'ar', 'rtl'],
  ['he', 'he', 'rtl'],
  ['th', 'th', 'ltr'],
  ['fr', 'en', 'ltr'],
])(
  'for %s the page is marked %s and %s, and a refusal takes the focus without scripts',
  async (locale, language, dir) => {
    const words = checkoutTexts[language].page
    const page = await openCheckout(locale)
    expect(await page.title()).toBe(words.title)
    expect(await page.locator(`html[lang=${language}][dir=${dir}]`).count()).toBe(1)
    expect(await page.locator('label', { hasText: words.optional }).count()).toBe(3)
    await submit(page)
    expect(await page.title()).toBe(words.refused)
    await page.locator('.summary:focus').waitFor()
    expect(await page.locator(`.summary a:not(:lang(${locale})), .error:not(:lang(${locale}))`).count()).toBe(
      0,
    )
  },
)

test('a form that is left blank says that it has no products', async () => {
  const page = await openCheckout('en')
  expect(await submit(page)).toBe(400)
  expect(await page.locator('#lines-error').innerText()).toBe('Add at least one row')
  expect(await page.locator('.summary').innerText()).toContain(checkoutTexts.en.label.lines)
})

test('Chromium takes what the server accepts, and refuses what the attributes rule out', async () => {
  const of = (type, ...checkers) => param.new('v', type).withCheckers(...checkers)
  const berlin = param.types.datetime({ zone: 'Europe/Berlin' })
  // Each row has a parameter, the value that its input starts with, texts that pass, and texts that do not.
  const rows = [
    [of('string'), '', [''], []],
    [of('string', param.charLengthBetween(2, 3)), '', ['ab', '😀😀😀'], ['', 'a']],
    [of('string', param.trim(), param.charLengthAtMost(1)), '', ['   a   '], []],
    [of('string', param.textMatches('^[a-z.-]+/')), '', ['a-b/😀'], ['A/']],
    [of('string', param.textIsEmail()), '', [`a@${'b'.repeat(70)}.example`], ['']],
    [of('int'), '1.5', ['2', '-9007199254740991'], ['']],
    [of('int8', param.valueIsMultipleOf(5)), '7', ['-125', '0', '125'], ['7', '130']],
    [of('float', param.valueGreaterThan(0.1)), '', ['0.10001', '1e9'], ['0']],
    [
      of(param.types.decimal({ scale: 2 }), param.valueAtLeast('0.07')),
      '1.505',
      ['0.07', '19.99'],
      ['0.06', '1.505'],
    ],
    [
      of('date', param.valueBetween('2024-03-01', '2024-03-31')),
      '',
      ['2024-03-01', '2024-03-31'],
      ['2024-04-01'],
    ],
    [of(berlin, param.valueAtLeast('2024-03-01T08:00Z')), '', ['2024-03-01T09:00'], ['2024-03-01T08:59']],
    [of('time', param.valueAtMost('17:00')), '', ['16:59:59', '17:00'], ['17:01']],
    [of('week', param.valueAtLeast('2024-W09')), '', ['2024-W09'], ['2024-W08']],
  ]
  const page = await openBlank()
  for (const [spec, shown, good, bad] of rows) {
    const { declaration } = spec
    const attributes = fitTo([shown], inputOf(declaration).attributes, declaration.type)
    for (const text of [...good, ...bad]) {
      await page.evaluate(
        (all) => {
          document.body.replaceChildren(document.createElement('input'))
          for (const [name, value] of Object.entries(all)) document.body.firstChild.setAttribute(name, value)
        },
        { ...attributes, value: shown },
      )
      const input = page.locator('input')
      await input.fill(text)
      const inBrowser = await input.evaluate(
        (element, typed) => element.validity.valid && element.value === typed,
        text,
      )
      const passes = good.includes(text)
      expect([text, inBrowser, readText(spec, text).code === undefined]).toEqual([text, passes, passes])
    }
  }
})

test('a number runs left to right on a Hebrew page, so that its sign stays before it', async () => {
  const page = await openCheckout('he')
  await fill(page, { tip: '-1', note: 'שלום' })
  expect(await page.locator('[name=tip]:dir(ltr), [name=note]:dir(rtl)').count()).toBe(2)
})
