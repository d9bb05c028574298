import fc from 'fast-check'
import Fastify from 'fastify'
import { formState, param } from 'fastify-param'
import { describe, expect, test } from 'vitest'
import { FORM, JSON_BODY, makeApp } from '../support/app.js'

/** Serves a set, and gives the state that each request leaves. `show` is a route with other args. */
async function serveForm(args, options = {}, url = '/') {
  const app = await makeApp(options)
  let last
  const handler = (request) => {
    last = { form: formState(request, args), issues: request.validationError?.validation ?? [] }
    return ''
  }
  app.get('/plain', handler)
  app.get('/other', { schema: { args: param.set(param.new('name')) } }, handler)
  app.post(url, { schema: { args }, attachValidation: true }, handler)
  const send = async (request) => {
    const reply = await app.inject(request)
    expect([reply.statusCode, reply.body]).toEqual([200, ''])
    return Object.assign(last.form, { issues: last.issues })
  }
  return {
    send,
    show: (path = '/plain') => send(path),
    post: (payload, more = {}) => send({ method: 'POST', url: '/', headers: FORM, payload, ...more }),
    json: (value) => send({ method: 'POST', url: '/', headers: JSON_BODY, payload: JSON.stringify(value) }),
  }
}

const submit = async (specs, payload) => (await serveForm(param.set(...specs))).post(payload)
const owners = (form) => form.allErrors.map(({ name }) => name)

const address = param.set(param.new('city').withLabel('City'), param.new('floor', 'int').withDefault(0))
const line = param.set(param.new('sku'), param.new('qty', 'uint8'))
const order = param
  .set(
    param.new('name').withLabel({ en: 'Name', de: 'Ihr Name' }).withHelp('As on the door.'),
    param
      .new('size')
      .withCheckers(param.textIsOneOf({ s: 'Small', l: 'Large' }))
      .withDefault('l'),
    param.new('address', address),
    param.new('billing', address).optional(),
    param.new('items', line).list({ max: 3 }).withLabel('Items'),
    param.new('limits', param.types.record('int')).optional(),
  )
  .emptyAsMissing()

describe('the route that shows the form', () => {
  test.each(['/plain?name=x', '/other?name=x'])('%s has defaults and no errors', async (path) => {
    const form = await (await serveForm(order)).show(path)
    expect(form).toMatchObject({ ok: false, errors: [], allErrors: [], language: 'en' })
    expect(form.field('name')).toEqual({
      name: 'name',
      label: 'Name',
      value: '',
      values: [],
      errors: [],
      shortErrors: [],
      help: ['As on the door.'],
      choices: [],
      attributes: { type: 'text', required: true },
    })
    expect(form.field('size').choices).toEqual([
      { value: 's', label: 'Small', selected: false },
      { value: 'l', label: 'Large', selected: true },
    ])
    expect(form.field('address[floor]').value).toBe('0')
    expect([form.rows('items'), form.rows('items', 2)]).toEqual([[], ['items[0]', 'items[1]']])
  })

  test('only what must be filled in is required', async () => {
    const { field } = await (await serveForm(order)).show()
    const names = ['address[city]', 'billing[city]', 'items[0][sku]', 'limits[cpu]']
    expect(names.filter((name) => field(name).attributes.required)).toEqual(['address[city]'])
  })

  test('defaults are spelt as their inputs hold them', async () => {
    const berlin = param.types.datetime({ zone: 'Europe/Berlin' })
    const args = param.set(
      param
        .new('items', line)
        .list()
        .withDefault([{ sku: 'a', qty: 2 }]),
      param.new('day', 'date').withDefault(new Date('2024-03-01')),
      param.new('at', berlin).withDefault(new Date('2024-03-01T08:00Z')),
      param.new('twice', berlin).withDefault(new Date('2024-10-27T00:30Z')),
      param.new('ids', 'int').list({ separator: ',' }).withDefault([1, 2]),
      param.new('pairs', 'keyValue').withDefault(new Map([['a', '1']])),
      param.new('data', 'json').withDefault({ a: [1] }),
      param.new('note').nullable().withDefault(null),
    )
    const { field, rows } = await (await serveForm(args)).show()
    const names = ['items[0][qty]', 'day', 'at', 'twice', 'ids', 'pairs', 'pairs[a]', 'data', 'note']
    expect(names.map((name) => [field(name).value, field(name).attributes.type])).toEqual([
      ['2', 'number'],
      ['2024-03-01', 'date'],
      ['2024-03-01T09:00', 'datetime-local'],
      ['2024-10-27T00:30:00Z', 'text'],
      ['1,2', 'text'],
      ['a:1', 'text'],
      ['1', 'text'],
      ['{"a":[1]}', 'text'],
      ['', 'text'],
    ])
    expect([rows('items'), field('ids').values]).toEqual([['items[0]'], ['1', '2']])
  })
})

