import { randomUUID } from 'node:crypto'
import { setFlagsFromString } from 'node:v8'
import { runInNewContext } from 'node:vm'
import { param } from 'fastify-param'
import { describe, expect, it } from 'vitest'
import { FORM, JSON_BODY, serve } from '../support/app.js'
import { MULTIPART, multipartBody } from '../support/multipart.js'

const { set, new: p, types } = param

const times = (length, make) => Array.from({ length }, (_, index) => make(index))
const json = (body) => ({
  headers: JSON_BODY,
  payload: typeof body === 'string' ? body : JSON.stringify(body),
})
const form = (payload) => ({ headers: FORM, payload })
const multipart = (query) => ({
  headers: MULTIPART,
  payload: multipartBody(...[...new URLSearchParams(query)].map(([key, text]) => [`name="${key}"`, text])),
})
const answer = async (args, request, options = {}) => (await serve(args, options)).send(request)
const passed = (value) => ({ status: 200, value })
const refused = (issue) => ({ status: 400, errors: [expect.objectContaining(issue)] })
const TOO_MANY_KEYS = refused({ code: 'limit', limit: 'keys' })

/** The same pairs as a query and as both kinds of form. */
const WAYS = [
  ['a query', (query) => query],
  ['a form', form],
  ['a multipart form', multipart],
]

/** A member named like one of Object's own once sent a body to another reader. */
const BESIDE = [{}, { valueOf: 1 }]

describe('the limit on keys', () => {
  const line = set(...[...'abcdef'].map((key) => p(key, 'int').optional()))
  const order = set(p('items', line).list().optional(), p('cartId').optional())
  const row = { a: 1, b: 1, c: 1, d: 1, e: 1, f: 1 }
  const RULES = [
    ['exactlyOneOf', param.exactlyOneOf('items', 'cartId')],
    ['atLeastOneOf', param.atLeastOneOf('items', 'cartId')],
    ['atMostOneOf', param.atMostOneOf('items', 'cartId')],
    ['requires', param.requires('cartId', 'items')],
    ['newRule', param.newRule(() => true)],
  ]

  it.each(RULES)('counts rows once in a set with %s', async (_, rule) => {
    const { send } = await serve(order.withRules(rule))
    const items = times(1000, () => row)
    for (const beside of BESIDE) expect(await send(json({ items, ...beside }))).toEqual(passed({ items }))
  })

  it.each(RULES)('falls at the same size with %s as without it', async (_, rule) => {
    const statuses = async (args) => {
      const { send } = await serve(args, { limits: { keys: 30 } })
      const all = []
      for (let rows = 1; rows <= 6; rows++)
        all.push((await send(json({ items: times(rows, () => row) }))).status)
      return all
    }
    const without = await statuses(order)
    expect([without[0], without.at(-1)]).toEqual([200, 400])
    expect(await statuses(order.withRules(rule))).toEqual(without)
  })

  const empty = times(1000, () => ({}))
  const groups = times(11, () => ({ r: empty }))
  const byName = (value) => Object.fromEntries(times(11, (index) => [`k${index}`, value]))
  const withRows = (type) => set(p('r', type).list())

  it.each([
    ['empty rows in rows', p('g', withRows(line)).list(), groups],
    ['empty rows that get a default', p('g', withRows(set(p('o', line).withDefault({})))).list(), groups],
    ['empty records in rows', p('g', withRows(types.record('int'))).list(), groups],
    ['empty rows of an either', p('g', withRows(types.either('int', line))).list(), groups],
    ['empty rows in a record', p('g', types.record(p('r', line).list())), byName(empty)],
    ['items in a record', p('g', types.record(p('r', 'int').list())), byName(times(1000, () => 1))],
  ])('counts %s', async (_, spec, g) => {
    const { send } = await serve(set(spec))
    for (const beside of BESIDE) expect(await send(json({ g, ...beside }))).toEqual(TOO_MANY_KEYS)
    expect(await send(form(`g=${JSON.stringify(g)}`))).toEqual(TOO_MANY_KEYS)
    expect(set(spec).parseSync({ g }).errors).toEqual(TOO_MANY_KEYS.errors)
  })

  it('refuses 340,000 empty rows', async () => {
    const args = set(p('g', withRows(line)).list())
    const body = { valueOf: 1, g: times(340, () => ({ r: empty })) }
    expect(await answer(args, json(body))).toEqual(TOO_MANY_KEYS)
  })

  const ids = times(1000, () => 1).join()
  const idRows = times(11, (index) => `g[${index}][ids]=${ids}`).join('&')
  const inRows = (list) => p('g', set(list)).list()

  it.each([
    ['JSON rows', inRows, json({ g: times(11, () => ({ ids })) })],
    ['rows of a form', inRows, form(idRows)],
    ['rows of a multipart form', inRows, multipart(idRows)],
    ['a record', (list) => p('g', types.record(list)), json({ g: byName(ids) })],
  ])('counts the items between separators in %s, before any lookup', async (_, nest, request) => {
    let lookups = 0
    const lookup = param.newChecker(async () => void lookups++)
    const args = set(nest(p('ids', 'int').withCheckers(lookup).list({ separator: ',' })))
    expect((await answer(args, request)).errors).toEqual(TOO_MANY_KEYS.errors)
    expect(lookups).toBe(0)
  })
})

