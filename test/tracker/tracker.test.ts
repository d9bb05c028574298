import { checkRoutes } from 'fastify-param/testing'
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest'
import { buildTracker } from './app.js'

const queries = []
let app
let origin

beforeAll(async () => {
  app = await buildTracker(queries)
  origin = await app.listen({ port: 0, host: '127.0.0.1' })
})
afterAll(() => app.close())

/** The reply's JSON, or for a refusal its errors. A text is sent as a form. */
async function send(line, body) {
  const [method, path] = line.split(' ')
  const type = typeof body === 'string' ? 'application/x-www-form-urlencoded' : 'application/json'
  const sent = body && {
    headers: { 'content-type': type },
    body: typeof body === 'string' ? body : JSON.stringify(body),
  }
  const reply = await fetch(origin + path, { method, ...sent })
  const json = await reply.json()
  return reply.ok ? json : json.errors.map(({ param, code }) => `${param} ${code}`).join(', ')
}

const is = (at, field, value) => `where${at}[op]=is&where${at}[field]=${field}&where${at}[value]=${value}`
const either = `where[op]=and&${is('[of][0]', 'state', 'open')}&where[of][1][op]=or&${is('[of][1][of][0]', 'title', 'b')}`
const ring = [
  [0, 0],
  [1, 0],
  [1, 2, 30],
  [0, 0],
]
const polygon = (coordinates) => ({ type: 'Polygon', coordinates })

test.each([
  ['POST /comments', { text: 'a', replies: [{ text: 'b', replies: [{ text: 'c' }] }] }, { size: 3 }],
  [
    'POST /comments',
    { text: 'a', replies: [{ text: 'b', replies: [{}] }] },
    'replies[0][replies][0][text] required',
  ],
  [`GET /tasks?${either}&${is('[of][1][of][1]', 'title', 'c')}`, undefined, ['c']],
  [`GET /tasks?${either}&where[of][1][of][1][op]=xor`, undefined, 'where[of][1][of][1][op] valueIsOneOf'],
  ['POST /sites', polygon([ring]), { north: 2 }],
  ['POST /sites', polygon([ring.with(1, [1, 91])]), 'coordinates[0][1][1] valueBetween'],
  ['POST /sites', polygon([ring.with(1, ['1', 0])]), 'coordinates[0][1][0] type'],
  ['POST /sites', polygon([ring.slice(1)]), 'coordinates[0] listLength'],
  ['POST /sites', polygon([[]]), 'coordinates[0] listLength'],
  [
    'POST /tasks',
    {
      tasks: [
        { title: 'a', uid: 1 },
        { title: 'a', uid: 2 },
      ],
    },
    'tasks[1][title] listHasNoDuplicates',
  ],
  [
    'POST /tasks',
    {
      tasks: [
        { title: 'a', uid: 1 },
        { title: 'b', uid: 3 },
      ],
    },
    'tasks[1][uid] notFound',
  ],
  ['POST /companies', 'name=&business=on&vat=', 'name required, vat required'],
  ['POST /companies', 'name=a&vat=', {}],
  ['POST /companies', 'name=a&business=on&vat=de1', { vat: 'DE1' }],
  ['POST /hooks', { event: 'push', commits: 2 }, { commits: 2 }],
  ['POST /hooks', { event: 'push' }, 'commits required'],
  ['POST /hooks', { event: 'star', commits: 'many' }, { ignored: { event: 'star', commits: 'many' } }],
  [
    'PATCH /project',
    { settings: { notify: { digest: null } } },
    { changes: { settings: { notify: { digest: null } } }, stopsDigest: true },
  ],
  ['PATCH /project', { settings: { notify: { mail: null } } }, 'settings[notify][mail] type'],
])('%s: %j', async (line, body, answer) => {
  expect(await send(line, body)).toEqual(answer)
})

test('fifty rows make one query', async () => {
  const tasks = Array.from({ length: 50 }, (_, at) => ({ title: `t${at}`, uid: 1 + (at % 2) }))
  queries.length = 0
  expect(await send('POST /tasks', { tasks })).toEqual(tasks.map(({ uid }) => (uid === 1 ? 'one' : 'two')))
  expect(queries).toEqual([[1, 2]])
})

test('help describes every route', async () => {
  const get = async (format) => (await fetch(`${origin}/help?format=${format}`)).text()
  const text = await get('text')
  for (const part of [
    'those of replies[0]',
    'those of where',
    'coordinates[0][0][1]',
    'event is anything else',
    'settings[notify][digest]',
  ])
    expect(text).toContain(part)
  expect(JSON.parse(await get('json')).routes).toHaveLength(7)
  expect(await get('html')).toContain('data-repeats')
})

test('every route enforces what it declares', async () => {
  const own = await buildTracker()
  onTestFinished(() => own.close())
  const { passed, notCovered } = await checkRoutes(own)
  expect(passed.length).toBeGreaterThan(100)
  // Only running the lookup tells what it does, and a query has no null.
  expect(notCovered.filter(({ name }) => !/^tasks|null in the query/.test(name))).toEqual([])
})
