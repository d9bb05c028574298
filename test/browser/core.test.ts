import { param } from 'fastify-param'
import { beforeAll, describe, expect, test } from 'vitest'
import { BUNDLER_NAMES, bundle, MOST_BYTES, newProject, SIGN_UP } from '../../bench/bundles.js'
import { answer } from './core/answer.js'
import { caseText, JUDGED, LATE, RANDOM, WIRE } from './core/cases.js'
import { openSite } from './core/site.js'

const CASES = [...WIRE, ...RANDOM, ...JUDGED, ...LATE]
const NOT_SYNC = 'FST_PARAM_NOT_SYNC'
const NOW = Date.UTC(2025, 5, 15, 12)

/** It answers the cases with given numbers: in the page, or in a new worker, where nothing late is loaded yet. */
const PROGRAM = `
  import { param } from 'fastify-param/core'
  import { answer } from '../../test/browser/core/answer.js'
  const cases = [${CASES.map(caseText)}]
  Date.now = () => ${NOW}
  globalThis.param = param
  globalThis.inPage = async (numbers) => {
    const answers = []
    for (const at of numbers) answers.push(await answer(param, cases[at]))
    return JSON.stringify(answers)
  }
  globalThis.inWorker = (numbers) => new Promise((resolve, reject) => {
    const worker = new globalThis.Worker('/main.js', { type: 'module' })
    worker.onmessage = ({ data }) => (worker.terminate(), resolve(data))
    worker.onerror = ({ message }) => reject(new Error(message))
    worker.postMessage(numbers)
  })
  if (!globalThis.document) onmessage = async ({ data }) => postMessage(await inPage(data))`

async function onServer(one) {
  const { now } = Date
  Date.now = () => NOW
  const found = await answer(param, new Function(`return ${caseText(one)}`)())
  Date.now = now
  return JSON.parse(JSON.stringify(found))
}

async function inBrowser(page, place, cases) {
  const numbers = cases.map((one) => CASES.indexOf(one))
  return JSON.parse(await page.evaluate(([name, all]) => globalThis[name](all), [place, numbers]))
}

/** Gives the browser's answers, each of which is the server's. */
async function expectSame(page, place, cases) {
  const answers = await inBrowser(page, place, cases)
  for (const [at, one] of cases.entries()) {
    const { parsed } = await onServer(one)
    for (const [index, input] of one.inputs.entries())
      expect(answers[at].parsed[index], `${one.set} on ${input}`).toEqual(parsed[index])
  }
  return answers
}

let project
beforeAll(async () => {
  project = await newProject('core')
})