describe('a part that Ajv judges', () => {
  const unique = { type: 'array', uniqueItems: true }
  const open = { type: 'object', properties: { v: unique }, additionalProperties: { type: 'integer' } }

  describe.each([
    ['json', set(p('o', types.json(open)))],
    ['setFromSchema', param.setFromSchema({ type: 'object', properties: { o: open } })],
  ])('in %s', (_, args) => {
    it.each(['a', 'valueOf', 'toString', 'constructor'])(
      'finds equal items with the member %s',
      async (name) => {
        const { send } = await serve(args)
        const status = async (...values) =>
          (await send(json({ o: { v: values.map((value) => ({ [name]: value })) } }))).status
        expect([await status(1, 1), await status(1, 2), await status({}, {})]).toEqual([400, 200, 400])
      },
    )

    it('compares items by their content', async () => {
      const { send } = await serve(args)
      const status = async (items) => (await send(json(`{"o":{"v":${items}}}`))).status
      const many = times(1000, (a) => ({ a }))
      expect(await status('[{"a":1,"b":2},{"b":2,"a":1}]')).toBe(400)
      expect(await status('[[1],[1.0]]')).toBe(400)
      expect(await status('[1,"1",[1],["1"],{"0":1},null,"null",[],{}]')).toBe(200)
      expect(await status(JSON.stringify(many))).toBe(200)
      expect(await status(JSON.stringify([{ a: 0 }, ...many]))).toBe(400)
    })
  })

  it.each([{ enum: [{ a: 1 }, 2] }, { const: { a: 1 } }])('compares any object with %j', async (schema) => {
    const { send } = await serve(set(p('j', types.json(schema))))
    for (const j of [{ valueOf: 1 }, { toString: 1 }]) expect((await send(json({ j }))).status).toBe(400)
    expect(await send(json({ j: { a: 1 } }))).toEqual(passed({ j: { a: 1 } }))
  })
})

describe('a value keeps no more of its request than itself', () => {
  setFlagsFromString('--expose-gc')
  const collect = runInNewContext('gc')
  const memory = async () => {
    await new Promise(setImmediate)
    collect()
    collect()
    const { heapUsed, external } = process.memoryUsage()
    return heapUsed + external
  }
  const pad = 'x'.repeat(900_000)
  const REQUESTS = 20

  describe.each([
    ['a form', (id) => form(`id=${id}&pad=${pad}`)],
    ['a multipart form', (id) => multipart(`id=${id}&pad=${pad}`)],
    ['JSON', (id) => json({ id, pad })],
    ['JSON with valueOf', (id) => json({ id, valueOf: pad })],
  ])('from %s', (_, request) => {
    const known = () => param.newChecker(async () => false).cached({ ttl: 60_000, max: 100 })

    it.each([
      ['as the key of cached', () => p('id').withCheckers(known()), 400],
      ['as an argument that the handler keeps', () => p('id'), 200],
    ])('%s', async (_, spec, status) => {
      const { send } = await serve(set(spec()))
      await send(request(randomUUID()))
      const before = await memory()
      for (let sent = 0; sent < REQUESTS; sent++)
        expect((await send(request(randomUUID()))).status).toBe(status)
      expect((await memory()) - before).toBeLessThan((REQUESTS * pad.length) / 3)
    })
  })
})

