import { Type } from '@sinclair/typebox'
import fc from 'fast-check'
import { param } from 'fastify-param'
import { tagValue } from '../../src/param/declare/declaration.js'

const TRAPS = [
  '',
  ' ',
  'no',
  'null',
  '~',
  '1.10',
  '007',
  '<<',
  '__proto__',
  '- a',
  'a: b',
  'a #b',
  '\\d\\',
  '`\\`',
  '\b\f',
  'a\r\n',
  '\u0085\u2028',
  '\ufeff',
  '\ud800',
  '"\'',
  '---',
  '*a',
  ' a\n\n b ',
]
const anyText = fc.oneof(
  fc.constantFrom(...TRAPS),
  fc.string({ unit: 'grapheme-ascii' }),
  fc.string({ unit: 'binary', maxLength: 6 }),
)
const someText = anyText.filter((text) => text !== '')
const wellFormed = anyText.filter((text) => text.isWellFormed())
const key = wellFormed.filter((text) => /^\S(.*\S)?$/u.test(text) && !/\p{Cc}/u.test(text))
const words = fc.oneof(
  anyText,
  fc.dictionary(fc.constantFrom('en', 'no', 'pt-BR'), anyText, { minKeys: 1, noNullPrototype: true }),
)
const maybe = <T>(arbitrary: fc.Arbitrary<T>) => fc.option(arbitrary, { nil: undefined, freq: 2 })
const instant = fc.date({ min: new Date('0001-01-01'), max: new Date('9999-12-31'), noInvalidDate: true })
const day = instant.map((date) => new Date(date.toISOString().slice(0, 10)))
const finite = fc.double({ noNaN: true, noDefaultInfinity: true })

const ordered = (value) =>
  fc.oneof(
    value.map(param.valueAtLeast),
    value.map(param.valueNotEquals),
    fc.array(value, { minLength: 1, maxLength: 3 }).map(param.valueIsOneOf),
  )
const textual = fc.oneof(
  fc.tuple(someText, maybe(fc.boolean())).map((args) => param.textHasPrefix(...args)),
  someText.map((text) => param.textConsistsOf(param.AlphaNumeric + text)),
  fc.array(anyText, { minLength: 1, maxLength: 3 }).map((texts) => param.valueIsOneOf(...texts)),
  fc.dictionary(anyText, words, { minKeys: 1, maxKeys: 3 }).map(param.valueIsOneOf),
  fc.constantFrom(
    param.trim(),
    param.lengthBetween(0, 9),
    param.textMatches('^\\d\\\\"'),
    param.textIsUrl({ protocols: ['a'] }),
  ),
)
const always = fc.constant(undefined)

/** Each type, its values, and checkers that fit it. */
const KINDS = [
  ['string', anyText, textual],
  ['string', anyText, textual],
  ['int', fc.maxSafeInteger(), ordered(fc.integer())],
  ['uint64', fc.bigInt(0n, 2n ** 64n - 1n), ordered(fc.bigInt(0n, 2n ** 64n - 1n))],
  ['float', finite, ordered(finite)],
  [param.types.float({ decimal: ',' }), finite, ordered(finite)],
  [param.types.bool({ invert: true }), fc.boolean(), fc.boolean().map(param.valueIsOneOf)],
  ['duration', fc.nat(), ordered(fc.oneof(fc.nat(), fc.constant('1h')))],
  [param.types.date({ order: 'mdy' }), day, ordered(fc.oneof(day, instant))],
  [
    param.types.datetime({ zone: 'Asia/Tokyo' }),
    instant,
    fc.constant(param.timeIsOnWeekday('mon', [2, 3], { zone: 'UTC' })),
  ],
  ['bytes', fc.uint8Array({ minLength: 1 }), fc.nat().map(param.byteLengthAtMost)],
  [
    'keyValue',
    fc.array(fc.tuple(key, wellFormed)).map((pairs) => new Map(pairs)),
    textual.map((one) => param.mapKeys(one, 'any')),
  ],
  [
    param.types.flags({ allowed: ['no', '1'] }),
    fc.boolean().map(
      (on) =>
        new Map([
          ['no', on],
          ['1', true],
        ]),
    ),
    always,
  ],
  ['json', fc.json({ maxDepth: 2 }).map((text) => JSON.parse(text)), always],
  [param.types.json(Type.Array(Type.Integer({ minimum: 0 }))), fc.array(fc.nat()), always],
]

