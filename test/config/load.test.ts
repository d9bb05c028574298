import { readFileSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import { param } from 'fastify-param'
import { loadDefinitions, toDefinitions } from 'fastify-param/config'
import { describe, expect, test } from 'vitest'
import { serve } from '../support/app.js'
import { refusal, saved } from './scratch.js'

const FIXTURE = new URL('../fixtures/definitions/version-1.yaml', import.meta.url)
const TEXT = readFileSync(FIXTURE, 'utf8')
const one = (...lines: string[]): string =>
  `version: 1\nparameters:\n  - name: a\n${lines.map((line) => `    ${line}\n`).join('')}`
const declared = (...lines: string[]) => loadDefinitions(one(...lines)).compiled.members[0].declaration

describe('the version 1 fixture', () => {
  test('is the set that this code declares', () => {
    const expected = param
      .set({
        text: param
          .new('q')
          .from('query')
          .withAliases('search')
          .withCheckers(param.trim(), param.charLengthBetween(1, 16), param.not(param.textHasPrefix('x')))
          .withHelp({ en: 'what to look for', de: 'wonach gesucht wird, höchstens 16 Zeichen' })
          .withLabel('search text')
          .withExample('lamp')
          .seeAlso('tag'),
        pageSize: param
          .new('pageSize', 'uint8')
          .withDefault(20)
          .withCheckers(
            param.valueBetween(1, 100),
            param.valueIsMultipleOf(5).withCode('step').withHelp('must go in fives'),
          )
          .onRepeat('last')
          .inGroup('Paging'),
        country: param
          .new('country')
          .withDefault('no')
          .withCheckers(param.valueIsOneOf('no', 'se', '007'))
          .emptyAsMissing()
          .withHelp('1.10'),
        order: param
          .new('order')
          .optional()
          .withCheckers(
            param.valueIsOneOf({
              price: 'cheapest first',
              age: { en: 'newest first', de: 'neueste zuerst' },
            }),
          )
          .deprecated('results come by relevance'),
        tag: param
          .new('tag')
          .withCheckers(param.textConsistsOf(`${param.LowerCase}-`))
          .list({ separator: ',', max: 5 })
          .withCheckers(param.listHasNoDuplicates())
          .withDefault(['new', 'sale']),
        from: param
          .new('from', param.types.date({ order: 'dmy' }))
          .optional()
          .withCheckers(param.valueAtLeast('2024-01-01')),
        to: param.new('to', 'date').optional(),
        cursor: param
          .new('cursor', 'uint64')
          .withDefault(2n ** 53n + 1n)
          .withCheckers(param.valueAtMost(2n ** 64n - 2n))
          .hidden(),
        token: param
          .new('x-token')
          .from('header', 'cookie')
          .optional()
          .secret()
          .withCheckers(param.textMatches('^\\d{4}\\b')),
      })
      .withRules(param.inOrder('from', 'to'), param.requires('to', 'from'))
      .withNote({ en: 'Searches the catalogue.', de: 'Durchsucht den Katalog.' })
      .withExample('q=lamp&pageSize=10', 'ten lamps')
      .strict()
    expect(toDefinitions(loadDefinitions(FIXTURE))).toBe(toDefinitions(expected))
    expect(loadDefinitions(FIXTURE).toSchema()).toEqual(expected.toSchema())
  })

  test('serves requests', async () => {
    const { send } = await serve(loadDefinitions(FIXTURE))
    expect((await send('search=+lamp&from=02/03/2024')).value).toEqual({
      text: 'lamp',
      pageSize: 20,
      country: 'no',
      tag: ['new', 'sale'],
      from: new Date('2024-03-02'),
      cursor: 9007199254740993n,
    })
    const { errors } = await send('q=xy&pageSize=7&tag=a,a&to=2024-05-05&other=1')
    expect(errors.map((error) => error.code).sort()).toEqual([
      'listHasNoDuplicates',
      'not',
      'requires',
      'step',
      'unknown',
    ])
  })
})

describe('files as people save them', () => {
  const utf16 = (text: string): Buffer => Buffer.from(text, 'utf16le')
  const json = toDefinitions(loadDefinitions(TEXT), { format: 'json' })

  test.each([
    ['a path', () => fileURLToPath(FIXTURE)],
    ['bytes', () => Buffer.from(TEXT)],
    ['text with a BOM', () => `\ufeff${TEXT}`],
    ['UTF-8 with a BOM', () => saved(`\ufeff${TEXT}`)],
    ['UTF-16 LE', () => saved(utf16(`\ufeff${TEXT}`))],
    ['UTF-16 BE', () => saved(utf16(`\ufeff${TEXT}`).swap16())],
    ['UTF-16 without a mark', () => saved(utf16(TEXT))],
    ['CRLF', () => saved(TEXT.replaceAll('\n', '\r\n'))],
    ['CR', () => saved(TEXT.replaceAll('\n', '\r'))],
    [
      'other letter case',
      () => TEXT.replace('uint8', 'UInt8').replace('header', 'Header').replaceAll('true', 'Yes'),
    ],
    ['JSON with tabs', () => saved(JSON.stringify(JSON.parse(json), null, '\t'), 'file.json')],
    ['JSON on one line, with a BOM', () => `\ufeff${JSON.stringify(JSON.parse(json))}`],
  ])('%s', (_, input) => {
    expect(toDefinitions(loadDefinitions(input()), { format: 'json' })).toBe(json)
  })

  test('a legacy code page is refused at its first line', () => {
    const file = saved(Buffer.from(one('help: größe'), 'latin1'))
    expect(refusal(() => loadDefinitions(file)).message).toBe(
      `${file}:4: this is not UTF-8 or UTF-16 text; save it as UTF-8`,
    )
  })
})

test.each(['no', '1.10', '007', '0x1F', '1e3', 'null', '~', '2024-01-01', '12345678901234567890'])(
  'help: %s stays text',
  (text) => {
    expect(declared(`help: [${text}, { no: ${text} }]`).help).toEqual([text, { no: text }])
  },
)

test('parameters may be a map by name, with anchors and merge keys', () => {
  const set = loadDefinitions(
    'version: 1\nparameters:\n  __proto__:\n  min: &n { type: int, default: 1 }\n  max: { <<: *n, default: 2 }',
  )
  expect(Object.entries(set.parseSync('__proto__=x').value)).toEqual([
    ['__proto__', 'x'],
    ['min', 1],
    ['max', 2],
  ])
})

test('checks in brackets are not cut at the commas between arguments', () => {
  const { checkers } = declared('checks: [charLengthBetween(1, 16), textContains("a,b")]')
  expect(checkers.map((checker) => checker.recipe.args)).toEqual([[1, 16], ['a,b']])
})

test("a list's checks see each item, but for those that only a list can pass", () => {
  const set = loadDefinitions(
    one('type: int', 'list: true', 'checks: listLength(valueAtMost(2)), valueAtMost(5)'),
  )
  const codeFor = (query: string) => set.parseSync(query).errors?.[0].code
  expect(['a=1&a=2', 'a=6', 'a=1&a=2&a=3'].map(codeFor)).toEqual([undefined, 'valueAtMost', 'listLength'])
})

test("the app's checkers, types and rules come in by name, and are written back by it", async () => {
  const options = {
    checkers: { user: param.newChecker(async (id: number) => param.replace({ id })) },
    types: {
      hex: param.newType({
        name: 'hex',
        description: 'hex',
        parse: (text) => Number(`0x${text}`),
        format: (n) => n.toString(16),
      }),
    },
    rules: { below: (max: number) => param.newRule(({ a }) => a.id < max) },
  }
  const text = `${one('type: hex', 'default: ff', 'checks: user')}rules: below(256).withCode("far")\n`
  const set = loadDefinitions(text, options)
  expect((await set.parse('')).value).toEqual({ a: { id: 255 } })
  expect((await set.parse('a=100')).errors[0].code).toBe('far')
  expect(toDefinitions(set)).toBe(text)
})

const laughs = Array.from({ length: 30 }, (_, at) => `k${at + 1}: &a${at + 1} [*a${at}, *a${at}]`).join('\n')

test.each(
  [
    [one('requierd: false'), '4:5', 'a parameter has no field "requierd"; did you mean "required"?'],
    [one('list: { seperator: x }'), '4:13', 'did you mean "separator"?'],
    [`${one()}rule: x`, '4:1', 'did you mean "rules"?'],
    [one('type: uint_8'), '4:11', 'did you mean "uint8"?'],
    [one('type: constructor'), '4:11', 'there is no type'],
    [one('type: date', 'typeOptions: { ordre: dmy }'), '5:18', 'has no option "ordre"'],
    [one('typeOptions: { as: text }'), '4:18', 'the type string takes no options'],
    [one('type: json', 'typeOptions: { schema: { type: Date } }'), '5:28', 'a type that JSON lacks'],
    [one('type: json', 'typeOptions: { schema: { $async: true } }'), '5:28', 'cannot be $async'],
    [one('source: [query, body]'), '4:21', '"source" cannot be "body"; use one of path, query, form'],
    [one('required: maybe'), '4:15', 'must be true or false'],
    [one('required: true', 'default: x'), '5:14', 'a required parameter cannot have a default'],
    [one('default: null'), '4:14', 'needs a value here'],
    [one('type: int', 'default: ""'), '5:14', 'its default is empty'],
    [
      one('type: uint8', 'default: 256'),
      '5:14',
      'Parameter "a": its default cannot be read: a must be a whole number from 0 to 255',
    ],
    [one('default: c', 'choices: [a, b]'), '4:14', 'is refused by valueIsOneOf'],
    [one('type: int', 'choices:', '  - 1', '  - x'), '7:9', 'its choice cannot be read'],
    [one('choices: []'), '4:14', 'needs at least one choice'],
    [one('checks: trim(), nope()'), '4:21', 'Parameter "a": there is no checker "nope"'],
    [one('checks: |', '  trim(),', '  not(valueAtMost(1))'), '6:11', 'checks a number or date value'],
    [one('checks: "textContains(\\"a\\"), nope"'), '4:35', 'there is no checker'],
    [one('checks:', '  - textIsUrl({ protocols: ["a"] })'), '5:38', 'put text that holds ": "'],
    [one('checks:', '  - textContains("a: b")'), '5:9', '"checks" needs text here'],
    [one('checks:', ...Array(3).fill(`  - ${'trim,'.repeat(1000)}`)), '5:9', 'limit of 10000 characters'],
    [one('checks: listIsSorted()'), '4:13', 'set "list: true" and put it in listChecks'],
    [one('listChecks: listIsSorted()'), '4:17', 'needs "list: true"'],
    [one('list: true', 'onRepeat: last'), '4:11', 'cannot be a list and have onRepeat'],
    [one('list: { max: 0x10 }'), '4:18', '"max" must be a whole number'],
    [one('list: { max: 0.0 }'), '4:11', 'a whole number from 1 up as max'],
    [`\`\`\`yaml\n${one()}\`\`\``, '1:1', 'a Markdown fence'],
    ['version:\u00a01\nparameters: []', '1:1', 'a no-break space'],
    ['// note\n{"version": 1, "parameters": []}', '1:1', 'JSON has no comments'],
    ['// note\n{"version":1}', '1:1', 'JSON has no comments'],
    ['{"version": 1 // note\n}', '1:13', 'JSON has no comments'],
    [one('help:', '  en: x', '  required: true'), '6:7', '"required" is not a tag'],
    [one('help:'), '4:10', '"help" has no value'],
    [one('help: a', 'help: b'), '5:5', '"help" is there twice'],
    [one('help: note: this'), '4:11', 'put text with ": " in quotes'],
    [one(`examples: [${'x,'.repeat(101)}]`), '4:216', 'more than 100 entries'],
    [`${one()}  - name: a`, '4:5', 'two parameters have the name "a"'],
    [`${one()}  - { name: b, aliases: a }`, '4:5', 'both "a" and "b" are read from this key'],
    [`${one()}  - type: int`, '4:5', 'needs a "name"'],
    [`${one()}rules: requires("a", "aa")`, '4:8', 'the set has no such name'],
    [`${one()}rules: inOrder("a", "b", "c")`, '4:26', 'takes 2 arguments, not 3'],
    [`${one()}examples: [a=1, b=2]`, '4:17', 'the set has no such key'],
    [`${one()}---\n${one()}`, '4:1', 'a second document'],
    ['version: 1\nparameters:\n  a: { name: b }', '3:14', 'already named "a"'],
    ['version: 4\nfuture: true', '1:10', 'reads versions 1 to 3, not version "4"; update fastify-param'],
    ['parameters: []', '1:1', '"version" is missing'],
    ['', '1', 'there is nothing here'],
    ['{"version": 1,\n"parameters": [', '2:16', 'not valid YAML or JSON'],
    ['a: &a [*a]', '1:8', 'no complete anchor'],
    [`k0: &a0 x\n${laughs}`, '17:12', 'aliases stand for more than'],
    [`a: ${'['.repeat(100)}${']'.repeat(100)}`, '1:68', 'more than 64 levels'],
  ].map(([text, place, cause]) => ({ text, place, cause })),
)('gives file, line and cause: $cause', ({ text, place, cause }) => {
  const file = saved(text)
  const error = refusal(() => loadDefinitions(file))
  expect(error.message).toContain(cause)
  expect(error.message.split(': ')[0]).toBe(`${file}:${place}`)
  expect(error).toMatchObject({ file, line: Number.parseInt(place, 10) })
})

test('tells text from a path, and says what it could not open', () => {
  const messageFor = (input) => refusal(() => loadDefinitions(input)).message
  expect(messageFor('version: 1')).toMatch(/^line 1, column 1: "parameters" is missing/)
  expect(messageFor('missing.yaml')).toBe('missing.yaml: there is no such file')
  expect(messageFor(new URL('.', import.meta.url))).toContain('not a regular file')
  expect(messageFor(new URL('data:,version'))).toContain('only a local file: URL')
  expect(messageFor('#\n'.repeat(2 ** 19 + 1))).toContain('more than 1048576 characters')
  expect(messageFor({ version: 1 })).toContain('takes text, bytes, a path or a URL')
})