describe('reject', () => {
  const no = () => param.reject('not accepted')
  const quoting = (v) => param.reject('not accepted: {{v}}', { v })
  const listing = (v) => param.reject('not accepted: %s', [v])

  describe.each([
    ['a record', types.record('int'), { a: 1 }],
    ['a record with toString', types.record('int'), { toString: 1 }],
    ['json with toString', 'json', { toString: 1 }],
    ['json with such an item', 'json', [{ toString: 1, valueOf: 1 }]],
    ['an object with a record', set(p('r', types.record('int'))), { r: { a: 1 } }],
  ])('of %s is a 400', (_, type, v) => {
    it.each([
      ['on a secret', set(p('v', type).secret().withCheckers(param.newChecker(no)))],
      ['in a rule beside a secret', set(p('v', type).secret()).withRules(param.newRule(no))],
      ['in withCheck on a secret', set(p('v', type).secret()).withCheck('v', [], no)],
      ['with it as a named variable', set(p('v', type).withCheckers(param.newChecker(quoting)))],
      ['with it as a listed variable', set(p('v', type).withCheckers(param.newChecker(listing)))],
    ])('%s', async (_, args) => {
      const message = expect.stringContaining('not accepted')
      expect(await answer(args, json({ v }))).toEqual(refused({ code: 'custom', message }))
    })
  })
})

describe('a secret', () => {
  const quote = (part) => param.newChecker((value) => param.reject('bad {{x}}', { x: part(value) }))
  const secret = (type) => p('s', type).secret()
  const login = set(p('pw').secret())
  const password = quote(({ pw }) => pw)
  const wrap = param.newChecker((pw) => param.replace({ pw }))
  const first = quote(([{ pw }]) => pw)

  it.each([
    ['a map', secret('keyValue').withCheckers(quote((map) => map.get('pw'))), 's=pw:hunter2'],
    ["a map's names", secret('flags').withCheckers(quote((map) => [...map.keys()][0])), 's=hunter2'],
    ['json', secret('json').withCheckers(password), 's={"pw":"hunter2"}'],
    ['deep json', secret('json').withCheckers(first), 's=[{"pw":"hunter2"}]'],
    ['a replacement', secret('string').withCheckers(wrap, password), 's=hunter2'],
    ['a record', secret(types.record('string')).withCheckers(password), 's[pw]=hunter2'],
    ["a record's names", secret(types.record('int')).withCheckers(quote(Object.keys)), 's[hunter2]=1'],
    ['a row', p('s', login).withCheckers(password).list(), 's[0][pw]=hunter2'],
    ['a list of rows', p('s', login).list().withCheckers(first), 's[0][pw]=hunter2'],
    ['a row under listAll', p('s', login).list().withCheckers(param.listAll(password)), 's[0][pw]=hunter2'],
    ['an entry', p('s', types.record(login)).withCheckers(param.mapValues(password)), 's[a][pw]=hunter2'],
    ['an object under anyOf', p('s', login).withCheckers(param.anyOf(password, password)), 's[pw]=hunter2'],
  ])('inside %s is not shown', (_, spec, query) => {
    const { errors } = spec.parseSync(query)
    expect(errors).toHaveLength(1)
    expect(JSON.stringify(errors)).not.toContain('hunter2')
  })

  it('becomes three stars', () => {
    const { errors } = secret('json').withCheckers(password).parseSync('s={"pw":"hunter2"}')
    expect(errors[0].message).toBe('bad ***')
  })

  it("is not shown as the name of a record's failing entry", () => {
    const { errors } = secret(types.record('int')).parseSync('s[hunter2]=x')
    expect(errors).toMatchObject([{ code: 'type' }])
    expect(JSON.stringify(errors)).not.toContain('hunter2')
  })

  it.each([
    ['old=hunt&next=hunter2', '*** and ***'],
    ['old=hunter2&next=hunt', '*** and ***'],
    ['old=ter&next=hunter2', '*** and ***'],
  ])('is hidden whole where two overlap: %s', (query, message) => {
    const rule = param.newRule(({ old, next }) => param.reject(`${old} and ${next}`))
    const args = set(p('old').secret(), p('next').secret()).withRules(rule)
    expect(args.parseSync(query).errors).toMatchObject([{ message }])
  })
})

