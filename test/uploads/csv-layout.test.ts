import { param as p } from 'fastify-param'
import { withFaults } from 'fastify-param/testing'
import { expect, onTestFinished, test, vi } from 'vitest'
import { makeApp } from '../support/app.js'

const row = p.set(p.new('sku'), p.new('name').optional(), p.new('note').optional())
const file = (set = row) => p.new('file', p.types.csv(set, { maxRows: 50_000 }))

async function read(text, spec = file()) {
  const result = await spec.parse({ file: text })
  return result.ok ? result.value : result.errors.map(({ code, path }) => [code, ...(path ?? [])].join(' '))
}

test.each([
  ['sku, name\na, Tea', 'Tea'],
  ['sku;  name\na;Tea', 'Tea'],
  ['sku, name, note\na, "Tea, ""green"", \n hot",', 'Tea, "green", \n hot'],
  ['"sku", "name"\n"a", " Tea"', ' Tea'],
  ['sku, name\na, 5" nail', '5" nail'],
  ['sep=|\nsku| name\na| Tea', 'Tea'],
  ['sku,name\na, Tea', ' Tea'],
  ['sku," name"\na, Tea', ' Tea'],
  ['Prices, "spring" edition\nsku,name\na, Tea', ' Tea'],
])('spaces after a separator are dropped only where the header has them: %j', async (text, name) => {
  expect(await read(text)).toEqual([{ sku: 'a', name }])
})

test('a spaced file is read the same wherever its pieces are cut', async () => {
  const rows = Array.from({ length: 4000 }, (_, at) => ({ sku: `s${at}`, name: `, "${at}", `, note: 'n' }))
  const lines = rows.map(({ sku, name }) => `${sku},  "${name.replaceAll('"', '""')}" ,  n`)
  for (const title of ['', 'abc', 'abcdefg', 'abcdefghijklm'])
    expect(await read([title, 'sku, name, note', ...lines].join('\n'))).toEqual(rows)
  expect(await read('sku, name\na, "Tea')).toEqual(['type'])
})

test('the rows above a second, longer header are not taken for a title', async () => {
  const rows = await read('sku,name\na,Tea\nsku,name,note\nb,Coffee,hot')
  expect(rows).toEqual(['type file 1', 'type file 2'])
  expect(await read('Name,Ann,Note,urgent\nsku,name,note\na,Tea')).toEqual([{ sku: 'a', name: 'Tea' }])
})

test('a strict set refuses a value under no heading', async () => {
  expect(await read('sku,name,\na,Tea,green\nb,Tea,', file(row.strict()))).toEqual(['type file 0'])
})

test('each step of a heading is found in any letter case, but the names in a record stay', async () => {
  const place = p.set(p.new('city').optional(), p.new('zip').withLabel('Postcode'))
  const set = p.set(p.new('home', place), p.new('stops', place).list(), p.new('tags', p.types.record('int')))
  expect(await read('Home[City],home.postcode,STOPS[0][Zip],Tags[City]\nx,1,2,3', file(set))).toEqual([
    { home: { city: 'x', zip: '1' }, stops: [{ zip: '2' }], tags: { City: 3 } },
  ])
  expect(await read('home[zip],other\n1,2', file(set.pick('home')))).toEqual([{ home: { zip: '1' } }])
  expect(await read('home[zip],Home.Zip\n1,2', file(set.pick('home')))).toEqual(['repeated'])
})

test('a cell is judged by its own parameter, in a nested set or in the branch of its row', async () => {
  const inner = p.set(p.new('x', 'float'), p.new('y').nullable(), p.new('z').optional())
  expect(await read('o[x],o[y],o[z]\n1.2E+15,,', file(p.set(p.new('o', inner).nullable())))).toEqual([
    { o: { x: 1.2e15, y: null } },
  ])
  const kinds = file(
    p.variant('kind', { a: p.set(p.new('n', 'float').nullable()), b: p.set(p.new('n').optional()) }),
  )
  expect(await read('kind,n\na,\nb,\na,1.2E+15', kinds)).toEqual([
    { kind: 'a', n: null },
    { kind: 'b' },
    { kind: 'a', n: 1.2e15 },
  ])
  expect(await read('kind,n\nb,1.2E+15', kinds)).toEqual(['type file 0 n'])
})

test.each([
  ['one endless line', 'a'.repeat(600_000), 'type'],
  ['misplaced quotes', `"${'a"'.repeat(300_000)}`, 'type'],
  ['more blank lines than a spreadsheet has', '\n'.repeat(2 ** 20 + 1), 'limit'],
])('a file of %s is refused', async (_, body, code) => {
  expect(await read(`sku,name\n${body}`)).toEqual([code])
})

test('a duplicate and a missing row are found far into a file, whose checks have pauses', async () => {
  const text = (last) => `sku\n${Array.from({ length: 20_000 }, (_, at) => `s${at}\n`).join('')}${last}`
  const known = p.lookupAll((skus) => skus.filter((sku) => sku !== 'gone'), { key: (sku) => sku })
  const unique = file(p.set(p.new('sku').withCheckers(known))).withCheckers(
    p.listHasNoDuplicates('sku').withCode('twice'),
  )
  expect(await read(text('s7'), unique)).toEqual(['twice file 20000 sku'])
  expect(await read(text('gone'), unique)).toEqual(['notFound file 20000 sku'])
  expect(await read(text('z'), file().withCheckers(p.listHasNoDuplicates()))).toHaveLength(20_001)
})

test('withFaults reaches the lookups of the rows', async () => {
  const known = p.set(p.new('sku').withCheckers(p.lookup(async (sku) => sku)))
  const args = withFaults(p.set(file(known)), { probability: 1 })
  await expect(args.parse({ file: 'sku\na' })).rejects.toMatchObject({ code: 'FST_PARAM_INJECTED_FAULT' })
})

test('a multipart form is not read as a whole body of rows', async () => {
  const app = await makeApp()
  app.post('/', { schema: { args: p.set(file().from('body')) } }, ({ args }) => args)
  const payload = new FormData()
  payload.set('file', new File(['sku\na'], 'a.csv'))
  const { errors } = (await app.inject({ method: 'POST', url: '/', payload })).json()
  expect(errors).toMatchObject([{ code: 'type', message: expect.stringContaining('a CSV file') }])
})

test('a pause among many lookups that outlasts the time limit is a refusal, and no fault', async () => {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'performance'] })
  onTestFinished(() => vi.useRealTimers())
  const stalling = p.lookup(async (sku) => {
    if (sku !== 'first') return sku
    // The first stall makes a pause due, and the second falls into it, after the lookup has answered.
    vi.advanceTimersByTime(50)
    setImmediate(() => vi.advanceTimersByTime(60_000))
    return sku
  })
  const spec = file(p.set(p.new('sku').withCheckers(stalling)))
  const { errors } = await spec.parse({ file: `sku\nfirst\n${'a\n'.repeat(2000)}` })
  expect(errors).toMatchObject([{ code: 'limit', limit: 'checkerTimeout' }])
})
