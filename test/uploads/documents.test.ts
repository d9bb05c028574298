import fc from 'fast-check'
import { param } from 'fastify-param'
import { describe, expect, test } from 'vitest'
import { parse, stringify } from 'yaml'
import { findLoss } from '../../src/json/source.js'
import { tokenizeYamlInSteps } from '../../src/json/yaml-tokens.js'
import { runSteps } from '../../src/limits/steps.js'
import { parseJson } from '../../src/types/upload/json-parser.js'
import { Mistake } from '../../src/types/upload/mistake.js'
import { readLines, readText } from '../../src/types/upload/text.js'
import { composeYaml } from '../../src/types/upload/yaml-composer.js'
import { yamlValue } from '../../src/types/upload/yaml-value.js'
import { SEEDED } from '../support/arbitraries.js'

async function read(as, content, type = '') {
  const spec = param.new('v', as === 'field' ? 'json' : param.types.file({ as }))
  const { ok, value, errors } = await spec.parse({ v: new File([content], 'a', { type }) })
  return ok ? value : errors[0]
}

const REFUSED = Symbol('refused')

function attempt(work, isRefusal = (error) => error instanceof Mistake) {
  try {
    return work()
  } catch (error) {
    if (isRefusal(error)) return REFUSED
    throw error
  }
}

/** Texts with up to two characters added or dropped. */
const damaged = (texts, characters) =>
  fc
    .tuple(texts, fc.array(fc.tuple(fc.nat(), fc.constantFrom('', ...characters)), { maxLength: 2 }))
    .map(([text, edits]) =>
      edits.reduce((before, [seed, added]) => {
        const at = seed % (before.length + 1)
        return before.slice(0, at) + added + before.slice(added === '' ? at + 1 : at)
      }, text),
    )

describe('JSON', () => {
  test.each([
    ['{\r\n  "a": 1,\r\n}', 'type', /line 2, column 9: a comma must not follow/],
    ['[1\n 2]', 'type', /line 2, column 2: a comma is missing/],
    ['{\n// note\n"a": 1}', 'type', /line 2, column 1: comments/],
    ["{'a': 1}", 'type', /column 2: .*double quotes/],
    ['{a: 1}', 'type', /column 2: .*double quotes/],
    ['{"a": “b”}', 'type', /column 7: .*double quotes/],
    ['{"a": "C:\\data"}', 'type', /column 10: a backslash/],
    ['["a\nb"]', 'type', /line 1, column 4: a line break/],
    ['["a', 'type', /column 2: a quote/],
    ['{"a": [1', 'type', /ends too early/],
    ['{"a": NaN}', 'type', /column 7: .*N.* is not expected/],
    ['{"a":\u00a01}', 'type', /U\+00A0/],
    ['{}\n{}', 'type', /line 2, column 1/],
    ['{"a": 1,\r"a": 2}', 'repeated', /line 2, column 1: the name .*a.* is given twice/],
    ['[\n9007199254740993]', 'range', /line 2, column 1: the number/],
  ])('the refusal of %j names the line and the cause', async (text, code, message) => {
    for (const as of ['json', 'field'])
      expect(await read(as, text)).toMatchObject({ code, message: expect.stringMatching(message) })
  })

  test('the parser agrees with JSON.parse', () => {
    const texts = fc
      .tuple(fc.jsonValue({ stringUnit: 'binary' }), fc.constantFrom(0, 2))
      .map(([value, indent]) => JSON.stringify(value, null, indent))
    const property = fc.property(damaged(texts, '{}[],:"\\ 0-.eu\n'), (text) => {
      const expected = attempt(
        () => JSON.parse(text),
        () => true,
      )
      const isLost = expected !== REFUSED && findLoss(text) !== undefined
      expect(attempt(() => runSteps(parseJson(text, 1000)))).toEqual(isLost ? REFUSED : expected)
    })
    fc.assert(property, { ...SEEDED, numRuns: 2000 })
  })

  test('long strings and inherited names are read like any other', async () => {
    const long = `${'é\\"😀\n'.repeat(200_000)}${'x'.repeat(600_000)}`
    const text = `{"__proto__":{"a":1},"toString":2,${JSON.stringify(long)}:${JSON.stringify(long)}}`
    expect(JSON.stringify(await read('json', text)) === text).toBe(true)
  })
})

