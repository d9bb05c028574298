import { readdirSync, readFileSync } from 'node:fs'
import { param } from 'fastify-param'
import { describe, expect, test } from 'vitest'
import catalogues from '../../src/i18n/catalogues.cjs'

type Catalogue = Record<string, string>

const ROOT = new URL('../../', import.meta.url)
const PLURAL = /_(zero|one|two|few|many|other)$/

const read = (path: string): string => readFileSync(new URL(path, ROOT), 'utf8')
const load = (language: string): Catalogue => JSON.parse(read(`locales/${language}.json`))
const stem = (key: string): string => key.replace(PLURAL, '')
const placeholders = (text: string): string[] => [...new Set(text.match(/\{+[^{}]*\}+/g))].sort()

const LANGUAGES = readdirSync(new URL('locales', ROOT)).map((file) => file.replace(/\.json$/, ''))
const TRANSLATIONS = LANGUAGES.filter((language) => language !== 'en')
const en = load('en')
const STEMS = new Set(Object.keys(en).map(stem))
const english = (key: string): string => en[PLURAL.test(key) ? `${stem(key)}_other` : key] ?? ''

/** Words that a language spells as English does. */
const SAME_AS_ENGLISH: Record<string, string[]> = {
  de: ['help.optional'],
  es: ['help.in.cookie'],
  fr: ['help.routes', 'help.in.cookie'],
  it: ['help.in.query', 'help.in.cookie'],
  pt: ['help.in.cookie'],
  ru: ['help.in.cookie'],
}