describe('a withCheck that replaces a value', () => {
  const range = set(p('from', 'int'), p('to', 'int'))

  describe.each([
    ['at once', (id) => param.replace({ id })],
    ['after a lookup', async (id) => param.replace({ id })],
  ])('%s', (_, load) => {
    it('leaves an earlier inOrder its numbers', async () => {
      const args = range.withRules(param.inOrder('from', 'to')).withCheck('from', [], load)
      expect((await args.parse('from=9&to=1')).errors).toMatchObject([{ code: 'inOrder' }])
      expect((await args.parse('from=1&to=9')).value).toEqual({ from: { id: 1 }, to: 9 })
      const rows = p('r', args).list()
      expect((await rows.parse({ r: [{ from: 9, to: 1 }] })).errors).toMatchObject([{ code: 'inOrder' }])
    })

    it('shows each rule and check the value as it was where that is declared', async () => {
      const seen = {}
      const note = (name) => (values) => {
        seen[name] = values.from
      }
      await range
        .withRules(param.newRule(note('earlier rule')))
        .withCheck('to', ['from'], (_, values) => note('earlier check')(values))
        .withCheck('from', [], load)
        .withRules(param.newRule(note('later rule')))
        .withCheck('to', ['from'], (_, values) => note('later check')(values))
        .parse('from=1&to=9')
      const row = { id: 1 }
      expect(seen).toEqual({ 'earlier rule': 1, 'earlier check': 1, 'later rule': row, 'later check': row })
    })

    it('goes with the parameter that extend replaces', async () => {
      const loaded = range.withCheck('from', [], load)
      expect((await loaded.extend({ from: p('from') }).parse('from=a&to=1')).value).toEqual({
        from: 'a',
        to: 1,
      })
      const kept = await loaded.extend({ to: p('to') }).parse('from=1&to=a')
      expect(kept.value).toEqual({ from: { id: 1 }, to: 'a' })
    })
  })
})

describe('an object in place of rows', () => {
  const line = set(p('qty', 'int').optional())
  const rows = [{ qty: 1 }, { qty: 2 }]

  it.each([
    ['rows under their indexes', p('r', line).list(), json({ r: { ...rows } })],
    ['the same beside valueOf', p('r', line).list(), json({ r: { ...rows }, valueOf: 1 })],
    ['the same as JSON text', p('r', line).list(), form(`r=${JSON.stringify({ ...rows })}`)],
    ['the same as the body', p('r', line).list().from('body'), json({ ...rows })],
    ['a list body inside an object', p('r', line).list().from('body'), json({ items: rows })],
    ["a list body under the parameter's key", p('r', line).list().from('body'), json({ r: rows })],
  ])('gives the rows or a 400: %s', async (_, spec, request) => {
    const { status, value } = await answer(set(spec), request)
    expect([passed({ r: rows }), { status: 400 }]).toContainEqual({ status, value })
  })
})

