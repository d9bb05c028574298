import { setImmediate as tick } from 'node:timers/promises'
import { param } from 'fastify-param'
import i18next from 'i18next'
import { expect, test } from 'vitest'
import { serve } from '../support/app.js'

const specs = { n: param.new('n', 'int').withCheckers(param.valueIsOneOf(1, 2)) }

async function ask(app, header, query = '') {
  const reply = await app.inject({
    url: `/?${query}`,
    headers: header === undefined ? {} : { 'accept-language': header },
  })
  return { language: reply.headers['content-language'], message: reply.json().errors[0].message }
}

test.each([
  [undefined, 'en'],
  ['de-AT', 'de'],
  ['xx, en;q=0.5, DE;q=0.8', 'de'],
  ['de;q=0, xx', 'en'],
  ['en;q=0, *', 'zh'],
  ['zh-Hant-HK', 'zh-TW'],
  ['zh-Hans-HK', 'zh'],
  ['__proto__, constructor;q=x,;;,', 'en'],
])('Accept-Language %s gives %s', async (header, language) => {
  expect((await ask((await serve(specs)).app, header)).language).toBe(language)
})

test('language comes before the header, and fallbackLanguage after it', async () => {
  const { app } = await serve(specs, { language: (request) => request.query.lang, fallbackLanguage: 'de' })
  const answers = [
    await ask(app, 'en', 'lang=zh'),
    await ask(app, 'en', 'lang=xx'),
    await ask(app, 'xx', 'lang=a&lang=b'),
  ]
  expect(answers.map((answer) => answer.language)).toEqual(['zh', 'en', 'de'])
})

test('concurrent requests never mix languages', async () => {
  const slow = param.newChecker(async (turns) => {
    for (let turn = 0; turn < turns; turn++) await tick()
    return param.reject({ en: 'en', de: 'de', zh: 'zh' })
  })
  const { app } = await serve({ n: param.new('n', 'int').withCheckers(slow) })
  const languages = Array.from({ length: 60 }, (_, at) => ['en', 'de', 'zh'][at % 3])
  const answers = await Promise.all(languages.map((language, at) => ask(app, language, `n=${at % 7}`)))
  expect(answers).toEqual(languages.map((language) => ({ language, message: language })))
})

test('an app overrides messages and adds a language; what that lacks stays wholly English', async () => {
  const resources = { en: { required: 'Please give {{param}}' }, af: { required: 'is verpligtend' } }
  const { app } = await serve(specs, { resources })
  expect((await ask(app, 'en')).message).toBe('Please give n')
  expect(await ask(app, 'af-NA')).toEqual({ language: 'af', message: 'n is verpligtend' })
  expect((await ask(app, 'af', 'n=3')).message).toBe('n must be 1 or 2')
})

test("the app's own i18next gives its keys, with plurals, nesting and formats", async () => {
  const instance = i18next.createInstance()
  const translation = {
    shop: 'Laden',
    stock_one: 'ein {{name}} im $t(shop)',
    stock_other: '{{count, number}} {{name}} im $t(shop)',
  }
  await instance.init({
    lng: 'en',
    resources: { de: { translation, 'fastify-param': { required: 'fehlt' } } },
  })
  const stock = param.newChecker((count) => param.reject('stock', { count, name: '<b>$t(shop){{count}}' }))
  const { app } = await serve({ n: param.new('n', 'int').withCheckers(stock) }, { i18next: instance })
  expect((await ask(app, 'de', 'n=1')).message).toBe('ein <b>$t(shop){{count}} im Laden')
  expect((await ask(app, 'de', 'n=2000')).message).toBe('2.000 <b>$t(shop){{count}} im Laden')
  expect((await ask(app, 'de')).message).toBe('Das Feld „n“ fehlt')
  expect(instance.language).toBe('en')
})

test.each(['{{param}} {{v}}', '$t(required)', '<script>&amp;', "$& $1 $'", '\uE0000\uE001'])(
  '%s stays text',
  async (text) => {
    const echo = param.new('v').withCheckers(param.newChecker((v) => param.reject('got {{v}}!', { v })))
    const { send } = await serve(param.set(echo).strict(), { resources: { en: {} } })
    const { errors } = await send(
      new URLSearchParams([
        ['v', text],
        [text, ''],
      ]).toString(),
    )
    expect(errors.map((error) => error.message)).toEqual([`got ${text}!`, `${text} is not a known parameter`])
  },
)

test("a label takes the key's place in messages, even one that is also a key of ours", () => {
  const spec = param.new('n').withLabel({ en: 'required', de: 'Menge' })
  expect(spec.parseSync('').errors).toMatchObject([{ param: 'n', message: 'required must be provided' }])
  expect(spec.parseSync('', { lang: 'de' }).errors[0].message).toMatch(/„Menge“/)
  expect(param.new('n').withLabel('unknown').parseSync('').errors[0].message).toBe('unknown must be provided')
})
