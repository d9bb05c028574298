import { param as p } from 'fastify-param'
import { expect, test } from 'vitest'
import catalogues from '../../src/i18n/catalogues.cjs'
import { Grammar } from '../../src/i18n/grammar.js'

const grammar = (lang) => new Grammar(lang, (key) => catalogues[lang]?.()[key])

function refusal(type, checker, sent, lang) {
  const result = p.new('v', type).withCheckers(checker).parseSync(`v=${sent}`, { lang })
  return result.ok ? '' : result.errors[0]?.message.replace(/[\u2068\u2069]/g, '')
}

test.each([
  ['ja', '「v」は80または443にするか、1024以上にしてください'],
  ['ko', '‘v’ 항목은 80 또는 443이거나, 1024 이상이어야 합니다'],
  ['en', 'v must be 80 or 443, or be at least 1024'],
  ['es', 'El campo «v» debe ser 80 o 443, o bien ser como mínimo 1024'],
  ['zh', '“v”必须是80或443，或者不小于1024'],
  ['zh-TW', '「v」必須是80或443，或者不小於1024'],
  ['ar', 'الحقل «v» يجب أن يكون 80 أو 443، أو ألا يقل عن 1024'],
])('alternatives are one sentence in %s', (lang, message) => {
  expect(refusal('int', p.anyOf(p.valueIsOneOf(80, 443), p.valueAtLeast(1024)), 1, lang)).toBe(message)
})

test.each([
  ['ja', '「v」は2以外かつ5の倍数以外にしてください'],
  ['ko', '‘v’ 항목은 2 이외의 값이어야 하고 5의 배수일 수 없습니다'],
  ['ar', 'الحقل «v» يجب ألا يكون 2 وألا يكون من مضاعفات 5'],
])('two demands are one sentence in %s', (lang, message) => {
  expect(refusal('int', p.not(p.anyOf(p.valueEquals(2), p.valueIsMultipleOf(5))), 2, lang)).toBe(message)
})

test.each([
  ['ja', '「v」は0未満にするか、9より大きい値かつ5の倍数にしてください'],
  ['ko', '‘v’ 항목은 0보다 작거나, 9보다 크고 5의 배수여야 합니다'],
  ['zh', '“v”必须小于0，或者大于9且必须是5的倍数'],
  ['ar', 'الحقل «v» يجب أن يكون أقل من 0، أو أن يكون أكبر من 9 وأن يكون من مضاعفات 5'],
])('"and" binds more tightly than "or" in %s', (lang, message) => {
  const both = p.allOf(p.valueGreaterThan(9), p.valueIsMultipleOf(5))
  expect(refusal('int', p.anyOf(p.valueLessThan(0), both), 1, lang)).toBe(message)
})

test('a Korean prohibition among alternatives becomes a demand', () => {
  const either = p.anyOf(p.valueLessThan(0), p.not(p.valueIsMultipleOf(5)))
  expect(refusal('int', either, 5, 'ko')).toBe('‘v’ 항목은 0보다 작거나, 5의 배수가 아니어야 합니다')
})

test('each of three Korean alternatives gets its own stem', () => {
  const outside = p.anyOf(p.valueLessThan(0), p.valueGreaterThan(9), p.valueEquals(5))
  expect(refusal('int', outside, 1, 'ko')).toBe('‘v’ 항목은 0보다 작거나, 9보다 크거나, 5여야 합니다')
})

test.each([
  ['en', 'must not be 2, or must be greater than 5'],
  ['en', 'must be 2, or must not be 5'],
  ['ja', '5文字で入力してください。または、空欄にしないでください'],
  ['zh', '不能是2，或者必须大于5'],
])('a prohibition does not spread to the other alternative in %s', (lang, text) => {
  expect(grammar(lang).smoothJoint(text)).toBe(text)
})

test('a Japanese verb of another conjugation is left alone', () => {
  const text = '別の名前を試してください。または、空欄にしてください'
  expect(grammar('ja').smoothJoint(text)).toBe(text)
})

test('the Korean copula is shortened after a vowel only', () => {
  expect(grammar('ko').settle('정수이어야 2이어야 3이어야 파일이어야 red이어야')).toBe(
    '정수여야 2여야 3이어야 파일이어야 red이어야',
  )
})

test('a Korean particle follows the sound before it, and stays open after Latin letters', () => {
  expect(grammar('ko').settle('2을(를) 3을(를) 7(으)로 “책”(으)로 길(으)로 길은(는) id이(가)')).toBe(
    '2를 3을 7로 “책”으로 길로 길은 id이(가)',
  )
})