describe.each(WAYS)('a blank in %s', (_, way) => {
  const books = p('books').list({ separator: ',' }).optional()
  const patch = set(p('b', 'int').nullable(), p('c', 'int')).partial()

  it.each([
    ['a record', p('fields', types.record(books)), 'fields[books]=', { books: [] }],
    [
      'a record of plain lists',
      p('fields', types.record(p('v').list({ separator: ',' }))),
      'fields[books]=',
      { books: [] },
    ],
    ['an optional record', p('fields', types.record(books)).optional(), 'fields[books]=', { books: [] }],
    [
      'a record with more',
      p('fields', types.record(books)),
      'fields[books]=&fields[a]=x',
      { books: [], a: ['x'] },
    ],
    ['an optional object', p('fields', set(books)).optional(), 'fields[books]=', { books: [] }],
    ['an object with a default', p('fields', set(books)).withDefault({}), 'fields.books=', { books: [] }],
  ])('is an empty list in %s', async (_, spec, query, fields) => {
    expect(await answer(set(spec), way(query))).toEqual(passed({ fields }))
  })

  it.each([
    ['an optional object', set(p('a', patch).optional())],
    ['an object of a partial set', set(p('a', patch)).partial()],
  ])('is null for a nullable member of %s that is partial', async (_, args) => {
    expect(await answer(args, way('a[b]='))).toEqual(passed({ a: { b: null } }))
  })

  it('still leaves out an optional object that requires a member', async () => {
    const args = set(p('a', set(p('b', 'int'), books)).optional())
    expect(await answer(args, way('a[b]=&a[books]='))).toEqual(passed({}))
  })
})

describe('a partial variant whose tag has a default', () => {
  const shape = param
    .variant(p('kind').withDefault('a'), { a: set(p('x', 'int')), b: set(p('y', 'int')) })
    .partial()

  it.each([
    ['JSON', shape, json({ y: 1 }), 'kind'],
    ['a query', shape, 'y=1', 'kind'],
    ['an object', set(p('o', shape)), json({ o: { y: 1 } }), 'o[kind]'],
    ['a row', set(p('r', shape).list()), form('r[0][y]=1'), 'r[0][kind]'],
  ])("requires the tag for another branch's member in %s", async (_, args, request, name) => {
    expect(await answer(args, request)).toEqual(refused({ code: 'required', param: name }))
  })

  it("is not a variant with a schema's optional members, which passes another branch's member over", async () => {
    const b = param.setFromSchema({ type: 'object', properties: { y: { type: 'integer' } } })
    const args = param.variant(p('kind').withDefault('a'), { a: set(p('x', 'int')), b })
    expect(await answer(args, 'x=1&y=2')).toEqual(passed({ kind: 'a', x: 1 }))
  })

  it('takes that member with its tag', async () => {
    expect(await answer(shape, json({ kind: 'b', y: 1 }))).toEqual(passed({ kind: 'b', y: 1 }))
  })
})

describe('listByPosition', () => {
  const [lon, lat] = [param.valueBetween(-180, 180), param.valueBetween(-90, 90)]
  const box = p('box', 'float')
    .list({ separator: ',' })
    .withCheckers(param.listByPosition(lon, lat, lon, lat))

  it.each([
    ['between separators', 'box=9,,48,10,49'],
    ['among repeated keys', 'box=9&box=&box=48&box=10&box=49'],
    ['among indexes', form('box[0]=9&box[1]=&box[2]=48&box[3]=10&box[4]=49')],
    ['as null', json({ box: [9, null, 48, 10, 49] })],
    ['as an empty string', json({ box: [9, '', 48, 10, 49] })],
  ])('refuses a missing item %s', async (_, request) => {
    expect(await answer(set(box), request)).toEqual(refused({ param: 'box', index: 1 }))
  })

  it('refuses it in a nested list too', async () => {
    const { errors } = await answer(set(p('o', set(box))), json({ o: { box: [9, null, 48, 10, 49] } }))
    expect(errors).toMatchObject([{ param: expect.stringContaining('o[box]'), index: 1 }])
  })

  it('leaves other lists to drop their blanks', () => {
    expect(p('v', 'int').list({ separator: ',' }).parseSync('v=9,,48').value).toEqual([9, 48])
  })
})

