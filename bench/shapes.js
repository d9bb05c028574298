// Each shape is described once, as fields; bench/peers.js says it in each library's own terms.

const pick = (items, n) => items[n % items.length]

const FIELDS = {
  ident: { kind: 'alphanumeric', max: 16, sample: (n) => `ord${(n * 7919).toString(36)}` },
  amount: { kind: 'integer', below: 1000, sample: (n) => (n * 37) % 1000 },
  payment: { kind: 'choice', choices: ['master', 'visa'], sample: (n) => pick(['master', 'visa'], n) },
  sku: {
    kind: 'pattern',
    pattern: '^[A-Z]{2}-[0-9]{4}$',
    sample: (n) => `${pick(['AB', 'XY', 'QR'], n)}-${1000 + ((n * 53) % 9000)}`,
  },
  ratio: { kind: 'fraction', sample: (n) => ((n * 13) % 100) / 100 },
  active: { kind: 'bool', sample: (n) => n % 3 !== 0 },
  tag: { kind: 'texts', max: 8, sample: (n) => [pick(['red', 'green', 'blue'], n), `t${n % 97}`] },
  limit: { kind: 'integer', below: 1000, fallback: 20 },
  q: {
    kind: 'text',
    max: 64,
    sample: (n) => `${pick(['crème brûlée', '東京 ラーメン', 'зелёный чай'], n)} ${n}`,
  },
  city: { kind: 'text', max: 32, sample: (n) => pick(['São Paulo', 'München', '北京', 'Kraków'], n) },
  note: {
    kind: 'text',
    max: 1000,
    sample: (n) => `Order ${n}: leave it with a neighbour if nobody answers. `.repeat(8),
  },
  stamp: { kind: 'text', max: 32, sample: (n) => new Date(1.7e12 + n * 7_654_321).toISOString() },
}

const fields = (...keys) => keys.map((key) => ({ key, ...FIELDS[key] }))
const scalars = fields('ident', 'amount', 'payment', 'sku', 'ratio', 'active')

/** `count` fields of mixed kinds, whose keys end in a suffix and a number. */
export function mixedFields(count, suffix = '') {
  return Array.from({ length: count }, (_, at) => ({
    ...pick(scalars, at),
    key: `${pick(scalars, at).key}${suffix}${at}`,
  }))
}

/** One field, `items`, which is a list of `count` objects with these fields. */
export function rowsOf(count, keys) {
  const row = fields(...keys)
  const sample = (n) => Array.from({ length: count }, (_, at) => valuesOf(row, n + at))
  return [{ key: 'items', kind: 'rows', row, sample }]
}

export const SHAPES = {
  reference: fields('ident', 'amount', 'payment', 'sku', 'ratio', 'active', 'tag', 'limit'),
  '2 parameters': fields('ident', 'amount'),
  '30 parameters': mixedFields(30),
  'non-ASCII text': fields('q', 'city', 'amount'),
}

/** The values that the nth request for a shape must give. */
export function valuesOf(shape, n) {
  return Object.fromEntries(
    shape.map(({ key, sample, fallback }, at) => [key, sample ? sample(n + at) : fallback]),
  )
}

/** The nth query for a shape, as one flat string, which is how a server gets it. */
export function queryOf(shape, n, changes = {}) {
  const values = { ...valuesOf(shape, n), ...changes }
  const pairs = shape
    .filter((field) => field.sample)
    .flatMap(({ key }) => [values[key]].flat().map((value) => [key, String(value)]))
  return Buffer.from(new URLSearchParams(pairs).toString()).toString('latin1')
}
