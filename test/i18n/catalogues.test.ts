import { readdirSync, readFileSync } from 'node:fs'
import { describe, expect, test } from 'vitest'
import catalogues from '../../src/i18n/catalogues.cjs'
import { isForPeople } from './form-keys.js'

type Catalogue = Record<string, string>

const ROOT = new URL('../../', import.meta.url)
const PLURAL = /_(zero|one|two|few|many|other)$/

const read = (path: string): string => readFileSync(new URL(path, ROOT), 'utf8')
const load = (language: string): Catalogue => JSON.parse(read(`locales/${language}.json`))
const stem = (key: string): string => key.replace(PLURAL, '')
const placeholders = (text: string): string[] =>
  [...new Set(text.replace('{{Rule}}', '{{rule}}').match(/\{+[^{}]*\}+/g))].sort()

const LANGUAGES = readdirSync(new URL('locales', ROOT)).map((file) => file.replace(/\.json$/, ''))
/** The catalogues that also have every message for programmers. */
const COMPLETE = 'en zh zh-TW de fr es pt it ja ko ru ar'.split(' ')
const TRANSLATIONS = LANGUAGES.filter((language) => language !== 'en')
const en = load('en')
const STEMS = new Set(Object.keys(en).map(stem))
const english = (key: string): string => en[PLURAL.test(key) ? `${stem(key)}_other` : key] ?? ''

/** Words that a language spells as English does. */
const SAME_AS_ENGLISH: Record<string, string[]> = {
  de: ['help.optional'],
  es: ['fileKind.audio', 'help.in.cookie'],
  fr: ['fileKind.image', 'fileKind.audio', 'help.routes', 'help.in.cookie'],
  it: ['fileKind.audio', 'fileKind.video', 'help.in.query', 'help.in.cookie'],
  pt: ['help.in.cookie', 'nested.item'],
  ru: ['help.in.cookie'],
}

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
  expect(Object.keys(catalogues).slice(0, 12)).toEqual(COMPLETE)
  for (const language of LANGUAGES) expect(catalogues[language]?.(), language).toEqual(load(language))
})

describe.each(LANGUAGES)('the catalogue %s', (language) => {
  const catalogue = load(language)
  const entries = Object.entries(catalogue)

  test('has the keys of English, with exactly the plural forms of its language', () => {
    const forms = new Intl.PluralRules(language).resolvedOptions().pluralCategories
    const own = new Set(Object.keys(catalogue).map(stem))
    const needed = [...STEMS].filter((key) => COMPLETE.includes(language) || isForPeople(key) || own.has(key))
    const wanted = needed.flatMap((key) => (key in en ? [key] : forms.map((form) => `${key}_${form}`)))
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

  test('keeps example values and formats', () => {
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

test('no English predicate needs a subject in the singular', () => {
  // A key is always singular, `unknown` is only said of a key, and `required` has a form for labels.
  const singular = Object.keys(en).filter((key) => /^(?:is|has|was|does|needs|uses)\b/.test(en[key] ?? ''))
  expect(singular).toEqual(['required', 'unknown'])
})