/** What a client sends back or looks up: example values, formats, protocol words and the names of limits. */
const LITERALS = [
  /\b\d{4}-\d\d-\d\d(?:T[\d:+]+\dZ?)?|\+\d\d:\d\d|\b(?:\d+[dhms])+\b|\b\d{4,}\b/g,
  /\b\w+\/[\w.-]+|\ba[:,][\w:,=]+|=?\b(?:true|false)\b|\btoday\b|\bnow-7d\b/g,
  /YYYY-MM-DD|UTF-8|UTC|JSON|YAML|RE2|UUID|Content-Encoding|multipart|base64(?:url)?|curl/g,
  /(?<=\(the limit )\w+/g,
]

/** Whether a plural form serves one whole number only, so that a word can stand for it. */
function servesOneNumber(language: string, key: string): boolean {
  const rules = new Intl.PluralRules(language)
  const form = PLURAL.exec(key)?.[1]
  return Array.from({ length: 1000 }, (_, n) => rules.select(n)).filter((one) => one === form).length === 1
}

test('every catalogue file is registered under its own tag, English first', () => {
  expect(Object.keys(catalogues).toSorted()).toEqual(LANGUAGES.toSorted())
  expect(Object.keys(catalogues).slice(0, 12).join(' ')).toBe('en zh zh-TW de fr es pt it ja ko ru ar')
  for (const language of LANGUAGES) expect(catalogues[language]?.(), language).toEqual(load(language))
})

describe.each(LANGUAGES)('the catalogue %s', (language) => {
  const catalogue = load(language)
  const entries = Object.entries(catalogue)

  test('has the keys of English, with exactly the plural forms of its language', () => {
    const forms = new Intl.PluralRules(language).resolvedOptions().pluralCategories
    const wanted = [...STEMS].flatMap((key) => (key in en ? [key] : forms.map((form) => `${key}_${form}`)))
    // Read from the text, since JSON.parse hides a key that is written twice.
    const written = Array.from(read(`locales/${language}.json`).matchAll(/^ *"([^"]+)":/gm), ([, key]) => key)
    expect(written.toSorted()).toEqual(wanted.toSorted())
  })

  test('has the placeholders of English', () => {
    for (const [key, text] of entries) {
      const spelledOut = !text.includes('{{count}}') && PLURAL.test(key) && servesOneNumber(language, key)
      const wanted = placeholders(english(key)).filter((name) => !(spelledOut && name === '{{count}}'))
      expect.soft(placeholders(text), key).toEqual(wanted)
    }
  })

  test('keeps example values, formats and the names of limits', () => {
    for (const [key, text] of entries) {
      for (const literal of LITERALS.flatMap((pattern) => english(key).match(pattern) ?? []))
        expect.soft(text, key).toContain(literal)
    }
  })

  test('has no empty text, outer space or invisible control character', () => {
    expect(entries.filter(([, text]) => /^$|^\s|\s$|[\p{Cc}\p{Cf}]/u.test(text))).toEqual([])
  })

  test('words each negation differently from its rule', () => {
    expect(entries.filter(([key, text]) => catalogue[`not.${key}`] === text)).toEqual([])
  })
})

test.each(TRANSLATIONS)('the catalogue %s has no text left in English', (language) => {
  const words = (text: string): string => text.replace(/\{\{\w+\}\}/g, '')
  const left = Object.entries(load(language)).filter(
    ([key, text]) =>
      (/[a-z]/i.test(words(text)) && (text === english(key) || text === en[key])) ||
      /\b(?:must|the|such as|send)\b/.test(words(text)),
  )
  expect(left.map(([key]) => key)).toEqual(SAME_AS_ENGLISH[language] ?? [])
})

test('English has every key that the source names', () => {
  const used = readdirSync(new URL('src', ROOT), { recursive: true, encoding: 'utf8' })
    .filter((file) => /\.c?ts$/.test(file))
    .flatMap((file) => [
      ...read(`src/${file}`).matchAll(
        /\b(say|clause|failure|whole|worded)\(\s*(?:[^'`,{};\n]+\? '([\w.]+)' : )?'([\w.]+)'/g,
      ),
    ])
    .flatMap(([, call, either, key]) =>
      [either ?? [], key].flat().flatMap((one) => (call === 'worded' ? [one, `not.${one}`] : [one])),
    )
  expect(used).toEqual(expect.arrayContaining(['required', 'limit.errors', 'not.timeIsInLeapYear']))
  expect(used.filter((key) => !STEMS.has(key as string))).toEqual([])
})

describe('rendered messages', () => {
  const amount = param.new('amount', 'int').withCheckers(param.valueLessThan(1000))
  const payment = param.new('payment').withCheckers(param.valueIsOneOf('master', 'visa', 'amex'))
  const day = param.new('day', 'date')
  const atLeast = (count: number, lang: string) =>
    param.new('name').withCheckers(param.charLengthAtLeast(count)).rules(lang)[0]?.[0]
  const messageOf = (result: { ok: true } | { ok: false; errors: { message: string }[] }) =>
    result.ok ? undefined : result.errors[0]?.message

  test.each([
    ['en', 'amount must be less than 1000'],
    ['zh', 'amount必须小于1000'],
    ['zh-TW', 'amount必須小於1000'],
    ['de', 'amount muss kleiner als 1000 sein'],
    ['fr', 'amount doit valoir moins de 1000'],
    ['es', 'amount debe ser menor que 1000'],
    ['pt', 'amount deve ser menor que 1000'],
    ['it', 'amount deve essere minore di 1000'],
    ['ja', 'amountは1000未満である必要があります'],
    ['ko', 'amount: 1000보다 작아야 합니다'],
    ['ru', 'amount: должно быть меньше 1000'],
    ['ar', 'قيمة amount يجب أن تكون أقل من 1000'],
  ])('%s prints a bound as a client would send it', (lang, message) => {
    expect(messageOf(amount.parseSync('amount=1000', { lang }))).toBe(message)
  })

  test('a count has no separator and no local digits either', () => {
    expect(atLeast(1000, 'de')).toBe('muss mindestens 1000 Zeichen lang sein')
    expect(atLeast(1000, 'ar-EG')).toBe('يجب ألا يقل طولها عن 1000 حرف')
  })

  test.each([
    [1, 'символ'],
    [2, 'символа'],
    [5, 'символов'],
    [11, 'символов'],
    [21, 'символ'],
    [22, 'символа'],
  ])('Russian counts %i', (count, noun) => {
    const spec = param.new('pin').withCheckers(param.charLengthBetween(count, count))
    expect(spec.rules('ru')).toEqual([[`должно содержать ровно ${count} ${noun}`]])
  })

  test.each([
    [0, '0 حرف'],
    [1, 'حرف واحد'],
    [2, 'حرفين'],
    [3, '3 أحرف'],
    [11, '11 حرفًا'],
    [100, '100 حرف'],
    [103, '103 أحرف'],
  ])('Arabic counts %i', (count, counted) => {
    expect(atLeast(count, 'ar')).toBe(`يجب ألا يقل طولها عن ${counted}`)
  })

  test('French has its own form for a million', () => {
    expect([1, 2, 1_000_000].map((count) => atLeast(count, 'fr'))).toEqual([
      'doit contenir au moins 1 caractère',
      'doit contenir au moins 2 caractères',
      'doit contenir au moins 1000000 de caractères',
    ])
  })

  test.each([
    ['de', 'muss master, visa oder amex sein'],
    ['zh', '必须是master、visa或amex'],
    ['ru', 'должно быть равно master, visa или amex'],
    ['ar', 'يجب أن تكون master أو visa أو amex'],
  ])('%s joins a list in its own way', (lang, rule) => {
    expect(payment.rules(lang)).toEqual([[rule]])
  })

  test.each([
    ['de', 2, 'muss der zweite Sonntag des Monats sein'],
    ['de', -2, 'muss der zweitletzte Sonntag des Monats sein'],
    ['it', 2, 'deve essere la seconda occorrenza di domenica nel mese'],
    ['ja', 2, 'その月の第2日曜日である必要があります'],
    ['ru', 2, 'должно быть датой, когда воскресенье наступает во второй раз за месяц'],
  ])('%s names Sunday number %i of a month', (lang, nth, rule) => {
    expect(day.withCheckers(param.timeIsNthWeekdayOfMonth(nth, 'sunday')).rules(lang)).toEqual([[rule]])
  })

  test('a label takes the place of the key', () => {
    const labelled = amount.withLabel({ en: 'the amount', fr: 'la somme' })
    expect(messageOf(labelled.parseSync('', { lang: 'fr' }))).toBe('la somme est obligatoire')
  })

  test.each([
    ['zh-HK', '必須小於1000'],
    ['zh-Hant', '必須小於1000'],
    ['zh-Hant-CN', '必須小於1000'],
    ['zh-CN', '必须小于1000'],
    ['zh-Hans-HK', '必须小于1000'],
    ['pt-BR', 'deve ser menor que 1000'],
    ['sv', 'must be less than 1000'],
  ])('%s reaches the nearest catalogue', (lang, rule) => {
    expect(amount.rules(lang)).toEqual([[rule]])
  })
})
