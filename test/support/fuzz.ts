import fc from 'fast-check'
import { DeclarationError, param } from 'fastify-param'
import { loadDefinitions, parseCheckers } from 'fastify-param/config'
import { expect } from 'vitest'
import { findLoss, JsonSource } from '../../src/json/source.js'
import { NAMED_TYPES } from '../../src/types/registry.js'
import { FORM, JSON_BODY, serve } from './app.js'
import { MULTIPART, multipartBody } from './multipart.js'
import { kitchenSink, SINK_KEYS } from './nested.js'

const words = (text) => fc.constantFrom(...text.split(' '))
const soup = (tokens, maxLength = 12) =>
  fc
    .array(
      fc.oneof(
        { arbitrary: tokens, weight: 12 },
        { arbitrary: fc.string({ unit: 'binary', maxLength: 2 }), weight: 1 },
      ),
      { maxLength },
    )
    .map((parts) => parts.join(''))

/** Texts a few edits away from well-formed ones, since random text seldom gets past a parser's first check. */
const mutated = (seeds, tokens) =>
  fc
    .tuple(seeds, fc.array(fc.tuple(fc.nat(), fc.nat(3), soup(tokens, 2)), { maxLength: 3 }))
    .map(([seed, edits]) =>
      edits.reduce((text, [place, cut, insert]) => {
        const at = place % (text.length + 1)
        return text.slice(0, at) + insert + text.slice(at + cut)
      }, seed),
    )

const { types } = param
const TYPES = {
  ...Object.fromEntries(
    Object.keys(NAMED_TYPES)
      .filter((name) => !NAMED_TYPES[name].definition.settingsOnly)
      .map((name) => [name, name]),
  ),
  comma: types.float({ decimal: ',' }),
  dmy: types.date({ order: 'dmy', relative: true }),
  zoned: types.datetime({ zone: 'Europe/Berlin', relative: true }),
  ...Object.fromEntries(['text', 'lines', 'json', 'yaml'].map((as) => [`as${as}`, types.file({ as })])),
}
const valueTokens = fc.oneof(
  words(
    '0 1 9 00 31 2024 99999999999999999999 - + . , : / e E T Z h m d ms P M now ago Mar ٤ \\ .. = [ ] { } " null ( ) * & %',
  ),
  fc.constant(' '),
)
const valueSeeds = fc.constantFrom(
  ...'12 -1.5e3 on 2024-03-01 31.03.2024 2024-03-31T01:30:00.5+02:00 1h30m P1DT2H now-7d Europe/Berlin AQID a/./b a:1,b:2 a,b=false {"a":[1,"b"]} (a|b){2}'.split(
    ' ',
  ),
  'Fri, 01 Mar 2024 08:00:00 GMT',
  'a: &x [1, {b: 2}]\nc: *x',
)
const valueText = fc.oneof(mutated(valueSeeds, valueTokens), soup(valueTokens))
const key = fc
  .tuple(
    fc.constantFrom(...Object.keys(TYPES), '_charset_', '__proto__'),
    fc.constantFrom('', '', 's', 's[]', 's[1]', '[a]'),
  )
  .map((parts) => parts.join(''))
const pairs = fc.array(fc.tuple(key, valueText), { minLength: 1, maxLength: 4 })
const wireTokens = fc.oneof(
  words(
    '% %FF %C3 & = + [ ] { } " \\ , : ; -- --boundary filename="a" filename*=x\'\'% \xff \xef\xbb\xbf \xff\xfe',
  ),
  fc.constantFrom('\r\n', '\r\n\r\n', '\r\n--boundary'),
)
const queries = mutated(
  pairs.map((all) => new URLSearchParams(all).toString()),
  wireTokens,
)
const jsonBodies = mutated(
  fc
    .array(fc.tuple(key, fc.oneof(fc.jsonValue({ maxDepth: 2 }), valueText)))
    .map((all) => JSON.stringify(Object.fromEntries(all))),
  wireTokens,
)
const part = ([name, text]) => [`name="${name}"${/^(?:as|file)/.test(name) ? '; filename="f"' : ''}`, text]
const multipartBodies = mutated(
  pairs.map((all) => multipartBody(...all.map(part)).toString('latin1')),
  wireTokens,
)
const headerText = (texts) => texts.map((text) => text.replace(/[^\x20-\x7e\x80-\xff]/g, '').trim())
const bodies = fc.oneof(
  ...[
    [FORM, queries],
    [JSON_BODY, jsonBodies],
    [MULTIPART, multipartBodies],
  ].map(([headers, texts]) =>
    fc.tuple(
      fc
        .constantFrom('', '', '', '; charset=gbk', '; charset=utf-16', '; charset="', '; charset=iso-2022-jp')
        .map((charset) => headers['content-type'] + charset),
      fc.oneof(
        { arbitrary: texts.map((text) => Buffer.from(text, 'latin1')), weight: 9 },
        { arbitrary: fc.uint8Array().map(Buffer.from), weight: 1 },
      ),
    ),
  ),
)

function succeedsOrExplains(attempt) {
  try {
    attempt()
  } catch (error) {
    if (!(error instanceof DeclarationError)) throw error
    expect(error.message).not.toBe('')
  }
}

