// The cases of blocking.js whose cost comes from the shape of a request, and not from one type.
import { param } from 'fastify-param'

const { types } = param
const BODY = 2 ** 20 - 2000

const many = (count, make) => Array.from({ length: count }, (_, n) => make(n))
/** As many items as fill `size` characters, joined by commas. */
function items(make, size = BODY) {
  const all = []
  for (let length = 0; length < size - 20; length += all.at(-1).length + 1) all.push(make(all.length))
  return all.join()
}
const json = (args, body) => ({ args, body })
const form = (args, pairs) => ({ args, body: pairs.join('&'), type: 'application/x-www-form-urlencoded' })

const flat = param.set(param.new('v', 'int').optional())
const rowsOf = (...members) => param.set(param.new('v', param.set(...members)).list())
const rowsOfLists = (type, options) => rowsOf(param.new('a', type).list(options))
const rowsText = (count, row) => `{"v":[${many(count, () => row)}]}`
const wideRows = (change) => rowsOf(...many(50, (n) => change(param.new(`a${n}`, 'int'))))
const longList = (type, ...checkers) =>
  param.set(
    param
      .new('v', type)
      .list({ max: 9000 })
      .withCheckers(...checkers),
  )
const recordOf = (value) => param.set(param.new('v', types.record(value)))
const recordText = (count, value) => `{"v":{${many(count, (n) => `"k${n}":${value}`)}}}`
const defaults = param.set(...many(10, (n) => param.new(`a${n}`, 'int').withDefault(1)))
const emptyRows = `[${many(1000, () => '{}')}]`
/** A key that every object inherits, which a reader has to treat with care. */
const besideValueOf = (text) => `{"valueOf":1,${text.slice(1)}`

/** A set that holds itself as `v`, `depth` times over. */
function deep(depth, wrap = (set) => set) {
  let set = flat
  for (let level = 0; level < depth; level++) set = wrap(param.set(param.new('v', set)))
  return set
}
const tree = param.set(
  param
    .new(
      'v',
      param.lazy(() => tree),
    )
    .optional(),
)
const deepVariant = (depth) => deep(depth, (set) => param.variant('t', { a: set, b: flat }))
/** Each tag comes last, so that a reader has passed the branch before it knows which one it is. */
const tagsLast = (depth, inner) => `${'{"v":'.repeat(depth)}${inner}${',"t":"a"}'.repeat(depth)}`
const padding = (size) => `{"x":[${items(() => '{}', size)}]}`

/** An object whose `v` is the JSON text of the next. Escaping quotes as \u0022 keeps the growth slow. */
function textInText(depth, inner) {
  let text = inner
  for (let level = 0; level < depth; level++)
    text = `{"v":"${text.replaceAll('\\', '\\u005c').replaceAll('"', '\\u0022')}"}`
  return text
}

