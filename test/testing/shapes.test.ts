import { param } from 'fastify-param'
import { checkRoutes, withFaults } from 'fastify-param/testing'
import { expect, test } from 'vitest'
import { makeApp, serve } from '../support/app.js'
import { comment, company, filter, geometry, hook } from '../support/shapes.js'
import { confirmed, gaps } from './confirmed.js'

const chain = param.set(
  param.new('id', 'int'),
  param
    .new(
      'next',
      param.lazy(() => chain),
    )
    .nullable(),
)
const folder = param.set(
  param
    .new(
      'folders',
      param.lazy(() => folder),
    )
    .list(),
)

test.each([
  ['a comment tree', comment, 'replies[0][text] charLengthBetween'],
  ['a filter', param.set(param.new('where', filter)), 'where[of][0][value] type'],
  ['a chain that ends in null', chain, 'next[id] required'],
  ['a tree that ends in an empty list', folder, 'folders[0][folders] required'],
  ['tuples in lists of lists', geometry, 'rings[0][0][1] valueBetween'],
  ['a bool tag', company, 'vat required'],
  ['otherwise and exact JSON', param.set(param.new('hook', hook)), 'hook[note] type'],
])('%s has cases for all its checks', async (_, args, refusal) => {
  const derived = await confirmed(args)
  expect(derived.cases.map(({ param, code }) => `${param} ${code}`)).toContain(refusal)
  expect(gaps(derived)).toEqual([])
  const app = await makeApp()
  app.post('/', { schema: { args } }, () => '')
  expect((await checkRoutes(app)).passed.length).toBeGreaterThan(5)
})

test('withFaults reaches a lookup at any depth of a tree, and in a tuple', async () => {
  const id = param
    .new('id', 'int')
    .withCheckers(param.newChecker(async () => true))
    .optional()
  const node = param.set(
    id,
    param
      .new(
        'next',
        param.lazy(() => node),
      )
      .optional(),
    param.new('pair', param.types.tuple([id])).optional(),
  )
  const { send } = await serve(withFaults(node, { probability: 1 }))
  expect((await send('next[next][next][id]=1')).status).toBe(500)
  expect((await send('next[pair][0]=1')).status).toBe(500)
  expect((await send({ payload: { next: { next: {} } } })).status).toBe(200)
})