describe.each(BUNDLER_NAMES)('a sign-up form bundled by %s', (bundler) => {
  let made
  beforeAll(async () => {
    made = await bundle(bundler, project, `import { param } from 'fastify-param'${SIGN_UP}`)
  })

  test('is small, and has nothing of Node or Fastify and no way to generate code', () => {
    expect(made.firstLoad).toBeLessThanOrEqual(MOST_BYTES)
    expect(made.warnings).toEqual([])
    expect(
      made.inputs.filter((path) => /^node:|browser-external|node_modules\/@?fastify\//.test(path)),
    ).toEqual([])
    expect(made.files.filter(({ text }) => /\bnew Function\b/.test(text)).map(({ name }) => name)).toEqual([])
  })

  test('checks at once, with nothing more to load', async () => {
    const { page, faults, fetched } = await openSite(made)
    const good = `email=a@b.de&password=12345678&again=12345678&born=2000-01-01&handle=${'a'.repeat(300)}&guests[0][name]=Al&guests[0][age]=3`
    const bad = 'email=a&password=12345678&again=1&plan=taem&born=2999-01-01&handle=A&guests[0][age]=x'
    const answers = await page.evaluate(
      (all) => all.map((one) => globalThis.signUp.parseSync(one).errors ?? []),
      [good, bad],
    )
    const onTheServer = new Function(
      'param',
      `${SIGN_UP.replace('export ', '').replace('globalThis.signUp =', 'return')}`,
    )(param)
    expect(answers).toEqual([[], onTheServer.parseSync(bad).errors])
    expect(answers[1]).toHaveLength(7)
    expect(fetched.sort()).toEqual(made.first.map(({ name }) => name).sort())
    expect(faults).toEqual([])
  })

  test('rejects if a part cannot be fetched, even where the app has handled the failure', async () => {
    const { page } = await openSite(made, (name) => name.includes('extras'))
    const outcome = await page.evaluate(() => {
      let failures = 0
      // The limit keeps a fault from freezing the page.
      globalThis.addEventListener('vite:preloadError', (event) => ++failures < 20 && event.preventDefault())
      const parsing = async () => (await globalThis.signUp.withExample('email=a').parse('')).ok
      return parsing().catch((error) => ({ message: error.message, failures }))
    })
    expect(outcome.message).toMatch(/Failed to fetch|could not be fetched/)
    expect(outcome.failures).toBeLessThan(20)
  })
})

describe('under a Content-Security-Policy', () => {
  let made
  beforeAll(async () => {
    made = await bundle('esbuild', project, PROGRAM)
  })

  test("a page gives the server's answers on the wire cases", async () => {
    const { page, faults } = await openSite(made)
    await expectSame(page, 'inPage', WIRE)
    expect(faults).toEqual([])
  })

  test("a page gives the server's answers where Ajv judges", async () => {
    const { page, faults } = await openSite(made)
    const parsed = (await expectSame(page, 'inPage', JUDGED)).flatMap((one) => one.parsed)
    expect(parsed.filter(({ errors }) => errors).length).toBeGreaterThan(100)
    expect(parsed.filter(({ value }) => value).length).toBeGreaterThan(100)
    expect(faults).toEqual([])
  })

  test("workers give the server's answers on random sets and input", async () => {
    const { page, faults } = await openSite(made)
    const parsed = []
    for (let from = 0; from < RANDOM.length; from += 25)
      for (const one of await expectSame(page, 'inWorker', RANDOM.slice(from, from + 25)))
        parsed.push(...one.parsed)
    expect(parsed.filter(({ errors }) => errors).length).toBeGreaterThan(100)
    expect(parsed.filter(({ value }) => value).length).toBeGreaterThan(100)
    expect(faults).toEqual([])
  })

  test('no check is skipped for what is late: parseSync throws until parse has loaded it', async () => {
    const { page, faults } = await openSite(made)
    for (const one of LATE) {
      const [{ before, parsed, after }] = await expectSame(page, 'inWorker', [one])
      const server = await onServer(one)
      expect.soft(parsed[0].value, one.set).toBeUndefined()
      expect.soft(before.throws, one.set).toBe(NOT_SYNC)
      expect.soft(after, one.set).toEqual(server.after ?? server.parsed[0])
    }
    expect(faults).toEqual([])
  })

  test('validate loads what it needs, and then answers at once', async () => {
    const { page } = await openSite(made)
    const answers = await page.evaluate(async () => {
      const { param } = globalThis
      const plain = param.set(param.new('v'))['~standard']
      const late = param.set(param.new('v').withCheckers(param.textMatches('a|b')))['~standard']
      const inGerman = { libraryOptions: { lang: 'de' } }
      return [await plain.validate(1, inGerman), await late.validate({ v: 'c' }), late.validate({ v: 'a' })]
    })
    expect(answers).toEqual([
      param.set(param.new('v'))['~standard'].validate(1, { libraryOptions: { lang: 'de' } }),
      { issues: [{ message: 'v must be in the expected format', path: ['v'] }] },
      { value: { v: 'a' } },
    ])
  })

  test("an iterator is read whole, and the app's checker runs once, though a language loads", async () => {
    const { page } = await openSite(made)
    const found = await page.evaluate(async () => {
      const seen = []
      const note = globalThis.param.newChecker((value) => seen.push(value) === 0)
      const set = globalThis.param.new('v').withCheckers(note)
      return [(await set.parse(new Map([['v', 'a']]).entries(), { lang: 'fr' })).ok, seen]
    })
    expect(found).toEqual([false, ['a']])
  })

  test('parse rejects if a part cannot be fetched, and other sets go on', async () => {
    const { page } = await openSite(made, (name) => name.startsWith('extras'))
    const found = await page.evaluate(() =>
      Promise.all(['size', 'int'].map((type) => globalThis.param.new('v', type).parse('v=1').catch(String))),
    )
    expect(found).toEqual([expect.stringContaining('Failed to fetch'), expect.objectContaining({ value: 1 })])
  })
})