function checkersFrom(leaf) {
  const modified = fc
    .tuple(leaf, maybe(words), maybe(someText), maybe(fc.integer({ min: 400, max: 599 })))
    .map(([checker, help, code, status]) => {
      const helped = help === undefined ? checker : checker.withHelp(help)
      return code && status ? helped.withCode(code).withStatus(status) : helped
    })
  const nested = fc.tuple(modified, leaf).map(([a, b]) => param.anyOf(param.not(a), param.allOf(a, b)))
  return leaf === always ? fc.constant([]) : fc.array(fc.oneof(leaf, modified, nested), { maxLength: 2 })
}

/** A spec whose own checkers may refuse the value drawn; the value is then left off. */
function attempt(spec, modify) {
  try {
    return modify(spec)
  } catch (error) {
    if (error.name !== 'DeclarationError') throw error
    return spec
  }
}

const modifier = fc.oneof(
  ...['withHelp', 'withLabel', 'inGroup', 'deprecated'].map((name) => words.map((text) => [name, text])),
  ...['withAliases', 'seeAlso'].map((name) => key.map((text) => [name, text])),
  fc.constantFrom(
    ['optional'],
    ['secret'],
    ['hidden'],
    ['deprecated'],
    ['onRepeat', 'first'],
    ['from', 'cookie'],
    ['from', 'form', 'path'],
  ),
)
const listOptions = fc.record({ separator: maybe(someText), max: maybe(fc.integer({ min: 1, max: 5 })) })

const specOf = ([type, value, leaf]) =>
  fc
    .tuple(
      key,
      checkersFrom(leaf),
      maybe(listOptions),
      fc.array(fc.array(value, { maxLength: 2 }), { maxLength: 2 }),
      fc.array(modifier, { maxLength: 5 }),
    )
    .map(([name, checkers, list, values, modifiers]) => {
      const single = param.new(name, type).withCheckers(...checkers)
      const base = list ? single.list(list).withCheckers(param.listLength(param.valueAtMost(9))) : single
      const calls = [
        ...values.map((items, at) => [at === 0 ? 'withDefault' : 'withExample', list ? items : items[0]]),
        ...modifiers,
      ]
      return calls.reduce((next, [method, ...args]) => attempt(next, (one) => one[method](...args)), base)
    })

const spec = fc.constantFrom(...KINDS).chain(specOf)

/** Any set that version 1 can hold. */
export const flatSet = fc
  .tuple(fc.array(fc.tuple(key, spec), { maxLength: 3 }), fc.array(words, { maxLength: 2 }), fc.boolean())
  .map(([entries, notes, strict]) => {
    const joined = entries.reduce(
      (all, [name, one]) => attempt(all, () => all.merge(param.set({ [name]: one }))),
      param.set({}),
    )
    const names = joined.compiled.members.map((member) => member.name)
    const ruled = attempt(joined, (all) => all.withRules(param.atLeastOneOf(...names).withCode('some')))
    return notes.reduce((all, note) => all.withNote(note), strict ? ruled.strict() : ruled)
  })

const LATER_KINDS = [
  ['size', fc.nat(), ordered(fc.constant('5MB'))],
  [
    param.types.decimal({ scale: 2, decimal: ',' }),
    fc.nat().map((whole) => `${whole}.50`),
    ordered(fc.constant('1.50')),
  ],
  ['decimal', fc.constantFrom('0.1', '12345678901234567890.25'), always],
  ['time', fc.constantFrom('09:30:00', '23:59:59'), ordered(fc.constant('10:00:00'))],
  ['month', fc.constant('2024-03'), always],
  [param.types.url({ protocols: ['ftp'] }), fc.constant(new URL('ftp://a.test/b#c')), always],
  [param.types.datetime({ epoch: 'ms' }), instant, always],
  [
    param.types.flags({ allowed: { no: 'yes', b: { de: '1' } }, overDefault: true }),
    fc.constant(new Map([['no', true]])),
    always,
  ],
]

/** The app's code in the nested sets. */
export const own = { crossChecks: { passes: () => true }, rules: { holds: param.newRule(() => true) } }

/** A value of a declaration, put together from the defaults and examples within it. */
function sampleOf({ type: { structure }, list, nullable, examples, default: value }) {
  if (structure === undefined) return examples[0] ?? value ?? (nullable ? null : undefined)
  if (structure.isLazy) return list ? [] : undefined
  const item = sampleInside(structure)
  return list ? [item, item] : item
}

function sampleInside({ kind, value, set }) {
  if (kind === 'tuple') return Object.values(sampleOfSet(set))
  return kind === 'record' ? { 'a.b': sampleOf(value) } : kind === 'list' ? sampleOf(value) : sampleOfSet(set)
}

function sampleOfSet({ tag, members }) {
  if (tag === undefined)
    return Object.fromEntries(members.map((one) => [one.name, sampleOf(one.declaration)]))
  const [choice, branch] = [...tag.branches][0]
  return { ...sampleOfSet(branch), [tag.name]: tagValue(tag.declaration, choice) }
}