describe('the route that takes it', () => {
  test('passes', async () => {
    const form = await (await serveForm(order)).post(
      'name=+A&size=S&address[city]=X&items[0][sku]=a&items[0][qty]=01',
    )
    expect([form.ok, form.allErrors]).toEqual([true, []])
    expect([form.field('name').value, form.field('items[0][qty]').value]).toEqual([' A', '01'])
    expect(form.field('size').choices.map(({ selected }) => selected)).toEqual([true, false])
  })

  test.each([
    ['brackets', 'address[city]=X&address[floor]=up&items[0][sku]=a&items[0][qty]=999&limits[a.b]=x'],
    ['dots', 'address.city=X&address.floor=up&items.0.sku=a&items[0].qty=999&limits.a.b=x'],
    ['empty brackets', 'address={"city":"X","floor":"up"}&items[][sku]=a&items[][qty]=999&limits[a.b]=x'],
    [
      'JSON',
      { address: { city: 'X', floor: 'up' }, items: [{ sku: 'a', qty: 999 }], limits: { 'a.b': 'x' } },
    ],
  ])('keeps values and places errors, sent with %s', async (_, body) => {
    const { post, json } = await serveForm(order)
    const form = await (typeof body === 'string' ? post(body) : json(body))
    const names = ['name', 'address[floor]', 'items[0][qty]', 'limits[a.b]']
    expect([form.ok, form.errors, owners(form)]).toEqual([false, [], names])
    expect(names.map((name) => form.field(name).errors)).toEqual(form.issues.map(({ message }) => [message]))
    expect([...names, 'address.city'].map((name) => form.field(name).value)).toEqual([
      '',
      'up',
      '999',
      'x',
      'X',
    ])
    expect([form.rows('items'), form.rows('limits')]).toEqual([['items[0]'], ['limits[a.b]']])
  })

  test('speaks the language of the request', async () => {
    const form = await (await serveForm(order)).post('size=s', {
      headers: { ...FORM, 'accept-language': 'de' },
    })
    expect([form.language, form.field('name').label]).toEqual(['de', 'Ihr Name'])
    expect(form.field('name').errors).toEqual([expect.stringContaining('Ihr Name')])
  })

  test('rows keep their indexes, blank ones too, and are numbered as in the messages', async () => {
    const form = await (await serveForm(order)).post('items[7][qty]=1&items[2][sku]=&items[2][qty]=')
    const rows = form.rows('items', 3)
    expect(rows).toEqual(['items[2]', 'items[7]', 'items[8]'])
    expect(rows.map((row) => form.field(row).label)).toEqual(['Items, row 1', 'Items, row 2', 'Items, row 3'])
    expect(form.field('items[7][sku]').errors).toEqual([expect.stringContaining('Items, row 2')])
  })

  test('too many rows are all kept, with the error on the list', async () => {
    const form = await (await serveForm(order)).post(
      [0, 1, 2, 3].map((at) => `items[${at}][sku]=s${at}`).join('&'),
    )
    expect(form.rows('items').map((row) => form.field(`${row}[sku]`).value)).toEqual(['s0', 's1', 's2', 's3'])
    expect(form.field('items').errors).toHaveLength(1)
  })

  test('a list of plain values is one field, or one for each item', async () => {
    const form = await submit(
      [
        param
          .new('n', 'int')
          .withCheckers(param.valueIsOneOf(1, 2, 3))
          .list(),
      ],
      'n=3&n=&n[]=9',
    )
    expect(form.field('n[]')).toMatchObject({
      name: 'n',
      values: ['3', '', '9'],
      errors: [expect.any(String)],
    })
    expect(form.field('n').choices.map(({ selected }) => selected)).toEqual([false, false, true])
    expect(form.rows('n').map((row) => form.field(row).value)).toEqual(['3', '', '9'])
  })

  test.each([
    ['', undefined],
    ['v=on', true],
    ['v=false', undefined],
    ['v=false&v=true', true],
  ])('a checkbox after "%s"', async (payload, checked) => {
    const form = await submit([param.new('v', 'bool').onRepeat('last').withDefault(false)], `a=1&${payload}`)
    expect(form.field('v').attributes).toEqual({ type: 'checkbox', checked })
  })

  test.each([
    ['int', 'abc', { type: 'text', required: true }],
    ['int', '1.5', { type: 'number', step: 'any', required: true }],
    ['int', '2', { type: 'number', step: '1', required: true }],
    ['date', '2023-02-29', { type: 'text', required: true }],
    ['date', '1 March 2024', { type: 'text', required: true }],
    ['time', '9pm', { type: 'text', required: true }],
  ])('an input for %s can show "%s", and take its correction', async (type, text, attributes) => {
    expect((await submit([param.new('v', type)], `v=${text}`)).field('v')).toEqual(
      expect.objectContaining({ value: text, attributes }),
    )
  })

  test('either shows the plain value or the members', async () => {
    const { post } = await serveForm(param.set(param.new('at', param.types.either('date', address))))
    expect((await post('at=2024-03-01')).field('at').value).toBe('2024-03-01')
    const { field } = await post('at[city]=X')
    expect([field('at').value, field('at[city]').value]).toEqual(['', 'X'])
  })

  test('the members of a whole body go by their own keys', async () => {
    const form = await submit([param.new('body', address).from('body')], 'city=X&floor=up')
    expect([form.field('city').value, owners(form)]).toEqual(['X', ['floor']])
  })

  test('aliases and literal keys lead to the declared name', async () => {
    const form = await submit(
      [param.new('n', 'int').withAliases('count'), param.new('f[a]', 'int')],
      'count=x&f.a=y',
    )
    expect([owners(form), form.field('n').value, form.field('f[a]').value]).toEqual([['n', 'f[a]'], 'x', 'y'])
  })
})

