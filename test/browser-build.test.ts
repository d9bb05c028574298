import { beforeAll, expect, test } from 'vitest'
import { bundle, MOST_BYTES, newProject, SIGN_UP } from '../bench/bundles.js'
import english from '../locales/en.json'
import { LATE_MESSAGES, SERVER_MESSAGES } from '../scripts/browser/parts.js'

let made
beforeAll(async () => {
  made = await bundle('esbuild', await newProject('build'), `import { param } from 'fastify-param'${SIGN_UP}`)
})

// esbuild keeps all of `param`, so anything that is added counts. scripts/browser/parts.js makes it late.
test('the first load in a browser is within its size', () => {
  expect(made.firstLoad).toBeLessThanOrEqual(MOST_BYTES)
})

test('the first load names no message that it lacks', () => {
  const code = made.first.map(({ text }) => text).join()
  const lacking = Object.keys(english)
    .filter((key) => [SERVER_MESSAGES, ...Object.values(LATE_MESSAGES)].some((keys) => keys.test(key)))
    .map((key) => key.replace(/_(?:one|other)$/, ''))
  expect(lacking.length).toBeGreaterThan(100)
  expect(lacking.filter((key) => code.includes(`"${key}"`))).toEqual([])
})