const applied = (start, changes) => changes.reduce((next, change) => attempt(next, change), start)
const namesIn = (set) => set.compiled.members.map((member) => member.name)

const specChange = fc.oneof(
  modifier.map(
    ([method, ...args]) =>
      (one) =>
        one[method](...args),
  ),
  fc.constantFrom(
    (one) => one.nullable(),
    (one) => one.nullable().withDefault(null),
    (one) => one.list({ max: 3 }),
    (one) => one.nullable().list().withExample([null]),
    (one) => one.list().list({ separator: ';' }),
    (one) => one.from('body'),
    (one) => one.withDefault(sampleOf(one.declaration)),
    (one) => one.withDefault(sampleOf(one.declaration)),
    (one) => one.withExample(sampleOf(one.declaration)),
    (one) => one.withCheckers(param.mapSize(param.valueAtMost(5))),
  ),
)

const setChange = fc.oneof(
  words.map((note) => (set) => set.withNote(note)),
  words.map(
    (help) => (set) =>
      set.withCheck(namesIn(set).at(-1), namesIn(set).slice(0, 1), own.crossChecks.passes, {
        help,
        status: 409,
      }),
  ),
  fc.constantFrom(
    (set) => set.strict(),
    (set) => set.partial(),
    (set) => set.emptyAsMissing(),
    (set) => set.exactJson(),
    (set) => set.loose(),
    (set) => set.partial({ deep: true }),
    (set) => set.from('form'),
    (set) => set.withRules(own.rules.holds),
    (set) => set.withRules(param.atMostOneOf(...namesIn(set).slice(0, 2))),
    (set) => set.withExample(sampleOfSet(set.compiled)),
  ),
)

const leafSpec = fc.oneof(spec, fc.constantFrom(...LATER_KINDS).chain(specOf))

function nestedSpec(depth) {
  const inner = nestedSet(depth - 1)
  const type = fc.oneof(
    inner,
    inner,
    fc
      .tuple(fc.array(fc.oneof(inner, leafSpec), { minLength: 1, maxLength: 2 }), maybe(someText))
      .map(([positions, separator]) => param.types.tuple(positions, { separator })),
    inner.map((set) => {
      const kids = param
        .new(
          'kids',
          param.lazy(() => tree),
        )
        .list()
        .withDefault([])
      const tree = attempt(set, () => set.extend({ kids }))
      return tree
    }),
    fc.oneof(inner, leafSpec, fc.constant('int64')).map(param.types.record),
    fc
      .tuple(fc.constantFrom('string', param.types.date({ order: 'dmy' })), inner)
      .map((args) => param.types.either(...args)),
  )
  return fc.tuple(key, type).map(([name, one]) => attempt(param.new(name), () => param.new(name, one)))
}

/** Any set, with objects, records and variants down to this depth. */
export function nestedSet(depth) {
  const member = fc
    .tuple(
      depth === 0 ? leafSpec : fc.oneof(leafSpec, nestedSpec(depth), nestedSpec(depth)),
      fc.array(specChange, { maxLength: 3 }),
    )
    .map(([one, changes]) => applied(one, changes))
  const changed = (sets) =>
    fc.tuple(sets, fc.array(setChange, { maxLength: 3 })).map(([set, changes]) => applied(set, changes))
  const plain = changed(
    fc.array(fc.tuple(key, member), { minLength: 1, maxLength: 3 }).map((entries) =>
      applied(
        param.set({}),
        entries.map(
          ([name, one]) =>
            (all) =>
              all.extend({ [name]: one }),
        ),
      ),
    ),
  )
  const variantOf = (branch) =>
    fc
      .tuple(key, fc.array(fc.tuple(key, branch), { minLength: 1, maxLength: 2 }), fc.boolean())
      .map(([tag, branches, hasDefault]) =>
        attempt(branches[0][1], () =>
          param.variant(
            hasDefault ? param.new(tag).withDefault(branches[0][0]) : tag,
            Object.fromEntries(branches),
          ),
        ),
      )
  const openVariant = fc
    .tuple(plain, plain, fc.constantFrom(['bool', 'true'], ['int64', '-7'], ['string', 'a']))
    .map(([set, otherwise, [type, tag]]) =>
      attempt(set, () => param.variant(param.new('is', type), { [tag]: set }, { otherwise })),
    )
  return fc.oneof(
    plain,
    plain,
    plain,
    plain,
    changed(openVariant),
    changed(variantOf(fc.oneof(plain, plain, variantOf(plain)))),
  )
}