describe('secrets and files', () => {
  test('a file that is too large has the error, and the other fields keep their values', async () => {
    const photo = param.new('photo', 'file').withCheckers(param.fileSize(param.valueAtMost(10)))
    const row = param.set(param.new('title'), photo)
    const { send } = await serveForm(param.set(param.new('pages', row).list()))
    const payload = new FormData()
    payload.append('pages[0][photo]', new File(['a'.repeat(100)], 'a.txt'))
    payload.append('pages[0][title]', 'Cover')
    const form = await send({ method: 'POST', url: '/', payload })
    expect(owners(form)).toEqual(['pages[0][photo]'])
    expect(['photo', 'title'].map((key) => form.field(`pages[0][${key}]`).value)).toEqual(['', 'Cover'])
  })

  test('are never shown', async () => {
    const login = param.set(param.new('user'), param.new('pass').secret())
    const args = param.set(
      param.new('pin', 'int').secret().withDefault(4711),
      param.new('login', login),
      param.new('keys', param.types.record('string')).secret(),
      param.new('photo', 'file'),
    )
    const { show, post } = await serveForm(args)
    const sent = await post('pin=4711&login={"user":"u","pass":"4711"}&keys[a]=4711&photo=4711')
    for (const { field } of [await show(), sent])
      expect(
        JSON.stringify(['pin', 'login', 'login[pass]', 'keys', 'keys[a]', 'photo'].map(field)),
      ).not.toMatch('4711')
    expect([sent.field('login[user]').value, sent.field('pin').attributes.type]).toEqual(['u', 'password'])
  })
})

describe('variants', () => {
  const payment = param
    .variant('type', {
      card: param.set(
        param.new('number').withCheckers(param.textMatches('^\\d{4}$')),
        param.new('code').secret(),
      ),
      bank: param.set(param.new('iban').withCheckers(param.charLengthAtLeast(5)), param.new('code', 'int')),
    })
    .emptyAsMissing()

  describe.each([
    ['as the whole form', payment, (key) => key],
    ['in an object', param.set(param.new('pay', payment)), (key) => `pay[${key}]`],
    ['in a row', param.set(param.new('pay', payment).list()), (key) => `pay[0][${key}]`],
  ])('%s', (_, args, at) => {
    const body = (type) => `${at('type')}=${type}&${at('number')}=12&${at('iban')}=DE&${at('code')}=123`

    test.each([
      ['bank', 'iban'],
      ['card', 'number'],
      ['cash', 'type'],
    ])('%s keeps the values of every branch', async (type, failing) => {
      const form = await (await serveForm(args)).post(body(type))
      expect(owners(form)).toEqual([at(failing)])
      const values = ['type', 'number', 'iban', 'code'].map((key) => form.field(at(key)).value)
      expect(values).toEqual([type, '12', 'DE', ''])
    })

    test('a browser refuses nothing in a branch, since another may be chosen', async () => {
      const { field } = await (await serveForm(args)).post(body('bank'))
      expect(['number', 'iban', 'code'].map((key) => field(at(key)).attributes)).toEqual([
        { type: 'text' },
        { type: 'text' },
        { type: 'password' },
      ])
      expect(field(at('type')).choices.map(({ selected }) => selected)).toEqual([false, true])
    })
  })
})

