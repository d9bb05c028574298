import { mkdirSync, rmSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { exportIndex } from '../scripts/export-index.js'
import { compile, ROOT } from './support/compile.js'
import { brokenLinks, pagesIn } from './support/manual.js'
import { ERROR_CODES, NAMES, read } from './support/surface.js'

const pages = pagesIn(ROOT)
const manual = pages
  .filter((page) => page !== 'docs/exports.md')
  .map(read)
  .join('\n')
const folder = join(ROOT, '.doc-examples')

// An example that starts with a line such as `// app.ts` gets that name, so that others on its page can import it.
const examples = pages.flatMap((page) =>
  Array.from(read(page).matchAll(/^```ts\n([\s\S]*?)^```$/gm), ([, code], at) => ({
    name: `${page.replace(/\W/g, '-')}/${/^\/\/ ([\w-]+)\.ts\n/.exec(code)?.[1] ?? at + 1}`,
    code,
  })),
)

beforeAll(() => {
  for (const { name, code } of examples) {
    mkdirSync(dirname(join(folder, name)), { recursive: true })
    writeFileSync(join(folder, `${name}.ts`), code)
  }
  writeFileSync(
    join(folder, 'tsconfig.json'),
    JSON.stringify({ extends: '../test/typing/tsconfig.json', include: ['**/*.ts'] }),
  )
})
afterAll(() => rmSync(folder, { recursive: true, force: true }))

test('every example compiles', { timeout: 120_000 }, () => {
  expect(examples.length).toBeGreaterThan(20)
  expect(compile(folder)).toBe('')
})

// A line such as `console.log(x) // → text` says what the example prints.
const printing = examples.filter(({ code }) => code.includes('// → '))

test.each(printing)('$name prints what it says', async ({ name, code }) => {
  const printed = []
  const { log } = console
  console.log = (value) => printed.push(typeof value === 'string' ? value : JSON.stringify(value))
  try {
    await import(join(folder, `${name}.ts`))
  } finally {
    console.log = log
  }
  expect(printed).toEqual(Array.from(code.matchAll(/\/\/ → (.*)/g), ([, text]) => text))
})

test('every guide has a program that is run', () => {
  const guides = pages.filter((page) => page.startsWith('docs/guides/'))
  expect(guides.length).toBeGreaterThan(0)
  expect(guides.filter((page) => !read(page).includes('// → '))).toEqual([])
})

test('the manual names every public export and error code', () => {
  const quoted = Array.from(
    manual.replace(/^```[\s\S]*?^```$/gm, '').matchAll(/(`+)(.+?)\1(?!`)/gs),
    ([, , text]) => text,
  )
  const words = new Set(quoted.join(' ').match(/\w+/g))
  expect([...Object.values(NAMES).flat(), ...ERROR_CODES].filter((name) => !words.has(name))).toEqual([])
})

test('every link leads to a file and a heading', () => {
  expect(brokenLinks(ROOT)).toEqual([])
})

test('the index of exports is what the TSDoc says', async () => {
  await expect(exportIndex()).toMatchFileSnapshot('../docs/exports.md')
})

test('the README lists every page', () => {
  expect(pages.slice(1).filter((page) => !read('README.md').includes(`(${page})`))).toEqual([])
})
