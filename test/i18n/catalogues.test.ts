import { readdirSync, readFileSync } from 'node:fs'
import { describe, expect, test } from 'vitest'
import catalogues from '../../src/i18n/catalogues.cjs'
import { Languages } from '../../src/i18n/languages.js'
import { isForPeople } from './form-keys.js'
import { FACTS } from './labels.js'

type Catalogue = Record<string, string>

const ROOT = new URL('../../', import.meta.url)
const PLURAL = /_(zero|one|two|few|many|other)$/

const read = (path: string): string => readFileSync(new URL(path, ROOT), 'utf8')
const load = (language: string): Catalogue => JSON.parse(read(`locales/${language}.json`))
const stem = (key: string): string => key.replace(PLURAL, '')
const placeholders = (text: string): string[] =>
  [
    ...new Set(
      text
        .replace('{{Rule}}', '{{rule}}')
        .replace(/_[a-z]+\}\}/g, '}}')
        .match(/\{+[^{}]*\}+/g),
    ),
  ].sort()

const LANGUAGES = readdirSync(new URL('locales', ROOT)).map((file) => file.replace(/\.json$/, ''))
/** The catalogues that also have every message for programmers. */
const COMPLETE = 'en zh zh-TW de fr es pt it ja ko ru ar'.split(' ')
const TRANSLATIONS = LANGUAGES.filter((language) => language !== 'en')
const en = load('en')
const STEMS = new Set(
  Object.keys(en)
    .filter((key) => !key.startsWith('grammar.'))
    .map(stem),
)
const english = (key: string): string =>
  en[PLURAL.test(key) ? `${stem(key)}_other` : key.replace(FORM, '')] ?? ''

/** Keys that only some languages need. */
const GRAMMAR =
  /^(?:grammar\.(?:direction|(?:joint|rewrite)\.\d+|capital\..)|weekday\.(?:sun|mon|tues|wednes|thurs|fri|satur)day(?:\.gender|_[a-z]+))$/
/** The ending of a key's variant for a case or gender. */
const FORM = /_(?!(?:zero|one|two|few|many|other)$)[a-z]+$/

/** What a client sends back or looks up: example values, formats and protocol words. */
const LITERALS = [
  /\b\d{4}-\d\d-\d\d(?:T[\d:+]+\dZ?)?|\+\d\d:\d\d|\b(?:\d+[dhms])+\b|\b\d{4,}\b/g,
  /\b\w+\/[\w.-]+|\ba[:,][\w:,=]+|=?\b(?:true|false)\b|\btoday\b|\bnow-7d\b/g,
  /UTF-8|UTC|JSON|YAML|RE2|UUID|Content-Encoding|multipart|base64(?:url)?|curl/g,
]

/** Whether a plural form serves one whole number only, so that a word can stand for it. */
function servesOneNumber(language: string, key: string): boolean {
  const rules = new Intl.PluralRules(language)
  const form = PLURAL.exec(key)?.[1]
  return Array.from({ length: 1000 }, (_, n) => rules.select(n)).filter((one) => one === form).length === 1
}

test('every catalogue file is registered under its own tag, English first', () => {
  expect(Object.keys(catalogues).toSorted()).toEqual(LANGUAGES.toSorted())
  expect(new Languages().languages.slice(0, COMPLETE.length)).toEqual(COMPLETE)
  for (const language of LANGUAGES) expect(catalogues[language]?.(), language).toEqual(load(language))
})

