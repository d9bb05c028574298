import { param } from 'fastify-param'
import { routeUrl } from 'fastify-param/config'
import { checkRoutes } from 'fastify-param/testing'
import { describe, expect, test } from 'vitest'
import { FORM, makeApp } from '../support/app.js'
import { bodyOf, integer, listOf, object, operation, outcome, refused, string } from './outcome.js'

const [texts, size] = [listOf(string), object({ w: integer, h: integer })]
const form = (payload) => ({ payload, headers: FORM })
const one = (parameter) => operation({ parameters: [{ name: 'v', ...parameter }] })
const [ab, wh] = [['a', 'b'], { w: 1, h: 2 }]

test.each([
  ['label', false, { type: 'number' }, '.5', 5],
  ['label', false, texts, '.a,b', ab],
  ['label', true, texts, '.a.b', ab],
  ['label', true, texts, '.a%2Eb', ['a.b']],
  ['label', false, size, '.w,1,h,2', wh],
  ['label', true, size, '.w=1.h=2', wh],
  ['matrix', false, string, ';v=a=b', 'a=b'],
  ['matrix', false, string, ';v', ''],
  ['matrix', false, texts, ';v=a%2Cb,c', ['a,b', 'c']],
  ['matrix', true, texts, ';v=a,b;v=c%3Bd', ['a,b', 'c;d']],
  ['matrix', false, size, ';v=w,1,h,2', wh],
  ['matrix', true, size, ';w=1;h=2', wh],
  ['simple', false, texts, 'Doe%2CJo,L%C3%A9e', ['Doe,Jo', 'Lée']],
  ['simple', false, size, 'w,1,h,2', wh],
  ['simple', true, size, 'w=1,h=2', wh],
  ['matrix', false, string, ';other=a', refused('v type')],
  ['simple', false, size, 'w,1,h', refused('v type')],
  ['label', true, size, '.w=x', refused('v[w] type')],
])('a path in the style %s (explode: %s) reads %j from %s', async (style, explode, schema, sent, v) => {
  const args = one({ in: 'path', style, explode, schema })
  expect(await outcome(args, `/x/${sent}`, '/x/:v')).toEqual(v.errors ? v : { v })
})

test.each([
  ['label', string, '.a'],
  ['label', string, 'a.b'],
  ['label', texts, ['.a', '.b']],
  ['matrix', string, ';a'],
  ['matrix', string, ';v=a'],
  ['matrix', texts, [';a', 'b']],
])('an example in the style %s of %j keeps the value %j', async (style, schema, v) => {
  const args = one({ in: 'path', style, schema, example: v }).withExample({ v })
  expect(args.parseSync(args.toQuery({ v })).value).toEqual({ v })
  const app = await makeApp()
  app.get('/x/:v', { schema: { args } }, (request) => request.args)
  const [{ examples, params }] = (await app.inject('/help')).json().routes
  for (const url of [examples[0].request.replace('GET ', ''), `/x/${params[0].examples[0]}`])
    expect((await app.inject(url)).json()).toEqual({ v })
})

test('an exploded list that starts with the mark of its style is not written as another list', () => {
  const args = one({ in: 'path', style: 'label', explode: true, schema: texts })
  expect(() => args.toQuery({ v: ['.a'] })).toThrow('the first item starts with "."')
})

const free = { type: 'object', additionalProperties: integer }

test.each([
  [{ explode: false, schema: size }, '/?v=w,1,h,2', { v: wh }],
  [{ style: 'spaceDelimited', schema: size }, '/?v=w%201%20h%202', { v: wh }],
  [{ style: 'pipeDelimited', schema: free }, '/?v=w|1|h|2', { v: wh }],
  [{ schema: free }, '/?w=1&h=2&v=3', { v: { ...wh, v: 3 } }],
  [{ schema: { ...free, ...size } }, '/?w=1&x=2', { v: { w: 1, x: 2 } }],
  [{ schema: free }, '/?w=x', refused('v[w] type')],
  [{ schema: size, required: true }, '/', refused('w atLeastOneOf')],
  [{ schema: object({ w: integer }), required: true }, '/', refused('w required')],
  [{ explode: false, schema: listOf({}) }, '/?v=a%2Cb,c', { v: ['a,b', 'c'] }],
  [{ in: 'header', explode: true, schema: size }, { headers: { v: 'w=1, h=2' } }, { v: wh }],
  [{ in: 'cookie', explode: false, schema: size }, { headers: { cookie: 'v=w,1,h,2' } }, { v: wh }],
])('the parameter %j reads %j', async (parameter, sent, expected) => {
  expect(await outcome(one({ in: 'query', ...parameter }), sent)).toEqual(expected)
})