describe('nothing is accepted or lost unread', () => {
  it.each(['"\\ud800"', '["a\\udc00"]', '{"a":{"b":"\\ud800"}}', '{"\\ud800":1}'])(
    'refuses the lone surrogate in the json %s',
    async (text) => {
      const { send } = await serve(set(p('j', 'json')))
      for (const request of [json(`{"j":${text}}`), `j=${encodeURIComponent(text)}`]) {
        expect(await send(request)).toEqual(refused({ param: 'j', code: 'encoding' }))
      }
    },
  )

  it.each([
    ['keyValue', '{"v":{"\\ud800":"a"}}'],
    ['keyValue', '{"v[\\ud800]":"a"}'],
    ['flags', '{"v":{"\\ud800":true}}'],
    [types.record('int'), '{"v[\\ud800]":1}'],
  ])('refuses a lone surrogate in the name of an entry, %#', async (type, body) => {
    expect(await answer(set(p('v', type)), json(body))).toEqual(refused({ param: 'v', code: 'encoding' }))
  })

  it('refuses a lone surrogate in YAML, and takes a pair', async () => {
    const read = (text) => p('v', types.file({ as: 'yaml' })).parse({ v: new File([text], 'a.yaml') })
    for (const text of ['a: "\\ud800"', '"\\udc00": 1', '- ["x\\ud800"]'])
      expect((await read(text)).errors).toMatchObject([{ code: 'encoding' }])
    expect((await read('a: "\\ud83d\\ude00"')).value).toEqual({ a: '😀' })
  })

  it.each(['age[>=]=18&age=5', 'age=5&age[>=]=18'])('does not pass over the cut key in %s', async (query) => {
    expect(await answer(set(p('age', 'int')), query)).toEqual(refused({ param: 'age', code: 'type' }))
  })

  it('reads the plain objects of another realm, but no instance of a class', () => {
    const args = set(p('o', set(p('a', 'int'))), p('j', 'json').optional())
    const foreign = runInNewContext('({ o: { a: 1 }, j: { b: [{}] } })')
    expect(args.parseSync(foreign).value).toEqual({ o: { a: 1 }, j: { b: [{}] } })
    for (const made of ['new Date()', 'new (class { a = 1 })()', 'Object.create(Object.create(null))'])
      expect(args.parseSync({ o: runInNewContext(made) }).errors).toMatchObject([{ code: 'type' }])
  })

  it('takes a pair of surrogates in json', async () => {
    expect(await answer(set(p('j', 'json')), json('{"j":["\\ud83d\\ude00"]}'))).toEqual(passed({ j: ['😀'] }))
  })

  it.each([
    ['v[]=a&v[]', ['a', null]],
    ['v[]&v[]=a', [null, 'a']],
    ['v[0]=a&v[1]', ['a', null]],
  ])('reads a key alone as a null item in %s', async (query, v) => {
    const { send } = await serve(set(p('v').nullable().list()))
    for (const request of [query, form(query)]) expect(await send(request)).toEqual(passed({ v }))
  })

  it.each([
    ['a record', p('f', types.record('int')).optional()],
    ['an object', p('f', set(p('>=', 'int').optional())).optional()],
  ])('reads or refuses an equals sign inside the brackets of %s', async (_, spec) => {
    const { send } = await serve(set(spec))
    for (const request of ['f[>=]=18', form('f[>=]=18')]) {
      const { status, value } = await send(request)
      expect([passed({ f: { '>=': 18 } }), { status: 400 }]).toContainEqual({ status, value })
    }
  })
})

describe('secrets in odd requests', () => {
  it("hides a secret record's names when it comes by the wrong source", async () => {
    const args = set(p('env', types.record('int')).secret().from('form').optional()).strict()
    const { errors } = await answer(args, { ...json({}), url: '/?env[hunter]=1' })
    expect(errors).toMatchObject([{ param: 'env[***]', code: 'unknown' }])
    expect(JSON.stringify(errors)).not.toContain('hunter')
  })

  it('masks a whole message in which the secrets would take too long to find', () => {
    const quoting = param.newChecker((all) => param.reject(`bad: ${all}`))
    const spec = p('v').secret().list().withCheckers(quoting)
    const messageOf = (...v) => spec.parseSync({ v }).errors[0].message
    expect(messageOf('aaaa', 'a'.repeat(30))).toBe('bad: ***,***')
    expect(messageOf('a'.repeat(30_000), 'a'.repeat(60_000))).toBe('***')
  })
})

