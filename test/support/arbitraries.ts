import fc from 'fast-check'

export const SEEDED = { seed: 20_240_301, numRuns: 300 }

export const anyText = fc.oneof(
  fc.string({ unit: 'binary' }),
  fc.string({ unit: fc.constantFrom(...'%+&=[]a1 ,:é😀') }),
)

const instant = fc.date({
  min: new Date('0000-01-01T00:00Z'),
  max: new Date('9999-12-31T23:59Z'),
  noInvalidDate: true,
})
const name = anyText.filter((text) => text !== '')
const mapOf = (value) => fc.array(fc.tuple(name, value), { minLength: 1 }).map((entries) => new Map(entries))
const bits = (width, signed) =>
  fc.integer({ min: signed ? -(2 ** (width - 1)) : 0, max: 2 ** (signed ? width - 1 : width) - 1 })

/** Values of each type that has a text form. */
export const VALUES = {
  string: anyText,
  bool: fc.boolean(),
  int: fc.maxSafeInteger(),
  uint: fc.maxSafeNat(),
  int8: bits(8, true),
  int16: bits(16, true),
  int32: bits(32, true),
  uint8: bits(8),
  uint16: bits(16),
  uint32: bits(32),
  int64: fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n }),
  uint64: fc.bigInt({ min: 0n, max: 2n ** 64n - 1n }),
  float: fc.oneof(
    fc.double({ noNaN: true, noDefaultInfinity: true }),
    fc.nat().map((n) => n / 1000),
    fc.double({ min: 1e15, max: 1e22, noNaN: true }),
  ),
  date: instant.map((date) => new Date(date.toISOString().slice(0, 10))),
  datetime: instant,
  duration: fc.maxSafeNat(),
  size: fc.oneof(
    fc.maxSafeNat(),
    fc.nat().map((n) => n * 256),
    fc.nat().map((n) => n * 10_000),
  ),
  decimal: fc.stringMatching(/^-?(0|[1-9]\d{0,30})(\.\d{0,20}[1-9])?$/).filter((text) => text !== '-0'),
  time: instant.map((date) => date.toISOString().slice(11, 23).replace('.000', '')),
  month: instant.map((date) => date.toISOString().slice(0, 7)),
  week: fc
    .tuple(instant, fc.integer({ min: 1, max: 52 }))
    .map(([date, week]) => `${date.toISOString().slice(0, 4)}-W${String(week).padStart(2, '0')}`),
  url: fc
    .webUrl({ withQueryParameters: true, withFragments: true })
    .filter((text) => !text.includes('xn--'))
    .map((text) => new URL(text)),
  timezone: fc.constantFrom(...Intl.supportedValuesOf('timeZone'), 'UTC', 'Etc/GMT+5'),
  bytes: fc.uint8Array({ minLength: 1 }),
  pathname: fc
    .array(fc.stringMatching(/^[\w%+é][\w. ]{0,5}$/), { minLength: 1 })
    .map((segments) => segments.join('/')),
  keyValue: mapOf(anyText),
  flags: mapOf(fc.boolean()),
  json: fc.json().map((text) => JSON.parse(text)),
}

const atom = fc.constantFrom(
  ...String.raw`a b A k s 1 é ß 😀 / - _ . \d \w \s \W \D \. \- \/ [a-c] [^a] [\w-] [\d.-] [a-z0-9_] [(?<] [[:alpha:]] [\s\S] [+-/] [\d-a] []a] \Qa/b\E \pL \p{Greek} \x41 \x{e9} \b \B ^ $ \A \z \n {  (?i) (?s) (?m)`.split(
    ' ',
  ),
)
const repeat = fc.constantFrom('', '', '', '*', '+', '?', '{2}', '{1,3}', '{2,}', '{0}', '*?', '{,2}', '{01}')

/** RE2 patterns, valid or not, rich in what the engines could read differently. */
export const anyPattern = fc.letrec((tie) => ({
  piece: fc
    .tuple(fc.oneof({ maxDepth: 2 }, atom, atom, atom, tie('group')), repeat)
    .map((parts) => parts.join('')),
  run: fc.array(tie('piece'), { minLength: 1, maxLength: 4 }).map((pieces) => pieces.join('')),
  group: fc
    .tuple(fc.constantFrom('(', '(?:', '(?i:', '(?P<n>'), tie('run'), tie('run'))
    .map(([open, a, b]) => `${open}${a}|${b})`),
})).run

/** Texts over the characters that those patterns speak of. */
export const patternText = fc.string({
  unit: fc.constantFrom(...'aabbcAKks1é😀ßſK/-_.,P \n\r\v\u00a0\u2028α'),
  maxLength: 6,
})
