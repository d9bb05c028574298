import { existsSync, mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { compile, ROOT } from './support/compile.js'
import { ERROR_CODES, NAMES, read } from './support/surface.js'

const pages = [
  'README.md',
  ...readdirSync(join(ROOT, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
]
const manual = pages.map(read).join('\n')
const folder = join(ROOT, '.doc-examples')

const examples = pages.flatMap((page) =>
  Array.from(read(page).matchAll(/^```ts\n([\s\S]*?)^```$/gm), ([, code], at) => ({
    name: `${page.replace(/\W/g, '-')}-${at + 1}`,
    code,
  })),
)

beforeAll(() => {
  mkdirSync(folder, { recursive: true })
  for (const { name, code } of examples) writeFileSync(join(folder, `${name}.ts`), code)
  writeFileSync(
    join(folder, 'tsconfig.json'),
    JSON.stringify({ extends: '../test/typing/tsconfig.json', include: ['*.ts'] }),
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

test('the manual names every public export and error code', () => {
  const quoted = Array.from(
    manual.replace(/^```[\s\S]*?^```$/gm, '').matchAll(/`([^`]+)`/g),
    ([, text]) => text,
  )
  const words = new Set(quoted.join(' ').match(/\w+/g))
  expect([...Object.values(NAMES).flat(), ...ERROR_CODES].filter((name) => !words.has(name))).toEqual([])
})

test('every link leads to a file and a heading, and the README lists every page', () => {
  const anchorsOf = (page) =>
    Array.from(read(page).matchAll(/^#+ (.*)/gm), ([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    )
  const broken = pages.flatMap((page) =>
    Array.from(read(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)).flatMap(
      ([link, path, anchor]) => {
        const target = path === '' ? page : join(dirname(page), path)
        return existsSync(join(ROOT, target)) && (anchor === undefined || anchorsOf(target).includes(anchor))
          ? []
          : [page + link]
      },
    ),
  )
  expect(broken).toEqual([])
  expect(pages.slice(1).filter((page) => !read('README.md').includes(`(${page})`))).toEqual([])
})