describe('long work', () => {
  it('spends readCost on JSON text inside JSON', async () => {
    const args = set(p('o', set(p('a'))))
    const o = { a: 'x'.repeat(1000) }
    const options = { limits: { readCost: 10 } }
    expect(await answer(args, json({ o }), options)).toEqual(passed({ o }))
    expect(await answer(args, json({ o: JSON.stringify(o) }))).toEqual(passed({ o }))
    expect(await answer(args, json({ o: JSON.stringify(o) }), options)).toEqual(refused({ code: 'limit' }))
  })

  it('spends readCost on many keys that go deep', () => {
    const nest = (depth) => (depth === 0 ? set(p('n', 'int').list()) : set(p('v', nest(depth - 1))))
    const read = (depth, readCost) => {
      const query = times(100, () => `v${'[v]'.repeat(depth - 1)}[n]=1`).join('&')
      return nest(depth).parseSync(query, { limits: { readCost } })
    }
    expect(read(3, 1).ok).toBe(true)
    expect(read(10, 1000).ok).toBe(true)
    expect(read(10, 100).errors).toMatchObject([{ code: 'limit' }])
  })

  it('checks a large body, after a turn of the event loop, like a small one', async () => {
    const { send } = await serve(set(p('a'), p('n', 'int')))
    const a = 'x'.repeat(2 ** 18)
    expect(await send(json({ a, n: 1 }))).toEqual(passed({ a, n: 1 }))
    expect(await send(form(`a=${a}&n=x`))).toEqual(refused({ param: 'n', code: 'type' }))
  })
})

describe("the app's own code runs once for a value", () => {
  const calls = []
  const noting = (name) => (value) => {
    calls.push(`${name} ${value}`)
    return value !== `no-${name}`
  }
  const word = param.newType({
    name: 'word',
    description: 'a word',
    parse: (text) => (noting('type')(text) ? text : undefined),
    format: String,
  })
  const lookup = param.newChecker(async (value) => noting('lookup')(value))
  const own = (key) => p(key, word).withCheckers(param.newChecker(noting('checker')), lookup)
  const flat = set(own('a'), own('l').list().optional(), p('b', 'int').optional(), p('c').optional())
  const nested = flat.extend({
    r: p('r', set(own('a')))
      .list()
      .optional(),
  })

  describe.each([
    ['a flat set', flat],
    ['a nested set', nested],
    ['a set with a rule', nested.withRules(param.atLeastOneOf('l', 'b', 'r', 'a'))],
    ['a strict set', nested.strict()],
    ['a variant', param.variant(p('kind').withDefault('one'), { one: nested })],
  ])('in %s', (_, args) => {
    it.each([
      ['a=ok', { a: 'ok' }],
      ['a=no-type', { a: 'no-type' }],
      ['a=no-checker', { a: 'no-checker' }],
      ['a=no-lookup', { a: 'no-lookup' }],
      ['a=ok&b=x', { a: 'ok', b: 'x' }],
      ['a=ok&c=1&c=2', { a: 'ok', c: [1, 2] }],
      ['a=ok&valueOf=1', { a: 'ok', valueOf: 1 }],
      ['a=ok&l=one&l=no-type', { a: 'ok', l: ['one', 'no-type'] }],
      ['a=ok&r[0][a]=one&r[1][a]=no-type', { a: 'ok', r: [{ a: 'one' }, { a: 'no-type' }] }],
    ])('for %s', async (query, body) => {
      const { send } = await serve(args)
      const ways = {
        query: () => send(query),
        form: () => send(form(query)),
        multipart: () => send(multipart(query)),
        json: () => send(json(body)),
        text: async () => (await args.parse(query)).sources,
        object: async () => (await args.parse(body)).sources,
      }
      for (const [way, run] of Object.entries(ways)) {
        calls.length = 0
        await run()
        expect(calls, way).toContain(`type ${body.a}`)
        expect(calls, way).toEqual([...new Set(calls)])
      }
    })
  })
})