describe('YAML', () => {
  test('long runs of comments and blank lines change no value, wherever they stand', async () => {
    const lines = [
      ...['a:', '  b: 1', '  c: |+', '    # text', '  d: >-', '    one', 'e: [1,', '  { f: 2,', '  g: "x'],
      ...['  y" }]', 'h:', '- &i plain', '  words', '-', '  - *i', '? j', ': !!str', '  3', '...'],
    ]
    const idle = fc.array(fc.constantFrom('', '  ', '#', '    # b', `  #${'c'.repeat(200)}`), {
      minLength: 15,
      maxLength: 40,
    })
    const run = fc.oneof(idle, fc.constant(Array(1100).fill('')))
    let accepted = 0
    const property = fc.asyncProperty(fc.nat(lines.length), run, async (at, added) => {
      const text = lines.toSpliced(at, 0, ...added).join('\n')
      const expected = attempt(
        () => parse(text),
        () => true,
      )
      const value = await read('yaml', text)
      if (expected === REFUSED) return void expect(value.code).toBe('type')
      expect(value).toEqual(expected)
      accepted++
    })
    await fc.assert(property, { ...SEEDED, numRuns: 200 })
    expect(accepted).toBeGreaterThan(100)
    expect((await read('yaml', `a: 1\n${'#\n'.repeat(99)}a: 2`)).message).toMatch(/line 101, column 1/)
  })

  const numbered = (item) => Array.from({ length: 1000 }, (_, at) => item.replaceAll('#', at)).join('')

  test.each([
    ['a:\n  b: 1\n c: 2', 'type', /line 3, .*indentation/],
    ['a:\r\n\tb: 1', 'type', /line 2, column 1: tabs/],
    ['a: 1\nb: c: d', 'type', /line 2, .*colon/],
    ['a: 1\nb: "open', 'type', /line 2, .*not closed/],
    ['a: [1, 2', 'type', /not closed/],
    ['a: 1\nb: @x', 'type', /line 2, column 4: .*@.* is not expected/],
    ['a: !Ref b', 'type', /line 1, column 4: the tag/],
    ['a: 1\n---\nb: 2', 'type', /line 2, column 1: a second document/],
    ['a: 1\nb: *c', 'type', /line 2, column 4: an alias/],
    ['a: {{name}}', 'type', /line 1, .*a name must be plain text/],
    ['a: 1\nb: 2\na: 3', 'repeated', /line 3, column 1: the name .*a.* is given twice/],
    ['a:\n  - .inf', 'range', /line 2, column 5: the number/],
    ['a: 1e-400', 'range', /line 1, column 4: the number/],
    ['a: 9007199254740993.0', 'range', /line 1, column 4: the number/],
    ['a: 100000000000000000000001.0', 'range', /line 1, column 4: the number/],
    ['a: 1\n1234e567: 2', 'range', /line 2, column 1: the number/],
    ['!!set { 1e-400 }', 'range', /line 1, column 9: the number/],
    ['%YAML 1.1\n---\na: 9_007_199_254_740_993.0', 'range', /line 3, column 4: the number/],
    [`${'- a: 1\n'.repeat(3000)}- a: 1\n  a: 2`, 'repeated', /line 3002, column 3/],
    [`${'- a: 1\n'.repeat(3000)}- "\\q"`, 'type', /line 3001, .*backslash/],
    [`!!set\n${numbered('? k#\n')}last: 1`, 'type', /the tag/],
    [`!!pairs\n${numbered('- k#: 1\n')}- { a: 1, b: 2 }`, 'type', /the tag/],
    [`!!omap\n${numbered('- k#: 1\n')}- k0: 2`, 'repeated', /line 1002, .*k0/],
    [`!Ref\n${numbered('- k#\n')}`, 'type', /the tag/],
    [`%YAML 1.1\n---\na: 1${':1'.repeat(100_000)}`, 'range', /line 3, column 4/],
    [`%YAML 1.1\n---\na: !!int "1${':1'.repeat(100_000)}"`, 'range', /line 3/],
  ])('refusal %# names the line and the cause', async (text, code, message) => {
    expect(await read('yaml', text)).toMatchObject({ code, message: expect.stringMatching(message) })
  })

  test.each([
    'base: &b { x: 1 }\ncopy: *b\nb: &b 2\nagain: *b',
    '%YAML 1.1\n---\nbase: &b { x: 1, z: 1 }\nown: { z: yes, <<: [*b, { w: 010 }] }\non: 2002-02-02',
    '%TAG !y! tag:yaml.org,2002:\n---\n- !y!str 1\n- !!binary AQID\n- !!set { a, b }\n- !!omap [a: 1]\n- !!pairs [a: 1]\n...\n',
    `[${'1,"a" , [b] # note\n, c: d, ? e, &f g,\n'.repeat(300)}]`,
    `!!set\n${numbered('? k#\n')}`,
    `- !!set { ${numbered('k#, ')}x }\n- !!omap [${numbered('k#: #, ')}x: 1]\n- !!seq [${numbered('#, ')}]`,
    `!!omap\n${numbered('- k#: #\n')}- long: !!pairs [${numbered('same: #, ')}]`,
    '[0.0, -0e5, .5, 1., +1e22, 9007199254740992.0, 5e-324, !!float "1.5"]',
    '%YAML 1.1\n---\n[1_000.5, 1:30.5, 0x1F]',
    '[602214076000000000000000.0, -100000000000000000000000.]',
    '- !!set { 80, 0x1F, 1.5 }\n- !!omap [1: a]\n- { &n 2: b, .inf: c }\n- *n',
    '- !!omap [&a k: 1, l: &a 2]\n- *a',
    '&k a: [b: [1, 2], ? c, *k, ] # note\n~: |\n  text\n\n# end',
  ])('document %# reads as the library reads it, in batches of any size', (text) => {
    const expected = parse(text, { logLevel: 'error' })
    for (const batch of [24, 4096]) expect(inBatches(text, batch)).toEqual(expected)
  })

  test('a name that no number can hold keeps its digits', async () => {
    expect(await read('yaml', '9007199254740993: !!set { 9007199254740993 }')).toEqual({
      '9007199254740993': new Set([9007199254740993n]),
    })
  })

  function inBatches(text, batch) {
    const tokens = runSteps(tokenizeYamlInSteps(text, 64))
    return runSteps(yamlValue(runSteps(composeYaml(text, tokens, batch)), text.length, 64))
  }

  test('batches change neither the value nor the verdict', () => {
    const styles = fc.record({ collectionStyle: fc.constantFrom('any', 'flow'), indentSeq: fc.boolean() })
    const texts = fc
      .tuple(fc.jsonValue({ maxDepth: 4 }), styles)
      .map(([value, style]) => stringify({ value }, style))
    const property = fc.property(
      damaged(texts, [...'{}[],:-?#" \n\t', '&a ', '*a', '\n# c\n']),
      fc.nat(40),
      (text, batch) => {
        const whole = attempt(() => inBatches(text, Infinity))
        expect(attempt(() => inBatches(text, batch))).toEqual(whole)
        if (whole !== REFUSED)
          expect(JSON.stringify(whole)).toBe(JSON.stringify(parse(text, { logLevel: 'error' })))
      },
    )
    fc.assert(property, { ...SEEDED, numRuns: 500 })
  })

  test('aliases cannot multiply a document without bound', async () => {
    const levels = Array.from({ length: 9 }, (_, at) => `a${at + 1}: &a${at + 1} [${`*a${at},`.repeat(9)}]`)
    expect((await read('yaml', `a0: &a0 x\n${levels.join('\n')}`)).message).toMatch(/too many aliases/)
  })
})

test('a line end that falls between two steps is still one', () => {
  for (const length of [2 ** 16 - 2, 2 ** 16 - 1, 2 ** 16]) {
    const long = 'x'.repeat(length)
    expect(runSteps(readLines(`${long}\r\nb\r\r\n`))).toEqual([long, 'b', ''])
    expect(runSteps(readText(`${long}\r\nb`))).toBe(`${long}\nb`)
  }
})

test('a character that falls between two steps is still one', async () => {
  const text = `x${'日😀'.repeat(200_000)}`
  expect((await read('text', text)) === text).toBe(true)
  expect((await read('text', Buffer.from(`\ufeff${text}`, 'utf16le'))) === text).toBe(true)
})

test('an unknown charset is named', async () => {
  expect(await read('text', 'a', 'text/plain; charset=klingon')).toMatchObject({
    code: 'encoding',
    message: expect.stringContaining('klingon'),
  })
})
