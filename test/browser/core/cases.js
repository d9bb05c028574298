// Cases are source text, since the same ones are bundled for the browser and evaluated on the server.
import fc from 'fast-check'
import wire from '../../fixtures/wire.json' with { type: 'json' }
import { seeded } from '../../released/random.js'
import { randomRequest } from '../../released/requests.js'
import { randomRoute } from '../../released/sets.js'
import { typeText } from '../../released/source-text.js'
import { onTheWire } from '../../released/wire.js'

const quote = JSON.stringify
const checked = (checker, type = "'string'") => `param.new('v', ${type}).withCheckers(param.${checker})`
const file = (text, name) => `{ v: new File([${quote(text)}], '${name}') }`

/** Each case of `wire.json`. */
export const WIRE = wire.cases.map((row) => {
  const list = row.list ? `.list(${quote(row.list)})` : ''
  const presence =
    'default' in row ? `.withDefault(${quote(row.default)})` : row.optional ? '.optional()' : ''
  return { set: `param.set(param.new('v', '${row.type}')${list}${presence})`, inputs: [quote(row.wire)] }
})

/** The sets and inputs that the comparison with the last release makes, in several languages. */
export const RANDOM = Array.from({ length: 100 }, (_, at) => {
  const random = seeded(`browser ${at}`)
  const route = randomRoute(random)
  const inputs = random.some(25, 25, () => onTheWire(randomRequest(random, route), route).parse ?? []).flat()
  const limits = Object.fromEntries(route.limits.map(({ name, value }) => [name, value]))
  return {
    set: typeText(route.set),
    inputs,
    options: { limits, lang: random.pick(['en', 'en', 'de', 'ar', 'ko']) },
  }
}).filter(({ inputs }) => inputs.length > 0)

const { value: anyJson } = fc.letrec((tie) => ({
  value: fc.oneof(
    { depthSize: 'small' },
    fc.constantFrom(null, true, 0, 1, 2.5, 7, '', 'a', 'abc', 'a@b.de', '2024-02-30'),
    fc.array(tie('value'), { maxLength: 3 }),
    fc.dictionary(fc.constantFrom('a', 'b', 'c'), tie('value')),
  ),
}))

/** Schemas that only Ajv can judge, with random values. */
export const JUDGED = [
  {
    type: 'object',
    properties: { a: { type: 'integer', minimum: 1 }, b: { enum: ['a', [1]] } },
    required: ['a'],
  },
  {
    oneOf: [
      { type: 'string', format: 'email' },
      { multipleOf: 2 },
      { type: 'array', uniqueItems: true, contains: { const: 1 } },
    ],
  },
  {
    type: 'object',
    additionalProperties: { $ref: '#' },
    propertyNames: { pattern: '^(a|b)+$' },
    maxProperties: 1,
  },
  {
    if: { type: 'string' },
    else: { not: { type: 'array', items: [{ type: 'null' }] } },
    minLength: 2,
    format: 'date',
  },
  {
    anyOf: [{ properties: { a: { default: 1 } } }, { required: ['b'] }],
    dependencies: { b: ['c'] },
    unevaluatedProperties: false,
  },
].flatMap((schema, seed) => {
  const inputs = fc.sample(anyJson, { seed, numRuns: 60 }).map((v) => quote({ v }))
  const inSet = quote({ type: 'object', properties: { v: schema } })
  return [
    { set: `param.new('v', param.types.json(${quote(schema)}))`, inputs },
    { set: `param.setFromSchema(${inSet})`, inputs },
  ]
})