describe('white space alone for a nullable list', () => {
  const CASES = [
    ['string', {}, 'c=+', [' ']],
    ['string', {}, 'c=+&c=%0A', [' ', '\n']],
    ['string', { separator: ',' }, 'c=+', [' ']],
    ['string', { separator: ' ' }, 'c=+', null],
    ['string', {}, 'c=', null],
    ['string', {}, 'c=+&c=', null],
    ['int', {}, 'c=+', null],
  ]
  it.each(CASES)('of %s with %j reads %s as %j by every way', async (type, options, query, c) => {
    const flat = set(p('c', type).list(options).nullable())
    const { send } = await serve(flat)
    for (const [, way] of WAYS) expect(await send(way(query))).toEqual(passed({ c }))
    expect(flat.parseSync(new URLSearchParams(query)).value).toEqual({ c })
    expect(set(p('o', flat)).parseSync(query.replaceAll('c=', 'o[c]=')).value).toEqual({ o: { c } })
  })
})

describe('in query text, parse reads a header or cookie as its route would', () => {
  const texts = p('l').list({ separator: ',' })
  const CASES = [
    [p('c').list({ separator: ',' }).from('header'), 'c=a, b,,c', ['a', 'b', 'c']],
    [p('c', set(texts)).from('header'), 'c={"l":"a, b"}', { l: ['a', 'b'] }],
    [p('c', 'datetime').from('header'), 'c=Sun Nov  6 08:49:37 1994', new Date('1994-11-06T08:49:37Z')],
    [p('c', 'int').from('cookie'), 'c=1&c=2', 1],
  ]
  it.each(CASES)('%#', (spec, query, value) => {
    expect(spec.parseSync(query)).toMatchObject({ ok: true, value })
  })

  it.each([
    ['a twin', set({ k: p('c', 'int').from('cookie'), q: p('c', 'int').from('query') }), 'c=1&c=2'],
    ['an alias', set(p('c', 'int').from('cookie').withAliases('d')), 'd=1&d=2'],
    ['two sources', set(p('c', 'int').from('cookie', 'form')), 'c=1&c=2'],
    ['a branch', param.variant(p('t'), { a: set(p('c', 'int').from('cookie')) }), 't=a&c=1&c=2'],
  ])('but not for %s', (_, args, query) => {
    expect(args.parseSync(query).errors).toContainEqual(expect.objectContaining({ code: 'repeated' }))
  })

  it('and takes a blank nullable list for null', () => {
    const spec = p('c').list({ separator: ',' }).nullable().from('header')
    expect(spec.parseSync('c=+')).toMatchObject({ ok: true, value: null })
  })

  it('and keeps every item of a list that is sent under keys with brackets', () => {
    const spec = p('c', set(p('n', 'int').list())).from('cookie')
    expect(spec.parseSync('c[n]=1&c[n]=2').value).toEqual({ n: [1, 2] })
  })

  it('and names that source for all that is inside it', () => {
    const { errors } = p('c', set(p('n', 'int')))
      .from('header')
      .parseSync('c={"n":"x"}')
    expect(errors).toMatchObject([{ param: 'c[n]', in: 'header' }])
  })
})

it("finds a CSV column by its label in the caller's language, where a quick way has handed the text over", async () => {
  const row = set(p('sku'), p('price', 'int').optional().withLabel('column.price'))
  const resources = { en: { column: { price: 'Unit price' } } }
  const { send } = await serve(set(p('f', types.csv(row))), { resources })
  const f = 'sku,Unit price\ntea,4'
  for (const request of [json({ f }), form(`f=${encodeURIComponent(f)}`)])
    expect(await send(request)).toEqual(passed({ f: [{ sku: 'tea', price: 4 }] }))
})
