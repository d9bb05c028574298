import { param } from 'fastify-param'
import { expect, test } from 'vitest'
import { widthOf, wrap } from '../../src/help/text/terminal.js'
import { makeApp } from '../support/app.js'
import { event, order } from './orders.js'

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

test('nested parameters as text', async () => {
  expect(await helpOf({ args: order })).toMatchInlineSnapshot(`
    "GET /items

      GET /items?address=<object>&items=<object>...[&limits=<record>][&payment=<object>][&size=<int|object>][&note=<string>]

      Parameters
        address                query  required               an object with named fields
                               - any other field in this object is refused
                               We deliver within Germany.
          address[city]        query  required               text
                               City
          address[zip]         query  optional               text
                               - must match the pattern ^\\d{5}$
        items                  query  required               a list; each item must be an object with
                                                             named fields
                               - must have at most 5 items
          items[0][sku]        query  required               text
                               The article number.
          items[0][qty]        query  optional               a whole number
                               - must be between 1 and 10
                               Default: 1
        limits                 query  optional               an object of named values
          limits[*]            query                         a whole number
        payment                query  optional               an object with named fields
          payment[type]        query  required               text
                               - must be card or sepa
            If payment[type] is card
              payment[number]  query  required, secret       text
            If payment[type] is sepa
              - iban must be given along with bic
              payment[iban]    query  required               text
              payment[bic]     query  optional               text
        size                   query  optional               a whole number, or an object with named
                                                             fields
          size[max]            query  required               a whole number
        note                   query  optional, may be null  text
    "
  `)
})

test('a variant as text', async () => {
  expect(await helpOf({ args: event })).toMatchInlineSnapshot(`
    "GET /items

      GET /items?id=<string>&kind=<click|key>

      Parameters
        id        query  required  text
        kind      query  required  text
                  - must be click or key
          If kind is click
            GET /items?id=<string>&kind=click&x=<int>
            In pixels.
            x     query  required  a whole number
          If kind is key
            GET /items?id=<string>&kind=key&code=<string>
            code  query  required  text
    "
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
