import fc from 'fast-check'
import { formState, param } from 'fastify-param'
import { expect, test } from 'vitest'
import { isSecretKey } from '../../src/param/describe/tree.js'
import { FORM, makeApp } from '../support/app.js'
import { comment, company, filter, geometry } from '../support/shapes.js'

const { tuple } = param.types

async function formOf(args, payload) {
  const app = await makeApp()
  let form
  app.post('/', { schema: { args }, attachValidation: true }, (request) => {
    form = formState(request, args)
    return ''
  })
  await app.inject({ method: 'POST', url: '/', headers: FORM, payload })
  return form
}

test.each([
  [geometry, 'at=9,91', 'at', '9,91'],
  [geometry, 'at=1,2,3,4', 'at', '1,2,3,4'],
  [geometry, 'at[0]=9&at[1]=91', 'at[1]', '91'],
  [geometry, 'at=1,2&rings[3][0][0]=x&rings[3][0][1]=2', 'rings[3][0][0]', 'x'],
  [geometry, 'at=1,2&grid[0]=1&grid[1]=2,x', 'grid[1]', '2,x'],
  [
    comment,
    'text=a&replies[0][text]=b&replies[0][replies][2][text]=far+too+long',
    'replies[0][replies][2][text]',
    'far too long',
  ],
  [company, 'business=on', 'vat', ''],
])('a form has the error and the text on the input that was sent: %#', async (args, payload, name, value) => {
  const form = await formOf(args, payload)
  expect(form.allErrors.map((error) => error.name)).toEqual([name])
  expect(form.field(name).value).toBe(value)
})

test('a form has the positions of a tuple, its default and the rows of inner lists', async () => {
  const size = param.new('size', tuple(['int', 'int'], { separator: 'x' })).withDefault([4, 3])
  const form = await formOf(geometry.extend({ size }), 'at=9,48&rings[0][0][0]=1&rings[0][5][0]=2')
  expect(['at[1]', 'size', 'size[1]'].map((name) => form.field(name).value)).toEqual(['48', '4x3', '3'])
  expect(form.field('at[1]')).toMatchObject({ label: 'Latitude', attributes: { required: true, max: '90' } })
  expect(form.rows('rings[0]', 3)).toEqual(['rings[0][0]', 'rings[0][5]', 'rings[0][6]'])
})

const pin = param.new('pin').secret()
const branch = () =>
  param.set(
    param.new('name'),
    pin,
    param
      .new(
        'of',
        param.lazy(() => guarded),
      )
      .list()
      .optional(),
  )
const guarded = param.variant('op', { and: branch(), or: branch() })

test('a log shows no secret of a tree, a tuple or a list of lists', async () => {
  const lines = []
  const app = await makeApp({}, { logger: { stream: { write: (line) => lines.push(line) } } })
  const args = param.set(
    param.new('t', guarded),
    param.new('p', tuple(['string', pin], { separator: ':' })),
    param.new('m', param.set(pin)).list().list(),
  )
  app.get('/', { schema: { args } }, () => '')
  await app.inject(
    '/?t[of][0][of][1][pin]=s3cret&t[of][0][name]=ann&p=a:s3cret&p[]=s3cret&p[01]=s3cret&p[0]=bob&m[0][0][pin]=s3cret',
  )
  expect(lines.join()).toMatch(/=ann.*=bob/)
  expect(lines.join()).not.toContain('s3cret')
})

test('a long key is followed once, although two branches have each of its steps', () => {
  const path = `of[0]${'[of][0]'.repeat(500)}`
  expect(['[pin]', '[name]'].map((end) => isSecretKey(guarded.compiled, path + end))).toEqual([true, false])
})

test.each([
  ['t[kids][0][kids][0][file]', ['t', 'kids', 0, 'kids', 0, 'file']],
  ['pair[1]', ['pair', 1]],
  ['grid[0]', ['grid', 0]],
])('a file arrives in %s, and one that is too large is named there', async (name, path) => {
  const file = param.new('file', 'file').optional()
  const node = param.set(
    file,
    param
      .new(
        'kids',
        param.lazy(() => node),
      )
      .list()
      .optional(),
  )
  const args = param
    .set(
      param.new('t', node),
      param.new('pair', tuple([param.new('a').withDefault('a'), file])),
      param.new('grid', 'file').list().list(),
    )
    .partial()
  const app = await makeApp({ limits: { fileSize: 9 } })
  app.post('/', { schema: { args } }, ({ args }) =>
    JSON.stringify(args, (_, value) => (value instanceof File ? value.size : value)),
  )
  const upload = (text) => {
    const payload = new FormData()
    payload.append(name, new File([text], 'a.txt'))
    return app.inject({ method: 'POST', url: '/', payload })
  }
  expect((await upload('1234567')).body).toMatch(/[:,[]7[\]}]/)
  const [error] = (await upload('far too large')).json().errors
  expect(error.param).toBe(name)
  expect(error.path).toEqual(path)
})

test('toQuery joins a tuple at its separator', () => {
  expect(decodeURIComponent(geometry.toQuery({ at: [9, 48], grid: [[1, 2], [3]] }))).toBe(
    'at=9,48&grid[0]=1,2&grid[1]=3',
  )
})

test('toQuery gives text that is read back as the same shapes', () => {
  const text = fc.constantFrom('a', '', ' ', ',', 'a,b', '[1]', '{', ' b')
  const lists = (item) => fc.array(fc.array(item, { maxLength: 2 }), { maxLength: 2 })
  const { where } = fc.letrec((tie) => ({
    where: fc.oneof(
      { maxDepth: 3 },
      fc.record({ op: fc.constant('eq'), field: text, value: fc.integer() }),
      fc.record({ op: fc.constant('or'), of: fc.array(tie('where'), { minLength: 1, maxLength: 2 }) }),
    ),
  }))
  const pair = tuple(['string', 'string'], { separator: ',' })
  const args = param.set(
    param.new('pair', pair),
    param.new('pairs', pair).list().list(),
    param.new('words').list().list(),
    param.new('cells').list({ separator: ',' }).list({ separator: ';' }),
    param.new('where', filter),
  )
  const both = fc.tuple(text, text)
  const values = fc.record({
    pair: both,
    pairs: lists(both),
    words: lists(text),
    cells: lists(fc.constantFrom('a', 'b;c')),
    where,
  })
  const property = fc.property(values, (value) => {
    expect(args.parseSync(args.toQuery(value))).toEqual({ ok: true, value })
  })
  fc.assert(property, { seed: 3, numRuns: 300 })
})

test('a loose set keeps a JSON body of which it declares nothing', async () => {
  const app = await makeApp()
  const args = param.set(param.new('id', 'int')).loose()
  app.post('/hooks/:id', { schema: { args } }, (request) => request.args)
  const reply = await app.inject({ method: 'POST', url: '/hooks/1', payload: { id: 2, event: 'paid' } })
  expect(reply.json()).toEqual({ id: 1, event: 'paid' })
})