describe.each(LANGUAGES)('the catalogue <%s>', (language) => {
  const catalogue = load(language)
  const entries = Object.entries(catalogue).filter(([key]) => !GRAMMAR.test(key))

  test('has the keys of English, with exactly the plural forms of its language', () => {
    const forms = new Intl.PluralRules(language).resolvedOptions().pluralCategories
    const own = new Set(Object.keys(catalogue).map(stem))
    const needed = [...STEMS].filter((key) => COMPLETE.includes(language) || isForPeople(key) || own.has(key))
    const wanted = needed.flatMap((key) => (key in en ? [key] : forms.map((form) => `${key}_${form}`)))
    // Read from the text, since JSON.parse hides a key that is written twice.
    const written = Array.from(read(`locales/${language}.json`).matchAll(/^ *"([^"]+)":/gm), ([, key]) => key)
    expect({
      missing: wanted.filter((key) => !written.includes(key)),
      unknown: written.filter((key) => !GRAMMAR.test(key) && !wanted.includes(key.replace(FORM, ''))),
      twice: written.filter((key, at) => written.indexOf(key) !== at),
    }).toEqual({ missing: [], unknown: [], twice: [] })
  })

  test('has the labels of the snapshots', () => {
    expect(FACTS[language]?.labels.split('|')).toHaveLength(FACTS.en?.labels.split('|').length as number)
  })

  test('has each form of a word that it asks for, and rewrites with no gap in their numbers', () => {
    const asked = entries.flatMap(([, text]) => [...text.matchAll(/\{\{(weekdays?|nth)_([a-z]+)\}\}/g)])
    const words = (name) =>
      name === 'nth'
        ? [1, 2, 3, 4, 5].map((n) => `ordinal.${n}`)
        : ['sun', 'mon', 'tues', 'wednes', 'thurs', 'fri', 'satur'].map((day) => `weekday.${day}day`)
    const forms = asked.flatMap(([, name, form]) => words(name).map((word) => `${word}_${form}`))
    const earlier = Object.keys(catalogue)
      .filter((key) => /^grammar\.\w+\.\d+$/.test(key))
      .map((key) => key.replace(/\d+$/, (n) => String(Math.max(1, Number(n) - 1))))
    expect([...forms, ...earlier].filter((key) => !(key in catalogue))).toEqual([])
  })

  test('has the placeholders of English', () => {
    for (const [key, text] of entries) {
      const spelledOut = !text.includes('{{count}}') && PLURAL.test(key) && servesOneNumber(language, key)
      const wanted = placeholders(english(key)).filter((name) => !(spelledOut && name === '{{count}}'))
      expect.soft(placeholders(text), key).toEqual(wanted)
    }
  })

  test('keeps example values and formats', () => {
    for (const [key, text] of entries) {
      for (const literal of LITERALS.flatMap((pattern) => english(key).match(pattern) ?? []))
        expect.soft(text, key).toContain(literal)
    }
  })

  test('has no empty text, outer space or invisible control character', () => {
    // Persian and the scripts of India spell with the two zero-width joiners.
    expect(entries.filter(([, text]) => /^$|^\s|\s$|(?!\u200C|\u200D)[\p{Cc}\p{Cf}]/u.test(text))).toEqual([])
  })

  test('words each negation differently from its rule', () => {
    expect(entries.filter(([key, text]) => catalogue[`not.${key}`] === text)).toEqual([])
  })
})

test.each(TRANSLATIONS)('the catalogue <%s> has no text left in English', (language) => {
  const words = (text: string): string => text.replace(/\{\{\w+\}\}/g, '')
  const left = Object.entries(load(language)).filter(
    ([key, text]) =>
      (/[a-z]/i.test(words(text)) && (text === english(key) || text === en[key])) ||
      /(?<!\p{L})(?:must|the|such as)(?!\p{L})/u.test(words(text)),
  )
  expect(left.map(([key]) => key)).toEqual(FACTS[language]?.sameAsEnglish)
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

test('no English predicate needs a subject in the singular', () => {
  // A key is always singular, `unknown` is only said of a key, and `required` has a form for labels.
  const singular = Object.keys(en).filter((key) => /^(?:is|has|was|does|needs|uses)\b/.test(en[key] ?? ''))
  expect(singular).toEqual(['required', 'unknown'])
})
