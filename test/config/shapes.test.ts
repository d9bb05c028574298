import { param } from 'fastify-param'
import {
  configHelp,
  fromArgv,
  fromEnv,
  fromFile,
  loadDefinitions,
  readConfig,
  toDefinitions,
  withDefaultsFrom,
} from 'fastify-param/config'
import { expect, test } from 'vitest'
import { comment, company, filter, geometry, hook } from '../support/shapes.js'
import { refusal, saved } from './scratch.js'

const env = (variables) => fromEnv({ env: variables })
const eq = { op: 'eq', field: 'a', value: 1 }

test('a tree is written as a named set', () => {
  expect(toDefinitions(comment)).toMatchInlineSnapshot(`
    "version: 3
    parameters:
      - name: text
        type: string
        checks: charLengthBetween(1, 9)
      - name: replies
        type: object
        list: true
        default: []
        set: replies
    sets:
      replies:
        parameters:
          - name: text
            type: string
            checks: charLengthBetween(1, 9)
          - name: replies
            type: object
            list: true
            default: []
            set: replies
    "
  `)
})

test.each([
  [comment, { text: 'a', replies: [{ text: 'b', replies: [{ text: 'far too long' }] }] }],
  [filter, { op: 'not', arg: { op: 'or', of: [eq] } }],
  [geometry, { at: '1,91', rings: [[[1, 2, 3]]], grid: ['1,2', 3] }],
  [company, { business: true }],
  [hook, { event: 'star', more: [1] }],
  [hook, { event: 'push', size: '1' }],
])('a shape needs version 3, and is read back to give the same answer: %#', (set, input) => {
  const text = toDefinitions(set)
  expect(loadDefinitions(text).parseSync(input)).toEqual(set.parseSync(input))
  expect(refusal(() => loadDefinitions(text.replace('version: 3', 'version: 2'))).message).toContain(
    'needs "version: 3"',
  )
})

test('partial: deep reaches into a named set', () => {
  const set = loadDefinitions(
    '{ version: 3, partial: deep, parameters: { n: { set: n } }, sets: { n: { parameters: { a: , n: { set: n } } } } }',
  )
  expect(set.parseSync('n[n][n][a]=x')).toEqual({ ok: true, value: { n: { n: { n: { a: 'x' } } } } })
})

test.each([
  ['{ set: nod }', 'there is no set "nod"; did you mean "node"'],
  ['{ set: node, strict: true }', '"strict" cannot stand beside "set"'],
  ['{ items: { list: true } }', '"items" needs "list: true"'],
  ['{ list: true, items: int }', 'the inner list'],
  ['{ list: true, items: { list: true }, checks: trim() }', '"listChecks"'],
  ['{ list: true, items: { list: true, default: [] } }', 'belongs beside "items"'],
  ['{ positions: int }', '"positions" must be a list'],
  ['{ positions: [int], default: [1, 2] }', 'no more values'],
  ['{ positions: [{ required: false }, int] }', 'only at its end'],
  ['{ type: tuple }', 'needs "positions"'],
  ['{ parameters: { b: }, strict: true, loose: true }', 'both strict and loose'],
])('%s is refused', (fields, cause) => {
  const { message, line } = refusal(() =>
    loadDefinitions(`version: 3\nsets: { node: }\nparameters: { a: ${fields} }`),
  )
  expect([message, line]).toEqual([expect.stringContaining(cause), 3])
})

test('a named set cannot be its own default', () => {
  const text = 'version: 3\nparameters: {}\nsets: { n: { parameters: { next: { set: n, default: {} } } } }'
  expect(refusal(() => loadDefinitions(text)).message).toContain('needed before it is complete')
})

test.each([
  [[env({ AT: '9,48', GRID: '1,2' })], { at: [9, 48], grid: [[1, 2]] }],
  [[env({ AT: '[9,48,7]', RINGS: '[[[1,2]],[[3,4]]]' })], { at: [9, 48, 7], rings: [[[1, 2]], [[3, 4]]] }],
  [[env({ AT_0: '9', AT_1: '48', GRID_0: '1,2', GRID_1: '3' })], { at: [9, 48], grid: [[1, 2], [3]] }],
  [
    [env({ AT: '9,48,7' }), fromArgv(['--at', '1,2', '--grid', '1,2', '--grid', '3'])],
    { at: [1, 2], grid: [[1, 2], [3]] },
  ],
  [[env({ AT: '9,48,7' }), fromArgv(['--at.1', '2'])], { at: [9, 2, 7] }],
])('tuples and lists of lists as settings: %#', (sources, values) => {
  expect(readConfig(geometry, ...sources)).toEqual(values)
})

test('the rows of a list of lists stay apart', () => {
  const set = param.set(param.new('m', 'int').list().list()).exactJson()
  expect(readConfig(set, fromFile(saved('m: [[1, 2], [3], []]')))).toEqual({ m: [[1, 2], [3], []] })
  expect(readConfig(set, env({ M_0: '1,2', M_1: '3', M_2: '[4,5]' }))).toEqual({ m: [[1, 2], [3], [4, 5]] })
})

test.each([
  [{ AT: '1,2,3,4' }, 'at most 3 values'],
  [{ AT: '1,91' }, 'AT: '],
  [{ AT_1: '5' }, 'set AT_0'],
])('a wrong tuple is refused: %j', (variables, cause) => {
  expect(refusal(() => readConfig(geometry, env(variables))).message).toContain(cause)
})

test('a tree and tags that are no text as settings', () => {
  const set = param.set(param.new('where', filter), param.new('company', company), param.new('hook', hook))
  const file = fromFile(saved('where: { op: not, arg: { op: or, of: [{ op: eq, field: a, value: 0 }] } }'))
  const variables = env({
    WHERE_ARG_OF_0_VALUE: '1',
    COMPANY_BUSINESS: 'yes',
    COMPANY_VAT: 'DE1',
    HOOK_EVENT: 'star',
    HOOK_NOTE: 'x',
  })
  expect(readConfig(set, file, variables)).toEqual({
    where: { op: 'not', arg: { op: 'or', of: [eq] } },
    company: { business: true, vat: 'DE1' },
    hook: { event: 'star', note: 'x' },
  })
  expect(
    refusal(() => readConfig(set, file, variables, fromArgv(['--where.arg.opp=1'], { onUnused: 'throw' })))
      .message,
  ).toContain('--where.arg.op"?')
  const help = configHelp(set, variables)
  expect(help).toContain('only if hook.event is anything else')
  expect(help).toMatch(/WHERE_ARG\n(?: {6}.*\n)* {6}has the settings of where\n/)
})

test("an operator's default for a tuple, and for one level of a tree", () => {
  const node = param.set(
    param.new('size', 'int').withDefault(1),
    param
      .new(
        'next',
        param.lazy(() => node),
      )
      .optional(),
  )
  const set = withDefaultsFrom(geometry.merge(node), env({ AT: '9,48', NEXT_SIZE: '2', GRID: '1,2' }))
  expect(set.parseSync('next[next][other]=1').value).toEqual({
    at: [9, 48],
    grid: [[1, 2]],
    size: 1,
    next: { size: 2, next: { size: 1 } },
  })
})