/** Declarations that need something late, each with an input that is refused, or with a mistake of its own. */
export const LATE = [
  [checked("textMatches('(a|b)+c')"), "'v=ab'"],
  [checked("textMatches('(')"), "'v=a'"],
  [`${checked("textMatches('(a|b)+c')")}.withDefault('x')`, "'v=ac'"],
  [`param.set(${checked("textMatches('(a|b)+c')")}).withExample('v=x')`, "'v=ac'"],
  [
    `param.set(param.new('a')).merge(param.set(param.new('rows', param.set(${checked("not(param.textMatches('b|c'))")})).list()))`,
    "'a=1&rows[0][v]=b'",
  ],
  ["param.variant('t', { a: param.set(param.new('v', 'duration')), b: param.set({}) })", "'t=a&v=1'"],
  ["param.new('v', 'regexp')", "'v=(a'"],
  ["param.new('v', param.types.json({ type: 'integer' })).withDefault('a')", "'v=1'"],
  ["param.new('v', param.types.json({ type: 'nothing' }))", "'v=1'"],
  [
    checked(
      "fromSchema({ type: 'Date', minimumTimestamp: 1, [Symbol.for('TypeBox.Kind')]: 'Date' })",
      "'date'",
    ),
    "'v=1960-01-01'",
  ],
  [
    "param.setFromSchema({ type: 'object', properties: { v: { type: ['string', 'integer'], pattern: 'a|b' } } })",
    "'v=c'",
  ],
  [
    "param.setFromSchema({ type: 'object', properties: { v: { type: 'string', pattern: 'a|b', default: 'c' } }, minProperties: 1 }, { onIgnored() {} })",
    "''",
  ],
  ["param.new('v', param.types.file({ as: 'yaml' }))", file('a: [1', 'a.yaml')],
  ["param.new('v', param.types.file({ as: 'json' }))", file('{"a":1,}', 'a.json')],
  [checked("fileTypeIsOneOf('image/png')", "'file'"), file('GIF89a....', 'a.png')],
  [checked("fileSize('1B')", "'file'"), file('abc', 'a.txt')],
  [checked('textIsEmail().cached({ ttl: 1000, max: 5 })'), "'v=a'"],
  ...[
    "textIsUrl({ protocols: ['https'] })",
    'textIsIp(4)',
    'textIsHostname()',
    "textHasFormat('duration')",
    "textConsistsOf('ab -')",
  ].map((checker) => [checked(checker), "'v=%25'"]),
  [checked("timeIsNthWeekdayOfMonth(2, 'monday')", "'date'"), "'v=2024-01-01'"],
  [checked('valueIsMultipleOf(2)', "'decimal'"), "'v=1.5'"],
  [checked('mapSize(param.valueAtLeast(2))', "'keyValue'"), "'v=a=1'"],
  ["param.new('v', 'int').list().withCheckers(param.listIsSorted())", "'v=2&v=1'"],
  ["param.new('v', param.types.tuple(['int', param.types.url()]))", "'v=1'"],
  ["param.new('v', param.types.date({ format: 'dd.MM.yyyy' }))", "'v=x'"],
  ...['size', 'url', 'time', 'month', 'week', 'decimal', 'bytes'].map((type) => [
    `param.new('v', '${type}')`,
    "'v=x'",
  ]),
  ["param.set(param.new('v', param.lazy(() => param.set(param.new('a', 'size')))))", "'v[a]=x'"],
  ...['', '.partial({ deep: true }).strict()'].map((change) => [
    `(() => { const tree = param.set(param.new('n', 'int'), param.new('k', param.lazy(() => tree)).optional()); return tree${change} })()`,
    "'n=1&k[k][n]=x&k[z]=1'",
  ]),
  ["param.set(param.new('name')).strict()", "'nmae=a'"],
  ["param.set(param.new('v', 'int')).exactJson()", "{ v: '1' }"],
  [`${checked("fileTypeIsOneOf('image/*')", "'file'")}.withLabel('Photo')`, file('abc', 'a.txt')],
  [checked("textHasPrefix('a', true)"), "'v=b'"],
  [checked("timeIsOnWeekday('friday', { zone: 'Europe/Berlin' })", "'datetime'"), "'v=2024-01-01T12:00Z'"],
  [checked('not(param.valueIsMultipleOf(2))', "'int'"), "'v=2'"],
  ["param.new('v', 'int').list().list()", "'v[0][0]=x'"],
  [
    "param.set(param.new('a'), param.new('v').optional()).withRules(param.requiredIf('v', 'a', 'x'))",
    "'a=x'",
  ],
  [
    "param.new('v', param.types.json({ items: { type: 'null', multipleOf: 2 }, uniqueItems: true }))",
    "'v=[1,1]'",
  ],
  ["param.new('v', param.types.csv(param.set(param.new('n', 'int'))))", file('n\n1\nx', 'a.csv')],
  [
    "param.set(param.new('v', 'float').withCheckers(param.valueAtMost(1000))).localized()",
    "'v=1.234,5'",
    { lang: 'de' },
  ],
  ["param.set(param.new('a', 'int').optional().ignoreInvalid(), param.new('v'))", "'a=x'"],
  ["param.new('v').withCheckers(param.newChecker((v) => param.reject('not %q', [v])))", "'v=a'"],
  ["param.new('v', param.types.datetime({ zone: 'Europe/Berlin' }))", "'v=2024-03-31T02:30'"],
  ["param.new('v')", "''", { lang: 'zh-HK' }],
  ["param.new('v')", "''", { lang: 'xx, fr;q=0.5' }],
].map(([set, input, options]) => ({ set, inputs: [input], options }))

/** A case as an expression. */
export const caseText = ({ set, inputs, options }) =>
  `{ declare: (param, own) => ${set}, inputs: [${inputs.map((input) => `() => (${input})`)}], options: ${quote(options)} }`
