import { param } from 'fastify-param'
import { expect, test } from 'vitest'
import { makeApp } from '../support/app.js'
import { comment, company, filter, geometry, hook } from '../support/shapes.js'

async function helpOf(args, format = 'text') {
  const app = await makeApp()
  app.get('/a', { schema: { args } }, () => '')
  const reply = await app.inject(`/help?format=${format}`)
  return format === 'json' ? reply.json().routes[0] : reply.body
}

test('a tree lists its fields once', async () => {
  expect(await helpOf(comment)).toMatchInlineSnapshot(`
    "GET /a

      GET /a?text=<string>[&replies=<object>...]

      Parameters
        text                   query  required  text
                               - must be between 1 and 9 characters long
        replies                query  optional  a list; each item must be an object with named fields
                               Default: []
          replies[0][text]     query  required  text
                               - must be between 1 and 9 characters long
          replies[0][replies]  query  optional  a list; each item must be an object with named fields
                               - the fields are those of replies[0]
                               Default: []
    "
  `)
  const [where] = (await helpOf(param.set(param.new('where', filter)), 'json')).params
  const { branches } = where.object.params[0]
  expect(branches.map(({ params }) => params[0].repeats)).toEqual(['where', 'where', 'where', undefined])
})

test('sets that all hold each other are each listed once', async () => {
  const links = Array.from({ length: 12 }, (_, at) =>
    param
      .new(
        `k${at}`,
        param.lazy(() => sets[at]),
      )
      .optional(),
  )
  const sets = links.map(() => param.set(...links))
  const text = await helpOf(param.set(links[0]))
  expect(text.match(/optional/g)).toHaveLength(1 + 12 * 12)
})

test('tuples and lists of lists', async () => {
  expect(await helpOf(geometry.withExample({ at: [9, 48], grid: [[1, 2], [3]] }))).toMatchInlineSnapshot(`
    "GET /a

      GET /a?at=<float>,<float>[,<int>][&rings=<list>...][&grid=(<int>,...)...]

      Parameters
        at                  query  required  a list with these positions, separated by “,”
          at[0]             query  required  a number
          at[1]             query  required  a number
                            Latitude
                            - must be between -90 and 90
          at[2]             query  optional  a whole number
        rings               query  optional  a list; each item must be a list
          rings[0]          query            a list; each item must be a list with these positions
                            - must have at most 4 items
            rings[0][0][0]  query  required  a number
            rings[0][0][1]  query  required  a number
                            Latitude
                            - must be between -90 and 90
        grid                query  optional  a list; each item must be a list
          grid[0]           query            a list separated by “,”; each item must be a whole number

      Examples
        GET /a?at%5B0%5D=9&at%5B1%5D=48&grid%5B0%5D%5B0%5D=1&grid%5B0%5D%5B1%5D=2&grid%5B1%5D%5B0%5D=3
    "
  `)
})

test('tags that are no text, and a branch for any other', async () => {
  expect((await helpOf(company)) + (await helpOf(hook))).toMatchInlineSnapshot(`
    "GET /a

      GET /a[?business=<true|false>]

      Parameters
        business  query  optional  true or false
                  Default: false
          If business is true
            GET /a?business=true&vat=<string>
            vat   query  required  text
          If business is false
            GET /a[?business=false][&born=<uint16>]
            born  query  optional  a whole number from 0 to 65535
    GET /a

      GET /a?event=<push|string>

      Parameters
        event     query  required  text
          If event is push
            GET /a?event=push&size=<int>
            size  query  required  a whole number
          If event is anything else
            GET /a?event=<string>[&note=<string>]
            - any other field of a JSON object is kept as it is
            note  query  optional  text

      Rules across parameters
        - in JSON, each value must have its own JSON type
    "
  `)
})

test('a default shows no hidden position or field', async () => {
  const inner = param.set(param.new('a'), param.new('b').hidden())
  const type = param.types.tuple([inner, param.new('c').hidden()])
  const args = param.set(
    param
      .new('t', type)
      .list()
      .withDefault([[{ a: 'x', b: 'y' }, 'z']]),
  )
  expect((await helpOf(args, 'json')).params[0].default).toBe('[[{"a":"x"}]]')
})