describe('no error is lost', () => {
  test('what no input can mend belongs to the form', async () => {
    const args = param
      .set({
        inPath: param.new('id', 'int').from('path'),
        inForm: param.new('id', 'int').from('form'),
        token: param.new('x-token').from('header'),
      })
      .strict()
    const form = await (await serveForm(args, {}, '/:id')).post('id=b&extra=1', { url: '/a' })
    expect([owners(form), form.errors.length, form.field('id').value]).toEqual([['', 'id', '', ''], 3, 'b'])
  })

  test('a rule has the field that it names, or else the form', async () => {
    const range = param.set(param.new('from', 'int'), param.new('to', 'int'))
    const ordered = await (await serveForm(range.withRules(param.inOrder('from', 'to')))).post('from=2&to=1')
    const custom = await (await serveForm(range.withRules(param.newRule(() => false)))).post('from=2&to=1')
    expect([owners(ordered), owners(custom)]).toEqual([[ordered.issues[0].param], ['']])
  })

  test('limits on the whole request and on the number of errors', async () => {
    const { post } = await serveForm(order, { limits: { keys: 4, errors: 2 } })
    expect((await post('name=a&size=x')).errors).toHaveLength(1)
    const form = await post('name=a', { url: '/?a&b&c&d' })
    expect([form.ok, form.errors.length]).toEqual([false, 1])
  })

  test.each([
    [413, FORM, `name=${'a'.repeat(200)}`],
    [415, { 'content-type': 'text/csv' }, 'a,b'],
    [400, JSON_BODY, '{"name":'],
  ])('a body that is refused with %i, in the error handler', async (status, headers, payload) => {
    const app = await makeApp({ errors: 'throw' }, { bodyLimit: 100 })
    const errorHandler = (error, request, reply) => {
      const { ok, errors, field } = formState(request, order)
      reply.code(error.statusCode).send({ ok, errors, size: field('size').value, thrown: error.message })
    }
    app.post('/', { schema: { args: order }, errorHandler }, () => '')
    const reply = await app.inject({ method: 'POST', url: '/', headers, payload })
    const { thrown, ...state } = reply.json()
    expect([reply.statusCode, state]).toEqual([status, { ok: false, errors: [thrown], size: 'l' }])
  })

  test('whatever is sent, a template that walks the form meets each error once', async () => {
    const args = order.extend({ groups: param.new('groups', param.types.record(line)).optional() }).strict()
    const { post, json } = await serveForm(args)
    const walk = ({ rows }) => [
      ...['name', 'size', 'items', 'limits', 'groups', ...rows('limits')],
      ...['address', 'billing'].flatMap((name) => [name, `${name}[city]`, `${name}[floor]`]),
      ...[...rows('items', 2), ...rows('groups')].flatMap((row) => [row, `${row}[sku]`, `${row}[qty]`]),
    ]
    const stem = fc.constantFrom('name', 'size', 'address', 'billing', 'items', 'limits', 'groups', 'x')
    const word = fc.constantFrom(
      '',
      '0',
      '01',
      '9'.repeat(20),
      'sku',
      'qty',
      'city',
      'a][b',
      'a]',
      'a].b',
      '[',
      '__proto__',
      'n'.repeat(120),
    )
    const step = fc.tuple(word, fc.boolean()).map(([name, isDot]) => (isDot ? `.${name}` : `[${name}]`))
    const key = fc
      .tuple(stem, fc.array(step, { maxLength: 3 }))
      .map(([first, steps]) => first + steps.join(''))
    const text = fc.constantFrom('', '1', 'x', '{}', '[{"qty":"x"}]', '{"a][b":"x"}')
    const value = fc.letrec((tie) => ({
      any: fc.oneof(
        { maxDepth: 3 },
        text,
        fc.constant(null),
        fc.array(tie('any'), { maxLength: 4 }),
        fc.dictionary(
          word.filter((name) => name !== '__proto__'),
          tie('any'),
          { maxKeys: 3 },
        ),
      ),
    })).any
    const body = fc.oneof(fc.array(fc.tuple(key, text), { minLength: 1 }), fc.dictionary(stem, value))
    await fc.assert(
      fc.asyncProperty(body, async (sent) => {
        const form = await (Array.isArray(sent) ? post(String(new URLSearchParams(sent))) : json(sent))
        const met = [...form.errors, ...walk(form).flatMap((name) => form.field(name).errors)]
        expect(met.sort()).toEqual(form.issues.map(({ message }) => message).sort())
      }),
      { seed: 1, numRuns: 400 },
    )
  })
})

describe('misuse', () => {
  test('a name that the set lacks', async () => {
    const { field, rows } = await (await serveForm(order)).show()
    expect(() => field('nmae')).toThrow('did you mean "name"?')
    expect(() => field('address[citty]')).toThrow('did you mean "city"?')
    expect(() => field('items[sku]')).toThrow('no field "items[sku]"')
    expect(() => rows('name')).toThrow('has no rows')
  })

  test('without the plugin', async () => {
    const app = Fastify().get('/', (request) => formState(request, order))
    expect((await app.inject('/')).json().message).toMatch('registered')
  })
})