export const NESTED_CASES = {
  'nested: 1,000 rows of 500 numbers': () =>
    json(rowsOfLists('int'), rowsText(1000, `{"a":[${many(500, () => 1)}]}`)),
  'nested: 1,000 rows of 500 wrong items': () =>
    json(rowsOfLists('date'), rowsText(1000, `{"a":[${many(500, () => 1)}]}`)),
  'nested: 1,000 rows of 500 separated items': () =>
    json(rowsOfLists('int', { separator: ',' }), rowsText(1000, `{"a":"${many(500, () => 1)}"}`)),
  'nested: 1,000 rows of 1,000 blank items': () =>
    json(rowsOfLists('int', { separator: ',' }), rowsText(1000, `{"a":"${','.repeat(999)}1"}`)),
  'nested: 1,000 rows of 75 dates in a zone': () =>
    json(
      rowsOfLists(types.datetime({ zone: 'Europe/Berlin' })),
      rowsText(1000, `{"a":[${many(75, (n) => `"${1950 + n}-03-01"`)}]}`),
    ),
  'nested: 1,000 rows of 330 empty rows': () =>
    json(rowsOfLists(flat), rowsText(1000, `{"a":[${many(330, () => '{}')}]}`)),
  'nested: 1,000 rows of 330 JSON items': () =>
    json(rowsOfLists('json'), rowsText(1000, `{"a":[${many(330, () => '{}')}]}`)),
  'nested: 1,000 rows that lack 50 members': () =>
    json(
      wideRows((one) => one),
      rowsText(1000, '{}'),
    ),
  'nested: 1,000 rows of 50 defaults': () =>
    json(
      wideRows((one) => one.withDefault(1)),
      rowsText(1000, '{}'),
    ),
  'nested: 340 groups of 1,000 empty rows': () =>
    json(rowsOfLists(defaults), rowsText(340, `{"a":${emptyRows}}`)),
  'nested: the same, beside "valueOf"': () =>
    json(rowsOfLists(defaults), besideValueOf(rowsText(340, `{"a":${emptyRows}}`))),
  'nested: the same, where each row has a default object': () =>
    json(
      rowsOfLists(param.set(param.new('o', defaults).withDefault({}))),
      besideValueOf(rowsText(340, `{"a":${emptyRows}}`)),
    ),
  'nested: a record of 340 lists of 1,000 empty rows': () =>
    json(recordOf(param.new('a', defaults).list()), recordText(340, emptyRows)),
  'nested: a record of 510 lists of 1,000 numbers': () =>
    json(recordOf(param.new('a', 'int').list()), recordText(510, `[${many(1000, () => 1)}]`)),
  'nested: a record of 990 records': () =>
    json(recordOf(types.record('int')), recordText(990, `{${many(9, (n) => `"${'n'.repeat(100)}${n}":1`)}}`)),
  'nested: 145 rows of 1,000 separated relative dates': () =>
    json(
      rowsOfLists(types.datetime({ relative: true, zone: 'Europe/Berlin' }), { separator: ',' }),
      rowsText(145, `{"a":"${many(1000, () => 'now-1M')}"}`),
    ),
  'nested: 510 rows of 1,000 separated lookups': () =>
    json(
      rowsOf(
        param
          .new('a', 'int')
          .withCheckers(param.newChecker(async () => true))
          .list({ separator: ',' }),
      ),
      rowsText(510, `{"a":"${many(1000, () => 1)}"}`),
    ),
  'nested: 3,300 rows with a text each': () =>
    json(
      longList(param.set(param.new('a', 'int'), param.new('b'))),
      rowsText(3300, `{"a":1,"b":"${'x'.repeat(280)}"}`),
    ),
  'nested: 3,300 variants with their tags last': () =>
    json(
      longList(param.variant('t', { a: flat, b: param.set(param.new('b')) })),
      rowsText(3300, `{"b":"${'x'.repeat(280)}","t":"b"}`),
    ),
  'nested: 9,000 items that are a number or an object': () =>
    json(longList(types.either('int', flat)), rowsText(4500, '1,{"v":1}')),
  'nested: 1,000 strict rows of 9 misspelt keys': () =>
    json(
      longList(param.set(...many(100, (n) => param.new(`field_number_${n}`).optional())).strict()),
      rowsText(1000, `{${many(9, (n) => `"field_numbr_${n}":1`)}}`),
    ),
  'nested: 9,000 rows, listHasNoDuplicates': () =>
    json(longList(flat, param.listHasNoDuplicates()), `{"v":[${many(9000, (n) => `{"v":${n}}`)}]}`),
  'nested: records of records': () =>
    json(
      param.set(param.new('v', types.record(types.record('int')))),
      `{"v":{${many(99, (n) => `"k${n}":{${many(99, (m) => `"${'k'.repeat(90)}${m}":1`)}}`)}}}`,
    ),
  'nested: 10,000 bracket keys in rows': () =>
    form(
      rowsOfLists('int'),
      many(9990, (n) => `v[${n % 1000}][a][${n}]=1`),
    ),
  'nested: 10,000 bracket keys, 20 deep': () =>
    form(
      deep(20),
      many(9990, (n) => `v${'[v]'.repeat(19)}[x${n}]=1`),
    ),
  'nested: 10,000 bracket keys in variants, 20 deep': () =>
    form(deepVariant(20), [
      ...many(9900, (n) => `v${'[v]'.repeat(19)}[x${n}]=1`),
      ...many(20, (n) => (n === 0 ? 't=a' : `v${'[v]'.repeat(n - 1)}[t]=a`)),
    ]),
  'tree: 10,000 dotted keys, 45 deep': () =>
    form(
      tree,
      many(9990, (n) => `v${'.v'.repeat(44)}.x${n}=1`),
    ),
  'tree: 160 branches, 60 deep': () =>
    json(rowsOf(param.new('v', tree)), rowsText(160, `${'{"v":'.repeat(59)}{}${'}'.repeat(59)}`)),
  'tree: 1 MiB at the end of a branch, 60 deep': () =>
    json(tree, `${'{"v":'.repeat(60)}${padding(BODY)}${'}'.repeat(60)}`),
  'nested: 1,000 lists of 500 numbers': () =>
    json(param.set(param.new('v', 'int').list().list()), rowsText(1000, `[${many(500, () => 1)}]`)),
  'secrets: 1,000 that overlap in one message': () =>
    json(
      param.set(
        param
          .new('v')
          .secret()
          .list()
          .withCheckers(param.newChecker((all) => param.reject(`bad: ${all}`))),
      ),
      JSON.stringify({ v: many(1000, (n) => 'a'.repeat(500 + n)) }),
    ),
  'nested: 1 MiB under variants, 5 deep': () => json(deepVariant(5), tagsLast(5, padding(BODY))),
  'nested: 1 MiB under variants, 20 deep': () => json(deepVariant(20), tagsLast(20, padding(BODY))),
  'nested: 1 MiB under repeated keys, 20 deep': () =>
    json(deep(20), `${'{"v":null,"v":'.repeat(20)}${padding(BODY)}${'}'.repeat(20)}`),
  'nested: JSON text in JSON text, 3 deep': () => json(deep(3), textInText(3, padding(BODY))),
  'nested: JSON text in JSON text, 10 deep': () => json(deep(10), textInText(10, padding(BODY - 2000))),
  'body: 1 MiB of unknown keys': () => json(flat, `{${items((n) => `"${n.toString(36)}_":0`)}}`),
  'body: 10,000 unknown keys in a strict set': () =>
    json(flat.strict(), `{${many(9990, (n) => `"${'k'.repeat(90)}${n}":0`)}}`),
  'body: 1 MiB of one repeated key': () => json(flat, `{${items(() => '"v":1')}}`),
  'body: 1 MiB of empty objects under an unknown key': () => json(flat, padding(BODY)),
  'body: the same, with a key that could poison': () => json(flat, `{"__proto__":${padding(BODY)}}`),
  'body: 1 MiB of objects with a key each': () =>
    json(flat, `{"x":[${items((n) => `{"${n.toString(36)}_":0}`)}]}`),
  'body: 1 MiB of objects with a large index': () => json(flat, `{"x":[${items(() => '{"999":0}')}]}`),
  'body: 1 MiB of arrays, 60 deep': () =>
    json(flat, `{"x":[${items(() => '['.repeat(60) + ']'.repeat(60))}]}`),
}
