import { readFileSync } from 'node:fs'
import { expect, test, vi } from 'vitest'

test('the main entry loads nothing of this subpath', async () => {
  const loaded = vi.fn(() => ({}))
  // Every module here leads to one of these two, or is reached only through one that does.
  vi.doMock('../../src/config/config-error.js', loaded)
  vi.doMock('../../src/config/expression/syntax.js', loaded)
  await import('fastify-param')
  expect(loaded).not.toHaveBeenCalled()
  await import('../../src/config/expression/lexicon.js')
  expect(loaded).toHaveBeenCalled()
})

test('the manual names every export', () => {
  const read = (path: string): string => readFileSync(new URL(path, import.meta.url), 'utf8')
  const lists = [...read('../../src/config/index.ts').matchAll(/\{([^}]+)\}/g)]
  const names = lists.flatMap(([, list]) => list.replaceAll('type ', '').match(/\w+/g))
  const manual = read('../../docs/definitions.md') + read('../../docs/settings.md')
  expect(names).toContain('readConfig')
  expect(names.filter((name) => !new RegExp(`\`${name}[\`(]`).test(manual))).toEqual([])
})
