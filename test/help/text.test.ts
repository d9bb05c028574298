import { param } from 'fastify-param'
import { expect, test } from 'vitest'
import { widthOf, wrap } from '../../src/help/text/terminal.js'
import { makeApp } from '../support/app.js'

async function helpOf(schema, format = 'text') {
  const app = await makeApp()
  app.get('/items', { schema }, () => '')
  return (await app.inject(`/help?format=${format}`)).body
}

test('a route as text', async () => {
  const args = param
    .set({
      q: param.new('搜索').withHelp('Part of the name.\nAny case.').withExample('tea'),
      sort: param
        .new('sort')
        .withCheckers(param.valueIsOneOf({ name: 'from A to Z', 价格: 'cheapest first' }))
        .withDefault('name')
        .inGroup('Paging'),
      ids: param.new('x-ids', 'int').from('header').list({ separator: ',', max: 3 }).optional().deprecated(),
    })
    .withRules(param.atMostOneOf('sort', 'ids'))
    .withNote('Prices are in euros.')
    .withExample({ q: 'tea' }, 'All teas')
  expect(await helpOf({ args, summary: 'Search' })).toBe(`GET /items
  Search

  GET /items?%E6%90%9C%E7%B4%A2=<string>[&sort=name] [header:x-ids=<int>,...]

  Parameters
    搜索   query   required              text
           Part of the name.
           Any case.
           Examples: tea
    x-ids  header  optional, deprecated  a list separated by “,”; each item must be a whole number
           - must have at most 3 items

  Paging
    sort   query   optional              text
           - must be name or 价格
               name  from A to Z
               价格  cheapest first
           Default: name

  Rules across parameters
    - at most one of sort and x-ids may be given

  Prices are in euros.

  Examples
    # All teas
    GET /items?%E6%90%9C%E7%B4%A2=tea
`)
})

test.each([
  ['abc', 3],
  ['参数', 4],
  ['ｱｲ', 2],
  ['한글', 4],
  ['e\u0301', 1],
  ['\u2066a\u2069', 1],
  ['👩‍👩‍👧', 2],
])('%s takes %i columns', (text, width) => {
  expect(widthOf(text)).toBe(width)
})

test.each([
  ['one two three', 7, ['one two', 'three']],
  ['unbreakable a', 4, ['unbreakable', 'a']],
  ['必须是整数，例如', 10, ['必须是整', '数，例如']],
  ['정수여야 합니다', 10, ['정수여야', '합니다']],
])('%s wraps at %i columns', (text, width, lines) => {
  expect(wrap(text, width)).toEqual(lines)
})

test.each(['text', 'json'])(
  'no control character of a declaration reaches a terminal in %s',
  async (format) => {
    const odd = 'a\u001b[2J\u009b\u007f\r\u202eb'
    const spec = param
      .new('k')
      .withCheckers(param.valueIsOneOf({ [odd]: odd }))
      .withDefault(odd)
      .withExample(odd)
      .withHelp(odd)
      .withLabel(odd)
      .inGroup(odd)
      .deprecated(odd)
    const args = param.set(spec).withNote(odd).withExample({ k: odd }, odd)
    const body = await helpOf({ args, summary: odd, description: odd }, format)
    expect(body.replaceAll('\n', '')).not.toMatch(/[\p{Cc}\u202e]/u)
    expect(body).toContain('a\\u001b[2J\\u009b')
    if (format === 'json') expect(JSON.parse(body).routes[0].summary).toBe(odd)
  },
)
