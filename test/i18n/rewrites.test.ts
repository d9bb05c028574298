import { param as p } from 'fastify-param'
import { expect, test } from 'vitest'
import { Languages } from '../../src/i18n/languages.js'
import { appText, say } from '../../src/i18n/message.js'
import { sizeInWords } from '../../src/limits/size-words.js'
import { serve } from '../support/app.js'

async function firstError(spec, sent, lang) {
  return (await spec.parse(sent, { lang })).errors[0]
}

test.each([
  ['hi', 'घर ― पता'],
  ['hu', 'a(z) alma'],
  ['th', '(ก)ต้อง'],
  ['ko', '사과이어야'],
])("a rewrite of %s changes neither a label nor a client's text", async (lang, text) => {
  const label = await firstError(p.new('v').withLabel(text), '', lang)
  const key = await firstError(p.set(p.new('v').optional()).strict(), { [text]: '1' }, lang)
  const entries = p.new('v', 'keyValue').withCheckers(p.mapValues(p.charLengthAtMost(1)))
  const entry = await firstError(entries, { v: `${text}:long` }, lang)
  for (const shown of [label.message, key.message, entry.message, entry.short]) {
    expect(shown).toContain(text)
    expect(shown.replace(text, '')).not.toMatch(/[―\uFDD0]/)
  }
})

test('a secret that a rewrite would match is still masked', async () => {
  const quotes = p.newChecker((value) => p.reject(`not ${value}`))
  const spec = p.new('v').list().secret().withCheckers(p.listAll(quotes))
  const { message, short } = await firstError(spec, { v: ['open ― sesame'] }, 'hi')
  expect(message).toContain('***')
  expect(message + short).not.toContain('sesame')
})

test("our rewrites leave an app's own Polish as it is", () => {
  const pl = {
    'sentence.predicate': 'Pole „{{param}}” {{rule}}',
    valueGreaterThan: 'musi być większe niż {{bound}}',
  }
  const translator = new Languages({ resources: { pl } }).translator('pl')
  expect(translator.compose('n', say('valueGreaterThan', { bound: 1 }))).toBe(
    'Pole „n” musi być większe niż 1',
  )
})

test("Korean particles are still chosen in an app's rule", () => {
  const rule = appText('{{fruit}}을(를) 포함해야 합니다', { fruit: '사과' }, 'predicate')
  expect(new Languages().translator('ko').compose('n', rule)).toContain('사과를 포함해야')
})

test.each(['fa', 'bn', 'ar'])('a size in %s has the digits that counts have', (lang) => {
  expect(new Languages().translator(lang).say(sizeInWords(25_000))).toContain('25')
})

test('text in place of a file asks for a file to be chosen', async () => {
  expect((await firstError(p.new('v', 'file').withLabel('Photo'), 'v=a.png', 'en')).short).toBe(
    'Choose a file',
  )
})

test.each([
  ['de-CH', 'de'],
  ['no', 'nb'],
])("an app's few words under %s keep the short forms of %s", async (tag, wider) => {
  const { app } = await serve(
    { n: p.new('n', 'int').withCheckers(p.valueGreaterThan(1)) },
    { resources: { [tag]: { title: '!' } } },
  )
  const ask = async (lang) =>
    (
      await app.inject({ url: '/?n=0', headers: { 'accept-language': lang, 'param-messages': 'short' } })
    ).json().errors[0]
  const { short, message } = await ask(tag)
  expect(short).not.toBe(message)
  expect(short).toBe((await ask(wider)).short)
})