test('a free-form object leaves the other parameters their keys', async () => {
  const parameters = [
    { name: 'v', in: 'query', schema: free },
    { name: 'page', in: 'query', schema: integer },
  ]
  expect(await outcome(operation({ parameters }), '/?page=2&w=1')).toEqual({ page: 2, v: { w: 1 } })
})

test.each([
  [true, 'w=1&h=2&other=3'],
  [true, 'v[w]=1&v[h]=2'],
  [false, 'v=w,1,h,2'],
  [false, 'v={"w":1,"h":2}'],
])("a form's object with explode: %s reads %s", async (explode, sent) => {
  const args = operation(bodyOf(object({ v: size }), FORM['content-type'], { v: { style: 'form', explode } }))
  expect(await outcome(args, form(sent))).toEqual({ v: wh })
})

test('routes in these styles pass their derived cases', async () => {
  const app = await makeApp()
  const parameters = [
    { name: 'a', in: 'path', style: 'label', explode: true, schema: listOf(integer) },
    { name: 'b', in: 'path', style: 'matrix', schema: integer },
    { name: 'c', in: 'query', explode: false, schema: size },
    { name: 'd', in: 'query', schema: free },
  ]
  app.post('/:a/:b', { schema: { args: operation({ parameters }) } }, () => ({}))
  expect((await checkRoutes(app)).passed.length).toBeGreaterThan(10)
})

describe('an escaped separator', () => {
  const names = param.new('n').list({ separator: ',' })
  const [mixed, two] = ['Doe%2CJo,Lee+Ann', ['Doe,Jo', 'Lee Ann']]

  test.each([
    [names, `/?n=${mixed}`, two],
    [names, form(`n=${mixed}`), two],
    [names, '/?n=a%2Cb', ab],
    [names, '/?n=a%2Cb&n=c%2Cd,e', ['a', 'b', 'c,d', 'e']],
    [names.from('cookie'), { headers: { cookie: 'n=a%2Cb,c' } }, ['a,b', 'c']],
    [param.new('n').list({ separator: ' ' }), '/?n=a+b%20c', ['a', 'b', 'c']],
    [param.new('n', param.set(names)), `/?n[n]=${mixed}`, { n: two }],
    [param.new('n', param.set(names)).list(), `/?n[0][n]=${mixed}`, [{ n: two }]],
    [param.new('n', param.types.record(names)), `/?n[a]=${mixed}`, { a: two }],
    [param.new('n', param.types.tuple(['string', 'string'], { separator: ',' })), `/?n=${mixed}`, two],
    [names.list({ separator: ';' }), '/?n=a%2Cb;c,d', [['a,b'], ['c', 'd']]],
  ])('%#: is text beside a raw one', async (spec, sent, n) => {
    expect(await outcome(param.set(spec), sent)).toEqual({ n })
  })

  test.each([
    ['/:m/:n', '/a,b%2Cc/a%2Cb,c'],
    ['/x-:n.json', '/x-a%2Cb,c.json'],
  ])('is found in its own part of %s', async (route, url) => {
    expect(await outcome(param.set(names), url, route)).toEqual({ n: ['a,b', 'c'] })
  })
})

test.each([
  ['/u/{user-id}', '/u/:userId', '/u/7', { 'user-id': '7' }],
  ['/{a.b}/{aB}', '/:aB_/:aB', '/1/2', { 'a.b': '1', aB: '2' }],
  ['/jobs/{name}:cancel', '/jobs/:name(.+)::cancel', '/jobs/x:cancel', { name: 'x' }],
  ['/{name}.{ext}', '/:name.:ext', '/a.txt', { name: 'a', ext: 'txt' }],
])('the path %s is served as %s', async (path, url, sent, values) => {
  const parameters = Object.keys(values).map((name) => ({ name, in: 'path', schema: string }))
  expect(routeUrl(path)).toBe(url)
  expect(await outcome(operation({ parameters }, {}, path), sent, url)).toEqual(values)
})