const checkTokens = fc.oneof(
  words(
    '( ) , " \' \\ [ ] { } : . + - 1 1e999 0.5 99999999999999999999 true null not anyOf listAll valueAtMost valueIsOneOf textMatches timeIsOnWeekday textIsUrl Numeric withHelp constructor zone',
  ),
  fc.constant(' '),
)
const checkSeeds = fc.constantFrom(
  'charLengthBetween(1, 16), not(textHasPrefix("x", true))',
  'anyOf(valueIsOneOf(1, 2), valueIsMultipleOf(5)).withCode("x")',
  'timeIsOnWeekday("mon", { zone: "UTC" }), valueAtLeast("2024-01-01")',
  'textIsUrl({ protocols: ["https"] }), textConsistsOf(Numeric + "-")',
  'mapKeys(textIsOneOf({ a: "first" }), "any")',
)
const DEFINITIONS = `version: 1
parameters:
  - name: size
    type: uint8
    default: 20
    checks: valueBetween(1, 50)
    help: { en: no }
  - { name: tag, list: true, choices: [a, b], aliases: [t], required: false, source: query }
`

/** Properties of the parsers that we wrote, by name. Each is made inside a test. */
export const TARGETS = {
  'a type refuses a text, or gives a value that it reads back the same': () =>
    fc.property(fc.constantFrom(...Object.values(TYPES)), valueText, (type, text) => {
      const set = param.set(param.new('v', type))
      const result = set.parseSync({ v: text })
      // A message may quote the text, braces and all.
      const unfilled = text.includes('{{') ? /undefined/ : /\{\{|undefined/
      if (!result.ok) return void expect(result.errors[0].message).not.toMatch(unfilled)
      if (type !== 'json') expect(set.parseSync(set.toQuery(result.value))).toEqual(result)
    }),

  'a float that we accept is the one that Number reads': () => {
    const spec = param.new('v', 'float')
    return fc.property(fc.stringMatching(/^-?\d{1,12}(\.\d{0,12})?(e-?\d{1,2})?$/), (text) => {
      expect(spec.parseSync({ v: text }).value).toBe(Number(text))
    })
  },

  'the members of a JSON text are those that JSON.parse finds': () =>
    fc.property(
      fc.dictionary(soup(wireTokens, 3), fc.oneof(fc.jsonValue(), soup(wireTokens))),
      fc.nat(2),
      (object, indent) => {
        const text = JSON.stringify(object, null, indent)
        const members = Array.from(new JsonSource(text).members(), ([name, source]) => [
          name,
          JSON.parse(source.text),
        ])
        expect([members, findLoss(text)]).toEqual([Object.entries(JSON.parse(text)), undefined])
      },
    ),

  'arbitrary bytes never cause a 500': async () => {
    const specs = Object.entries(TYPES).flatMap(([name, type]) => {
      const place = (spec) =>
        (spec.type() === 'file' ? spec : spec.from('query', 'form', 'header', 'cookie')).optional()
      return [place(param.new(name, type)), place(param.new(`${name}s`, type).list({ separator: ',' }))]
    })
    const { app, seen } = await serve(param.set(...specs).strict())
    return fc.asyncProperty(
      fc.option(queries, { freq: 2 }),
      bodies,
      headerText(queries),
      headerText(soup(words('de zh-Hant * ; q= 0.5 , - x'))),
      async (query, [type, payload], cookie, language) => {
        const headers = {
          'content-type': type,
          cookie: cookie.replaceAll('&', '; '),
          'accept-language': language,
        }
        const reply = await app.inject({ method: 'POST', url: `/?${query ?? ''}`, headers, payload })
        seen.length = 0
        expect([200, 400, 415], reply.body).toContain(reply.statusCode)
      },
    )
  },

  'any key path is read or refused, and reaches no prototype': () => {
    const set = kitchenSink()
    const step = fc.constantFrom(
      ...SINK_KEYS,
      '',
      '0',
      '1',
      '007',
      '99999999999999999999',
      'prototype',
      ']',
      '[',
    )
    const steps = fc.array(
      fc.oneof(
        step.map((name) => `[${name}]`),
        step.map((name) => `.${name}`),
        words('[ ] .'),
      ),
      { maxLength: 4 },
    )
    const value = fc.constantFrom(
      '',
      '1',
      'a',
      'b',
      '{}',
      '[]',
      '[{"sku":"a"}]',
      '{"sku":null}',
      '{"__proto__":{"z":1}}',
      '[',
      '%FF',
    )
    const pair = fc
      .tuple(fc.constantFrom(...SINK_KEYS), steps, fc.option(value))
      .map(([name, rest, text]) => name + rest.join('') + (text === null ? '' : `=${text}`))
    return fc.property(fc.array(pair, { maxLength: 6 }), (pairs) => {
      const result = set.parseSync(pairs.join('&'))
      const isWhole = ({ param, message }) => param !== '' && !message.includes('{{')
      expect(result.ok ? 'row' in result.sources : result.errors.every(isWhole)).toBe(true)
      expect(Object.keys(Object.prototype)).toEqual([])
    })
  },

  'checkers as text are built or explained': () =>
    fc.property(
      fc.oneof(mutated(checkSeeds, checkTokens), soup(checkTokens)),
      fc.constantFrom('string', 'int64', 'float', 'date', 'keyValue', 'json'),
      (text, type) =>
        succeedsOrExplains(() =>
          param.set(param.new('v', type).withCheckers(...parseCheckers(text, type))).toSchema(),
        ),
    ),

  'definitions are loaded or explained': () =>
    fc.property(
      mutated(fc.constant(DEFINITIONS), fc.oneof(checkTokens, words('&a *a !!x --- # | ~ \n \t'))),
      (text) => succeedsOrExplains(() => loadDefinitions(Buffer.from(text))),
    ),
}
